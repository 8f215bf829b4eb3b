//! Groups and remapping.

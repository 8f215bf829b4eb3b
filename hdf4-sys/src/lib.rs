//! Declarations for libmfhdf.

//! The narray language.

//! The narray command.

//! Nap, an n-dimensional array processor for Tcl.
//!
//! Imports point one way: `tcl` → `eval`, `io`, `narray` → `nao` → `kernels` → `array`.

pub mod array;
pub mod calendar;
pub mod error;
pub mod eval;
pub mod geo;
pub mod io;
pub mod kernels;
pub mod nao;
pub mod narray;
pub mod plot;
pub mod syntax;
mod tcl;
pub mod units;

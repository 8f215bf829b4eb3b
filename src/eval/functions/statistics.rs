//! Built-in functions.

use super::Function;

pub const FUNCTIONS: &[Function] = &[];

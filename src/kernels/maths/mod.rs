//! Elementary functions without branches or tables, so that a loop over them becomes vector code.
//!
//! Each works in f64, with as many terms of its series as the result type `T` can tell apart, and is
//! within 2 units in the last place of `T`. Fused multiply-add is always spelt out, so every
//! processor gives the same bits.

mod exponential;
mod pair;
mod trigonometric;

pub use exponential::{exp, log, log10, pow};
pub use trigonometric::{LARGEST_ANGLE, atan2, cos, hypot, sin};

use crate::array::Float;

/// Adding this rounds a small number to a whole one, and leaves that in the low bits.
pub(super) const ROUNDER: f64 = 1.5 * (1u64 << 52) as f64;

#[inline(always)]
pub const fn is_wide<T: Float>() -> bool {
    size_of::<T>() == size_of::<f64>()
}

/// The polynomial with these rising coefficients: all for f64, and the first `NARROW` for f32.
#[inline(always)]
fn series<T: Float, const NARROW: usize, const WIDE: usize>(
    x: f64,
    coefficients: &[f64; WIDE],
) -> f64 {
    let mut index = if is_wide::<T>() { WIDE } else { NARROW } - 1;
    let mut sum = coefficients[index];
    while index > 0 {
        index -= 1;
        sum = sum.mul_add(x, coefficients[index]);
    }
    sum
}

/// `sign^i / (first + i * step)!` for each `i`.
const fn inverse_factorials<const N: usize>(first: usize, step: usize, sign: f64) -> [f64; N] {
    let (mut terms, mut factorial, mut factor, mut index) = ([0.0; N], 1.0, 1, 0);
    while index < N {
        while factor < first + index * step {
            factor += 1;
            factorial *= factor as f64;
        }
        terms[index] = if index % 2 == 1 { sign } else { 1.0 } / factorial;
        index += 1;
    }
    terms
}

/// `sign^i / (first + 2 * i)` for each `i`.
const fn inverse_odds<const N: usize>(first: usize, sign: f64) -> [f64; N] {
    let (mut terms, mut index) = ([0.0; N], 0);
    while index < N {
        terms[index] = if index % 2 == 1 { sign } else { 1.0 } / (first + 2 * index) as f64;
        index += 1;
    }
    terms
}

#[cfg(test)]
mod tests;

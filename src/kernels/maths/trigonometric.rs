//! Sines, cosines, angles and lengths.

use std::f64::consts::{FRAC_2_PI, FRAC_PI_2, FRAC_PI_4};

use super::{ROUNDER, inverse_factorials, inverse_odds, series};
use crate::array::Float;

/// The largest angle that [`sin`] and [`cos`] take.
pub const LARGEST_ANGLE: f64 = 1e9;

/// A right angle, to 160 bits.
const QUARTER_TURN: [f64; 3] = [
    FRAC_PI_2,
    6.123_233_995_736_766e-17,
    -1.497_384_904_859_169_8e-33,
];

/// `(r - sin(r)) / r³`, in powers of `r²`
const SIN_TERMS: [f64; 8] = inverse_factorials(3, 2, -1.0);
/// `(1 - cos(r)) / r²`, in powers of `r²`
const COS_TERMS: [f64; 8] = inverse_factorials(2, 2, -1.0);
/// `(t - atan(t)) / t³`, in powers of `t²`
const ATAN_TERMS: [f64; 25] = inverse_odds(3, -1.0);

#[inline(always)]
pub fn sin<T: Float>(x: f64) -> f64 {
    if x == 0.0 { x } else { turned_sine::<T>(x, 0) }
}

#[inline(always)]
pub fn cos<T: Float>(x: f64) -> f64 {
    turned_sine::<T>(x, 1)
}

/// The sine of `x` plus some right angles.
#[inline(always)]
fn turned_sine<T: Float>(x: f64, more_quarters: u64) -> f64 {
    let rounded = x.mul_add(FRAC_2_PI, ROUNDER);
    let (quarters, quadrant) = (
        rounded - ROUNDER,
        rounded.to_bits().wrapping_add(more_quarters),
    );
    let [first, second, third] = QUARTER_TURN;
    let r = quarters.mul_add(
        -third,
        quarters.mul_add(-second, quarters.mul_add(-first, x)),
    );
    let square = r * r;
    let sine = series::<T, 5, _>(square, &SIN_TERMS).mul_add(-square * r, r);
    let cosine = series::<T, 5, _>(square, &COS_TERMS).mul_add(-square, 1.0);
    let value = if quadrant & 1 == 0 { sine } else { cosine };
    f64::from_bits(value.to_bits() ^ (quadrant & 2) << 62)
}

#[inline(always)]
pub fn atan2<T: Float>(y: f64, x: f64) -> f64 {
    let is_steep = y.abs() > x.abs();
    let (near, far) = if is_steep {
        (x.abs(), y.abs())
    } else {
        (y.abs(), x.abs())
    };
    // Beyond a slope of a half, the angle is measured from the diagonal: the difference is then exact.
    let is_diagonal = (near + near > far) | (near == f64::INFINITY);
    let shrink = if far > 1.0 { 0.5 } else { 1.0 };
    let (rise, run) = if is_diagonal {
        ((near - far) * shrink, near.mul_add(shrink, far * shrink))
    } else {
        (near, far)
    };
    let t = if near == far { 0.0 } else { rise / run };
    let square = t * t;
    let excess = series::<T, 13, _>(square, &ATAN_TERMS) * square * t;

    // The angle is a whole number of eighths of a turn, plus or minus atan(t).
    let eighths = if is_diagonal { 1.0 } else { 0.0 };
    let eighths = if is_steep { 2.0 - eighths } else { eighths };
    let eighths = if x.is_sign_negative() {
        4.0 - eighths
    } else {
        eighths
    };
    let sign: f64 = if is_steep == x.is_sign_negative() {
        1.0
    } else {
        -1.0
    };
    let rest = sign.mul_add(t, sign.mul_add(-excess, eighths * (QUARTER_TURN[1] / 2.0)));
    FRAC_PI_4.mul_add(eighths, rest).copysign(y)
}

#[inline(always)]
pub fn hypot(x: f64, y: f64) -> f64 {
    const HUGE: f64 = f64::from_bits((1023 + 600) << 52);
    let size = x.abs() + y.abs();
    let (down, up) = if size > 1e150 {
        (1.0 / HUGE, HUGE)
    } else {
        (1.0, 1.0)
    };
    let (down, up) = if size < 1e-150 {
        (HUGE, 1.0 / HUGE)
    } else {
        (down, up)
    };
    let (x, y) = (x * down, y * down);
    (x * x + y * y).sqrt() * up
}

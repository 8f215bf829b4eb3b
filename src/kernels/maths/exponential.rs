//! Exponentials, logarithms and powers.

use std::f64::consts::{FRAC_1_SQRT_2, LN_2, LOG2_E, LOG10_E};

use super::pair::Pair;
use super::{ROUNDER, inverse_factorials, inverse_odds, is_wide, series};
use crate::array::Float;

const LN_2_PAIR: Pair = Pair(LN_2, 2.319_046_813_846_299_6e-17);
const LOG10_E_PAIR: Pair = Pair(LOG10_E, 1.098_319_650_216_765e-17);
const THIRD: Pair = Pair(1.0 / 3.0, 1.850_371_707_708_594e-17);

/// `(exp(r) - 1 - r) / r²`
const EXP_TERMS: [f64; 12] = inverse_factorials(2, 1, 1.0);
/// `(atanh(s) - s - s³/3) / s⁵`, in powers of `s²`
const ATANH_TERMS: [f64; 11] = inverse_odds(5, 1.0);

/// Beyond this an exponential has overflowed or vanished.
const LARGEST_POWER: f64 = 750.0;
const EXPONENT_BIAS: u64 = 1023;
const FRACTION_BITS: u32 = 52;

#[inline(always)]
pub fn exp<T: Float>(x: f64) -> f64 {
    let (twos, rest) = in_twos(x);
    let r = twos.mul_add(-LN_2_PAIR.1, rest);
    scaled(
        series::<T, 7, _>(r, &EXP_TERMS)
            .mul_add(r, 1.0)
            .mul_add(r, 1.0),
        twos,
    )
}

/// Splits `x` into a whole multiple of `LN_2` and the exact rest.
#[inline(always)]
fn in_twos(x: f64) -> (f64, f64) {
    let x = x.clamp(-LARGEST_POWER, LARGEST_POWER);
    let twos = x.mul_add(LOG2_E, ROUNDER) - ROUNDER;
    (twos, twos.mul_add(-LN_2, x))
}

/// `x * 2^twos`, in two steps, since that power itself may be out of range.
#[inline(always)]
fn scaled(x: f64, twos: f64) -> f64 {
    let power = |rounded: f64| {
        f64::from_bits(rounded.to_bits().wrapping_add(EXPONENT_BIAS) << FRACTION_BITS)
    };
    let half = twos.mul_add(0.5, ROUNDER);
    x * power(half) * power(twos - (half - ROUNDER) + ROUNDER)
}

/// Splits a positive number into a power of 2 and a factor between √½ and √2.
#[inline(always)]
fn split(x: f64) -> (f64, f64) {
    let (x, lift) = if x < f64::MIN_POSITIVE {
        (x * (1u64 << 54) as f64, 54.0)
    } else {
        (x, 0.0)
    };
    let exponent = x
        .to_bits()
        .wrapping_add(1f64.to_bits() - FRAC_1_SQRT_2.to_bits())
        >> FRACTION_BITS;
    let factor = x
        .to_bits()
        .wrapping_sub(exponent.wrapping_sub(EXPONENT_BIAS) << FRACTION_BITS);
    let twos = f64::from_bits(ROUNDER.to_bits() + exponent) - (ROUNDER + EXPONENT_BIAS as f64);
    (twos - lift, f64::from_bits(factor))
}

/// `logarithm`, unless `x` is one of the arguments that [`split`] cannot take.
#[inline(always)]
fn or_special(x: f64, logarithm: f64) -> f64 {
    let not_positive = if x == 0.0 {
        f64::NEG_INFINITY
    } else {
        f64::NAN
    };
    let positive = if x == f64::INFINITY { x } else { logarithm };
    if x > 0.0 { positive } else { not_positive }
}

#[inline(always)]
pub fn log<T: Float>(x: f64) -> f64 {
    // With f = factor - 1 and s = f / (f + 2), log(factor) is 2 atanh(s), and 2s is f - sf.
    let (twos, factor) = split(x);
    let f = factor - 1.0;
    let s = f / (f + 2.0);
    let square = s * s;
    let beyond = series::<T, 4, _>(square, &ATANH_TERMS).mul_add(square, THIRD.0) * square;
    let small = s.mul_add(beyond.mul_add(2.0, -f), twos * LN_2_PAIR.1);
    or_special(x, twos.mul_add(LN_2, f + small))
}

/// The logarithm of a positive finite number, to about 64 bits.
#[inline(always)]
fn precise_log(x: f64) -> Pair {
    let (twos, factor) = split(x);
    let (f, divisor) = (factor - 1.0, Pair::sum(factor, 1.0));
    let inverse = 1.0 / divisor.0;
    let quotient = f * inverse;
    let s = Pair(
        quotient,
        quotient.mul_add(-divisor.1, quotient.mul_add(-divisor.0, f)) * inverse,
    );
    let square = s.times(s);
    let rounded = square.rounded();
    let beyond = Pair::sum(
        THIRD.0,
        series::<f64, 0, _>(rounded, &ATANH_TERMS).mul_add(rounded, THIRD.1),
    );
    let Pair(high, low) = s.plus(s.times(square).times(beyond));
    LN_2_PAIR
        .times(Pair(twos, 0.0))
        .plus(Pair(2.0 * high, 2.0 * low))
}

#[inline(always)]
pub fn log10<T: Float>(x: f64) -> f64 {
    match is_wide::<T>() {
        true => or_special(x, precise_log(x).times(LOG10_E_PAIR).rounded()),
        false => log::<T>(x) * LOG10_E,
    }
}

#[inline(always)]
pub fn pow<T: Float>(x: f64, y: f64) -> f64 {
    let size = x.abs();
    let magnitude = if is_wide::<T>() {
        precise_pow(size, y)
    } else {
        exp::<T>(y * log::<T>(size))
    };
    let is_whole = y.trunc() == y;
    let is_odd = is_whole & ((y * 0.5).trunc() != y * 0.5);
    let magnitude = if (y == 0.0) | ((size == 1.0) & (is_whole | (x > 0.0))) {
        1.0
    } else {
        magnitude
    };
    let signed = if is_odd {
        magnitude.copysign(x)
    } else {
        magnitude
    };
    if (x < 0.0) & x.is_finite() & !is_whole {
        f64::NAN
    } else {
        signed
    }
}

/// Errs by so little before its last rounding that a result which f64 can hold is exact.
#[inline(always)]
fn precise_pow(x: f64, y: f64) -> f64 {
    let logarithm = precise_log(x);
    let Pair(power, low) = Pair(or_special(x, logarithm.0), logarithm.1).times(Pair(y, 0.0));
    let (twos, rest) = in_twos(power);
    let low = if power.abs() < LARGEST_POWER {
        low
    } else {
        0.0
    };
    let Pair(r, r_low) = Pair::sum(rest, twos.mul_add(-LN_2_PAIR.1, low));
    let tail = series::<f64, 0, _>(r, &EXP_TERMS).mul_add(r * r, r_low.mul_add(r, r_low));
    let Pair(head, error) = Pair::sum(1.0, r);
    scaled(head + (error + tail), twos)
}

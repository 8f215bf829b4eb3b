//! Accuracy against the C library, which is itself within a unit in the last place.

use rand::rngs::Xoshiro256PlusPlus;
use rand::{RngExt, SeedableRng};

use super::*;

const SPECIAL: [f64; 17] = [
    0.0,
    1.0,
    0.5,
    2.0,
    3.0,
    2.5,
    1e-320,
    1e-40,
    f64::MIN_POSITIVE,
    709.78,
    745.1,
    88.7,
    1e18,
    3e38,
    f64::MAX,
    f64::INFINITY,
    f64::NAN,
];

/// Special values, then numbers of every size, of everyday size, near 1 and near right angles.
fn arguments(seed: u64) -> Vec<f64> {
    let mut random = Xoshiro256PlusPlus::seed_from_u64(seed);
    let mut values = Vec::new();
    for _ in 0..10_000 {
        values.extend([
            f64::from_bits(random.random()),
            f32::from_bits(random.random()).into(),
            random.random_range(-750.0..750.0),
            random.random_range(-4.0..4.0),
            1.0 + random.random_range(-1e-3..1e-3),
            f64::from(random.random_range(-1_000_000..1_000_000)) * std::f64::consts::FRAC_PI_2,
        ]);
    }
    values
}

fn assert_close<T: Float>(ours: f64, theirs: f64, what: impl Fn() -> String) {
    let bits = |value: f64| {
        if is_wide::<T>() {
            value.to_bits()
        } else {
            (value as f32).to_bits().into()
        }
    };
    let is_special = theirs == 0.0 || theirs.is_infinite();
    let close = if theirs.is_nan() {
        ours.is_nan()
    } else {
        bits(ours).abs_diff(bits(theirs)) <= if is_special { 0 } else { 2 }
    };
    assert!(
        close,
        "{} in {}: {ours:e} is not {theirs:e}",
        what(),
        T::TYPE
    );
}

fn check<T: Float>() {
    type Function = fn(f64, f64) -> f64;
    let functions: [(&str, Function, Function); 8] = [
        ("exp", |x, _| exp::<T>(x), |x, _| x.exp()),
        ("log", |x, _| log::<T>(x), |x, _| x.ln()),
        ("log10", |x, _| log10::<T>(x), |x, _| x.log10()),
        (
            "sin",
            |x, _| sin::<T>(x % LARGEST_ANGLE),
            |x, _| (x % LARGEST_ANGLE).sin(),
        ),
        (
            "cos",
            |x, _| cos::<T>(x % LARGEST_ANGLE),
            |x, _| (x % LARGEST_ANGLE).cos(),
        ),
        ("pow", pow::<T>, f64::powf),
        ("atan2", atan2::<T>, f64::atan2),
        ("hypot", hypot, |x, y| {
            if (x + y).is_nan() {
                x.abs() + y.abs()
            } else {
                x.hypot(y)
            }
        }),
    ];
    let special = || SPECIAL.into_iter().flat_map(|value| [value, -value]);
    let pairs = special().flat_map(|x| special().map(move |y| (x, y)));
    let pairs = pairs.chain(arguments(1).into_iter().zip(arguments(2)));
    for (x, y) in pairs.chain(arguments(3).into_iter().zip(arguments(4).split_off(2))) {
        let (x, y) = (T::cast(x).to_f64(), T::cast(y).to_f64());
        for (name, ours, theirs) in functions {
            assert_close::<T>(ours(x, y), theirs(x, y), || format!("{name}({x:e}, {y:e})"));
        }
    }
}

#[test]
fn f64_results_are_within_two_units() {
    check::<f64>();
}

#[test]
fn f32_results_are_within_two_units() {
    check::<f32>();
}

#[test]
fn whole_results_are_exact() {
    for base in 2..300u64 {
        for (power, result) in (1..)
            .map(|power| (power, base.pow(power)))
            .take_while(|&(_, result)| result < 1 << 53)
        {
            assert_eq!(pow::<f64>(base as f64, power.into()), result as f64);
            assert!(
                result >= 1 << 24 || pow::<f32>(base as f64, power.into()) as f32 == result as f32
            );
        }
        assert_eq!(pow::<f64>((base * base) as f64, 0.5), base as f64);
    }
    for power in 0..=22 {
        assert_eq!(log10::<f64>(10f64.powi(power)), power.into());
        assert!(power > 10 || log10::<f32>(10f64.powi(power)) as f32 == power as f32);
    }
    assert_eq!(
        (exp::<f64>(0.0), log::<f64>(1.0), cos::<f64>(0.0)),
        (1.0, 0.0, 1.0)
    );
}

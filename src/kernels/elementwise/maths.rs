//! The elementary functions of floats.

use super::convert::standardise;
use super::loops::{kernel, unless};
use crate::array::{Element, Float, with_float};
use crate::error::Result;
use crate::kernels::plan::{Kernel, Plan};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Maths {
    Sqrt,
    Exp,
    Log,
    Log10,
    Sin,
    Cos,
    Tan,
    Asin,
    Acos,
    Atan,
    Sinh,
    Cosh,
    Tanh,
}

/// For floats, whose type is kept. An argument outside the domain gives NaN.
pub fn maths(function: Maths, a: Plan) -> Result<Plan> {
    Plan::step(
        with_float!(a.dtype(), T => of_one::<T>(function)),
        a.dtype(),
        [standardise(a)?],
    )
}

fn of_one<T: Float>(function: Maths) -> Kernel {
    match function {
        Maths::Sqrt => kernel!(|a: T, _| T::cast(a.to_f64().sqrt())),
        Maths::Exp => kernel!(|a: T, _| T::cast(a.to_f64().exp())),
        Maths::Log => kernel!(|a: T, _| T::cast(a.to_f64().ln())),
        Maths::Log10 => kernel!(|a: T, _| T::cast(a.to_f64().log10())),
        Maths::Sin => kernel!(|a: T, _| T::cast(a.to_f64().sin())),
        Maths::Cos => kernel!(|a: T, _| T::cast(a.to_f64().cos())),
        Maths::Tan => kernel!(|a: T, _| T::cast(a.to_f64().tan())),
        Maths::Asin => kernel!(|a: T, _| T::cast(a.to_f64().asin())),
        Maths::Acos => kernel!(|a: T, _| T::cast(a.to_f64().acos())),
        Maths::Atan => kernel!(|a: T, _| T::cast(a.to_f64().atan())),
        Maths::Sinh => kernel!(|a: T, _| T::cast(a.to_f64().sinh())),
        Maths::Cosh => kernel!(|a: T, _| T::cast(a.to_f64().cosh())),
        Maths::Tanh => kernel!(|a: T, _| T::cast(a.to_f64().tanh())),
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Maths2 {
    Power,
    Atan2,
    Hypot,
    /// The logarithm of the first operand to the base of the second.
    Log,
}

/// For floats, whose type is kept.
pub fn maths2(function: Maths2, a: Plan, b: Plan) -> Result<Plan> {
    let dtype = a.dtype();
    if function == Maths2::Power
        && matches!(&b, Plan::Stored(b) if b.rank() == 0 && b.get(0) == Some(2.0))
    {
        return Plan::step(
            with_float!(dtype, T => kernel!(|a: T, _| a * a)),
            dtype,
            [standardise(a)?],
        );
    }
    Plan::step(
        with_float!(dtype, T => of_two::<T>(function)),
        dtype,
        [a, b],
    )
}

fn of_two<T: Float>(function: Maths2) -> Kernel {
    #[inline(always)]
    fn in_f64<T: Element>(a: T, b: T, missing: bool, function: impl Fn(f64, f64) -> f64) -> T {
        unless(missing, T::cast(function(a.to_f64(), b.to_f64())))
    }
    match function {
        Maths2::Power => kernel!(|a: T, b: T, missing| in_f64(a, b, missing, f64::powf)),
        Maths2::Atan2 => kernel!(|a: T, b: T, missing| in_f64(a, b, missing, f64::atan2)),
        Maths2::Hypot => kernel!(|a: T, b: T, missing| in_f64(a, b, missing, f64::hypot)),
        Maths2::Log => kernel!(|a: T, b: T, missing| in_f64(a, b, missing, |a, b| a.ln() / b.ln())),
    }
}

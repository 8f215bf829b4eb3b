//! The elementary functions of floats.

use super::convert::standardise;
use super::loops::{kernel, unless};
use crate::array::{Float, with_float};
use crate::error::Result;
use crate::kernels::maths::{LARGEST_ANGLE, atan2, cos, exp, hypot, is_wide, log, log10, pow, sin};
use crate::kernels::plan::{Kernel, Operands, Plan};
use crate::kernels::simd::vectorised;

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
    macro_rules! in_f64 {
        (|$x:ident| $body:expr) => {
            kernel!(|a: T, _| {
                let $x = a.to_f64();
                T::cast($body)
            })
        };
    }
    // Formulas that would lose a few bits of an f64 lose none of an f32.
    let is_narrow = !is_wide::<T>();
    match function {
        Maths::Sqrt => in_f64!(|x| x.sqrt()),
        Maths::Exp => in_f64!(|x| exp::<T>(x)),
        Maths::Log => in_f64!(|x| log::<T>(x)),
        Maths::Log10 => in_f64!(|x| log10::<T>(x)),
        Maths::Sin => {
            |operands, out| periodic::<T>(operands, out, in_f64!(|x| sin::<T>(x)), f64::sin)
        }
        Maths::Cos => {
            |operands, out| periodic::<T>(operands, out, in_f64!(|x| cos::<T>(x)), f64::cos)
        }
        Maths::Atan => in_f64!(|x| atan2::<T>(x, 1.0)),
        Maths::Tan if is_narrow => |operands, out| {
            periodic::<T>(
                operands,
                out,
                in_f64!(|x| sin::<T>(x) / cos::<T>(x)),
                f64::tan,
            )
        },
        Maths::Asin if is_narrow => in_f64!(|x| atan2::<T>(x, x.mul_add(-x, 1.0).sqrt())),
        Maths::Acos if is_narrow => in_f64!(|x| atan2::<T>(x.mul_add(-x, 1.0).sqrt(), x)),
        Maths::Tan => in_f64!(|x| x.tan()),
        Maths::Asin => in_f64!(|x| x.asin()),
        Maths::Acos => in_f64!(|x| x.acos()),
        Maths::Sinh => in_f64!(|x| x.sinh()),
        Maths::Cosh => in_f64!(|x| x.cosh()),
        Maths::Tanh => in_f64!(|x| x.tanh()),
    }
}

/// Runs a vector kernel, and then leaves any angle that is too large for it to the C library.
fn periodic<T: Float>(
    operands: &Operands<'_>,
    out: &mut [u8],
    kernel: Kernel,
    exact: fn(f64) -> f64,
) {
    kernel(operands, out);
    let (angles, _) = operands.get::<T>(0);
    let is_large = |angle: &T| angle.to_f64().abs() > LARGEST_ANGLE;
    if vectorised(
        #[inline(always)]
        || {
            angles
                .iter()
                .fold(false, |any, angle| any | is_large(angle))
        },
    ) {
        for (out, angle) in bytemuck::cast_slice_mut(out)
            .iter_mut()
            .zip(angles)
            .filter(|(_, angle)| is_large(angle))
        {
            *out = T::cast(exact(angle.to_f64()));
        }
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
    macro_rules! in_f64 {
        (|$x:ident, $y:ident| $body:expr) => {
            kernel!(|a: T, b: T, missing| {
                let ($x, $y) = (a.to_f64(), b.to_f64());
                unless(missing, T::cast($body))
            })
        };
    }
    match function {
        Maths2::Power => in_f64!(|x, y| pow::<T>(x, y)),
        Maths2::Atan2 => in_f64!(|y, x| atan2::<T>(y, x)),
        Maths2::Hypot => in_f64!(|x, y| hypot(x, y)),
        Maths2::Log => in_f64!(|x, base| x.ln() / base.ln()),
    }
}

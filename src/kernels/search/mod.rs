//! Finding where values lie in a vector.
//!
//! Everything here is f64, which holds every element exactly, with NaN for what is missing.

mod line;
mod longitude;
mod trend;

pub use line::Line;
pub use longitude::Longitude;
pub use trend::{Trend, is_even};

use super::elementwise::{convert, standardise};
use super::parallel;
use super::plan::{Plan, Program};
use crate::array::{Array, DataType, Element, shape};
use crate::error::Result;

const BLOCK: usize = 1024;

/// The elements as this module takes them.
pub fn widened(plan: Plan) -> Result<Plan> {
    standardise(convert(plan, DataType::F64)?)
}

/// The position of each target, as `T`. `find` gives NaN or `None` where there is none.
pub fn search_each<T: Element>(
    targets: Plan,
    find: impl Fn(f64) -> Option<T> + Sync,
) -> Result<Array> {
    let targets = widened(targets)?;
    let program = Program::new(&targets);
    Array::build(targets.shape(), |out| {
        let work = out.len().saturating_mul(16);
        parallel::for_each_with(
            parallel::pieces(out, 1),
            work,
            || program.reader(),
            |reader, (first, out)| {
                for (block, out) in
                    parallel::ranges(first..first + out.len(), BLOCK).zip(out.chunks_mut(BLOCK))
                {
                    for (out, &target) in out.iter_mut().zip(reader.read::<f64>(block)) {
                        *out = if target.is_nan() { None } else { find(target) }
                            .unwrap_or(T::STANDARD);
                    }
                }
            },
        );
    })
}

/// The fractional position of each target down its own column of `columns`.
pub fn search_columns(columns: Plan, targets: Plan) -> Result<Array> {
    let (columns, targets) = (widened(columns)?.evaluate()?, widened(targets)?.evaluate()?);
    let (rows, width) = (
        columns.shape()[0],
        columns.shape()[1..].iter().product::<usize>(),
    );
    let (values, sought) = (columns.values::<f64>(), targets.values::<f64>());
    Array::build(
        shape::broadcast(&columns.shape()[1..], targets.shape())?,
        |out: &mut [f32]| {
            parallel::fill(out, 1, rows, |first, out| {
                let mut column = Vec::with_capacity(rows);
                for (out, position) in out.iter_mut().zip(first..) {
                    column.clear();
                    column.extend(values.iter().skip(position % width).step_by(width));
                    *out = Line::new(&column).position(sought[position % sought.len()]) as f32;
                }
            });
        },
    )
}

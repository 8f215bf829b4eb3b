//! Counting how often each whole number occurs.

use super::parallel::{self, TASK};
use super::plan::{Plan, Program};
use super::reduce::{Reduction, reduce};
use crate::array::{Array, DataType, Sentinel};
use crate::error::Result;

const BLOCK: usize = 2048;

/// One more than the greatest of i32 `values`, or 0 if all are negative or missing.
pub fn classes(values: &Plan) -> Result<usize> {
    let greatest = reduce(
        Reduction::Max,
        &values.clone().reshaped(&[values.len()])?,
        0,
    )?;
    Ok((greatest.stored(0) + 1.0).max(0.0) as usize)
}

/// Counts i32 `values` down each column, into `shape`: the [`classes`], then the columns.
pub fn tally(values: &Plan, shape: &[usize]) -> Result<Array> {
    let mut result = Array::filled(DataType::I32, shape, 0.0)?;
    let (program, missing) = (Program::new(values), Sentinel::new(values.missing()));
    let columns: usize = shape[1..].iter().product();
    let count = |range: std::ops::Range<usize>, counts: &mut [i32]| {
        let (mut reader, mut column) = (
            program.reader(),
            range.start.checked_rem(columns).unwrap_or(0),
        );
        for block in parallel::ranges(range, BLOCK) {
            for &value in reader.read::<i32>(block) {
                if value >= 0 && !missing.matches(value) {
                    counts[value as usize * columns + column] += 1;
                }
                column = if column + 1 == columns { 0 } else { column + 1 };
            }
        }
    };
    let totals = result.values_mut::<i32>()?;
    // Each task has counts of its own, which pays only if it has many more values than that.
    let task = (totals.len() * 16).max(values.len() / 16).max(TASK);
    if task >= values.len() {
        count(0..values.len(), totals);
        return Ok(result);
    }
    let parts = parallel::map(
        parallel::ranges(0..values.len(), task),
        values.work(),
        |range| {
            let mut counts = vec![0; totals.len()];
            count(range, &mut counts);
            counts
        },
    );
    for part in parts {
        totals
            .iter_mut()
            .zip(part)
            .for_each(|(total, count)| *total += count);
    }
    Ok(result)
}

/// Counts each combination of the i32 `variables`, whose [`classes`] are `shape`.
pub fn joint_tally(variables: &[Array], shape: &[usize]) -> Result<Array> {
    let len = crate::array::shape::checked_len(shape)?;
    let mut cells = Array::filled(
        DataType::I32,
        &[variables.first().map_or(0, Array::len)],
        0.0,
    )?;
    for (variable, &size) in variables.iter().zip(shape) {
        let missing = variable.sentinel();
        for (cell, &value) in cells
            .values_mut::<i32>()?
            .iter_mut()
            .zip(variable.values::<i32>())
        {
            *cell = if *cell < 0 || value < 0 || missing.matches(value) {
                -1
            } else {
                *cell * size as i32 + value
            };
        }
    }
    tally(&cells.into(), &[len])?.reshaped(shape)
}

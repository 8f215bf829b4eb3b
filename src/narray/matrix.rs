//! The library functions that need a second array to work in, or that change a shape.

use super::{Narray, stored, with_element};
use crate::array::shape::describe;
use crate::array::{Array, DataType, Element};
use crate::error::{Result, bail, ensure};

/// Transposes a matrix in place. It need not be square.
pub fn transpose(matrix: &Narray) -> Result<()> {
    let (rows, columns) = sizes(matrix)?;
    let old = matrix.array();
    let new = with_element!(old.dtype(), T => Array::build::<T>(&[columns, rows], |out| {
        let old = old.values::<T>();
        for (position, out) in out.iter_mut().enumerate() {
            *out = old[position % rows * columns + position / rows];
        }
    }))?;
    matrix.elements.replace(new.with_missing(None));
    Ok(())
}

/// Stores the product of two matrices in `result`, which may be either of them.
pub fn multiply(result: &Narray, left: &Narray, right: &Narray) -> Result<()> {
    let ((rows, inner), (right_rows, columns)) = (sizes(left)?, sizes(right)?);
    let [left_shape, right_shape, shape] =
        [left, right, result].map(|matrix| describe(&matrix.shape()));
    ensure!(
        inner == right_rows,
        Shape,
        "matrices of shapes {left_shape} and {right_shape} cannot be multiplied"
    );
    ensure!(
        result.shape()[..] == [rows, columns],
        Shape,
        "the product has shape {{{rows} {columns}}}, but the array has {shape}"
    );
    result.elements.replace(product(
        result.dtype(),
        left,
        right,
        [rows, inner, columns],
    )?);
    Ok(())
}

/// Each element of `left` times each of `right`, as a matrix of the type of `left`.
pub fn outer_product(left: &Narray, right: &Narray) -> Result<Array> {
    product(left.dtype(), left, right, [left.len(), 1, right.len()])
}

fn product(
    dtype: DataType,
    left: &Narray,
    right: &Narray,
    [rows, inner, columns]: [usize; 3],
) -> Result<Array> {
    let mut result = Array::filled(dtype, &[rows, columns], 0.0)?.with_missing(None);
    with_element!(dtype, T => {
        let (left, right) = (elements_as::<T>(left)?, elements_as::<T>(right)?);
        let out_rows = result.values_mut::<T>()?.chunks_mut(columns.max(1));
        for (out, factors) in out_rows.zip(left.values::<T>().chunks(inner.max(1))) {
            for (&factor, row) in factors.iter().zip(right.values::<T>().chunks(out.len())) {
                out.iter_mut().zip(row).for_each(|(sum, &element)| *sum = sum.plus(factor.times(element)));
            }
        }
    });
    Ok(result)
}

fn elements_as<T: Element>(narray: &Narray) -> Result<Array> {
    let array = narray.array();
    with_element!(array.dtype(), S => Array::build::<T>(array.shape(), |out| {
        out.iter_mut().zip(array.values::<S>()).for_each(|(out, &element)| *out = stored(element));
    }))
}

fn sizes(matrix: &Narray) -> Result<(usize, usize)> {
    match matrix.shape()[..] {
        [rows, columns] => Ok((rows, columns)),
        ref shape => bail!(
            Shape,
            "expected a matrix, but got an array of shape {}",
            describe(shape)
        ),
    }
}

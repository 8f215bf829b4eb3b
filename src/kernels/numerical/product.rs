//! The matrix product, in which a term with a missing factor is skipped.

use faer::traits::ComplexField;
use faer::{Accum, MatMut, MatRef, Par};

use crate::array::{Array, Element, Sentinel, with_float, with_type};
use crate::error::Result;
use crate::kernels::elementwise::recode;
use crate::kernels::parallel;
use crate::kernels::simd::vectorised;

/// A product of up to this many terms in all is added in index order, as Nap 6.4 adds every one.
const MOST_IN_ORDER: usize = 1 << 12;

/// The rows and columns of the result in one task. The width suits each of faer's kernels.
const TILE: (usize, usize) = (512, 192);

/// Running sums in a long dot product.
const LANES: usize = 32;

/// The product of two matrices of one type, whose inner sizes agree. Integers wrap.
pub fn matrix_product(a: &Array, b: &Array) -> Result<Array> {
    let (dtype, rows, depth, columns) = (a.dtype(), a.shape()[0], a.shape()[1], b.shape()[1]);
    let terms = rows.saturating_mul(depth).saturating_mul(columns);
    if terms == 0 {
        return Array::filled(dtype, &[rows, columns], 0.0);
    }
    let mut result = Array::allocate(dtype, &[rows, columns])?;
    let is_large = terms > MOST_IN_ORDER;
    if is_large && columns == 1 {
        with_type!(dtype, T => dot_products::<T>(a, b, result.values_mut()?));
    } else if is_large
        && rows > 1
        && dtype.is_float()
        && let Some((a, b)) = finite_factors(a, b)?
    {
        with_float!(dtype, T => in_tiles::<T>(&a, &b, result.values_mut()?, terms));
    } else {
        with_type!(dtype, T => in_order::<T>(a, b, result.values_mut()?, terms));
    }
    Ok(result)
}

/// Both factors with 0 for missing. That skips a term only if its other factor is finite.
fn finite_factors(a: &Array, b: &Array) -> Result<Option<(Array, Array)>> {
    let finite = |factor: &Array| -> Result<Option<Array>> {
        match with_float!(factor.dtype(), T => survey::<T>(factor)) {
            Survey {
                not_finite: true, ..
            } => Ok(None),
            Survey { missing: true, .. } => {
                recode(factor.clone().into(), 0.0)?.evaluate().map(Some)
            }
            _ => Ok(Some(factor.clone())),
        }
    };
    Ok(finite(a)?.zip(finite(b)?))
}

/// What occurs among the elements of a factor.
#[derive(Default)]
struct Survey {
    missing: bool,
    not_finite: bool,
}

fn survey<T: Element>(factor: &Array) -> Survey {
    let (values, sentinel) = (factor.values::<T>(), factor.sentinel::<T>());
    vectorised(
        #[inline(always)]
        || {
            let mut found = Survey::default();
            for &value in values {
                let missing = sentinel.matches(value);
                found.missing |= missing;
                found.not_finite |= !missing & !((value > T::LEAST) & (value < T::GREATEST));
            }
            found
        },
    )
}

/// Cuts the result into fixed tiles: faer's own division of work depends on the number of threads.
fn in_tiles<T: Element + ComplexField>(a: &Array, b: &Array, out: &mut [T], terms: usize) {
    let (rows, depth, columns) = (a.shape()[0], a.shape()[1], b.shape()[1]);
    let a = MatRef::from_row_major_slice(a.values::<T>(), rows, depth);
    let b = MatRef::from_row_major_slice(b.values::<T>(), depth, columns);
    let mut tiles = Vec::new();
    for (band, out) in out.chunks_mut(TILE.0 * columns).enumerate() {
        let height = out.len() / columns;
        let mut rest = MatMut::from_row_major_slice_mut(out, height, columns);
        for span in parallel::ranges(0..columns, TILE.1) {
            let tile;
            (tile, rest) = rest.split_at_col_mut(span.len());
            tiles.push((
                tile,
                a.subrows(band * TILE.0, height),
                b.subcols(span.start, span.len()),
            ));
        }
    }
    parallel::for_each(tiles.into_iter(), terms / LANES, |(tile, a, b)| {
        faer::linalg::matmul::matmul(tile, Accum::Replace, a, b, <T as Element>::ONE, Par::Seq);
    });
}

/// The tests for a missing element of each factor.
#[derive(Clone, Copy)]
struct Terms<T>(Sentinel<T>, Sentinel<T>);

impl<T: Element> Terms<T> {
    #[inline(always)]
    fn add(self, sum: T, a: T, b: T) -> T {
        let is_skipped = self.0.matches(a) | self.1.matches(b);
        sum.plus(if is_skipped { T::ZERO } else { a.times(b) })
    }

    #[inline(always)]
    fn dot(self, a: &[T], b: &[T]) -> T {
        let ((a_blocks, a_rest), (b_blocks, b_rest)) =
            (a.as_chunks::<LANES>(), b.as_chunks::<LANES>());
        let mut sums = [T::ZERO; LANES];
        for (a, b) in a_blocks.iter().zip(b_blocks) {
            for lane in 0..LANES {
                sums[lane] = self.add(sums[lane], a[lane], b[lane]);
            }
        }
        let blocks = if a_blocks.is_empty() {
            T::ZERO
        } else {
            sums.into_iter().fold(T::ZERO, T::plus)
        };
        a_rest
            .iter()
            .zip(b_rest)
            .fold(blocks, |sum, (&a, &b)| self.add(sum, a, b))
    }
}

/// Each row of `a` times the one column of `b`.
fn dot_products<T: Element>(a: &Array, b: &Array, out: &mut [T]) {
    let terms = Terms(a.sentinel(), b.sentinel());
    let (a, b) = (a.values::<T>(), b.values::<T>());
    let dot = |a: &[T], b: &[T]| {
        vectorised(
            #[inline(always)]
            || terms.dot(a, b),
        )
    };
    if let [only] = out {
        let parts = a.chunks(parallel::TASK).zip(b.chunks(parallel::TASK));
        *only = parallel::map(parts, a.len(), |(a, b)| dot(a, b))
            .into_iter()
            .fold(T::ZERO, T::plus);
        return;
    }
    let rows = parallel::TASK.div_ceil(b.len());
    parallel::for_each(
        out.chunks_mut(rows).zip(a.chunks(rows * b.len())),
        a.len(),
        |(out, a)| {
            out.iter_mut()
                .zip(a.chunks(b.len()))
                .for_each(|(out, row)| *out = dot(row, b));
        },
    );
}

fn in_order<T: Element>(a: &Array, b: &Array, out: &mut [T], work: usize) {
    let terms = Terms(a.sentinel(), b.sentinel());
    let (depth, columns, rows) = (b.shape()[0], b.shape()[1], parallel::TASK.div_ceil(b.len()));
    let (a, b) = (a.values::<T>(), b.values::<T>());
    parallel::for_each(
        out.chunks_mut(rows * columns).zip(a.chunks(rows * depth)),
        work,
        |(out, a)| {
            out.fill(T::ZERO);
            vectorised(
                #[inline(always)]
                || {
                    for (sums, a_row) in out.chunks_mut(columns).zip(a.chunks(depth)) {
                        for (&a, b_row) in a_row.iter().zip(b.chunks(columns)) {
                            for (sum, &b) in sums.iter_mut().zip(b_row) {
                                *sum = terms.add(*sum, a, b);
                            }
                        }
                    }
                },
            );
        },
    );
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::array::DataType;
    use crate::kernels::elementwise::convert_array;

    /// Small whole numbers, whose sums are exact in any order, with some missing.
    fn factor(rows: usize, columns: usize) -> Array {
        let element = |index: usize| {
            if index % 13 == 5 {
                f64::NAN
            } else {
                (index * 7 % 11) as f64 - 5.0
            }
        };
        Array::from_slice(
            &[rows, columns],
            &(0..rows * columns).map(element).collect::<Vec<_>>(),
        )
        .unwrap()
    }

    fn by_definition(a: &Array, b: &Array) -> Vec<f64> {
        let (rows, depth, columns) = (a.shape()[0], a.shape()[1], b.shape()[1]);
        let term = |at: usize, k: usize| {
            Some(a.get(at / columns * depth + k)? * b.get(k * columns + at % columns)?)
        };
        (0..rows * columns)
            .map(|at| (0..depth).filter_map(|k| term(at, k)).sum())
            .collect()
    }

    #[test]
    fn every_path_agrees_with_the_definition() {
        for (rows, depth, columns) in [
            (3, 4, 5),
            (1, 70_000, 1),
            (90, 70, 1),
            (1, 70, 90),
            (513, 2, 193),
            (20, 30, 40),
        ] {
            let (a, b) = (factor(rows, depth), factor(depth, columns));
            let expected = by_definition(&a, &b);
            for dtype in [DataType::I32, DataType::F32, DataType::F64] {
                let [a, b] = [&a, &b].map(|factor| convert_array(factor, dtype).unwrap());
                let product =
                    convert_array(&matrix_product(&a, &b).unwrap(), DataType::F64).unwrap();
                assert!(
                    product.values::<f64>() == expected,
                    "{dtype} {rows} {depth} {columns}"
                );
            }
        }
    }

    #[test]
    fn an_infinity_beside_a_missing_factor_is_skipped() {
        let mut a = Array::filled(DataType::F64, &[20, 20], 1.0).unwrap();
        let mut b = a.clone();
        a.values_mut().unwrap()[0] = f64::INFINITY;
        b.values_mut().unwrap()[0] = f64::NAN;
        assert_eq!(
            matrix_product(&a, &b).unwrap().values::<f64>()[..2],
            [19.0, f64::INFINITY]
        );
    }
}

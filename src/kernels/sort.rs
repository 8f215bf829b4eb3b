//! Sorting by stored value, with NaN first.
//!
//! Elements are turned into unsigned keys of their own size, so that one order serves every type.

use std::ops::{BitXor, Not, Shr};

use rayon::slice::ParallelSliceMut;

use super::elementwise::convert_array;
use super::parallel;
use super::select::transpose;
use crate::array::{Array, DataType, Shape, dispatch, reserve};
use crate::error::Result;

trait Key:
    bytemuck::Pod
    + Ord
    + Send
    + Sync
    + Not<Output = Self>
    + BitXor<Output = Self>
    + Shr<u32, Output = Self>
{
}

impl Key for u8 {}
impl Key for u16 {}
impl Key for u32 {}
impl Key for u64 {}

/// The map between the bits of an element and its key.
#[derive(Clone, Copy)]
struct Coding<K> {
    /// The sign bit of a signed type, and otherwise 0.
    sign: K,
    /// For floats, the bits of infinity and of NaN.
    float: Option<(K, K)>,
}

impl<K: Key> Coding<K> {
    fn new(dtype: DataType) -> Self {
        let bits =
            |value: f64| bytemuck::pod_read_unaligned(Array::scalar_of(dtype, value).bytes());
        Self {
            sign: if dtype.is_signed() {
                !(!K::zeroed() >> 1)
            } else {
                K::zeroed()
            },
            float: dtype
                .is_float()
                .then(|| (bits(f64::INFINITY), bits(f64::NAN))),
        }
    }

    #[inline(always)]
    fn key(self, bits: K) -> K {
        match self.float {
            Some((infinity, _)) if bits.min(bits ^ self.sign) > infinity => K::zeroed(),
            Some(_) if bits >= self.sign => !bits,
            _ => bits ^ self.sign,
        }
    }

    #[inline(always)]
    fn bits(self, key: K) -> K {
        match self.float {
            Some((_, nan)) if key == K::zeroed() => nan,
            Some(_) if key < self.sign => !key,
            _ => key ^ self.sign,
        }
    }
}

/// Sorts each line of elements along `dimension`.
pub fn sort(array: &Array, dimension: usize) -> Result<Array> {
    let last = array.rank() - 1;
    let mut order: Shape = (0..=last).collect();
    order.swap(dimension, last);
    let lines = transpose(array, &order)?;
    let mut sorted = Array::allocate(array.dtype(), lines.shape())?.with_missing(array.missing());
    dispatch!(array.dtype().size(), K => sort_rows::<K>(&lines, sorted.bytes_mut()?); 1 => u8, 2 => u16, 4 => u32, _ => u64);
    drop(lines);
    transpose(&sorted, &order)
}

fn sort_rows<K: Key>(rows: &Array, out: &mut [u8]) {
    let (bits, keys): (&[K], &mut [K]) = (
        bytemuck::cast_slice(rows.bytes()),
        bytemuck::cast_slice_mut(out),
    );
    let (coding, len) = (
        Coding::new(rows.dtype()),
        rows.shape()[rows.rank() - 1].max(1),
    );
    parallel::fill(keys, 1, 1, |first, keys| {
        keys.iter_mut()
            .zip(&bits[first..])
            .for_each(|(key, &bits)| *key = coding.key(bits))
    });
    match keys.len() == len {
        true => sort_one(keys),
        false => parallel::fill(keys, len, 16, |_, rows| {
            rows.chunks_mut(len).for_each(<[K]>::sort_unstable)
        }),
    }
    parallel::fill(keys, 1, 1, |_, keys| {
        keys.iter_mut().for_each(|key| *key = coding.bits(*key))
    });
}

fn sort_one<K: Ord + Send>(keys: &mut [K]) {
    match parallel::pool_for(keys.len() * 4) {
        Some(pool) => pool.install(|| keys.par_sort_unstable()),
        None => keys.sort_unstable(),
    }
}

/// The subscripts that put a vector in ascending order. Ties keep their order.
pub fn ascending_order(vector: &Array) -> Result<Array> {
    let values = convert_array(&vector.clone().with_missing(None), DataType::F64)?;
    let coding = Coding::<u64>::new(DataType::F64);
    let mut pairs: Vec<(u64, i32)> = Vec::new();
    reserve(&mut pairs, values.len())?;
    // Adding 0 makes the two zeros tie.
    pairs.extend(
        values
            .values::<f64>()
            .iter()
            .map(|value| coding.key((value + 0.0).to_bits()))
            .zip(0..=i32::MAX),
    );
    sort_one(&mut pairs);
    Array::build(&[pairs.len()], |out| {
        out.iter_mut()
            .zip(&pairs)
            .for_each(|(out, pair)| *out = pair.1)
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn floats_sort_by_value_with_nan_first() {
        let values = [
            2.0,
            -f32::NAN,
            f32::INFINITY,
            -3.0,
            0.0,
            f32::NAN,
            f32::NEG_INFINITY,
        ];
        let sorted = sort(&Array::vector(&values).unwrap(), 0).unwrap();
        assert!(
            sorted.values::<f32>()[..2]
                .iter()
                .all(|value| value.is_nan())
        );
        assert_eq!(
            sorted.values::<f32>()[2..],
            [f32::NEG_INFINITY, -3.0, 0.0, 2.0, f32::INFINITY]
        );
    }
}

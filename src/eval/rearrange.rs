//! Moving elements about, whether they are numbers or the items of a box.

use crate::array::{Array, reserve};
use crate::error::Result;
use crate::nao::Nao;

/// An i32 array whose elements count from 0.
pub fn counting(shape: &[usize]) -> Result<Array> {
    Array::build(shape, |out| {
        out.iter_mut()
            .zip(0..=i32::MAX)
            .for_each(|(out, number)| *out = number)
    })
}

/// Applies `arrange`, which only moves elements, to those of `x`. The missing value is kept.
///
/// For a box it is given the positions of the items, which the result then shares.
pub fn rearranged(x: &Nao, arrange: impl FnOnce(Array) -> Result<Array>) -> Result<Nao> {
    match x.items() {
        Some(items) => picked(&items, &arrange(counting(&x.shape())?)?),
        None => Ok(Nao::new(arrange(x.array()?)?)?.with_missing_of(x)),
    }
}

/// A box of the `items` at i32 `positions`, with an absent item for a missing position.
pub fn picked(items: &[Option<Nao>], positions: &Array) -> Result<Nao> {
    let mut chosen = Vec::new();
    reserve(&mut chosen, positions.len())?;
    chosen.extend(
        positions
            .values::<i32>()
            .iter()
            .map(|&position| items.get(position as usize).cloned().flatten()),
    );
    Ok(Nao::boxed(positions.shape(), chosen))
}

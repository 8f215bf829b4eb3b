//! The subscripts chosen in each dimension, and the offsets that they make together.

use crate::array::Array;
use crate::error::Result;

/// The whole subscripts chosen in one dimension.
#[derive(Clone, Debug)]
pub enum Picks {
    Run {
        start: usize,
        len: usize,
    },
    /// All of a dimension of this size, backward.
    Reversed(usize),
    /// i32 subscripts within the dimension, and -1 for any that is missing.
    List(Array),
}

impl Picks {
    pub fn all(size: usize) -> Self {
        Self::Run {
            start: 0,
            len: size,
        }
    }

    /// The picks that i32 `subscripts` make in a dimension of `size`.
    pub fn new(subscripts: &Array, size: usize) -> Result<Self> {
        let missing = subscripts.sentinel();
        let list = Array::build(&[subscripts.len()], |out| {
            for (out, &subscript) in out.iter_mut().zip(subscripts.values::<i32>()) {
                *out = if missing.matches(subscript) || size == 0 {
                    -1
                } else {
                    wrapped(subscript, size) as i32
                };
            }
        })?;
        Ok(match list.values::<i32>() {
            all @ [start @ (0..), ..] if all.windows(2).all(|pair| pair[1] - pair[0] == 1) => {
                Self::Run {
                    start: *start as usize,
                    len: all.len(),
                }
            }
            _ => Self::List(list),
        })
    }

    pub fn len(&self) -> usize {
        match self {
            Self::Run { len, .. } | Self::Reversed(len) => *len,
            Self::List(list) => list.len(),
        }
    }

    pub fn is_empty(&self) -> bool {
        self.len() == 0
    }

    pub fn get(&self, index: usize) -> Option<usize> {
        match self {
            Self::Run { start, .. } => Some(start + index),
            Self::Reversed(size) => Some(size - 1 - index),
            Self::List(list) => usize::try_from(list.values::<i32>()[index]).ok(),
        }
    }
}

/// `subscript` modulo a `size` that is not 0.
#[inline(always)]
pub(super) fn wrapped(subscript: i32, size: usize) -> usize {
    match subscript as usize {
        within if within < size => within,
        _ => subscript.rem_euclid(size as i32) as usize,
    }
}

/// The picks of one dimension, and how many elements lie between its neighbours.
#[derive(Clone, Debug)]
pub(super) struct Strided {
    pub picks: Picks,
    pub stride: usize,
}

/// The offset of combination number `index` of the picks, the last varying fastest.
#[inline]
pub(super) fn offset(dimensions: &[Strided], mut index: usize) -> Option<usize> {
    let mut offset = 0;
    for Strided { picks, stride } in dimensions.iter().rev() {
        offset += picks.get(index % picks.len())? * stride;
        index /= picks.len();
    }
    Some(offset)
}

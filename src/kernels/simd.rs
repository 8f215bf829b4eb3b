//! Vector instructions, chosen when the program runs.

use crate::array::CacheLine;

/// Runs `work` as compiled for the widest vectors that this processor has.
///
/// Only code that is inlined into `work` gains, so mark the closure, and whatever its loop calls,
/// `#[inline(always)]`.
#[inline(always)]
pub fn vectorised<R>(work: impl FnOnce() -> R) -> R {
    pulp::Arch::new().dispatch(work)
}

/// Whether a result of this many bytes would only flush the cache, and so is better streamed.
pub fn outgrows_cache(bytes: usize) -> bool {
    bytes >= 16 << 20
}

/// Fills memory from its start, past the cache. An ordinary store reads each line before writing it.
pub(super) struct Stream<'a> {
    rest: &'a mut [u8],
}

impl<'a> Stream<'a> {
    pub fn new(out: &'a mut [u8]) -> Self {
        Self { rest: out }
    }

    #[inline]
    pub fn push(&mut self, bytes: &[u8]) {
        let (out, rest) = std::mem::take(&mut self.rest).split_at_mut(bytes.len());
        self.rest = rest;
        let (head, lines, tail) = bytemuck::pod_align_to_mut::<u8, CacheLine>(out);
        let (first, bytes) = bytes.split_at(head.len());
        let (middle, last) = bytes.as_chunks();
        if !(head.is_empty() && tail.is_empty()) {
            head.copy_from_slice(first);
            tail.copy_from_slice(last);
        }
        for (line, bytes) in lines.iter_mut().zip(middle) {
            stream_line(line, bytes);
        }
    }
}

#[cfg(target_arch = "x86_64")]
#[allow(unsafe_code)]
#[inline(always)]
fn stream_line(line: &mut CacheLine, bytes: &[u8; size_of::<CacheLine>()]) {
    use std::arch::x86_64::{__m128i, _mm_stream_si128};
    let parts: [__m128i; 4] = bytemuck::cast(*bytes);
    for (out, part) in bytemuck::cast_mut::<_, [__m128i; 4]>(line)
        .iter_mut()
        .zip(parts)
    {
        // SAFETY: `out` is valid and aligned. Its `Stream`, which is private to one call and never
        // forgotten, keeps everything else from it until the fence.
        unsafe { _mm_stream_si128(out, part) };
    }
}

#[cfg(not(target_arch = "x86_64"))]
fn stream_line(line: &mut CacheLine, bytes: &[u8; size_of::<CacheLine>()]) {
    *line = bytemuck::cast(*bytes);
}

#[cfg(target_arch = "x86_64")]
#[allow(unsafe_code)]
impl Drop for Stream<'_> {
    fn drop(&mut self) {
        // SAFETY: every x86-64 processor has this instruction.
        unsafe { std::arch::x86_64::_mm_sfence() };
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_stream_takes_pieces_of_any_length_and_alignment() {
        let source: Vec<u8> = (0..=250).cycle().take(5000).collect();
        for piece in [1, 63, 64, 200, 5000] {
            let mut out = vec![0; source.len() + 3];
            let mut stream = Stream::new(&mut out[3..]);
            source.chunks(piece).for_each(|bytes| stream.push(bytes));
            drop(stream);
            assert_eq!(out[3..], source);
        }
    }
}

//! Vector instructions, chosen when the program runs.

/// Runs `work` as compiled for the widest vectors that this processor has.
///
/// Only code that is inlined into `work` gains, so mark the closure, and whatever its loop calls,
/// `#[inline(always)]`.
#[inline(always)]
pub fn vectorised<R>(work: impl FnOnce() -> R) -> R {
    pulp::Arch::new().dispatch(work)
}

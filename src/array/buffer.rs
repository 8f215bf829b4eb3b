//! Shared, aligned bytes that are copied on write.
//!
//! Page faults cost more than arithmetic, so a large buffer is mapped in huge pages, and the last
//! few to be freed are kept for the next results of their size.

use std::fmt;
use std::sync::{Arc, Mutex, PoisonError};

use bytemuck::{Pod, Zeroable};
use memmap2::MmapMut;

use crate::error::{Result, error};

/// From this size up a buffer has pages of its own.
const MAPPED: usize = 64 << 10;
const HUGE_PAGE: usize = 2 << 20;
const MOST_SPARES: usize = 16;
/// Spares up to this total are kept even when none fits, since a loop may use several sizes in turn.
const FEW_SPARE_BYTES: usize = 8 << 20;
const MOST_SPARE_BYTES: usize = 256 << 20;

static SPARES: Mutex<Vec<MmapMut>> = Mutex::new(Vec::new());

/// Bytes aligned for any element type.
#[derive(Clone)]
pub struct Buffer {
    len: usize,
    storage: Storage,
}

#[derive(Clone)]
enum Storage {
    /// A scalar needs no allocation.
    Inline(u64),
    Shared(Arc<Memory>),
}

enum Memory {
    Heap(Vec<CacheLine>),
    /// Empty only while being dropped.
    Mapped(Option<MmapMut>),
}

#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C, align(64))]
pub struct CacheLine([u8; 64]);

/// A little aligned working space, such as one block of a formula.
#[derive(Clone, Default)]
pub struct Scratch(Vec<CacheLine>);

impl Scratch {
    /// Room for `len` elements, which hold whatever was last written there.
    #[inline]
    pub fn space<T: Pod>(&mut self, len: usize) -> &mut [T] {
        let lines = (len * size_of::<T>()).div_ceil(size_of::<CacheLine>());
        if lines > self.0.len() {
            self.0.resize(lines, CacheLine::zeroed());
        }
        &mut bytemuck::cast_slice_mut(&mut self.0)[..len]
    }

    #[inline]
    pub fn bytes(&self) -> &[u8] {
        bytemuck::cast_slice(&self.0)
    }
}

impl Buffer {
    /// A buffer of `len` bytes with arbitrary values.
    pub fn allocate(len: usize) -> Result<Self> {
        let storage = if len <= size_of::<u64>() {
            Storage::Inline(0)
        } else {
            let memory = Memory::allocate(len);
            let memory =
                memory.ok_or_else(|| error!(Limit, "not enough memory for {len} bytes"))?;
            Storage::Shared(Arc::new(memory))
        };
        Ok(Self { len, storage })
    }

    pub(super) fn holding<T: Pod>(value: T) -> Self {
        let (mut word, len) = (0, size_of::<T>());
        bytemuck::bytes_of_mut(&mut word)[..len].copy_from_slice(bytemuck::bytes_of(&value));
        let storage = Storage::Inline(word);
        Self { len, storage }
    }

    #[inline]
    pub fn bytes(&self) -> &[u8] {
        let all = match &self.storage {
            Storage::Inline(word) => bytemuck::bytes_of(word),
            Storage::Shared(memory) => memory.bytes(),
        };
        &all[..self.len]
    }

    /// The bytes for writing, copied first if they are shared.
    #[inline]
    pub fn bytes_mut(&mut self) -> Result<&mut [u8]> {
        if matches!(&self.storage, Storage::Shared(memory) if Arc::strong_count(memory) > 1) {
            self.unshare()?;
        }
        let all = match &mut self.storage {
            Storage::Inline(word) => bytemuck::bytes_of_mut(word),
            Storage::Shared(memory) => Arc::get_mut(memory).expect("just unshared").bytes_mut(),
        };
        Ok(&mut all[..self.len])
    }

    fn unshare(&mut self) -> Result<()> {
        let mut copy = Self::allocate(self.len)?;
        copy.bytes_mut()?.copy_from_slice(self.bytes());
        *self = copy;
        Ok(())
    }

    /// A buffer of these bytes and `more`, which `write` sets, if they can go in this one's spare room.
    ///
    /// The two then share their memory, and this one is as it was.
    pub(super) fn extended(&mut self, more: usize, write: impl FnOnce(&mut [u8])) -> Option<Self> {
        let Storage::Shared(memory) = &mut self.storage else {
            return None;
        };
        write(
            Arc::get_mut(memory)?
                .bytes_mut()
                .get_mut(self.len..self.len + more)?,
        );
        Some(Self {
            len: self.len + more,
            ..self.clone()
        })
    }

    pub(super) fn truncate(&mut self, len: usize) {
        self.len = self.len.min(len);
    }
}

impl fmt::Debug for Buffer {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(formatter, "Buffer({} bytes)", self.len)
    }
}

impl Memory {
    fn allocate(len: usize) -> Option<Self> {
        if len >= MAPPED {
            return map(len).map(|pages| Self::Mapped(Some(pages)));
        }
        let count = len.div_ceil(size_of::<CacheLine>());
        let mut lines = Vec::new();
        lines.try_reserve_exact(count).ok()?;
        lines.resize(count, CacheLine::zeroed());
        Some(Self::Heap(lines))
    }

    #[inline]
    fn bytes(&self) -> &[u8] {
        match self {
            Self::Heap(lines) => bytemuck::cast_slice(lines),
            Self::Mapped(pages) => pages.as_deref().unwrap_or_default(),
        }
    }

    #[inline]
    fn bytes_mut(&mut self) -> &mut [u8] {
        match self {
            Self::Heap(lines) => bytemuck::cast_slice_mut(lines),
            Self::Mapped(pages) => pages.as_deref_mut().unwrap_or_default(),
        }
    }
}

impl Drop for Memory {
    fn drop(&mut self) {
        if let Self::Mapped(pages) = self
            && let Some(pages) = pages.take()
        {
            let mut spares = SPARES.lock().unwrap_or_else(PoisonError::into_inner);
            spares.push(pages);
            while spares.len() > MOST_SPARES || total_len(&spares) > MOST_SPARE_BYTES {
                spares.remove(0);
            }
        }
    }
}

fn total_len(spares: &[MmapMut]) -> usize {
    spares.iter().map(|pages| pages.len()).sum()
}

/// Pages for at least `len` bytes: spare ones that fit closely, or else new ones.
fn map(len: usize) -> Option<MmapMut> {
    let mut spares = SPARES.lock().unwrap_or_else(PoisonError::into_inner);
    let fits = |pages: &MmapMut| (len..=len + len / 4 + HUGE_PAGE.min(len)).contains(&pages.len());
    if let Some(index) = spares.iter().rposition(fits) {
        return Some(spares.remove(index));
    }
    // Give back as much as is about to be taken, so that spares hardly raise the peak. A far larger
    // one stays, or a loop with a small result and a large one would lose each to the other.
    let mut owed = len.min(total_len(&spares).saturating_sub(FEW_SPARE_BYTES));
    spares.retain(|pages| {
        let stays = owed == 0 || pages.len() / 16 > len;
        if !stays {
            owed = owed.saturating_sub(pages.len());
        }
        stays
    });
    drop(spares);

    // Pages cost nothing until they are touched, and room to spare lets an array grow in place.
    let unit = (len.next_power_of_two() / 8).max(if len >= HUGE_PAGE { HUGE_PAGE } else { 1 });
    let pages = MmapMut::map_anon(len.checked_next_multiple_of(unit)?).ok()?;
    // Only a hint: small pages serve as well, more slowly.
    #[cfg(target_os = "linux")]
    let _ = pages.advise(memmap2::Advice::HugePage);
    Some(pages)
}

/// Makes room in `items` for `more`, which a script has chosen and so may be too many.
pub fn reserve<T>(items: &mut Vec<T>, more: usize) -> Result<()> {
    items
        .try_reserve(more)
        .map_err(|_| error!(Limit, "not enough memory for {more} elements"))
}

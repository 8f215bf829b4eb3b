//! Trying a file first in a copy of the process, since damage can crash HDF4 and HDF5, or hang them.

use std::collections::VecDeque;
use std::fs::Metadata;
use std::os::unix::fs::MetadataExt;
use std::path::Path;
use std::sync::{Mutex, MutexGuard, PoisonError};
use std::time::{Duration, SystemTime};

use super::foreign::survives;
use super::system_error;
use crate::error::{Result, ensure};

const MOST_REMEMBERED: usize = 4096;
/// A file that changed more recently than this could change again, and keep its time stamp.
const SETTLED: Duration = Duration::from_millis(50);

/// A file in one state: its device, inode, size and time of change.
type Version = (u64, u64, u64, SystemTime);

fn sound_files() -> MutexGuard<'static, VecDeque<Version>> {
    static SOUND: Mutex<VecDeque<Version>> = Mutex::new(VecDeque::new());
    SOUND.lock().unwrap_or_else(PoisonError::into_inner)
}

fn version(file: &Metadata) -> Option<Version> {
    let modified = file.modified().ok()?;
    let is_settled = modified.elapsed().map_or(true, |age| age > SETTLED);
    is_settled.then_some((file.dev(), file.ino(), file.len(), modified))
}

/// Fails if `read` would be the end of the process. A file is tried again only when it changes.
pub fn rehearse(path: &Path, read: impl FnOnce()) -> Result<()> {
    let file = path.metadata().map_err(system_error)?;
    let version = version(&file);
    if version.is_some_and(|version| sound_files().contains(&version)) {
        return Ok(());
    }
    // Even a file that is nothing but header is read much faster than a megabyte a second.
    let seconds = 5 + (file.len() >> 20).min(600);
    ensure!(
        survives(seconds, read),
        File,
        "the file is damaged: its header would crash or hang the library that reads it"
    );
    let mut sound = sound_files();
    sound.truncate(MOST_REMEMBERED - 1);
    version.into_iter().for_each(|new| sound.push_front(new));
    Ok(())
}

//! What the bindings to both C libraries need.

use std::ffi::{CStr, CString, c_char};
use std::sync::{Mutex, MutexGuard, PoisonError};

use crate::array::text;
use crate::error::{Result, error};

/// Far above the formats' own limit, which the libraries do not enforce when they read.
pub const LONGEST_NAME: usize = 4095;

/// Neither library is thread-safe, so every call to either holds this.
pub fn lock() -> MutexGuard<'static, ()> {
    static LIBRARIES: Mutex<()> = Mutex::new(());
    LIBRARIES.lock().unwrap_or_else(PoisonError::into_inner)
}

pub fn c_string(text: impl Into<Vec<u8>>) -> Result<CString> {
    CString::new(text).map_err(|_| error!(Name, "a name cannot hold a NUL character"))
}

/// Runs an inquiry that writes a name.
pub fn name(inquire: impl FnOnce(*mut c_char) -> Result<()>) -> Result<String> {
    let mut bytes = [0u8; LONGEST_NAME + 1];
    inquire(bytes.as_mut_ptr().cast())?;
    Ok(text::decode(
        CStr::from_bytes_until_nul(&bytes)
            .unwrap_or_default()
            .to_bytes(),
    )
    .into_owned())
}

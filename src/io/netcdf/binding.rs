//! A safe face on the netCDF C library.
#![allow(unsafe_code)]

use std::ffi::{CStr, c_char, c_int};
use std::ptr::null_mut;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

use netcdf_sys::*;

use crate::array::DataType::*;
use crate::error::{Error, Result, bail, ensure, error};
use crate::io::dataset::{Format, Slab};
use crate::io::foreign::{c_string, lock, name};
use crate::io::values::{Stored, Values};
use crate::io::{Mode, system_error};

pub const LONGEST_NAME: usize = NC_MAX_NAME as usize;

const TYPES: [(nc_type, Stored); 11] = [
    (NC_CHAR, Stored::Plain(C8)),
    (NC_BYTE, Stored::Plain(I8)),
    (NC_UBYTE, Stored::Plain(U8)),
    (NC_SHORT, Stored::Plain(I16)),
    (NC_USHORT, Stored::Plain(U16)),
    (NC_INT, Stored::Plain(I32)),
    (NC_UINT, Stored::Plain(U32)),
    (NC_FLOAT, Stored::Plain(F32)),
    (NC_DOUBLE, Stored::Plain(F64)),
    (NC_INT64, Stored::I64),
    (NC_UINT64, Stored::U64),
];

/// Each format, with its number and the flags that create it.
const FORMATS: [(Format, c_int, c_int); 5] = [
    (Format::Classic, NC_FORMAT_CLASSIC, 0),
    (Format::Offset64, NC_FORMAT_64BIT_OFFSET, NC_64BIT_OFFSET),
    (Format::Cdf5, NC_FORMAT_CDF5, NC_CDF5),
    (Format::Netcdf4, NC_FORMAT_NETCDF4, NC_NETCDF4),
    (
        Format::Netcdf4Classic,
        NC_FORMAT_NETCDF4_CLASSIC,
        NC_NETCDF4 | NC_CLASSIC_MODEL,
    ),
];

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Type {
    Fixed(Stored),
    Strings,
    /// Compound, opaque or of variable length.
    Other,
}

fn code_of(stored: Stored) -> nc_type {
    TYPES
        .iter()
        .find(|(_, known)| *known == stored)
        .map_or(NC_NAT, |(code, _)| *code)
}

fn failure(status: c_int) -> Error {
    match status {
        NC_EVARSIZE | NC_EDIMSIZE => error!(
            Limit,
            "the variable is too big for this file's format: create the file with -format cdf5 or netcdf4"
        ),
        NC_ECURL | NC_EIO => error!(
            File,
            "the server cannot be reached, or it dropped the connection"
        ),
        NC_ENOTFOUND => error!(File, "there is no such data set"),
        NC_EHDFERR => error!(
            File,
            "HDF5 cannot use the file: it is damaged, or open for writing elsewhere, or the disk is full"
        ),
        1.. => system_error(std::io::Error::from_raw_os_error(status)),
        // SAFETY: the library returns a static string for any number.
        _ => error!(
            File,
            "{}",
            unsafe { CStr::from_ptr(nc_strerror(status)) }.to_string_lossy()
        ),
    }
}

struct Handle {
    id: c_int,
    /// The library reuses the numbers of closed files.
    is_open: AtomicBool,
}

impl Handle {
    fn close(&self, how: unsafe extern "C" fn(c_int) -> c_int) -> c_int {
        let _lock = lock();
        // SAFETY: the number is still that of our file.
        if self.is_open.swap(false, Relaxed) {
            unsafe { how(self.id) }
        } else {
            NC_NOERR
        }
    }
}

impl Drop for Handle {
    /// Forgets any definitions that an error has left unfinished.
    fn drop(&mut self) {
        self.close(nc_abort);
    }
}

/// A group of an open file.
#[derive(Clone)]
pub struct Group {
    handle: Arc<Handle>,
    id: c_int,
}

/// A variable, or a group as the owner of attributes.
#[derive(Clone)]
pub struct Owner {
    pub group: Group,
    pub id: c_int,
}

/// Calls a function of the library on a group, under the lock.
macro_rules! call {
    ($group:expr, $function:ident($($argument:expr),*)) => {
        // SAFETY: the file is open, and every caller passes buffers of the size that the library has told it.
        $group.checked(|id| unsafe { $function(id $(, $argument)*) })
    };
}

/// Runs an inquiry that gives one value.
fn answer<T: Default>(inquire: impl FnOnce(&mut T) -> Result<()>) -> Result<T> {
    let mut value = T::default();
    inquire(&mut value).map(|()| value)
}

/// Runs an inquiry for a count, and again for that many numbers.
fn numbers(inquire: impl Fn(*mut c_int, *mut c_int) -> Result<()>) -> Result<Vec<c_int>> {
    let mut count = answer(|count: &mut c_int| inquire(count, null_mut()))?;
    let mut numbers = vec![0; count as usize];
    inquire(&mut count, numbers.as_mut_ptr()).map(|()| numbers)
}

/// Runs a read of `count` strings, which the library allocates.
fn strings(
    count: usize,
    read: impl FnOnce(*mut *mut c_char) -> Result<()>,
) -> Result<Vec<Vec<u8>>> {
    let mut pointers = Vec::new();
    ensure!(
        pointers.try_reserve_exact(count).is_ok(),
        Limit,
        "not enough memory for {count} strings"
    );
    pointers.resize(count, null_mut());
    read(pointers.as_mut_ptr())?;
    // SAFETY: each pointer is null or a string of the library's, which is freed once, after being copied.
    unsafe {
        let copy = |&string: &*mut c_char| {
            if string.is_null() {
                Vec::new()
            } else {
                CStr::from_ptr(string).to_bytes().to_vec()
            }
        };
        let copies = pointers.iter().map(copy).collect();
        nc_free_string(count, pointers.as_mut_ptr());
        Ok(copies)
    }
}

impl Group {
    /// Opens a file or an address, and gives its root group.
    pub fn open(location: &[u8], mode: Mode) -> Result<Self> {
        let (location, mut id) = (c_string(location)?, 0);
        let _lock = lock();
        // SAFETY: the arguments are a string and room for one number.
        let status = unsafe {
            match mode {
                Mode::Read => nc_open(location.as_ptr(), NC_NOWRITE, &mut id),
                Mode::Update => nc_open(location.as_ptr(), NC_WRITE, &mut id),
                Mode::Create(format) => {
                    let flags = FORMATS
                        .iter()
                        .find(|known| known.0 == format)
                        .map_or(0, |known| known.2);
                    nc_create(location.as_ptr(), flags, &mut id)
                }
            }
        };
        if status != NC_NOERR {
            return Err(failure(status));
        }
        Ok(Self {
            handle: Arc::new(Handle {
                id,
                is_open: true.into(),
            }),
            id,
        })
    }

    fn checked(&self, call: impl FnOnce(c_int) -> c_int) -> Result<()> {
        let _lock = lock();
        ensure!(
            self.handle.is_open.load(Relaxed),
            Internal,
            "the file has been closed"
        );
        match call(self.id) {
            NC_NOERR => Ok(()),
            status => Err(failure(status)),
        }
    }

    pub fn close(&self) -> Result<()> {
        match self.handle.close(nc_close) {
            NC_NOERR => Ok(()),
            status => Err(failure(status)),
        }
    }

    pub fn format(&self) -> Result<Format> {
        let number = answer(|number| call!(self, nc_inq_format(number)))?;
        Ok(FORMATS
            .iter()
            .find(|known| known.1 == number)
            .map_or(Format::Netcdf4, |known| known.0))
    }

    fn relative(&self, id: c_int) -> Self {
        Self { id, ..self.clone() }
    }

    pub fn name(&self) -> Result<String> {
        name(|name| call!(self, nc_inq_grpname(name)))
    }

    pub fn children(&self) -> Result<Vec<Self>> {
        Ok(numbers(|count, ids| call!(self, nc_inq_grps(count, ids)))?
            .into_iter()
            .map(|id| self.relative(id))
            .collect())
    }

    /// This group, its parent, and so on up to the root.
    pub fn lineage(&self) -> impl Iterator<Item = Self> + use<> {
        std::iter::successors(Some(self.clone()), |group| {
            answer(|id| call!(group, nc_inq_grp_parent(id)))
                .ok()
                .map(|id| group.relative(id))
        })
    }

    pub fn as_owner(&self) -> Owner {
        self.owner(NC_GLOBAL)
    }

    fn owner(&self, id: c_int) -> Owner {
        Owner {
            group: self.clone(),
            id,
        }
    }

    pub fn variables(&self) -> Result<Vec<Owner>> {
        Ok(
            numbers(|count, ids| call!(self, nc_inq_varids(count, ids)))?
                .into_iter()
                .map(|id| self.owner(id))
                .collect(),
        )
    }

    pub fn variable(&self, name: &str) -> Option<Owner> {
        let name = c_string(name).ok()?;
        answer(|id| call!(self, nc_inq_varid(name.as_ptr(), id)))
            .ok()
            .map(|id| self.owner(id))
    }

    /// The dimensions that are defined in this very group.
    pub fn dimensions(&self) -> Result<Vec<c_int>> {
        numbers(|count, ids| call!(self, nc_inq_dimids(count, ids, 0)))
    }

    pub fn unlimited_dimensions(&self) -> Result<Vec<c_int>> {
        numbers(|count, ids| call!(self, nc_inq_unlimdims(count, ids)))
    }

    pub fn dimension(&self, id: c_int) -> Result<(String, usize)> {
        let mut len = 0;
        Ok((
            name(|name| call!(self, nc_inq_dim(id, name, &mut len)))?,
            len,
        ))
    }

    fn classify(&self, code: nc_type) -> Result<Type> {
        if let Some((_, stored)) = TYPES.iter().find(|(known, _)| *known == code) {
            return Ok(Type::Fixed(*stored));
        }
        if code == NC_STRING {
            return Ok(Type::Strings);
        }
        let (mut base, mut class) = (0, 0);
        call!(
            self,
            nc_inq_user_type(
                code,
                null_mut(),
                null_mut(),
                &mut base,
                null_mut(),
                &mut class
            )
        )?;
        if class == NC_ENUM {
            self.classify(base)
        } else {
            Ok(Type::Other)
        }
    }

    pub fn start_defining(&self) -> Result<()> {
        // SAFETY: the file is open.
        self.checked(|id| match unsafe { nc_redef(id) } {
            NC_EINDEFINE => NC_NOERR,
            status => status,
        })
    }

    /// `spare` bytes after a classic header let it grow later without all the data being moved.
    pub fn finish_defining(&self, spare: usize) -> Result<()> {
        call!(self, nc__enddef(spare, 4, 0, 4))
    }

    pub fn stop_filling(&self) -> Result<()> {
        answer(|old| call!(self, nc_set_fill(NC_NOFILL, old))).map(drop)
    }

    /// Without a length, the dimension is unlimited.
    pub fn define_dimension(&self, name: &str, len: Option<usize>) -> Result<c_int> {
        let name = c_string(name)?;
        answer(|id| call!(self, nc_def_dim(name.as_ptr(), len.unwrap_or(0), id)))
    }

    pub fn define_variable(
        &self,
        name: &str,
        stored: Stored,
        dimensions: &[c_int],
    ) -> Result<Owner> {
        let (name, rank) = (c_string(name)?, dimensions.len() as c_int);
        answer(|id| {
            call!(
                self,
                nc_def_var(
                    name.as_ptr(),
                    code_of(stored),
                    rank,
                    dimensions.as_ptr(),
                    id
                )
            )
        })
        .map(|id| self.owner(id))
    }
}

impl Owner {
    pub fn attribute_names(&self) -> Result<Vec<String>> {
        let count = answer(|count| call!(self.group, nc_inq_varnatts(self.id, count)))?;
        (0..count)
            .map(|number| name(|name| call!(self.group, nc_inq_attname(self.id, number, name))))
            .collect()
    }

    /// An attribute, unless Nap has no type for it. Several strings are joined by newlines.
    pub fn attribute(&self, name: &str) -> Result<Option<Values>> {
        let (name, mut code, mut len) = (c_string(name)?, 0, 0);
        // A name that is not UTF-8 is listed, but the library cannot find it again.
        if call!(
            self.group,
            nc_inq_att(self.id, name.as_ptr(), &mut code, &mut len)
        )
        .is_err()
        {
            return Ok(None);
        }
        let read = |out| {
            if len == 0 {
                Ok(())
            } else {
                call!(self.group, nc_get_att(self.id, name.as_ptr(), out))
            }
        };
        match self.group.classify(code)? {
            Type::Fixed(stored) => {
                Values::read(stored, len, |bytes| read(bytes.as_mut_ptr().cast())).map(Some)
            }
            Type::Strings => Ok(Some(
                crate::array::Array::text(&strings(len, |out| read(out.cast()))?.join(&b'\n'))?
                    .into(),
            )),
            Type::Other => Ok(None),
        }
    }

    pub fn put_attribute(&self, name: &str, values: &Values) -> Result<()> {
        let (name, bytes) = (c_string(name)?, values.bytes().as_ptr().cast());
        call!(
            self.group,
            nc_put_att(
                self.id,
                name.as_ptr(),
                code_of(values.stored),
                values.len(),
                bytes
            )
        )
    }

    pub fn drop_attribute(&self, name: &str) -> Result<()> {
        let name = c_string(name)?;
        call!(self.group, nc_del_att(self.id, name.as_ptr()))
    }

    pub fn name(&self) -> Result<String> {
        name(|name| call!(self.group, nc_inq_varname(self.id, name)))
    }

    pub fn element_type(&self) -> Result<Type> {
        self.group.classify(answer(|code| {
            call!(self.group, nc_inq_vartype(self.id, code))
        })?)
    }

    pub fn dimensions(&self) -> Result<Vec<c_int>> {
        numbers(|rank, ids| {
            call!(
                self.group,
                nc_inq_var(self.id, null_mut(), null_mut(), rank, ids, null_mut())
            )
        })
    }

    pub fn chunks(&self) -> Result<Option<Vec<usize>>> {
        let mut chunks = vec![0; self.dimensions()?.len()];
        let storage = answer(|storage| {
            call!(
                self.group,
                nc_inq_var_chunking(self.id, storage, chunks.as_mut_ptr())
            )
        })?;
        Ok((storage == NC_CHUNKED && !chunks.contains(&0)).then_some(chunks))
    }

    /// Stores the variable in chunks, shuffled and deflated unless `level` is 0.
    pub fn set_chunks(&self, chunks: &[usize], level: u8) -> Result<()> {
        ensure!(
            chunks.len() == self.dimensions()?.len(),
            Internal,
            "chunks of the wrong rank"
        );
        call!(
            self.group,
            nc_def_var_chunking(self.id, NC_CHUNKED, chunks.as_ptr())
        )?;
        if level == 0 {
            Ok(())
        } else {
            call!(self.group, nc_def_var_deflate(self.id, 1, 1, level.into()))
        }
    }

    /// Makes sure that the library will stay within `slab`'s vectors and a buffer of `len` bytes.
    fn check_transfer(&self, slab: &Slab, len: usize) -> Result<()> {
        let ranks = [slab.start.len(), slab.count.len(), slab.stride.len()];
        match self.element_type()? {
            Type::Fixed(stored)
                if ranks == [self.dimensions()?.len(); 3] && slab.len() * stored.size() == len =>
            {
                Ok(())
            }
            _ => bail!(Internal, "a slab does not match its variable"),
        }
    }

    pub fn read(&self, slab: &Slab, out: &mut [u8]) -> Result<()> {
        self.check_transfer(slab, out.len())?;
        let (start, count, out) = (
            slab.start.as_ptr(),
            slab.count.as_ptr(),
            out.as_mut_ptr().cast(),
        );
        match slab.stride.iter().all(|&stride| stride == 1) {
            true => call!(self.group, nc_get_vara(self.id, start, count, out)),
            false => call!(
                self.group,
                nc_get_vars(self.id, start, count, slab.stride.as_ptr().cast(), out)
            ),
        }
    }

    pub fn write(&self, slab: &Slab, bytes: &[u8]) -> Result<()> {
        self.check_transfer(slab, bytes.len())?;
        call!(
            self.group,
            nc_put_vara(
                self.id,
                slab.start.as_ptr(),
                slab.count.as_ptr(),
                bytes.as_ptr().cast()
            )
        )
    }

    /// Every value of a string variable of this shape.
    pub fn read_strings(&self, shape: &[usize]) -> Result<Vec<Vec<u8>>> {
        let is_right =
            self.element_type()? == Type::Strings && shape.len() == self.dimensions()?.len();
        ensure!(is_right, Internal, "a slab does not match its variable");
        let (slab, len) = (Slab::whole(shape), crate::array::shape::checked_len(shape)?);
        strings(len, |out| {
            call!(
                self.group,
                nc_get_vara(
                    self.id,
                    slab.start.as_ptr(),
                    slab.count.as_ptr(),
                    out.cast()
                )
            )
        })
    }
}

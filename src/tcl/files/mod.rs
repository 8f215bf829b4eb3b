//! Commands.

use crate::tcl::context::Run;

pub const COMMANDS: &[(&str, Run)] = &[];

pub fn netcdf(
    _: &crate::tcl::methods::Call<'_>,
) -> crate::error::Result<crate::tcl::context::Reply> {
    crate::error::bail!(Unavailable, "this build lacks netcdf")
}

pub fn hdf(_: &crate::tcl::methods::Call<'_>) -> crate::error::Result<crate::tcl::context::Reply> {
    crate::error::bail!(Unavailable, "this build lacks hdf")
}

pub fn binary(
    _: &crate::tcl::methods::Call<'_>,
) -> crate::error::Result<crate::tcl::context::Reply> {
    crate::error::bail!(Unavailable, "this build lacks binary")
}

pub fn swap(_: &crate::tcl::methods::Call<'_>) -> crate::error::Result<crate::tcl::context::Reply> {
    crate::error::bail!(Unavailable, "this build lacks swap")
}

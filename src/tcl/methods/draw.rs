//! Drawing.

pub fn draw(_: &crate::tcl::methods::Call<'_>) -> crate::error::Result<crate::tcl::context::Reply> {
    crate::error::bail!(Unavailable, "this build lacks draw")
}

pub fn fill(_: &crate::tcl::methods::Call<'_>) -> crate::error::Result<crate::tcl::context::Reply> {
    crate::error::bail!(Unavailable, "this build lacks fill")
}

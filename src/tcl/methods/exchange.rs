//! Tcl values.

pub fn tolist(
    _: &crate::tcl::methods::Call<'_>,
) -> crate::error::Result<crate::tcl::context::Reply> {
    crate::error::bail!(Unavailable, "this build lacks tolist")
}

pub fn tobytes(
    _: &crate::tcl::methods::Call<'_>,
) -> crate::error::Result<crate::tcl::context::Reply> {
    crate::error::bail!(Unavailable, "this build lacks tobytes")
}

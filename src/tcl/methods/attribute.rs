//! Attributes.

pub fn attribute(
    _: &crate::tcl::methods::Call<'_>,
) -> crate::error::Result<crate::tcl::context::Reply> {
    crate::error::bail!(Unavailable, "this build lacks attribute")
}

pub fn set_attribute(_: &crate::tcl::methods::Call<'_>) -> crate::error::Result<()> {
    crate::error::bail!(Unavailable, "this build lacks set_attribute")
}

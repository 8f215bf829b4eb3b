//! Commands.

use crate::tcl::context::Run;

pub const COMMANDS: &[(&str, Run)] = &[];

pub fn install(_: &crate::tcl::context::Context<'_>) -> crate::error::Result<()> {
    Ok(())
}

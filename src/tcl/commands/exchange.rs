//! Commands.

use crate::tcl::context::Run;

pub const COMMANDS: &[(&str, Run)] = &[];

//! The methods that give the elements as Tcl values.

use super::Call;
use crate::error::Result;
use crate::tcl::binding::Obj;
use crate::tcl::commands::exchange::lists::{to_list, to_number};
use crate::tcl::context::Reply;

pub fn tolist(call: &Call<'_>) -> Result<Reply> {
    call.no_arguments("tolist")?;
    Ok(to_list(&call.nao.array()?, to_number)?.into())
}

pub fn tobytes(call: &Call<'_>) -> Result<Reply> {
    call.no_arguments("tobytes")?;
    Ok(Obj::byte_array(call.nao.array()?.bytes())?.into())
}

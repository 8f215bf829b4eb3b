//! The inner product.

use crate::error::{Result, bail};
use crate::nao::Nao;

pub fn inner_product(_: &Nao, _: &Nao) -> Result<Nao> {
    bail!(Unavailable, "this build lacks the inner product")
}

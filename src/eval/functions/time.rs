//! Built-in functions.

use super::Function;

pub const FUNCTIONS: &[Function] = &[];

/// The time that `targets` names, if it is text and `axis` is a time axis.
pub fn date_target(
    _axis: &crate::nao::Nao,
    _targets: &crate::nao::Nao,
) -> crate::error::Result<Option<crate::nao::Nao>> {
    Ok(None)
}

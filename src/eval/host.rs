//! What the evaluator needs from outside.

use crate::array::Scalar;
use crate::error::Result;
use crate::nao::{Nao, OocName};

/// What a variable holds.
pub enum Binding {
    Ooc(OocName),
    /// What the text of a number would give, where the host has not had to spell it.
    Number(Scalar),
    /// Another name, or an expression.
    Text(String),
}

/// The variables and procedures of the frame in which an expression is evaluated.
pub trait Host {
    fn variable(&self, name: &str) -> Option<Binding>;

    /// Makes the variable name `value`, and hold it.
    fn assign(&self, name: &str, value: &Nao) -> Result<()>;

    fn find(&self, name: OocName) -> Option<Nao>;

    /// Whether there is such a command, or one that is known to load on demand.
    fn has_command(&self, name: &str) -> Result<bool>;

    /// Searches for a command that could be loaded, which is slow, and says whether it was.
    fn load_command(&self, name: &str) -> Result<bool>;

    /// Calls a command with the names of `arguments`. Its result is an expression.
    fn call(&self, command: &str, arguments: &[Option<Nao>]) -> Result<String>;

    /// Candidates for a misspelt variable.
    fn variable_names(&self) -> Vec<String>;

    /// Candidates for a misspelt function.
    fn function_names(&self) -> Vec<String>;
}

/// Something with coordinates that an index can search: a NAO, or a variable in a file.
pub trait Indexed {
    fn rank(&self) -> usize;

    /// The coordinate variable of a dimension below the rank.
    fn coordinate(&self, dimension: usize) -> Result<Option<Nao>>;
}

impl Indexed for Nao {
    fn rank(&self) -> usize {
        self.rank()
    }

    fn coordinate(&self, dimension: usize) -> Result<Option<Nao>> {
        self.coordinate(dimension)
    }
}

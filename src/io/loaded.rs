//! What a reader returns.

use crate::problem::LcpData;
use crate::program::{ProgramData, Scalar};

/// What a problem's files hold.
#[derive(Clone, Debug, PartialEq)]
pub struct Loaded<T> {
    /// The LCP.
    pub data: LcpData<T>,
    /// The program whose conditions `data` are, if the file states one.
    pub program: Option<ProgramData<T>>,
    /// The names of an LCP's variables, or nothing.
    pub names: Vec<String>,
    /// What the reader skipped or assumed, for the user to see.
    pub notes: Vec<String>,
}

impl<T> From<LcpData<T>> for Loaded<T> {
    fn from(data: LcpData<T>) -> Self {
        Self { data, program: None, names: Vec::new(), notes: Vec::new() }
    }
}

impl<T: Scalar> From<ProgramData<T>> for Loaded<T> {
    fn from(program: ProgramData<T>) -> Self {
        let conditions = program.conditions().into();
        Self { program: Some(program), ..conditions }
    }
}

//! Problems from files.

mod array;
mod decimal;
mod error;
#[doc(hidden)]
pub mod json;
#[doc(hidden)]
pub mod matrix_market;
mod names;
mod source;

use std::path::Path;

#[doc(hidden)]
pub use array::Array;
pub use error::ReadError;
use error::Result;

use crate::problem::LcpData;
use crate::program::Scalar;

/// The version of the answers, histories and traces that the command saves.
#[doc(hidden)]
pub const FORMAT_VERSION: u32 = 1;

/// What a problem's files hold.
#[doc(hidden)]
#[derive(Clone, Debug, PartialEq)]
pub struct Loaded<T> {
    /// The LCP.
    pub data: LcpData<T>,
    /// What the reader skipped or assumed, for the user to see.
    pub notes: Vec<String>,
}

impl<T> From<LcpData<T>> for Loaded<T> {
    fn from(data: LcpData<T>) -> Self {
        Self { data, notes: Vec::new() }
    }
}

/// Reads a folder, one file, or the two files of M and d.
#[doc(hidden)]
pub fn load<T: Scalar>(paths: &[impl AsRef<Path>]) -> Result<Loaded<T>> {
    match paths {
        [path] if path.as_ref().is_dir() => {
            load(&[path.as_ref().join("M.mtx"), path.as_ref().join("d.mtx")])
        }
        [path] => source::read(path.as_ref())
            .and_then(|bytes| json::parse(&source::decode(&bytes)?))
            .map_err(|error| error.in_file(path.as_ref())),
        [m, d] => Ok(array::problem(load_array(m.as_ref())?, load_array(d.as_ref())?)?.into()),
        _ => Err(ReadError::new("a problem is a folder, one file, or the two files of M and d")),
    }
}

fn load_array<T: Scalar>(path: &Path) -> Result<Array<T>> {
    let parse = |text: &str| match text.starts_with('%') {
        true => matrix_market::parse(text),
        false => json::parse_array(text),
    };
    source::read(path)
        .and_then(|bytes| parse(&source::decode(&bytes)?))
        .map_err(|error| error.in_file(path))
}

/// Reads a row or a column of numbers, or the `x` of a saved answer.
pub fn read_vector(path: impl AsRef<Path>) -> std::result::Result<Vec<f64>, ReadError> {
    let path = path.as_ref();
    load_array(path)?.into_vector("a vector", 0).map_err(|error| error.in_file(path))
}

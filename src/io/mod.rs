//! Problems from files. `docs/formats.md` describes each format.

mod array;
mod compressed;
mod decimal;
mod error;
mod files;
mod foreign;
mod formats;
mod json;
mod loaded;
mod matlab;
mod matrix_market;
mod mps;
mod names;
pub(crate) mod nl;
mod numpy;
#[cfg(feature = "exact")]
pub(crate) mod saved;
mod siconos;
mod source;
mod table;
mod version;

use std::path::Path;

pub use error::ReadError;
use error::Result;
pub(crate) use error::quote;
pub use files::BoundSource;
pub use nl::{NlFile, NlHeader, read_nl};
pub use version::FORMAT_VERSION;
#[cfg(feature = "exact")]
pub(crate) use version::check_version;
#[doc(hidden)]
pub use {
    files::{File, Files},
    loaded::Loaded,
    source::decode,
};

use crate::problem::Lcp;
use crate::program::{Program, Scalar};

/// Reads a folder, one file, or the two files of M and d.
#[doc(hidden)]
pub fn load<T: Scalar>(paths: &[impl AsRef<Path>]) -> Result<Loaded<T>> {
    Files::read(paths)?.parse()
}

/// Reads an LCP from a folder, one file, or the two files of M and d.
///
/// An MPS or QPS file gives the optimality conditions of its program. To keep the names and the
/// reader's notes, use [`Model::read`](crate::Model::read).
pub fn read_lcp(paths: &[impl AsRef<Path>]) -> std::result::Result<Lcp, ReadError> {
    let data = load(paths)?.data;
    data.into_lcp().map_err(|error| ReadError::new(error).in_file(paths[0].as_ref()))
}

/// Reads a linear or quadratic program from an MPS or QPS file.
pub fn read_program(path: impl AsRef<Path>) -> std::result::Result<Program, ReadError> {
    let other = || ReadError::new("holds an LCP, not a program").in_file(path.as_ref());
    load(&[&path])?.program.map(Program::of).ok_or_else(other)
}

/// Reads a row or a column of numbers, or the `x` of a saved answer.
pub fn read_vector(path: impl AsRef<Path>) -> std::result::Result<Vec<f64>, ReadError> {
    File::read(path.as_ref())?.vector()
}

/// As [`read_vector`], for a caller that takes a single number for all entries.
#[doc(hidden)]
pub fn read_vector_or_number(path: impl AsRef<Path>) -> Result<Vec<f64>> {
    File::read(path.as_ref())?.vector_or_number()
}

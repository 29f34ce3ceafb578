//! NumPy's `.npy` and `.npz`, and SciPy's sparse `.npz`.

mod archive;
mod npy;
mod sparse;

use archive::Archive;
pub(super) use npy::{Npy, Number};

use super::array::{self, Array};
use super::error::{ReadError, Result};
use super::loaded::Loaded;
use super::names::{self, Keys};
use crate::program::Scalar;

pub(super) fn is_npy(bytes: &[u8]) -> bool {
    bytes.starts_with(npy::MAGIC)
}

pub(super) fn is_npz(bytes: &[u8]) -> bool {
    bytes.starts_with(b"PK\x03\x04") || bytes.starts_with(b"PK\x05\x06")
}

/// Reads an `.npy`, or an `.npz` that holds one array or one sparse matrix, with any notes.
pub(super) fn parse_array<T: Scalar>(bytes: &[u8]) -> Result<(Array<T>, Vec<String>)> {
    if is_npy(bytes) {
        return Ok((Npy::parse(bytes.into())?.array()?, Vec::new()));
    }
    let mut archive = Archive::open(bytes)?;
    let mut keys = Keys::new(archive.names());
    match archive.names().len() {
        _ if sparse::take_members(&mut keys) => Ok((sparse::parse(&mut archive)?, keys.notes())),
        1 => Ok((archive.read(0, |npy| npy.array())?, Vec::new())),
        count => Err(ReadError::new(format!(
            "expected one array, found {count}; a whole problem in an .npz is given alone"
        ))),
    }
}

/// Reads an `.npz` with M, d, and perhaps lower and upper.
pub(super) fn parse<T: Scalar>(bytes: &[u8]) -> Result<Loaded<T>> {
    let mut archive = Archive::open(bytes)?;
    let mut keys = Keys::new(archive.names());
    let d = keys.require(names::D);
    let m = if sparse::take_members(&mut keys) {
        if d.is_err() {
            return Err(ReadError::new("holds a sparse matrix alone; give d as a second file"));
        }
        sparse::parse(&mut archive)?
    } else {
        let hint = |error: ReadError| error.within("save it as numpy.savez(file, M=M, d=d)");
        archive.read(keys.require(names::M).map_err(hint)?, |npy| npy.array())?
    };
    let mut data = array::problem(m, archive.read(d?, |npy| npy.array())?)?;
    let n = data.n();
    for (side, k) in keys.take_bounds()? {
        *side.of(&mut data) = archive.read(k, |npy| npy.bounds(side, n))?;
    }
    Ok(Loaded { notes: keys.notes(), ..data.into() })
}

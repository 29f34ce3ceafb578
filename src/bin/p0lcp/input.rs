//! The PROBLEM argument, and vectors given as flags.

use std::path::{Path, PathBuf};

use p0lcp::io::{self, Loaded};
use p0lcp::program::Scalar;

use crate::{Failure, output};

#[derive(clap::Args)]
pub struct Problem {
    /// A folder with M.mtx and d.mtx; two files, M then d (Matrix Market, CSV, .npy); or one
    /// .json, .npz, .mps, .qps or Siconos .dat file
    #[arg(value_name = "PROBLEM", required = true, num_args = 1..=2)]
    pub paths: Vec<PathBuf>,
}

impl Problem {
    /// Reads the problem in doubles, or in rationals for the file's decimals exactly.
    pub fn load<T: Scalar>(&self) -> Result<Loaded<T>, Failure> {
        let loaded = io::load(&self.paths)?;
        loaded.notes.iter().for_each(|note| output::remark("note", note));
        Ok(loaded)
    }
}

/// A flag's value: one number for all entries, numbers between commas, or a file.
#[derive(Clone)]
pub struct Vector(pub Vec<f64>);

impl std::str::FromStr for Vector {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        match text.split(',').map(|word| word.trim().parse()).collect() {
            Ok(values) => Ok(Self(values)),
            Err(_) if Path::new(text).exists() => {
                io::read_vector(text).map(Self).map_err(|error| error.to_string())
            }
            Err(_) => Err("expected a number, numbers between commas, or a file".into()),
        }
    }
}

//! The PROBLEM argument, and vectors given as flags.

use std::path::{Path, PathBuf};

use p0lcp::Model;
use p0lcp::answer::printable;
use p0lcp::io::{self, BoundSource};

use crate::progress::Progress;
use crate::{Failure, output};

#[derive(clap::Args)]
pub struct Problem {
    /// A folder with M.mtx and d.mtx; two files, M then d (Matrix Market, CSV, .npy); or one
    /// .json, .npz, .mat, .nl, .mps, .qps or Siconos .dat file. Any may be gzipped, and - is standard input
    #[arg(value_name = "PROBLEM", required = true, num_args = 1..=2)]
    pub paths: Vec<PathBuf>,
    #[command(flatten)]
    pub bounds: Bounds,
}

#[derive(Clone, clap::Args)]
pub struct Bounds {
    /// The lower bounds of x: a file, or numbers between commas, with -inf for none [default: 0]
    #[arg(long, value_name = "VECTOR", allow_hyphen_values = true)]
    lower: Option<PathBuf>,
    /// The upper bounds of x, in the same form [default: inf]
    #[arg(long, value_name = "VECTOR", allow_hyphen_values = true)]
    upper: Option<PathBuf>,
}

fn source(flag: &Path) -> BoundSource<'_> {
    let is_number = |word: &str| word.trim().parse::<f64>().is_ok();
    // A list with a slip in it is better reported as a list than as a missing file.
    let is_list =
        |text: &&str| text.split(',').all(is_number) || (text.contains(',') && !flag.exists());
    flag.to_str().filter(is_list).map_or(BoundSource::File(flag), BoundSource::Text)
}

impl Problem {
    /// Reads the problem, and prints the reader's notes.
    pub fn read(&self) -> Result<Model, Failure> {
        let progress = Progress::at_work("reading");
        let [lower, upper] =
            [&self.bounds.lower, &self.bounds.upper].map(|it| it.as_deref().map(source));
        let model = Model::read_with_bounds(&self.paths, lower, upper)?;
        drop(progress);
        model.notes().iter().for_each(|note| output::remark("note", note));
        Ok(model)
    }
}

/// A flag's value: one number for all entries, numbers between commas, or a file.
#[derive(Clone)]
pub struct Vector {
    pub values: Vec<f64>,
    file: Option<PathBuf>,
}

impl Vector {
    /// The numbers, with a single one repeated `n` times.
    pub fn of_length(&self, n: usize) -> Vec<f64> {
        if let [value] = *self.values { vec![value; n] } else { self.values.clone() }
    }

    /// The files that these flags name, each with its flag.
    pub fn files<'a>(flags: &[(&'a Option<Self>, &'a str)]) -> Vec<(&'a Path, &'a str)> {
        flags.iter().filter_map(|&(it, flag)| Some((it.as_ref()?.file.as_deref()?, flag))).collect()
    }

    /// Whether the numbers are the x of a saved answer.
    pub fn is_saved_answer(&self) -> bool {
        let file = self.file.as_ref().filter(|file| file.is_file());
        let bytes = file.and_then(|file| std::fs::read(file).ok()).unwrap_or_default();
        let is_answer =
            |text: &str| ["format_version", "status"].iter().all(|it| text.contains(it));
        io::decode(&bytes).is_ok_and(|text| is_answer(&text))
    }
}

impl std::str::FromStr for Vector {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        match text.split(',').map(|word| word.trim().parse()).collect() {
            Ok(values) => Ok(Self { values, file: None }),
            Err(_) if Path::new(text).exists() => io::read_vector_or_number(text)
                .map(|values| Self { values, file: Some(text.into()) })
                .map_err(|error| printable(&error.to_string())),
            Err(_) => Err("no such file, and not numbers between commas".into()),
        }
    }
}

/// `error` with the place named as a flag, if it is one of these `flags`.
pub fn of_flags(error: p0lcp::Error, flags: &[&str]) -> Failure {
    match &error {
        p0lcp::Error::Value { place, .. } if flags.contains(&place.as_str()) => {
            format!("--{error}").into()
        }
        _ => error.into(),
    }
}

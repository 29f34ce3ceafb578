//! Reads files that exist only in memory.

use p0lcp::Lcp;
use p0lcp::io::{File, Files, Loaded, ReadError};

pub type Outcome = Result<Loaded<f64>, ReadError>;

pub fn one(name: &str, bytes: impl AsRef<[u8]>) -> Outcome {
    Files::One(File::new(name, bytes.as_ref().into())?).parse()
}

/// Reads M and d from two files with this extension.
pub fn two(extension: &str, m: impl AsRef<[u8]>, d: impl AsRef<[u8]>) -> Outcome {
    let file = |name: &str, bytes: &[u8]| File::new(format!("{name}.{extension}"), bytes.into());
    Files::Two(file("M", m.as_ref())?, file("d", d.as_ref())?).parse()
}

#[track_caller]
pub fn lcp(outcome: Outcome) -> Lcp {
    outcome.unwrap().data.into_lcp().unwrap()
}

/// The rows of M, followed by d.
pub fn numbers(outcome: Outcome) -> Result<Vec<f64>, String> {
    let problem = outcome.map_err(|error| error.to_string())?.data.into_lcp().unwrap();
    Ok(problem.m().to_dense().transpose().iter().chain(problem.d()).copied().collect())
}

#[track_caller]
pub fn assert_refused(outcome: Outcome, words: &str) {
    match outcome {
        Err(error) => assert!(error.to_string().contains(words), "{error}\nlacks: {words}"),
        Ok(loaded) => panic!("read {loaded:?}\ninstead of saying: {words}"),
    }
}

pub fn gzip(bytes: &[u8]) -> Vec<u8> {
    let mut encoder = flate2::write::GzEncoder::new(Vec::new(), flate2::Compression::default());
    std::io::Write::write_all(&mut encoder, bytes).unwrap();
    encoder.finish().unwrap()
}

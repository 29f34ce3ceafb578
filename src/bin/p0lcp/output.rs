//! All that the command prints or saves.

mod file;
mod stream;
mod target;

use std::path::{Path, PathBuf};

pub use file::OutputFile;
use p0lcp::Model;
pub use stream::{json, log, print, remark};
use target::resolve;

use crate::Failure;

/// Refuses outputs that would replace the problem, one of the other `inputs` or each other, and a
/// plot that is not named as SVG.
pub fn check_targets(
    model: &Model,
    inputs: &[(&Path, &str)],
    outputs: &[(&Option<PathBuf>, &str)],
    plot: &Option<PathBuf>,
) -> Result<(), Failure> {
    let mut taken: Vec<_> = inputs.iter().map(|&(path, flag)| (resolve(path), flag)).collect();
    for &(path, flag) in outputs.iter().chain(&[(plot, "--plot")]) {
        let Some(path) = path else { continue };
        let target = resolve(path);
        if target.exists() && !target.is_file() {
            continue;
        }
        let is_problem = model.depends_on(path) || model.depends_on(&target);
        let other = taken.iter().find(|(taken, _)| *taken == target).map(|(_, flag)| *flag);
        if let Some(other) = other.or(is_problem.then_some("PROBLEM")) {
            let path = path.display();
            return Err(format!("{flag} and {other} both name {path}; choose another").into());
        }
        taken.push((target, flag));
    }
    match plot {
        Some(path) if path.extension().is_some() && !has_extension(path, "svg") => {
            Err(format!("a plot is SVG, so {} must end in .svg", path.display()).into())
        }
        _ => Ok(()),
    }
}

pub fn has_extension(path: &Path, extension: &str) -> bool {
    path.extension().is_some_and(|own| own.eq_ignore_ascii_case(extension))
}

/// The outcome of outputs that have all been tried, so that one failure loses no other output.
pub fn all<const N: usize>(outcomes: [Result<(), Failure>; N]) -> Result<(), Failure> {
    let failures: Vec<_> =
        outcomes.into_iter().filter_map(Result::err).map(|it| it.to_string()).collect();
    if failures.is_empty() { Ok(()) } else { Err(failures.join("; ").into()) }
}

//! `p0lcp verify`.

use std::path::PathBuf;
use std::process::ExitCode;
use std::time::Duration;

use crate::Failure;

#[derive(clap::Args)]
#[command(override_usage = "p0lcp verify [OPTIONS] <PROBLEM>... <ANSWER>")]
pub struct Args {
    /// The problem as `solve` takes it, and then the answer that `solve --output` saved
    #[arg(value_name = "FILE", required = true, num_args = 2..=3)]
    paths: Vec<PathBuf>,
    #[command(flatten)]
    bounds: crate::input::Bounds,
    /// The tolerance of the test, whichever the answer names [default: 1e-8]
    #[arg(long, value_name = "T")]
    tol: Option<f64>,
    /// The longest time for all its searches together
    #[arg(long, value_name = "SECONDS", default_value = "60", value_parser = seconds)]
    time_limit: Duration,
    /// Print the verdict as JSON
    #[arg(long)]
    json: bool,
    /// Also write a file by which `coqc FILE` checks the certificate, without trusting this program
    #[arg(long, value_name = "FILE")]
    coq: Option<PathBuf>,
}

pub fn seconds(text: &str) -> Result<Duration, &'static str> {
    let time = text.parse().ok().and_then(|seconds| Duration::try_from_secs_f64(seconds).ok());
    time.ok_or("expected a number of seconds, 0 or more")
}

#[cfg(not(feature = "exact"))]
pub fn run(_: &Args) -> Result<ExitCode, Failure> {
    Err("`verify` needs a build with the feature `exact`".into())
}

#[cfg(feature = "exact")]
pub fn run(args: &Args) -> Result<ExitCode, Failure> {
    use p0lcp::answer::Claim;

    use crate::{input, output};

    let (answer, paths) = args.paths.split_last().ok_or("no answer was named")?;
    let model = input::Problem { paths: paths.into(), bounds: args.bounds.clone() }.read()?;
    let claim = Claim::read(answer)?;
    output::check_targets(&model, &[(answer, "ANSWER")], &[(&args.coq, "--coq")], &None)?;
    let progress = crate::progress::Progress::at_work("checking");
    let verdict = model.verify(&claim, args.tol, args.time_limit)?;
    drop(progress);
    output::all([
        args.coq.as_ref().map_or(Ok(()), |path| write_coq(path, model.to_coq(&claim), &verdict)),
        output::print(&if args.json { verdict.to_json() } else { summary(&verdict) }),
    ])?;
    Ok(ExitCode::from(u8::from(!verdict.verified)))
}

/// A false certificate is written too, for Coq to refuse. But no rejected answer gets a file that
/// Coq would accept.
#[cfg(feature = "exact")]
fn write_coq(
    path: &std::path::Path,
    text: p0lcp::Result<String>,
    verdict: &p0lcp::answer::Verdict,
) -> Result<(), Failure> {
    use crate::output::{OutputFile, has_extension, remark};

    if !verdict.verified && (text.is_err() || !verdict.reason.starts_with("certificate:")) {
        remark("note", &format!("{} was not written, as the answer is rejected", path.display()));
        return Ok(());
    }
    let text = text?;
    OutputFile::create(path)?.finish(&text)?;
    let stem = path.file_stem().unwrap_or_default().to_string_lossy();
    let is_identifier = stem.starts_with(|first: char| first.is_alphabetic() || first == '_')
        && stem.chars().all(|letter| letter.is_alphanumeric() || letter == '_');
    if !(is_identifier && has_extension(path, "v")) {
        remark("note", "coqc needs a name such as answer_1.v: a letter, then letters, digits or _");
    }
    Ok(())
}

#[cfg(feature = "exact")]
fn summary(verdict: &p0lcp::answer::Verdict) -> String {
    if !verdict.verified {
        return format!("rejected: {}\n", verdict.reason);
    }
    let (status, tolerance) = (verdict.status, verdict.tolerance);
    let mut text = format!("verified {status}: {}\n", verdict.reason);
    text += &format!("Checked, at the tolerance {tolerance:e}: {}.\n", verdict.checked.join(", "));
    if !verdict.unchecked.is_empty() {
        text += &format!("Not checked: {}.\n", verdict.unchecked.join(", "));
    }
    text
}

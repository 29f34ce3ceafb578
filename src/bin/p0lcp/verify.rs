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
    /// The bound on the residual of x [default: the one that the answer names]
    #[arg(long, value_name = "T")]
    tol: Option<f64>,
    /// The longest time for the enumeration behind `no-solution`
    #[arg(long, value_name = "SECONDS", default_value = "60", value_parser = seconds)]
    time_limit: Duration,
    /// Print the verdict as JSON
    #[arg(long)]
    json: bool,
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
    use p0lcp::exact::{Checked, RationalLcp};

    use crate::{input, output};

    let (answer, paths) = args.paths.split_last().ok_or("no answer was named")?;
    let loaded = input::Problem { paths: paths.into() }.load::<p0lcp::rug::Rational>()?;
    let mut claim = p0lcp::io::answer::read(answer)?;
    claim.tolerance = args.tol.unwrap_or(claim.tolerance);
    if !(claim.tolerance > 0.0 && claim.tolerance < 1.0) {
        return Err(format!("--tol is {}, but must be above 0 and below 1", claim.tolerance).into());
    }
    let feasibility =
        loaded.program.as_ref().map(|program| RationalLcp::from(program.feasibility()));
    let progress = crate::progress::Progress::at_work("checking");
    let verdict = claim.check(&loaded.data.into(), feasibility.as_ref(), args.time_limit).and_then(
        |checked| {
            loaded
                .program
                .iter()
                .try_for_each(|program| check_objective(program, &claim))
                .map(|()| checked)
        },
    );
    drop(progress);
    let reason = match &verdict {
        Ok(Checked::Exactly) => "the certificate holds exactly".into(),
        Ok(Checked::ByEnumeration) => "enumeration rules out every face".into(),
        Ok(Checked::ToTolerance) if claim.status == "solved" => {
            format!("the residual is at most {:e}", claim.tolerance)
        }
        Ok(Checked::ToTolerance) => "the ray holds up to rounding".into(),
        Err(fault) => fault.clone(),
    };
    output::print(&match (args.json, &verdict) {
        (true, _) => output::json(&serde_json::json!({
            "verified": verdict.is_ok(),
            "status": claim.status,
            "exact": matches!(verdict, Ok(Checked::Exactly | Checked::ByEnumeration)),
            "reason": reason,
        }))?,
        (false, Ok(_)) => format!("verified {}: {reason}\n", claim.status),
        (false, Err(_)) => format!("rejected: {reason}\n"),
    })?;
    Ok(ExitCode::from(u8::from(verdict.is_err())))
}

#[cfg(feature = "exact")]
fn check_objective(
    program: &p0lcp::program::ProgramData<p0lcp::rug::Rational>,
    claim: &p0lcp::exact::Claim,
) -> Result<(), String> {
    let (Some(saved), Some(x)) =
        (claim.objective, claim.x.as_ref().filter(|_| claim.status == "solved"))
    else {
        return Ok(());
    };
    let linear = program.c.iter().zip(x).map(|(c, x)| c.to_f64() * x);
    let quadratic = program.q.iter().map(|(i, j, q)| 0.5 * q.to_f64() * x[*i] * x[*j]);
    let terms = linear.chain(quadratic).chain([program.constant.to_f64()]);
    let (due, size) = terms.fold((0.0, 0.0), |(sum, size), term| (sum + term, size + term.abs()));
    if (saved - due).abs() <= 1e-10 * size {
        return Ok(());
    }
    Err(format!("the objective is {saved:?}, but x gives {due:?}"))
}

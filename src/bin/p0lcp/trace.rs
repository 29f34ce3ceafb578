//! `p0lcp trace`.

mod follow;
mod limit;
mod precision;
mod report;

use std::f64::consts::LOG2_10;
use std::path::PathBuf;
use std::process::ExitCode;
use std::time::Duration;

use p0lcp::PaperParameters;

use crate::output::{self, OutputFile};
use crate::worker::{self, Patience};
use crate::{Failure, input, parameters};
use follow::Request;
use precision::{BITS_ALLOWED, DEFAULT_END, MAX_BITS, Number, Source, log10, parse};
use report::{Report, Stop};

/// The factors are dense, and in multiprecision they take hours beyond this size.
const MAX_N: usize = 2000;
const MAX_POINTS: f64 = 1e5;
/// MPFR's numbers end near 10 to ±3e8, and the path needs squares of (θa)ᵖ and (θa)^q.
const MAX_DECADES: f64 = 1e8;
/// The time for `--limit`, without a `--time-limit`.
const LIMIT_TIME: Duration = Duration::from_secs(60);
/// A trace that takes longer logs its progress, where no terminal shows it.
const FIRST_LINE: Duration = Duration::from_secs(3);
const NEEDS_EXACT: &str = "--enclose and --limit need a build with the feature `exact`";

const EXAMPLES: &str = "\
The path has a = 1, b = c = 0, p = 2 and q = 3 unless they are given.

Examples:
  p0lcp trace contact.json --p 0.5 --plot path.svg
  p0lcp trace contact.json --to 1e-40 --bits 768 --json
  p0lcp trace model.nl --bits 512
  p0lcp trace contact.json --enclose --limit";

#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    #[command(flatten)]
    problem: input::Problem,
    #[command(flatten)]
    path: parameters::PathFlags,
    /// The last theta, above 0 and at most 1. It may lie below the range of doubles
    #[arg(long, value_name = "THETA", default_value = DEFAULT_END, allow_hyphen_values = true)]
    to: String,
    /// The working precision [default: enough for 30 digits]
    #[arg(long, value_name = "N")]
    bits: Option<u32>,
    /// The points for each factor of 10 in theta
    #[arg(long, value_name = "N", default_value_t = 1, value_parser = clap::value_parser!(u32).range(1..=1000))]
    per_decade: u32,
    /// Prove for each point a radius within which the true point lies
    #[arg(long)]
    enclose: bool,
    /// Find the exact limit of x, and the exponent s of each entry ~ theta^s, for n up to 50
    #[arg(long)]
    limit: bool,
    /// Stop after this time, and keep the points so far
    #[arg(long, value_name = "SECONDS", value_parser = crate::verify::seconds)]
    time_limit: Option<Duration>,
    /// Print JSON, with every digit
    #[arg(long)]
    json: bool,
    /// Print CSV, with every digit
    #[arg(long, conflicts_with = "json")]
    csv: bool,
    /// Save the trace too: as CSV with --csv or a name that ends in .csv, and otherwise as JSON
    #[arg(long, short, value_name = "FILE")]
    output: Option<PathBuf>,
    /// Draw x(theta) and y(theta) on log axes, as SVG
    #[arg(long, value_name = "FILE")]
    plot: Option<PathBuf>,
}

pub fn run(args: &Args) -> Result<ExitCode, Failure> {
    if (args.enclose || args.limit) && !cfg!(feature = "exact") {
        return Err(NEEDS_EXACT.into());
    }
    let mut defaults = PaperParameters::default();
    (defaults.b, defaults.c) = (vec![0.0], vec![0.0]);
    let parameters = args.path.over(defaults);
    let decades = -log10(&end(args)?);
    let bits = first_precision(args, &parameters, decades)?;
    let model = args.problem.read()?;
    output::check_targets(&model, &args.path.files(), &[(&args.output, "--output")], &args.plot)?;
    let file = args.output.as_deref().map(OutputFile::create).transpose()?;
    let picture = args.plot.as_deref().map(OutputFile::create).transpose()?;
    let n = model.n();
    if (args.enclose || args.limit) && model.lcp().is_none() {
        return Err("--enclose and --limit need a linear problem".into());
    }
    if n > MAX_N {
        return Err(format!("n is {n}, but must be at most {MAX_N} for a trace").into());
    }
    parameters.path::<f64>(n, f64::MANTISSA_DIGITS)?;
    check_range(args, &parameters, decades)?;

    let request = Request {
        source: Source::new(&model, &parameters)?,
        to: args.to.clone(),
        per_decade: args.per_decade,
        bits,
        may_double: args.bits.is_none(),
        enclose: args.enclose,
        limit: args.limit.then(|| args.time_limit.unwrap_or(LIMIT_TIME)),
    };
    let patience = Patience {
        time_limit: args.time_limit,
        first_line: Some(FIRST_LINE),
        ..Patience::default()
    };
    let (mut trace, has_ended) = worker::run(patience, move |desk| request.run(desk))?;
    if !has_ended {
        trace.bits = trace.bits.max(bits);
        trace.limit = args.limit.then(|| Err("the time limit was reached".into()));
        trace.stop.get_or_insert(Stop::TimeLimit);
    }

    let report = Report { trace, parameters: &parameters, n, has_radii: args.enclose };
    let text = |is_csv: bool| if is_csv { Ok(report.csv()) } else { report.json() };
    let is_csv =
        args.csv || args.output.as_ref().is_some_and(|it| output::has_extension(it, "csv"));
    let shown =
        if args.json || args.csv { text(!args.json)? } else { report.table() + &report.limit() };
    output::all([
        file.map_or(Ok(()), |file| file.finish(&text(is_csv)?)),
        picture.map_or(Ok(()), |picture| picture.finish(&report.svg()?)),
        output::print(&shown),
    ])?;
    if args.csv {
        report.limit().lines().for_each(output::log);
    }
    report.reason().inspect(|reason| output::remark("stopped", reason));
    Ok(ExitCode::from(u8::from(report.trace.stop.is_some())))
}

/// Refuses exponents whose powers no number can hold.
fn check_range(args: &Args, parameters: &PaperParameters, decades: f64) -> Result<(), Failure> {
    let widest = parameters.a.iter().fold(0.0, |widest: f64, a| widest.max(a.log10().abs()));
    let largest = MAX_DECADES / (decades + widest);
    match [("p", parameters.p), ("q", parameters.q)].iter().find(|(_, value)| *value > largest) {
        None => Ok(()),
        Some((name, value)) => Err(format!(
            "--{name} is {value:e}, but must be at most {largest:.1e} with --to {}: no precision \
             can hold (theta a)^{name}",
            args.to
        )
        .into()),
    }
}

/// `--bits`, or enough to resolve θᵖ and θ^q beside numbers of order 1.
fn first_precision(
    args: &Args,
    parameters: &PaperParameters,
    decades: f64,
) -> Result<u32, Failure> {
    if decades * f64::from(args.per_decade) > MAX_POINTS {
        return Err(format!("--to and --per-decade ask for more than {MAX_POINTS} points").into());
    }
    let needed = 128.0 + (parameters.p + parameters.q).max(1.0) * decades * LOG2_10;
    match args.bits {
        None => Ok((needed.min(1e9) as u32).next_multiple_of(64).min(MAX_BITS)),
        Some(bits) if (f64::MANTISSA_DIGITS..=MAX_BITS).contains(&bits) => Ok(bits),
        Some(bits) => Err(format!("--bits is {bits}, but must be {BITS_ALLOWED}").into()),
    }
}

fn end(args: &Args) -> Result<Number, Failure> {
    let theta = parse(&args.to, f64::MANTISSA_DIGITS).filter(|theta| *theta > 0.0 && *theta <= 1.0);
    let text = &args.to;
    theta
        .ok_or_else(|| format!("--to is {text}, but must be a number above 0 and at most 1").into())
}

//! `p0lcp trace`.

use std::path::PathBuf;
use std::process::ExitCode;
use std::time::Duration;

use p0lcp::Cancel;
use p0lcp::study::TraceRequest;

use crate::output::{self, OutputFile};
use crate::{Failure, input, parameters, plot, progress};

/// A trace that takes longer logs its progress, where no terminal shows it.
const FIRST_LINE: Duration = Duration::from_secs(3);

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
    #[arg(long, value_name = "THETA", default_value = TraceRequest::DEFAULT_END, allow_hyphen_values = true)]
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
    let mut request = TraceRequest::default();
    request.parameters = args.path.over(request.parameters);
    (request.to, request.bits, request.per_decade) = (args.to.clone(), args.bits, args.per_decade);
    (request.enclose, request.limit, request.time_limit) =
        (args.enclose, args.limit, args.time_limit);
    let model = args.problem.read()?;
    output::check_targets(&model, &args.path.files(), &[(&args.output, "--output")], &args.plot)?;
    let file = args.output.as_deref().map(OutputFile::create).transpose()?;
    let picture = args.plot.as_deref().map(OutputFile::create).transpose()?;
    let trace = model.trace(&request, &Cancel::default(), &mut progress::of_work(Some(FIRST_LINE)));
    let trace = trace.map_err(|error| input::of_flags(error, &["to", "bits", "p", "q"]))?;

    let text = |is_csv: bool| if is_csv { trace.to_csv() } else { trace.to_json() };
    let is_csv =
        args.csv || args.output.as_ref().is_some_and(|it| output::has_extension(it, "csv"));
    let shown = if args.json || args.csv {
        text(!args.json)
    } else {
        trace.table() + &trace.limit_in_words()
    };
    output::all([
        file.map_or(Ok(()), |file| file.finish(&text(is_csv))),
        picture
            .map_or(Ok(()), |it| it.finish(&plot::path_svg(&trace.title(), &trace.logarithms())?)),
        output::print(&shown),
    ])?;
    if args.csv {
        trace.limit_in_words().lines().for_each(output::log);
    }
    let reason = trace.reason().inspect(|reason| output::remark("stopped", reason));
    Ok(ExitCode::from(u8::from(reason.is_some())))
}

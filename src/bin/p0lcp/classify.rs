//! `p0lcp classify`.

use std::process::ExitCode;
use std::time::Duration;

use crate::{Failure, input};

#[derive(clap::Args)]
pub struct Args {
    #[command(flatten)]
    problem: input::Problem,
    /// What would take longer than this is left undecided
    #[arg(long, value_name = "SECONDS", default_value = "10", value_parser = crate::verify::seconds)]
    time_limit: Duration,
    /// Print the classes as JSON
    #[arg(long)]
    json: bool,
}

#[cfg(not(feature = "exact"))]
pub fn run(_: &Args) -> Result<ExitCode, Failure> {
    Err("`classify` needs a build with the feature `exact`".into())
}

#[cfg(feature = "exact")]
pub fn run(args: &Args) -> Result<ExitCode, Failure> {
    use crate::{interrupt, output, progress};

    let (model, cancel) = (args.problem.read()?, p0lcp::Cancel::default());
    interrupt::watch(&cancel);
    let classes = model.classify(args.time_limit, &cancel, &mut progress::of_work(None))?;
    output::print(&if args.json { classes.to_json() } else { classes.to_string() })?;
    Ok(ExitCode::from(if cancel.is_cancelled() { interrupt::EXIT_CODE } else { 0 }))
}

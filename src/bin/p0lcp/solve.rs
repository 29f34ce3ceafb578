//! `p0lcp solve`.

mod answer;

use std::ops::ControlFlow;
use std::path::PathBuf;
use std::process::ExitCode;
use std::time::Instant;

use p0lcp::{Method, Options, Solver, Status};

use crate::output::{self, OutputFile};
use crate::{Failure, input, parameters, progress};

#[derive(clap::Args)]
pub struct Args {
    #[command(flatten)]
    problem: input::Problem,
    #[arg(long, value_parser = ["fast", "paper"], default_value = "fast")]
    method: String,
    #[arg(long, default_value_t = 1e-8)]
    tol: f64,
    #[arg(long, default_value_t = 1)]
    threads: usize,
    #[arg(long)]
    start: Option<PathBuf>,
    #[arg(long)]
    output: Option<PathBuf>,
    #[arg(long)]
    json: bool,
    #[arg(short)]
    verbose: bool,
    #[command(flatten)]
    path: parameters::PathFlags,
}

pub fn run(args: &Args) -> Result<ExitCode, Failure> {
    let file = args.output.as_deref().map(OutputFile::create).transpose()?;
    let problem = args.problem.load::<f64>()?.data.into_lcp()?;
    let start = args.start.as_ref().map(p0lcp::io::read_vector).transpose()?;
    let mut options = Options::default();
    options.method = if args.method == "paper" { Method::Paper } else { Method::Fast };
    options.tolerance = args.tol;
    options.threads = args.threads;
    options.paper = args.path.over(options.paper);
    let clock = Instant::now();
    let mut solver = Solver::new(problem, options)?;
    let mut progress = progress::Progress::start();
    let mut solution = match &start {
        _ if args.verbose => solver.solve_observed(start.as_deref(), &mut |iterate| {
            let (k, step) = (iterate.iteration, iterate.step.name());
            let row = format!("{step} {:.2e} {:.2e}", iterate.theta, iterate.residual);
            output::remark(&k.to_string(), &row);
            progress.show(|| row);
            ControlFlow::Continue(())
        })?,
        Some(start) => solver.solve_from(start)?,
        None => solver.solve()?,
    };
    solution.seconds = clock.elapsed().as_secs_f64();
    let json = output::json(&answer::Answer::new(&solution, args.tol))?;
    file.map(|file| file.finish(&json)).transpose()?;
    output::print(&if args.json { json } else { format!("{}\n", solution.status) })?;
    Ok(ExitCode::from(u8::from(solution.status != Status::Solved)))
}

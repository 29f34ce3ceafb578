//! `p0lcp STUB -AMPL`: the protocol by which AMPL, Pyomo and JuMP call a solver.

mod keywords;
mod outcome;

use std::ffi::OsString;
use std::ops::ControlFlow;
use std::path::{Path, PathBuf};
use std::process::ExitCode;
use std::time::Instant;

use keywords::Settings;
use outcome::Outcome;
use p0lcp::algebraic::{AlgebraicModel, AlgebraicSolution};
use p0lcp::io::NlFile;
use p0lcp::{Iterate, Options, Status};

use crate::output::{self, OutputFile};
use crate::{Failure, interrupt};

const VERSION: &str = concat!("p0lcp ", env!("CARGO_PKG_VERSION"));

/// The solver's tolerance is relative to the data, and PATH's is not. Ours starts this far below.
const MARGIN: f64 = 1e-2;

/// No tolerance is asked of the solver that rounding alone would miss.
const TIGHTEST: f64 = 1e-15;

/// Answers a call by a modelling language; `None` if `arguments` are not one.
pub fn run(arguments: &[OsString]) -> Option<Result<ExitCode, Failure>> {
    match arguments {
        [flag] if flag == "-v" => {
            Some(output::print(&format!("{VERSION}\n")).map(|()| ExitCode::SUCCESS))
        }
        [stub, flag, words @ ..] if flag == "-AMPL" => Some(answer(Path::new(stub), words)),
        _ => None,
    }
}

fn answer(stub: &Path, words: &[OsString]) -> Result<ExitCode, Failure> {
    let clock = Instant::now();
    let (source, target) = files(stub);
    let file = NlFile::read(&source)?;
    let (header, sol) = (file.header()?, OutputFile::create(&target)?);
    match Settings::gather(words).and_then(|settings| conclude(&file, &settings, clock)) {
        Ok(outcome) => sol.finish(&outcome.sol(&header)).map(|()| ExitCode::SUCCESS),
        Err(failure) => {
            // The exit code makes Pyomo show the message, and an earlier answer must not stay.
            sol.finish(&Outcome::refusal(&failure.to_string()).sol(&header))?;
            Err(failure)
        }
    }
}

/// The `.nl` and the `.sol` file. AMPL leaves out the extension, and Pyomo does not.
fn files(stub: &Path) -> (PathBuf, PathBuf) {
    if output::has_extension(stub, "nl") {
        return (stub.into(), stub.with_extension("sol"));
    }
    (stub.with_added_extension("nl"), stub.with_added_extension("sol"))
}

fn conclude(file: &NlFile, settings: &Settings, clock: Instant) -> Result<Outcome, Failure> {
    let model = match file.model() {
        Ok(model) => model,
        Err(error) => return Ok(Outcome::crossed_bounds(&file.crossed_bounds().ok_or(error)?)),
    };
    let solution = solve(&model, settings, clock)?;
    let notes = settings.notes.iter().chain(model.notes()).chain(&solution.notes);
    let mut options = Options::default();
    options.time_limit = settings.time_limit;
    interrupt::watch(&options.cancel);
    let explanation = model.explain(&solution, &options);
    let outcome = Outcome::new(&solution, settings.convergence_tolerance, explanation, notes);
    if settings.output {
        output::print(&outcome.message())?;
    }
    Ok(outcome)
}

/// Solves, and goes on with another tolerance if ours and PATH's disagree on the point.
fn solve(
    model: &AlgebraicModel,
    settings: &Settings,
    clock: Instant,
) -> p0lcp::Result<AlgebraicSolution> {
    let (allowed, mut options) = (settings.convergence_tolerance, Options::default());
    options.tolerance = options.tolerance.max(MARGIN * allowed).min(allowed);
    options.threads = settings.threads;
    // A major iteration solves one linear problem, however many steps that takes.
    if let Some(limit) = settings.iteration_limit().filter(|&n| n == 0 || !model.is_linear()) {
        options.max_iterations = limit;
    }
    interrupt::watch(&options.cancel);
    let run = |options: &mut Options, start: Option<&[f64]>| {
        options.time_limit = settings.time_limit.map(|limit| limit.saturating_sub(clock.elapsed()));
        let is_logged = settings.output && !model.is_linear();
        model.solve_with(options, start, is_logged.then_some(&mut log))
    };
    let first = run(&mut options, None)?;
    let worst = outcome::worst(&first);
    if matches!(first.status, Status::Stalled | Status::Inaccurate) && worst <= allowed {
        // Rounding may leave more than our own tolerance, and less than the one that was asked for.
        options.tolerance = allowed;
        let second = run(&mut options, Some(first.values.as_slice()))?;
        return Ok(if second.status == Status::Solved { second } else { first });
    }
    if first.status != Status::Solved || first.program.is_some() || worst <= allowed {
        return Ok(first);
    }
    let reached = options.tolerance.min(first.conditions.residual);
    options.tolerance = (reached * MARGIN * allowed / worst).max(TIGHTEST);
    options.max_iterations = options.max_iterations.saturating_sub(first.conditions.iterations);
    let mut second = run(&mut options, Some(first.values.as_slice()))?;
    second.conditions.iterations += first.conditions.iterations;
    let is_better = second.status == Status::Solved && outcome::worst(&second) < worst;
    Ok(if is_better { second } else { first })
}

fn log(Iterate { iteration, step, residual, .. }: &Iterate<'_>) -> ControlFlow<()> {
    // The answer matters more than the log.
    let _ = output::print(&format!("{iteration:5}  {:13}  residual {residual:.2e}\n", step.name()));
    ControlFlow::Continue(())
}

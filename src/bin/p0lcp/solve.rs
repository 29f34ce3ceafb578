//! `p0lcp solve`.

mod answer;
mod certificate;
mod flags;
#[cfg_attr(not(feature = "exact"), path = "solve/no_prover.rs")]
mod prover;
mod summary;
mod table;
mod watch;

use std::process::ExitCode;
use std::time::Instant;

use answer::{Answer, ProgramAnswer};
pub use flags::Args;
use p0lcp::program::Program;
use p0lcp::{Solution, Solver, Status};
use prover::Prover;
use watch::Watch;

use crate::output::{self, OutputFile};
use crate::{Failure, input, interrupt};

/// Which LCP is being solved.
#[derive(Clone, Copy)]
enum Stage {
    Problem,
    /// The one that tells an infeasible program from an unbounded one.
    Feasibility,
}

pub fn run(args: &Args) -> Result<ExitCode, Failure> {
    let (files, loaded) = args.problem.read()?;
    args.check_outputs(&files.paths())?;
    let (problem, program) = (loaded.data.into_lcp()?, loaded.program.map(Program::of));
    let mut prover = Prover::new(args, files)?;
    let start = args.start.as_ref().map(|input::Vector(start)| match &program {
        Some(program) => program.full_start(start, problem.n()),
        None => Ok(start.clone()),
    });
    let options = args.options(problem.n());
    let file = args.output.as_deref().map(OutputFile::create).transpose()?;
    let mut watch = Watch::new(args)?;
    interrupt::watch(&options.cancel);

    let clock = Instant::now();
    let mut solver = Solver::new(problem, options)?;
    prover.inform(&mut solver, Stage::Problem);
    let mut solution = solve(&mut solver, start.transpose()?.as_deref(), &mut watch)?;
    let next = if args.certify { "proving" } else { "finishing" };
    watch.conclude(&solution, solver.options().tolerance, next);
    prover.prove(&solver, Stage::Problem, &mut solution);
    let decide = |solver: &mut Solver| {
        prover.inform(solver, Stage::Feasibility);
        let mut solution = solver.solve()?;
        prover.prove(solver, Stage::Feasibility, &mut solution);
        Ok(solution)
    };
    let concluded = program.as_ref().map(|it| it.conclude(&solver, solution.clone(), decide));
    let concluded = concluded.transpose()?;
    let seconds = clock.elapsed().as_secs_f64();
    watch.finish()?;

    let solution = concluded.as_ref().map_or(&solution, |concluded| &concluded.conditions);
    let mut answer = Answer::new(solution, solver.options());
    answer.seconds = seconds;
    answer.certificate = prover.certificate(solution.status);
    answer.program =
        program.as_ref().zip(concluded.as_ref()).map(|(p, s)| ProgramAnswer::new(p, s));
    report(args, solution.status, &answer, file)?;
    Ok(ExitCode::from(u8::from(solution.status != Status::Solved)))
}

fn solve(solver: &mut Solver, start: Option<&[f64]>, watch: &mut Watch) -> p0lcp::Result<Solution> {
    match start {
        _ if watch.is_needed() => {
            solver.solve_observed(start, &mut |iterate| watch.observe(iterate))
        }
        Some(start) => solver.solve_from(start),
        None => solver.solve(),
    }
}

fn report(
    args: &Args,
    status: Status,
    answer: &Answer<'_>,
    file: Option<OutputFile>,
) -> Result<(), Failure> {
    if let Some((file, path)) = file.zip(args.output.as_ref()) {
        let is_table = output::has_extension(path, "csv");
        file.finish(&if is_table { table::csv(answer)? } else { output::json(answer)? })?;
    }
    if !args.json {
        return output::print(&summary::summary(status, answer));
    }
    if status == Status::Solved && answer.program.as_ref().is_some_and(|program| !program.convex) {
        output::remark("note", summary::ONLY_STATIONARY);
    }
    output::print(&output::json(answer)?)
}

// The `p0lcp` command: the only code that prints. The Python module includes this file.

mod ampl;
mod classify;
mod generate;
mod heap;
mod input;
mod interrupt;
mod output;
mod parameters;
mod plot;
mod progress;
mod reproduce;
mod solve;
mod trace;
mod verify;

use std::process::ExitCode;

use clap::{Parser, Subcommand};

/// Why a command could not do its work. It ends with exit code 2.
type Failure = Box<dyn std::error::Error>;

const EXAMPLES: &str = "\
Examples:
  p0lcp generate psd --n 6 --solutions segment > problem.json
  p0lcp solve problem.json --certify --output answer.json
  p0lcp verify problem.json answer.json
  p0lcp solve M.csv d.csv
  p0lcp model.nl -AMPL     (as Pyomo, AMPL and JuMP call a solver)
  p0lcp solve --help";

/// Solves linear complementarity problems: x >= 0, y = Mx + d >= 0, x'y = 0.
#[derive(Parser)]
#[command(name = "p0lcp", version, after_help = EXAMPLES)]
struct Cli {
    #[command(subcommand)]
    command: Command,
}

#[derive(Subcommand)]
enum Command {
    /// Solve a problem
    Solve(Box<solve::Args>),
    /// Check the claim of a saved answer
    Verify(Box<verify::Args>),
    /// Tell which classes the matrix is in, and what the paper then guarantees
    Classify(Box<classify::Args>),
    /// Write a random problem of a given class
    Generate(Box<generate::Args>),
    /// Follow the regularized central path at any precision
    Trace(Box<trace::Args>),
    /// Run the paper's tables 6.1 to 6.3
    Reproduce(Box<reproduce::Args>),
}

fn main() -> ExitCode {
    run(&std::env::args_os().collect::<Vec<_>>())
}

/// `words` begins with the name of the program.
fn run(words: &[std::ffi::OsString]) -> ExitCode {
    heap::keep_freed_memory();
    let arguments = words.get(1..).unwrap_or_default();
    let outcome = ampl::run(arguments).unwrap_or_else(|| match Cli::parse_from(words).command {
        Command::Solve(args) => solve::run(&args),
        Command::Verify(args) => verify::run(&args),
        Command::Classify(args) => classify::run(&args),
        Command::Generate(args) => generate::run(&args),
        Command::Trace(args) => trace::run(&args),
        Command::Reproduce(args) => reproduce::run(&args),
    });
    outcome.unwrap_or_else(|failure| {
        output::remark("error", &failure.to_string());
        ExitCode::from(2)
    })
}

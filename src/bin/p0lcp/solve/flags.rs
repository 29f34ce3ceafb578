//! The flags of `solve`, and the options that they stand for.

use std::path::PathBuf;
use std::time::Duration;

use p0lcp::{Method, Model, Options, Selection};

use crate::input::{self, Vector};
use crate::verify::seconds;
use crate::{Failure, output, parameters};

const EXAMPLES: &str = "\
Examples:
  p0lcp solve contact.json
  p0lcp solve M.csv d.csv --output answer.json
  p0lcp solve next-step.json --start answer.json
  p0lcp solve contact.json --select least-norm --certify --json
  p0lcp solve game.json --all
  p0lcp solve diet.mps --output diet.csv
  p0lcp solve contact.json --method paper --p 1 -v --plot run.svg

Exits with 0 if the problem is solved, 1 for any other outcome, and 2 for bad input.
Ctrl-C returns the best point so far.";

#[derive(Clone, Copy, PartialEq, clap::ValueEnum)]
enum MethodName {
    /// Scaling, quick methods that suit the matrix, and a safeguarded path behind them
    Fast,
    /// Algorithm 2.1 as the paper gives it
    Paper,
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum SelectionName {
    /// The solution of least norm
    LeastNorm,
    /// A solution with as many x and y as possible away from their bounds
    MaxComplementary,
}

#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    #[command(flatten)]
    pub problem: input::Problem,
    /// How to solve [default: fast; paper if one of its parameters is given]
    #[arg(long, ignore_case = true)]
    method: Option<MethodName>,
    /// The bound on the residual of a solved answer [default: 1e-8]
    #[arg(long, value_name = "T", allow_negative_numbers = true)]
    tol: Option<f64>,
    /// Start from a saved answer, a file with a vector, or numbers between commas
    #[arg(long, value_name = "FILE", allow_hyphen_values = true)]
    pub start: Option<Vector>,
    /// Which solution to return where there are many
    #[arg(long, value_name = "WHICH", ignore_case = true)]
    select: Option<SelectionName>,
    /// The positive weights w of least-norm, which minimizes the sum of w x^2
    #[arg(long, value_name = "VECTOR", allow_hyphen_values = true, requires = "select")]
    weights: Option<Vector>,
    /// Find all the solutions too, and the range of each variable and dual
    #[arg(long)]
    all: bool,
    /// The precision [default: 53, and more where doubles fail]
    #[arg(long, value_name = "N")]
    bits: Option<u32>,
    /// Prove the answer in rational arithmetic, for the file's decimals as written
    #[arg(long)]
    pub certify: bool,

    /// The threads for large factorizations [default: 1]
    #[arg(long, value_name = "N", help_heading = "Limits")]
    threads: Option<usize>,
    /// The most iterations, over all stages [default: 2000]
    #[arg(long, value_name = "N", help_heading = "Limits")]
    max_iterations: Option<usize>,
    /// The longest time for the solve [default: none]
    #[arg(long, value_name = "SECONDS", value_parser = seconds, help_heading = "Limits")]
    time_limit: Option<Duration>,
    /// The longest time for the proof
    #[arg(long, value_name = "SECONDS", value_parser = seconds, help_heading = "Limits")]
    #[arg(default_value = "10", requires = "certify")]
    pub certify_limit: Duration,

    /// Print the whole answer as JSON
    #[arg(long, help_heading = "Output")]
    pub json: bool,
    /// Save the answer as JSON, or as a table if FILE ends in .csv
    #[arg(long, short, value_name = "FILE", help_heading = "Output")]
    pub output: Option<PathBuf>,
    /// Save every iterate as JSON
    #[arg(long, value_name = "FILE", help_heading = "Output")]
    pub history: Option<PathBuf>,
    /// Draw the residual, theta and the kinds of step as SVG
    #[arg(long, value_name = "FILE", help_heading = "Output")]
    pub plot: Option<PathBuf>,
    /// Print a line for each iteration on standard error
    #[arg(long, short, help_heading = "Output")]
    pub verbose: bool,

    #[command(flatten, next_help_heading = "Parameters of Algorithm 2.1")]
    path: parameters::PathFlags,
    #[command(flatten)]
    steps: parameters::StepFlags,
}

impl Args {
    /// The options for a problem with `n` variables.
    pub fn options(&self, n: usize) -> Options {
        let mut options = Options::default();
        options.paper = self.steps.over(self.path.over(options.paper));
        let has_parameters = self.path.any() || self.steps.any();
        match self.method {
            Some(MethodName::Fast) if has_parameters => {
                output::remark("note", "the fast method ignores the parameters of Algorithm 2.1");
            }
            Some(MethodName::Paper) => options.method = Method::Paper,
            None if has_parameters => options.method = Method::Paper,
            _ => {}
        }
        options.tolerance = self.tol.unwrap_or(options.tolerance);
        options.threads = self.threads.unwrap_or(options.threads);
        options.max_iterations = self.max_iterations.unwrap_or(options.max_iterations);
        options.time_limit = self.time_limit;
        options.bits = self.bits;
        options.all = self.all;
        options.weights = self.weights.as_ref().map(|weights| weights.of_length(n));
        options.select = self.select.map(|name| match name {
            SelectionName::LeastNorm => Selection::LeastNorm,
            SelectionName::MaxComplementary => Selection::MaxComplementary,
        });
        options
    }

    /// Refuses outputs that would replace an input, or each other.
    pub fn check_outputs(&self, model: &Model) -> Result<(), Failure> {
        let vectors = Vector::files(&[(&self.weights, "--weights"), (&self.steps.y0, "--y0")]);
        let (inputs, start) =
            ([vectors, self.path.files()].concat(), Vector::files(&[(&self.start, "--start")]));
        let all = [&inputs[..], &start].concat();
        let outputs = [(&self.output, "--output"), (&self.history, "--history")];
        // A run that goes on from a saved answer may bring that answer up to date.
        if self.start.as_ref().is_some_and(Vector::is_saved_answer) {
            output::check_targets(model, &all, &outputs[1..], &self.plot)?;
            return output::check_targets(model, &inputs, &outputs, &self.plot);
        }
        output::check_targets(model, &all, &outputs, &self.plot)
    }
}

//! The message and the result code of a solve, and the `.sol` file that holds them.

use std::fmt::Write;

use p0lcp::algebraic::AlgebraicSolution;
use p0lcp::answer::printable;
use p0lcp::io::NlHeader;
use p0lcp::{Cause, Status};

use super::VERSION;

/// The hundreds are AMPL's classes of result.
#[derive(Clone, Copy, PartialEq)]
enum Code {
    Solved = 0,
    SolvedByRows = 100,
    Infeasible = 200,
    NoSolution = 201,
    Unbounded = 300,
    IterationLimit = 400,
    TimeLimit = 401,
    Interrupted = 402,
    Stalled = 500,
    OnlyStationary = 501,
    Inaccurate = 502,
    Refused = 510,
}

pub struct Outcome {
    code: Code,
    lines: Vec<String>,
    duals: Vec<f64>,
    values: Vec<f64>,
}

/// How far the worst row is from holding.
pub fn worst(solution: &AlgebraicSolution) -> f64 {
    solution.violations.first().map_or(0.0, |violation| violation.amount)
}

impl Outcome {
    pub fn new<'a>(
        solution: &AlgebraicSolution,
        tolerance: f64,
        explanation: Option<String>,
        notes: impl Iterator<Item = &'a String>,
    ) -> Self {
        let (code, claim) = verdict(solution, tolerance);
        let (iterations, worst) = (solution.conditions.iterations, worst(solution));
        let mut lines = vec![format!("{VERSION}: {claim}")];
        lines.push(format!("iterations {iterations}, largest violation {worst:.1e}"));
        if let Some(explanation) = explanation {
            lines.push(explanation);
        } else if !matches!(code, Code::Solved | Code::Unbounded | Code::OnlyStationary) {
            let rows = solution.violations.iter().filter(|row| row.amount > tolerance);
            lines.extend(rows.map(ToString::to_string));
        }
        let warnings = solution.conditions.warnings.iter();
        lines.extend(warnings.map(|warning| format!("warning: {}", warning.message)));
        lines.extend(notes.map(|note| format!("note: {note}")));
        let duals = solution.program.iter().flat_map(|program| &program.duals).copied().collect();
        Self { code, lines, duals, values: solution.values.as_slice().into() }
    }

    pub fn refusal(cause: &str) -> Self {
        let lines = vec![format!("{VERSION}: error: {cause}")];
        Self { code: Code::Refused, lines, duals: Vec::new(), values: Vec::new() }
    }

    /// No line of it is empty, as that would end it in a `.sol` file.
    pub fn message(&self) -> String {
        self.lines.iter().map(|line| printable(line) + "\n").collect()
    }

    pub fn sol(&self, header: &NlHeader) -> String {
        let options = if header.options.len() < 3 { &[1, 1, 0] } else { &header.options[..] };
        let tolerance = header.bound_tolerance.filter(|_| options[1] == 3);
        // A tolerance counts as two options, and comes after the sizes.
        let count = options.len() + if tolerance.is_some() { 2 } else { 0 };
        let sizes = [header.rows, self.duals.len(), header.variables, self.values.len()];
        let mut text = self.message() + "\nOptions\n";
        // Writing to a string cannot fail.
        for integer in [count].iter().chain(options).chain(&sizes) {
            let _ = writeln!(text, "{integer}");
        }
        for number in tolerance.iter().chain(&self.duals).chain(&self.values) {
            let _ = writeln!(text, "{number:?}");
        }
        text + &format!("objno 0 {}\n", self.code as u32)
    }
}

fn verdict(solution: &AlgebraicSolution, tolerance: f64) -> (Code, String) {
    let (code, claim) = match (solution.status, &solution.program, &solution.conditions.cause) {
        (Status::Solved, Some(program), _) => {
            return (Code::Solved, format!("solved, objective {}", program.objective));
        }
        (Status::Stationary, ..) => (
            Code::OnlyStationary,
            "the program is not shown to be convex, so this point is only stationary",
        ),
        (Status::Solved, ..) if worst(solution) <= tolerance => (Code::Solved, "solved"),
        (Status::Solved, ..) => (
            Code::SolvedByRows,
            "solved relative to the size of each row, but not to convergence_tolerance; scale these rows down",
        ),
        (Status::Inaccurate, ..) => (
            Code::Inaccurate,
            "inaccurate: the rows nearly hold, but the point could not be confirmed",
        ),
        (Status::Infeasible, ..) => (Code::Infeasible, "infeasible"),
        (Status::NoSolution, ..) => (Code::NoSolution, "no feasible point is complementary"),
        (Status::Unbounded, ..) => (Code::Unbounded, "unbounded"),
        (.., Some(Cause::IterationLimit)) => {
            (Code::IterationLimit, "the iteration limit was reached")
        }
        (.., Some(Cause::TimeLimit)) => (Code::TimeLimit, "the time limit was reached"),
        (.., Some(Cause::Cancelled)) => (Code::Interrupted, "interrupted"),
        (.., Some(Cause::Memory)) => (Code::Stalled, "not solved, as there is not enough memory"),
        (.., Some(Cause::Diverging)) => {
            (Code::Stalled, "not solved, as the iterates grow without bound")
        }
        (.., Some(Cause::Precision)) => {
            (Code::Stalled, "not solved, as rounding errors are too large")
        }
        _ => (Code::Stalled, "not solved; check the rows below, or try another initial point"),
    };
    (code, claim.into())
}

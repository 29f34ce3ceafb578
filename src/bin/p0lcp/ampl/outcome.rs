//! The message and the result code of a solve, and the `.sol` file that holds them.

use std::fmt::Write;

use p0lcp::algebraic::AlgebraicSolution;
use p0lcp::answer::printable;
use p0lcp::io::NlHeader;
use p0lcp::program::ProgramSolution;
use p0lcp::{Cause, Status};

use super::VERSION;

/// The hundreds are AMPL's classes of result. Where PATH has a code, this is it.
#[derive(Clone, Copy, PartialEq)]
enum Code {
    Solved = 0,
    CrossedBounds = 200,
    Infeasible = 201,
    NoSolution = 202,
    Unbounded = 300,
    IterationLimit = 400,
    TimeLimit = 402,
    Interrupted = 403,
    OutOfMemory = 500,
    OnlyStationary = 501,
    Inaccurate = 502,
    SolvedByRows = 503,
    Stalled = 510,
    Refused = 520,
}

pub struct Outcome {
    code: Code,
    lines: Vec<String>,
    duals: Vec<f64>,
    values: Vec<f64>,
    /// Each by name, with a value for every variable.
    suffixes: Vec<(&'static str, Vec<f64>)>,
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
        let suffixes = solution.program.as_ref().map_or(Vec::new(), reduced_costs);
        Self { code, lines, duals, values: solution.values.as_slice().into(), suffixes }
    }

    pub fn refusal(cause: &str) -> Self {
        Self::without_point(Code::Refused, &format!("error: {cause}"))
    }

    pub fn crossed_bounds(cause: &str) -> Self {
        Self::without_point(Code::CrossedBounds, &format!("infeasible: {cause}"))
    }

    fn without_point(code: Code, claim: &str) -> Self {
        let lines = vec![format!("{VERSION}: {claim}")];
        Self { code, lines, duals: Vec::new(), values: Vec::new(), suffixes: Vec::new() }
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
        let _ = writeln!(text, "objno 0 {}", self.code as u32);
        for (name, values) in &self.suffixes {
            // 4 stands for real numbers on variables. The name's length counts a closing 0.
            let _ = writeln!(text, "suffix 4 {} {} 0 0\n{name}", values.len(), name.len() + 1);
            for (j, value) in values.iter().enumerate() {
                let _ = writeln!(text, "{j} {value:?}");
            }
        }
        text
    }
}

/// As Pyomo reads them, and split by the bound that holds each variable, as JuMP does.
fn reduced_costs(program: &ProgramSolution) -> Vec<(&'static str, Vec<f64>)> {
    // The conditions are those of a minimum, where y is positive on a lower bound.
    let (costs, y) = (program.reduced_costs.iter(), &program.conditions.y);
    let on_side = |sign: f64| {
        costs.clone().zip(y).map(|(&cost, y)| if sign * y > 0.0 { cost } else { 0.0 }).collect()
    };
    let whole = ("rc", costs.clone().copied().collect());
    vec![whole, ("lower_bound_duals", on_side(1.0)), ("upper_bound_duals", on_side(-1.0))]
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
        (.., Some(Cause::Memory)) => {
            (Code::OutOfMemory, "not solved, as there is not enough memory")
        }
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

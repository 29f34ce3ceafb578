//! `p0lcp reproduce`.

use std::ops::ControlFlow;
use std::process::ExitCode;

use p0lcp::generate::collection::{self, Row};
use p0lcp::{Method, Options};
use serde::Serialize;

use crate::progress::Progress;
use crate::{Failure, output};

/// The paper's ε.
const PRINTED_TOLERANCE: f64 = 1e-14;

/// A run that stalls with a smaller ‖G₀‖ has reached the rounding errors of doubles.
const ROUNDING: f64 = 1e-12;

const EXAMPLES: &str = "\
Examples:
  p0lcp reproduce --tol 1e-12
  p0lcp reproduce NCP1 HS34 --json

Exits with 1 if a row stalls with a residual above 1e-12.";

#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    /// The rows to run, such as LCP6 or HS34 [default: all]
    #[arg(value_name = "NAME")]
    names: Vec<String>,
    /// The stop test's epsilon. The default is the paper's; from 1e-12 up, rounding plays no part
    #[arg(long, value_name = "T", default_value = "1e-14", allow_negative_numbers = true)]
    tol: f64,
    /// Print a JSON list
    #[arg(long)]
    json: bool,
}

/// What the tables report of a run. All is null for a problem that is unavailable.
#[derive(Clone, Copy, Default, Serialize)]
struct Figures {
    iterations: Option<usize>,
    calls: Option<usize>,
    theta: Option<f64>,
    residual: Option<f64>,
}

#[derive(Serialize)]
struct Line {
    problem: &'static str,
    table: &'static str,
    n: usize,
    /// `converged`, `rounding`, `failed` or `unavailable`.
    status: &'static str,
    #[serde(flatten)]
    ours: Figures,
    paper: Figures,
    data: &'static str,
    note: Option<&'static str>,
}

pub fn run(args: &Args) -> Result<ExitCode, Failure> {
    if let Some(name) = args.names.iter().find(|name| collection::find(name).is_none()) {
        let mut known: Vec<&str> = collection::rows().iter().map(|row| row.name).collect();
        known.dedup();
        return Err(format!("no row is named `{name}`; there are {}", known.join(", ")).into());
    }
    let is_wanted = |row: &&Row| {
        args.names.is_empty() || args.names.iter().any(|name| name.eq_ignore_ascii_case(row.name))
    };
    let mut options = Options::default();
    (options.method, options.tolerance) = (Method::Paper, args.tol);
    let mut progress = Progress::start();
    let mut lines = Vec::new();
    for row in collection::rows().iter().filter(is_wanted) {
        progress.show(|| format!("{} with n = {}", row.name, row.n));
        lines.push(run_row(row, &options)?);
    }
    drop(progress);
    output::print(&if args.json { output::json(&lines)? } else { tables(&lines, args.tol) })?;
    Ok(ExitCode::from(u8::from(lines.iter().any(|line| line.status == "failed"))))
}

fn run_row(row: &Row, options: &Options) -> Result<Line, Failure> {
    let (mut status, mut ours) = ("unavailable", Figures::default());
    if let Some(problem) = row.problem() {
        let mut residual = f64::INFINITY;
        let solution = problem.solve_observed(options, &mut |iterate| {
            residual = iterate.residual;
            ControlFlow::Continue(())
        })?;
        status = match residual {
            _ if residual <= options.tolerance => "converged",
            _ if residual <= ROUNDING => "rounding",
            _ => "failed",
        };
        ours = figures(solution.iterations, solution.calls, solution.theta, residual);
    }
    let printed = row.printed;
    Ok(Line {
        problem: row.name,
        table: row.table(),
        n: row.n,
        status,
        ours,
        paper: figures(printed.iterations, printed.calls, printed.theta, printed.residual),
        data: row.data.name(),
        note: row.data.reason(),
    })
}

fn figures(iterations: usize, calls: usize, theta: f64, residual: f64) -> Figures {
    Figures {
        iterations: Some(iterations),
        calls: Some(calls),
        theta: Some(theta),
        residual: Some(residual),
    }
}

fn tables(lines: &[Line], tolerance: f64) -> String {
    let columns = |[a, b, c, d]: [String; 4]| format!("{a:>6}{b:>7}{c:>10}{d:>10}");
    let cells = |figures: Figures| {
        let count = |count: Option<usize>| count.map_or("-".into(), |count| count.to_string());
        let small = |value: Option<f64>| value.map_or("-".into(), |value| format!("{value:.1e}"));
        let Figures { iterations, calls, theta, residual } = figures;
        columns([count(iterations), count(calls), small(theta), small(residual)])
    };
    let heads = columns(["iter", "calls", "theta", "residual"].map(String::from));
    let mut text = String::new();
    for table in lines.chunk_by(|a, b| a.table == b.table) {
        let ours = format!("ours, epsilon = {tolerance:e}");
        let paper = format!("the paper, epsilon = {PRINTED_TOLERANCE:e}");
        text += &format!("Table {:<6}{ours:>33}  |{paper:>33}\n", table[0].table);
        text += &format!("{:<8}{:>4}{heads}  |{heads}\n", "problem", "n");
        for Line { problem, n, ours, paper, status, data, .. } in table {
            let mut marks = vec![*data, *status];
            marks.retain(|mark| !["original", "converged"].contains(mark));
            marks.dedup();
            let (ours, paper, marks) = (cells(*ours), cells(*paper), marks.join(", "));
            text += format!("{problem:<8}{n:>4}{ours}  |{paper}  {marks}").trim_end();
            text += "\n";
        }
        text += "\n";
    }
    text + &summary(lines)
}

fn summary(lines: &[Line]) -> String {
    let note = |line: &Line| Some(format!("{}, {}: {}\n", line.problem, line.data, line.note?));
    let mut notes: Vec<String> = lines.iter().filter_map(note).collect();
    notes.dedup();
    if lines.iter().any(|line| line.status == "rounding") {
        notes.push("rounding: doubles cannot reach this epsilon; try --tol 1e-12\n".into());
    }
    let converged = lines.iter().filter(|line| line.status == "converged").count();
    let counts = |figures: Figures| (figures.iterations, figures.calls);
    let equal = lines.iter().filter(|line| counts(line.ours) == counts(line.paper)).count();
    format!(
        "{}{converged} of {} rows converge, and {equal} have the printed iterations and calls. \
         See paper-notes/section-6.md.\n",
        notes.concat(),
        lines.len()
    )
}

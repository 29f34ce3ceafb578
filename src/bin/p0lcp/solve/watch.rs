//! What is shown and kept of the iterates: the table, the progress line, the history and the plot.

use std::ops::ControlFlow;

use p0lcp::io::FORMAT_VERSION;
use p0lcp::{Iterate, Lcp, Method, Options, PaperParameters, Point, Solution, Status, Step};
use serde::Serialize;
use serde_json::json;

use super::Args;
use crate::Failure;
use crate::output::{self, OutputFile};
use crate::plot::{self, Mark};
use crate::progress::Progress;

#[derive(Serialize)]
struct Record<'a> {
    iteration: usize,
    step: &'static str,
    theta: f64,
    length: f64,
    residual: f64,
    x: &'a [f64],
    y: &'a [f64],
}

/// A history up to its first iterate: what it takes to judge the run.
fn head(args: &Args, problem: Option<&Lcp>, options: &Options) -> String {
    let mut text = format!("{{\"format_version\":{FORMAT_VERSION},");
    if options.method == Method::Paper {
        let PaperParameters { a, b, c, p, q, beta, theta0, sigma, alpha, y0, .. } = &options.paper;
        let beta = beta.or_else(|| default_beta(args, problem?, &options.paper));
        let parameters = json!({"a": a, "b": b, "c": c, "p": p, "q": q, "beta": beta,
            "theta0": theta0, "sigma": sigma, "alpha": alpha, "y0": y0, "r": options.paper.r});
        text += &format!("\"method\":\"paper\",\"parameters\":{parameters},");
    } else {
        text += "\"method\":\"fast\",";
    }
    text + &format!("\"tolerance\":{},\"iterates\":[", json!(options.tolerance))
}

/// 100 more than the start needs, as in the paper's section 6, for a problem with its x ≥ 0.
fn default_beta(args: &Args, problem: &Lcp, paper: &PaperParameters) -> Option<f64> {
    let n = problem.n();
    let is_plain = (0..n).all(|i| problem.lower()[i] == 0.0 && problem.upper()[i].is_infinite());
    let x = args.start.as_ref().map_or_else(|| vec![1.0; n], |start| start.of_length(n));
    let f = problem.y(&x).ok()?.as_slice().to_vec();
    let y0 = if let [value] = *paper.y0 { vec![value; n] } else { paper.y0.clone() };
    let start = Point::new(x, y0, f).ok()?;
    let distance = paper.path(n, f64::MANTISSA_DIGITS).ok()?.distance(&paper.theta0, &start);
    is_plain.then_some(distance / paper.theta0 + 100.0)
}

pub struct Watch {
    is_verbose: bool,
    progress: Option<Progress>,
    history: Option<OutputFile>,
    plot: Option<OutputFile>,
    marks: Vec<Mark>,
    /// Why the history was given up. The run goes on without it.
    failure: Option<Failure>,
}

impl Watch {
    pub fn new(args: &Args, problem: Option<&Lcp>, options: &Options) -> Result<Self, Failure> {
        let mut history = args.history.as_deref().map(OutputFile::create).transpose()?;
        if let Some(file) = &mut history {
            file.write(&head(args, problem, options))?;
        }
        Ok(Self {
            is_verbose: args.verbose,
            progress: Some(Progress::at_work("solving")).filter(|line| line.is_on_terminal()),
            history,
            plot: args.plot.as_deref().map(OutputFile::create).transpose()?,
            marks: Vec::new(),
            failure: None,
        })
    }

    /// Whether anything uses the iterates, each of which costs a product with M.
    pub fn is_needed(&self) -> bool {
        self.is_verbose || self.progress.is_some() || self.history.is_some() || self.plot.is_some()
    }

    pub fn observe(&mut self, iterate: &Iterate<'_>) -> ControlFlow<()> {
        let &Iterate { iteration, step, theta, residual, length, x, y, .. } = iterate;
        self.record(Mark { iteration, step, theta, residual }, length, x, y);
        ControlFlow::Continue(())
    }

    /// Adds the answer where no iterate showed it, and shows what comes `next`.
    pub fn conclude(&mut self, solution: &Solution, tolerance: f64, next: &str) {
        let Solution { status, iterations, theta, residual, ref x, ref y, .. } = *solution;
        let (x, y) = (x.as_slice(), y.as_slice());
        match self.marks.last() {
            None => {
                self.record(Mark { iteration: 0, step: Step::Start, theta, residual }, 0.0, x, y)
            }
            // Stages that work on a part of the problem, or on another one, show no iterates.
            Some(last) if status == Status::Solved && last.residual > tolerance => {
                let mark = Mark { iteration: iterations, step: Step::Final, theta: 0.0, residual };
                self.record(mark, 1.0, x, y);
            }
            Some(_) => {}
        }
        self.progress.iter_mut().for_each(|progress| progress.show(|| next.into()));
    }

    fn record(&mut self, mark: Mark, length: f64, x: &[f64], y: &[f64]) {
        let Mark { iteration, step, theta, residual } = mark;
        let is_first = self.marks.is_empty();
        self.marks.push(mark);
        let step = step.name();
        if self.is_verbose {
            self.progress = None;
            if is_first {
                output::log("iteration  step            theta     length   residual");
            }
            output::log(&format!(
                "{iteration:9}  {step:10} {theta:10.2e} {length:10.2e} {residual:10.2e}"
            ));
        }
        if let Some(progress) = &mut self.progress {
            progress.show(|| format!("iteration {iteration}, {step}, residual {residual:.1e}"));
        }
        if let Some(file) = &mut self.history {
            let record = Record { iteration, step, theta, length, residual, x, y };
            let comma = if is_first { "" } else { "," };
            let line = output::json(&record).map(|line| format!("{comma}\n{}", line.trim_end()));
            self.failure = line.and_then(|line| file.write(&line)).err();
            // Its draft may be what fills the disk.
            self.history.take_if(|_| self.failure.is_some());
        }
    }

    pub fn finish(self) -> Result<(), Failure> {
        output::all([
            self.failure.map_or(Ok(()), Err),
            self.history.map_or(Ok(()), |file| file.finish("\n]}\n")),
            self.plot.map_or(Ok(()), |file| file.finish(&plot::history_svg(&self.marks)?)),
        ])
    }
}

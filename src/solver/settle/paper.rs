//! Algorithm 2.1 with every operation at the precision that was asked for.

use rug::{Float, Rational};

use super::Task;
use super::adopt::Standard;
use crate::error::{Error, Result};
use crate::linalg::PreciseModel;
use crate::number::round;
use crate::solver::judge::LinearJudge;
use crate::solver::paper::End;
use crate::solver::run::{Flow, Referee, Run};
use crate::solver::{Cause, FinishedBy, Iterate, Observer, Solution};

/// The most bytes for the dense factors.
const MAX_MEMORY: f64 = 2e9;

impl Task<'_> {
    pub(in crate::solver) fn run_paper(
        &self,
        bits: u32,
        start: Option<&[f64]>,
        observer: Option<&mut Observer<'_>>,
    ) -> Result<Option<Solution>> {
        let (problem, tolerance) = (self.problem, self.options.tolerance);
        let largest = (MAX_MEMORY / f64::from(48 + bits / 8)).sqrt() as usize;
        if problem.n() > largest {
            let allowed = format!("at most {largest} for the paper's method at {bits} bits");
            return Err(Error::value("n", problem.n(), allowed));
        }
        let exact = &self.exact();
        let data = exact.0.map(|value| Float::with_val(bits, value));
        let entries = data.entries().map(|(i, j, value)| (i, j, value.clone())).collect();
        let model = &mut PreciseModel::new(entries, data.d);
        let epsilon = Float::with_val(bits, tolerance);
        let (mut algorithm, mut point, mut theta) =
            self.options.paper.prepare(model, problem.bounds(), start, epsilon)?;
        let mut judge = LinearJudge { problem, tolerance, scaling: None, threads: 1 };
        let mut run = Run::new(self.options, &mut judge, observer);
        let (standard, first) = (Standard { problem, exact, tolerance }, round(&point.x));
        let mut answer = Solution::at(Vec::new(), Vec::new(), 0.0, FinishedBy::Paper);
        let mut is_resumed = false;
        let end = loop {
            let before = run.tally().factorizations;
            let outcome = algorithm.run(model, point, theta, &mut |iterate| {
                if !(is_resumed && iterate.iteration == 0) {
                    show(&mut run, iterate, before)?;
                }
                if iterate.residual <= algorithm.epsilon {
                    Flow::Continue(())
                } else {
                    run.begin_iteration()
                }
            });
            run.tally().factorizations += outcome.iterations;
            run.tally().calls += outcome.calls - usize::from(is_resumed);
            (point, theta) = (outcome.point, outcome.theta);
            let is_solved =
                standard.adopt_point(&within_bounds(standard, &point.x), Some(bits), &mut answer);
            // Moving x into its bounds can cost more than ε. Then the run goes on to a smaller one.
            if is_solved || outcome.end != End::Converged || outcome.residual == 0.0 {
                break outcome.end;
            }
            (algorithm.epsilon, is_resumed) = (outcome.residual / 10, true);
        };
        let _ = run.offer(&round(&point.x), FinishedBy::Paper);
        if run.best().is_none() {
            let _ = run.offer(&first, FinishedBy::Start);
        }
        let is_exhausted = end == End::Converged || theta < Float::with_val(bits, 1) >> (bits / 2);
        let rounded = run.conclude(if is_exhausted { Cause::Precision } else { Cause::NoProgress });
        Ok(rounded.map(|rounded| match rounded {
            Solution { iterations, factorizations, calls, theta, .. }
                if answer.digits.is_some() =>
            {
                Solution { iterations, factorizations, calls, theta, ..answer }
            }
            _ => rounded,
        }))
    }
}

fn within_bounds(standard: Standard<'_>, x: &[Float]) -> Vec<Rational> {
    let data = &standard.exact.0;
    let clamp = |(i, x): (usize, &Float)| {
        let x = data.lower[i].iter().cloned().fold(x.to_rational().unwrap_or_default(), Ord::max);
        data.upper[i].iter().cloned().fold(x, Ord::min)
    };
    x.iter().enumerate().map(clamp).collect()
}

fn show(run: &mut Run<'_, '_>, iterate: &Iterate<'_, Float>, before: usize) -> Flow {
    run.observe(&Iterate {
        iteration: before + iterate.iteration,
        step: iterate.step,
        theta: iterate.theta.to_f64(),
        x: &round(iterate.x),
        y: &round(iterate.y),
        residual: iterate.residual.to_f64(),
        length: iterate.length.to_f64(),
    })
}

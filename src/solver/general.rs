//! Either method on any model, with nothing but f to judge by.

use std::cell::RefCell;

use super::fast::restarts;
use super::judge::{Assessment, Grade, Judge};
use super::paper::End;
use super::run::{Flow, Referee, Run};
use super::{Cause, FinishedBy, Method, Observer, Options, Solution};
use crate::error::{Error, Result, check_vector};
use crate::linalg::{Model, Singular};
use crate::problem::Bounds;

/// Solves the complementarity problem of `model`. The residual is ‖x − clamp(x − f(x))‖∞.
pub fn solve_model(
    model: &mut dyn Model<f64>,
    bounds: &Bounds,
    options: &Options,
    start: Option<&[f64]>,
    observer: Option<&mut Observer<'_>>,
) -> Result<Solution> {
    let n = bounds.lower.len();
    options.check(n)?;
    if options.select.is_some() || options.extra_bits().is_some() {
        return Err(Error::Unsupported(
            "only a linear problem can have a selection or more bits".into(),
        ));
    }
    start.map_or(Ok(()), |start| check_vector("the start", start, n))?;
    let cell = RefCell::new(model);
    let mut judge = ModelJudge { model: Shared(&cell), bounds, tolerance: options.tolerance };
    let mut run = Run::new(options, &mut judge, observer);
    let cause = match options.method {
        Method::Paper => run_algorithm(&mut Shared(&cell), bounds, start, &mut run)?,
        Method::Fast => {
            let _ = run_fast(&mut Shared(&cell), bounds, start, &mut run);
            Cause::NoProgress
        }
    };
    run.conclude(cause)
        .ok_or_else(|| Error::value("f at the start", "undefined or not finite", "finite"))
}

fn run_fast(
    model: &mut dyn Model<f64>,
    bounds: &Bounds,
    start: Option<&[f64]>,
    run: &mut Run<'_, '_>,
) -> Flow {
    let from = bounds.project(start.unwrap_or(&vec![1.0; bounds.lower.len()]));
    run.offer(&from, FinishedBy::Start)?;
    let first_spread = if start.is_some() { 0.1 } else { 1.0 };
    restarts::follow_paths(model, bounds, &from, &[(first_spread, 2)], run)?;
    restarts::run_paper(model, bounds, start, run)?;
    restarts::follow_paths(model, bounds, &from, &[(10.0, 2), (0.01, 2), (1e3, 2), (1.0, 1)], run)?;
    restarts::scatter(model, bounds, (2000 / from.len().max(1)).min(12), run)
}

/// Runs Algorithm 2.1 with the caller's parameters, and offers its last point. Returns the cause to
/// give if that is no solution.
pub(super) fn run_algorithm(
    model: &mut dyn Model<f64>,
    bounds: &Bounds,
    start: Option<&[f64]>,
    run: &mut Run<'_, '_>,
) -> Result<Cause> {
    let (mut algorithm, mut point, mut theta) =
        run.options.paper.prepare(model, bounds, start, run.options.tolerance)?;
    let first = point.x.clone();
    let mut resumed = false;
    let end = loop {
        let before = run.tally().factorizations;
        let epsilon = algorithm.epsilon;
        let outcome = algorithm.run(model, point, theta, &mut |iterate| {
            if !(resumed && iterate.iteration == 0) {
                run.observe(&super::Iterate {
                    iteration: before + iterate.iteration,
                    ..iterate.clone()
                })?;
            }
            if iterate.residual <= epsilon { Flow::Continue(()) } else { run.begin_iteration() }
        });
        let tally = run.tally();
        tally.factorizations += outcome.iterations;
        tally.calls += outcome.calls - usize::from(resumed);
        (point, theta) = (outcome.point, outcome.theta);
        let rounded: Vec<f64> =
            (0..first.len()).map(|i| bounds.round(i, point.x[i], point.y[i])).collect();
        let is_solved =
            [&point.x, &rounded].iter().any(|x| run.offer(x, FinishedBy::Paper).is_break());
        // Moving x into its bounds can cost more than ε. Then the run goes on to a smaller one.
        if is_solved || outcome.end != End::Converged || outcome.residual == 0.0 {
            break outcome.end;
        }
        (algorithm.epsilon, resumed) = (outcome.residual / 10.0, true);
    };
    if run.best().is_none() {
        let _ = run.offer(&first, FinishedBy::Start);
    }
    let size = |x: &[f64]| crate::number::max_abs(x.iter().copied());
    Ok(match end {
        _ if size(&point.x) > 1e12 * (1.0 + size(&first)) => Cause::Diverging,
        End::Converged | End::Underflow => Cause::Precision,
        _ if theta < 1e-10 => Cause::Precision,
        _ => Cause::NoProgress,
    })
}

/// Lets the method and the judge evaluate one model.
struct Shared<'a, 'm>(&'a RefCell<&'m mut dyn Model<f64>>);

impl Model<f64> for Shared<'_, '_> {
    fn evaluate(&mut self, x: &[f64]) -> Option<Vec<f64>> {
        self.0.borrow_mut().evaluate(x)
    }

    fn factor(
        &mut self,
        x: &[f64],
        by_x: &[f64],
        by_y: &[f64],
        shift: &[f64],
    ) -> Result<(), Singular> {
        self.0.borrow_mut().factor(x, by_x, by_y, shift)
    }

    fn solve(&mut self, rhs: &mut [f64]) {
        self.0.borrow_mut().solve(rhs);
    }

    fn multiply(&self, v: &[f64]) -> Vec<f64> {
        self.0.borrow().multiply(v)
    }
}

struct ModelJudge<'a, 'm> {
    model: Shared<'a, 'm>,
    bounds: &'a Bounds,
    tolerance: f64,
}

impl Judge for ModelJudge<'_, '_> {
    fn assess(&mut self, x: &[f64]) -> Option<Assessment> {
        let x = self.bounds.project(x);
        let (y, residual) = self.measure(&x)?;
        let grade = if residual <= self.tolerance { Grade::Sharp } else { Grade::Wrong };
        Some(Assessment { x, y, residual, error: residual, grade })
    }

    fn measure(&mut self, x: &[f64]) -> Option<(Vec<f64>, f64)> {
        let y = x.iter().all(|x| x.is_finite()).then(|| self.model.evaluate(x))??;
        let residual = self.bounds.largest_violation(x, &y);
        Some((y, residual))
    }
}

//! Either method on a nonlinear problem.

mod fast;
mod judge;
mod model;
mod newton;
mod starts;
mod units;

pub(crate) use judge::residual;
pub(crate) use model::{Map, Source};
pub(crate) use units::sizes;

use super::paper::End;
use super::run::{Flow, Referee, Run};
use super::{Cause, FinishedBy, Method, Observer, Options, Solution};
use crate::error::{Error, Result, check_vector};
use crate::linalg::Model;
use crate::number::max_abs;
use crate::problem::Bounds;
use judge::{MapJudge, is_at_rounding};
use model::MapModel;
use starts::{default_start, defined_near};

/// Solves the complementarity problem of `map`.
pub(crate) fn solve_map(
    map: &dyn Source,
    options: &Options,
    start: Option<&[f64]>,
    observer: Option<&mut Observer<'_>>,
) -> Result<Solution> {
    let n = map.bounds().lower.len();
    options.check(n)?;
    if options.select.is_some() || options.extra_bits().is_some() {
        return Err(Error::Unsupported(
            "only a linear problem can have a selection or more bits".into(),
        ));
    }
    start.map_or(Ok(()), |start| check_vector("the start", start, n))?;
    let is_fast = options.method == Method::Fast;
    let mut judge = MapJudge::new(map, options.tolerance, is_fast);
    let mut run = Run::new(options, &mut judge, observer);
    let cause = if is_fast {
        let from = start.map_or_else(|| default_start(map), |start| defined_near(map, start));
        let from = from.ok_or_else(undefined)?;
        let _ = fast::run(map, &from, &mut run);
        match run.best() {
            Some(best) if has_diverged(&from, &best.x) => Cause::Diverging,
            Some(best) if is_at_rounding(map, &best.x, &best.y) => Cause::Precision,
            _ => Cause::NoProgress,
        }
    } else {
        let ones = vec![1.0; n];
        let from = match start {
            Some(start) => start.to_vec(),
            None if map.evaluate(&ones).is_some() => ones,
            None => defined_near(map, &ones).ok_or_else(undefined)?,
        };
        let model = &mut MapModel::new(map, options.threads);
        run_algorithm(model, map.bounds(), Some(&from), &mut run)?
    };
    let mut solution = run.conclude(cause).ok_or_else(undefined)?;
    solution.residual = residual(map, solution.x.as_slice(), solution.y.as_slice());
    Ok(solution)
}

fn undefined() -> Error {
    let value = "undefined or not finite at every point tried";
    Error::value("f", value, "finite at a start within the bounds")
}

fn has_diverged(from: &[f64], to: &[f64]) -> bool {
    max_abs(to.iter().copied()) > 1e12 * (1.0 + max_abs(from.iter().copied()))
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
    Ok(match end {
        _ if has_diverged(&first, &point.x) => Cause::Diverging,
        End::Converged | End::Underflow => Cause::Precision,
        _ if theta < 1e-10 => Cause::Precision,
        _ => Cause::NoProgress,
    })
}

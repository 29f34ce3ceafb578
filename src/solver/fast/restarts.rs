//! The paths to try, one after another, on a problem that is linear or not.

use super::follower::{Course, follow};
use super::irregular;
use crate::linalg::Model;
use crate::problem::Bounds;
use crate::solver::run::{Flow, Referee, Stride};
use crate::solver::{FinishedBy, PaperParameters};

pub(super) const PATH_ITERATIONS: usize = 200;

/// The iterations of a restart that no theorem backs.
const GAMBLE_ITERATIONS: usize = 50;

/// Follows a path from `from` for each (spread, p).
pub(crate) fn follow_paths(
    model: &mut dyn Model<f64>,
    bounds: &Bounds,
    from: &[f64],
    paths: &[(f64, i32)],
    referee: &mut dyn Referee,
) -> Flow {
    for &(spread, p) in paths {
        follow(model, bounds, Course { from, spread, p, iterations: PATH_ITERATIONS }, referee)?;
        stop_at_answer(referee)?;
    }
    Flow::Continue(())
}

/// Algorithm 2.1 with section 6's parameters. Its wide neighbourhood lets it jump the folds that a
/// path has outside P0.
pub(crate) fn run_paper(
    model: &mut dyn Model<f64>,
    bounds: &Bounds,
    from: Option<&[f64]>,
    referee: &mut dyn Referee,
) -> Flow {
    let Ok((algorithm, start, theta)) =
        PaperParameters::default().prepare(model, bounds, from, 0.0)
    else {
        return Flow::Continue(());
    };
    let mut flow = Flow::Continue(());
    let run = algorithm.run(model, start, theta, &mut |iterate| {
        flow = (|| {
            referee.show(
                Stride { step: iterate.step, theta: iterate.theta, length: iterate.length },
                iterate.x,
            )?;
            let round = |(i, (&x, y)): (usize, (&f64, &f64))| bounds.round(i, x, *y);
            referee.offer(
                &iterate.x.iter().zip(iterate.y).enumerate().map(round).collect::<Vec<f64>>(),
                FinishedBy::Paper,
            )?;
            if iterate.iteration < GAMBLE_ITERATIONS {
                referee.begin_iteration()
            } else {
                Flow::Continue(())
            }
        })();
        if iterate.iteration < GAMBLE_ITERATIONS { flow } else { Flow::Break(()) }
    });
    referee.tally().factorizations += run.iterations;
    referee.tally().calls += run.calls;
    flow?;
    stop_at_answer(referee)
}

/// Outside P0 a path may turn back, and one from elsewhere may not. Tries `count` scattered starts.
pub(crate) fn scatter(
    model: &mut dyn Model<f64>,
    bounds: &Bounds,
    count: usize,
    referee: &mut dyn Referee,
) -> Flow {
    let n = bounds.lower.len();
    for round in 0..count {
        let size = [1.0, 10.0, 0.1][round % 3];
        let from: Vec<f64> = (0..n)
            .map(|i| bounds.clamp(i, 0.0) + size * (6.0 * irregular(round * n + i) - 8.0))
            .collect();
        follow(
            model,
            bounds,
            Course { from: &from, spread: 0.3 * size, p: 2, iterations: GAMBLE_ITERATIONS },
            referee,
        )?;
        stop_at_answer(referee)?;
    }
    Flow::Continue(())
}

/// No restart is worth it once the tolerance is met.
pub(super) fn stop_at_answer(referee: &dyn Referee) -> Flow {
    if referee.has_answer() { Flow::Break(()) } else { Flow::Continue(()) }
}

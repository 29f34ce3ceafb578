//! The paths to try where no theorem applies: on a nonlinear problem, or outside P0.

use crate::linalg::Model;
use crate::methods::smoothing_path::{Course, Follower};
use crate::methods::zhao_li::{Driven, drive};
use crate::number::irregular;
use crate::path::Point;
use crate::problem::Bounds;
use crate::run::{FinishedBy, Flow, Iterate, Monitor, PaperParameters, Progress};

const PATH_ITERATIONS: usize = 200;

/// The iterations of a restart that no theorem backs.
const GAMBLE_ITERATIONS: usize = 50;

/// Follows the path with this √μ at its start, and this exponent p.
pub(super) fn follow_path(
    model: &mut dyn Model<f64>,
    bounds: &Bounds,
    from: &[f64],
    (initial_scale, p): (f64, i32),
    monitor: &mut dyn Monitor,
) -> Flow {
    follow(model, bounds, from, (initial_scale, p), PATH_ITERATIONS, monitor)
}

fn follow(
    model: &mut dyn Model<f64>,
    bounds: &Bounds,
    from: &[f64],
    (initial_scale, p): (f64, i32),
    iterations: usize,
    monitor: &mut dyn Monitor,
) -> Flow {
    let course = Course { initial_scale, first_theta: 0.01, p, tries: iterations };
    let mut follower = Follower { model, bounds, course, zero: 0.0, monitor };
    follower.start(from).map_or(Flow::Continue(()), |start| follower.run(start, iterations))
}

/// Algorithm 2.1 with section 6's parameters. Its wide neighbourhood lets it jump the folds that a
/// path has outside P0.
pub(super) fn run_paper(
    model: &mut dyn Model<f64>,
    bounds: &Bounds,
    from: Option<&[f64]>,
    monitor: &mut dyn Monitor,
) -> Flow {
    if let Ok(prepared) = PaperParameters::default().prepare(model, bounds, from, 0.0) {
        let run = drive(prepared, model, &mut Restart { bounds, monitor });
        monitor.limits().count_factorizations(run.iterations);
        monitor.limits().count_calls(run.calls);
    }
    stop_at_answer(monitor)
}

/// Offers every iterate, rounded to its active set.
struct Restart<'a> {
    bounds: &'a Bounds,
    monitor: &'a mut dyn Monitor,
}

impl Driven<f64> for Restart<'_> {
    fn observe(&mut self, iterate: &Iterate<'_>) -> Flow {
        let &Iterate { iteration, step, theta, length, x, y, .. } = iterate;
        self.monitor.show(Progress { step, theta, length }, x)?;
        self.monitor.offer(&self.bounds.round_all(x, y), FinishedBy::Paper)?;
        if iteration < GAMBLE_ITERATIONS { Flow::Continue(()) } else { Flow::Break(()) }
    }

    fn begin_iteration(&mut self) -> Flow {
        self.monitor.begin_iteration()
    }

    fn accepts(&mut self, _: &Point<f64>) -> bool {
        self.monitor.has_answer()
    }
}

/// Outside P0 a path may turn back, and one from elsewhere may not. Tries `count` scattered starts.
pub(super) fn scatter(
    model: &mut dyn Model<f64>,
    bounds: &Bounds,
    count: usize,
    monitor: &mut dyn Monitor,
) -> Flow {
    let n = bounds.lower.len();
    for round in 0..count {
        let size = [1.0, 10.0, 0.1][round % 3];
        let from: Vec<f64> = (0..n)
            .map(|i| bounds.clamp(i, 0.0) + size * (6.0 * irregular(round * n + i) - 8.0))
            .collect();
        follow(model, bounds, &from, (0.3 * size, 2), GAMBLE_ITERATIONS, monitor)?;
        stop_at_answer(monitor)?;
    }
    Flow::Continue(())
}

/// No restart is worth it once the tolerance is met.
pub(super) fn stop_at_answer(monitor: &dyn Monitor) -> Flow {
    if monitor.has_answer() { Flow::Break(()) } else { Flow::Continue(()) }
}

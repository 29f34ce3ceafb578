//! The paths to try where no theorem applies: on a nonlinear problem, or outside P0.

use crate::linalg::Model;
use crate::methods::smoothing_path::{Course, Follower};
use crate::number::irregular;
use crate::problem::Bounds;
use crate::run::{Flow, Monitor};

/// √μ at the start, as a share of the size of x.
const INITIAL_SCALE: f64 = 0.3;

const PATH_ITERATIONS: usize = 200;

/// The iterations of a restart that no theorem backs.
const GAMBLE_ITERATIONS: usize = 50;

pub(super) fn follow_path(
    model: &mut dyn Model<f64>,
    bounds: &Bounds,
    from: &[f64],
    monitor: &mut dyn Monitor,
) -> Flow {
    follow(model, bounds, from, INITIAL_SCALE, PATH_ITERATIONS, monitor)
}

fn follow(
    model: &mut dyn Model<f64>,
    bounds: &Bounds,
    from: &[f64],
    initial_scale: f64,
    iterations: usize,
    monitor: &mut dyn Monitor,
) -> Flow {
    let course = Course { initial_scale, first_theta: 0.01, p: 2, tries: iterations };
    let mut follower = Follower { model, bounds, course, zero: 0.0, monitor };
    follower.start(from).map_or(Flow::Continue(()), |start| follower.run(start, iterations))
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
        follow(model, bounds, &from, INITIAL_SCALE * size, GAMBLE_ITERATIONS, monitor)?;
        stop_at_answer(monitor)?;
    }
    Flow::Continue(())
}

/// No restart is worth it once the tolerance is met.
pub(super) fn stop_at_answer(monitor: &dyn Monitor) -> Flow {
    if monitor.has_answer() { Flow::Break(()) } else { Flow::Continue(()) }
}

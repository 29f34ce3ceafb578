//! The last stage, and the one with a theorem: the safeguarded path, at rising precision.

use std::cell::Cell;

use super::restarts::stop_at_answer;
use super::routing::{self, Attempt};
use crate::linalg::{Factorizer, LinearModel, Model, RaisedModel, System};
use crate::methods::smoothing_path::{Follower, safeguard};
use crate::number::{DoubleDouble, Real};
use crate::problem::Bounds;
use crate::run::{Flow, Monitor};

/// Follows the path of an equilibrated `system` in doubles.
pub(super) fn follow(
    system: System<'_>,
    factorizer: &mut Factorizer,
    monitor: &mut dyn Monitor,
) -> Flow {
    let model = &mut LinearModel { m: system.m, d: system.d, factorizer };
    attempt(model, system.bounds, 0.0, routing::PATHS[0], monitor)
}

/// Begins again with more and more bits, which allow a larger start, and with more patience.
pub(super) fn follow_precisely(system: System<'_>, monitor: &mut dyn Monitor) -> Flow {
    let [_, in_pairs, _beyond @ ..] = routing::PATHS;
    let work = routing::RAISED_WORK.saturating_mul(monitor.limits().iterations_left());
    let allowance = &Cell::new(work);
    raised::<DoubleDouble>(system, in_pairs, allowance, monitor)?;
    #[cfg(feature = "exact")]
    for next in _beyond {
        raised::<rug::Float>(system, next, allowance, monitor)?;
    }
    Flow::Continue(())
}

fn raised<T: Real>(
    system: System<'_>,
    next: Attempt,
    allowance: &Cell<usize>,
    monitor: &mut dyn Monitor,
) -> Flow {
    let zero = T::with_bits(next.bits, 0.0);
    let model = &mut RaisedModel::new(system, zero.clone(), allowance);
    attempt(model, system.bounds, zero, next, monitor)?;
    if allowance.get() == 0 { monitor.limits().exhaust() } else { Flow::Continue(()) }
}

fn attempt<T: Real>(
    model: &mut dyn Model<T>,
    bounds: &Bounds,
    zero: T,
    Attempt { course, patience, .. }: Attempt,
    monitor: &mut dyn Monitor,
) -> Flow {
    let mut follower = Follower { model, bounds, course, zero, monitor };
    if let Some(start) = follower.start(&bounds.origin()) {
        let beta = safeguard::beta(&start);
        follower.run_safeguarded(start, beta, patience, &mut |_, _| {})?;
    }
    stop_at_answer(monitor)
}

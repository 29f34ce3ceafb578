//! Long steps along the path xy = μ, y = Mx + d + μc, for as long as x and y can stay positive.
//!
//! Linearising the product instead of φ allows Mehrotra's and Gondzio's correctors, which need
//! well under half the factorizations of the smoothed steps.

mod checkpoints;
mod equations;
mod iterates;
mod nonlinear;
mod point;
mod start;
mod stepper;
mod ties;

use crate::face::Place;
use crate::linalg::{Factorizer, System};
use crate::number::max_abs;
use crate::run::{FinishedBy, Flow, Monitor, Progress, Step};
use checkpoints::Checkpoints;
pub(crate) use checkpoints::End;
use equations::Equations;
pub(crate) use iterates::Iterates;
pub(crate) use nonlinear::follow_map;
use point::Point;
pub(crate) use start::mean_sizes;
use stepper::Stepper;
pub(crate) use ties::break_ties;

/// Tries to finish from a point and its guessed active set.
pub(crate) type Crossover =
    fn(System<'_>, &mut Factorizer, Vec<f64>, Vec<Place>, &mut dyn Monitor) -> Flow;

#[derive(Clone, Copy)]
pub(crate) struct Settings {
    /// The start lies at this many times the solution's likely size from the bounds.
    pub(crate) initial_scale: f64,
    /// Whether a program's primal and dual step may differ in length. The theory asks for one length.
    pub(crate) steps_apart: bool,
    /// Whether to end early if the start proves too small.
    pub(crate) may_outgrow: bool,
    pub(crate) crossover: Crossover,
}

/// Follows the path of an equilibrated problem from one start.
pub(crate) fn follow(
    system: System<'_>,
    factorizer: &mut Factorizer,
    settings: Settings,
    monitor: &mut dyn Monitor,
) -> Flow<End> {
    monitor.begin_iteration()?;
    monitor.limits().count_factorizations(1);
    let Some(mut point) = start::start(system, factorizer, settings.initial_scale) else {
        return Flow::Continue(End::Infeasible);
    };
    // A program recovers from a small start, as its primal and dual move on their own.
    let checkpoints = Checkpoints::new(&point, settings.may_outgrow && !point.steps_apart);
    point.steps_apart &= settings.steps_apart;
    let equations = &mut Equations::new(system.m, factorizer);
    let flow = run(&mut point, equations, checkpoints, settings.crossover, monitor);
    if flow.is_continue() || !monitor.has_answer() {
        monitor.offer(&point.x, FinishedBy::Interior)?;
    }
    flow
}

fn run(
    point: &mut Point<'_>,
    equations: &mut Equations<'_>,
    mut checkpoints: Checkpoints,
    crossover: Crossover,
    monitor: &mut dyn Monitor,
) -> Flow<End> {
    let (first_mu, mut stepper) = (point.mu(), Stepper::default());
    let progress =
        |step: Step, mu: f64, length: f64| Progress { step, theta: (mu / first_mu).sqrt(), length };
    monitor.show(progress(Step::Start, first_mu, 0.0), &point.x)?;
    let mut mu = first_mu;
    loop {
        monitor.begin_iteration()?;
        if !equations.factor(point, mu, monitor.limits()) {
            return Flow::Continue(checkpoints.stalled());
        }
        stepper.predict(point, equations);
        if let Some(x) = checkpoints.newton_point(point, &stepper.newton) {
            monitor.offer_factored(
                &x,
                FinishedBy::Interior,
                &mut equations.factorizer.inverse(),
            )?;
        }

        let share = stepper.correct(point, equations, (mu, checkpoints.pace(point, mu / first_mu)));
        let lengths = stepper.step.reach.map(|reach| checkpoints.step_length(reach));
        let length = lengths[0].min(lengths[1]);
        if !(length > 0.0 && max_abs(stepper.step.x.iter().copied()).is_finite()) {
            return Flow::Continue(checkpoints.stalled());
        }
        point.advance(&stepper.step, lengths);
        checkpoints.record_step(length * share);
        mu = point.mu();
        monitor.show(progress(Step::Interior, mu, length), &point.x)?;

        if let Some(places) = checkpoints.active_set_to_try() {
            crossover(point.system, equations.factorizer, point.x.clone(), places, monitor)?;
        }
        if let Some(end) = checkpoints.end(point, monitor.has_answer()) {
            return Flow::Continue(end);
        }
    }
}

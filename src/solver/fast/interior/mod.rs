//! Long steps along the path xy = μ, y = Mx + d + μc, for as long as x and y can stay positive.
//!
//! Linearising the product instead of φ allows Mehrotra's and Gondzio's correctors, which need
//! well under half the factorizations of the smoothed steps.

mod equations;
mod point;
mod start;
mod stepper;

use super::active_set::{ActiveSet, Patience};
use super::system::System;
use crate::linalg::Factorizer;
use crate::number::max_abs;
use crate::solver::run::{Flow, Referee, Stride};
use crate::solver::{FinishedBy, Step};
use equations::Equations;
use point::Point;
use stepper::Stepper;

const MAX_ITERATIONS: usize = 200;

/// The run has stalled when this many iterations have not halved μ.
const STALL: usize = 12;

/// The iterations allowed for sharpening an answer that only just meets the tolerance.
const SHARPENING: usize = 4;

/// Newton's point is worth judging once it is this near to complementary.
const NEARLY_COMPLEMENTARY: f64 = 1e-7;

/// A start is too small if x grows to this many times its size before the infeasibility falls,
/// or to a tenth of that before the run stalls.
const OUTGROWN: f64 = 30.0;

const FINISH: Patience = Patience { steps: 6, shrink: 0.5, setbacks: 0, descends: false };

/// How to set out.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Manner {
    /// From a start of the solution's likely size, with a step length for each party.
    Bold,
    /// From a start this many times larger, with one step length. The theory asks for both.
    Wary(f64),
}

/// Follows the path of an equilibrated problem. Returns the share of the infeasibility that is left.
pub(super) fn follow(
    system: System<'_>,
    factorizer: &mut Factorizer,
    manner: Manner,
    referee: &mut dyn Referee,
) -> Flow<f64> {
    let mut spread = if let Manner::Wary(spread) = manner { spread } else { 1.0 };
    loop {
        referee.begin_iteration()?;
        referee.tally().factorizations += 1;
        let Some(mut point) = start::start(system, factorizer, spread) else {
            return Flow::Continue(0.0);
        };
        // A program recovers from a small start, as each party moves on its own.
        let may_outgrow = manner == Manner::Bold && !point.steps_apart && spread < 1e5;
        let room = if may_outgrow {
            OUTGROWN * point.mu().sqrt().max(max_abs(point.x.iter().copied()))
        } else {
            f64::INFINITY
        };
        point.steps_apart &= manner == Manner::Bold;
        let flow = run(&mut point, &mut Equations::new(system.m, factorizer), room, referee);
        if flow.is_continue() || !referee.has_answer() {
            referee.offer(&point.x, FinishedBy::Interior)?;
        }
        match flow? {
            Some(remaining) => return Flow::Continue(remaining),
            None => spread *= 100.0,
        }
    }
}

/// Returns the share of the infeasibility that is left, or `None` if x has outgrown `room` early on.
fn run(
    point: &mut Point<'_>,
    equations: &mut Equations<'_>,
    room: f64,
    referee: &mut dyn Referee,
) -> Flow<Option<f64>> {
    let first_mu = point.mu();
    let stride =
        |step: Step, mu: f64, length: f64| Stride { step, theta: (mu / first_mu).sqrt(), length };
    referee.show(stride(Step::Start, first_mu, 0.0), &point.x)?;
    let mut stepper = Stepper::default();
    let (mut places, mut tried, mut history) = (Vec::new(), Vec::new(), Vec::new());
    // The share of the first infeasibility that is left.
    let (mut remaining, mut mu) = (1.0_f64, first_mu);
    let (mut next_finish, mut pause, mut sharpening) = (1, 2, 0);
    for iteration in 0..MAX_ITERATIONS {
        referee.begin_iteration()?;
        if !equations.factor(point, mu, referee.tally()) {
            break;
        }
        stepper.predict(point, equations);
        let newton = &stepper.newton;
        let mut is_settled = false;
        if remaining < 0.1 || point.sides.is_empty() {
            let previous = std::mem::replace(&mut places, point.places(newton));
            let changes = places.iter().zip(&previous).filter(|(new, old)| new != old).count();
            is_settled = !previous.is_empty()
                && changes <= places.len() / 200
                && newton.shortest_reach() > 0.5;
            if point.shortfall(newton) < NEARLY_COMPLEMENTARY {
                referee.offer(&point.newton_point(newton, &places), FinishedBy::Interior)?;
            }
        }

        let share = stepper.correct(point, equations, mu);
        let caution = 1.0 - remaining.clamp(1e-4, 0.01);
        let lengths = stepper.step.reach.map(|reach| (reach * caution).min(1.0));
        let length = lengths[0].min(lengths[1]);
        if !(length > 0.0 && max_abs(stepper.step.x.iter().copied()).is_finite()) {
            break;
        }
        point.advance(&stepper.step, lengths);
        (mu, remaining) = (point.mu(), remaining * (1.0 - length * share));
        referee.show(stride(Step::Interior, mu, length), &point.x)?;

        let is_ripe = (is_settled && remaining < 1e-3) || remaining < 1e-14;
        if is_ripe && iteration >= next_finish && places != tried {
            let factorizer = &mut *equations.factorizer;
            let mut finish = ActiveSet { system: point.system, factorizer, weights: None };
            finish.run(point.x.clone(), places.clone(), FINISH, referee)?;
            (tried, next_finish, pause) = (places.clone(), iteration + pause, pause + 1);
        }

        history.push(remaining);
        sharpening += usize::from(referee.has_answer());
        let is_stalled = iteration >= STALL && remaining > 0.5 * history[iteration - STALL];
        let size = max_abs(point.x.iter().copied());
        if (size > room && remaining > 0.2) || (size > 0.1 * room && is_stalled && remaining > 1e-3)
        {
            return Flow::Continue(None);
        }
        if is_stalled || size > 1e16 || sharpening > SHARPENING || remaining < 1e-30 {
            break;
        }
    }
    Flow::Continue(Some(remaining))
}

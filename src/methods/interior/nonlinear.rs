//! The same steps on a nonlinear f, which is linearized anew for each of them.
//!
//! That takes one factorization for a Jacobian, where Newton's method may take many pivots.
//! It also keeps away from the bounds, where models have their poles.

use super::equations::Equations;
use super::point::{Direction, Point, Side};
use super::stepper::Stepper;
use crate::linalg::{Factorizer, Map, System, multiply};
use crate::number::norm;
use crate::problem::Bounds;
use crate::run::{FinishedBy, Flow, Monitor, Progress, Step};

/// The start lies this far from the bounds, in the problem's scale. Nearer, the first steps are short.
const PUSH: f64 = 1.0;

/// μ may fall to this share of the infeasibility, each relative to its start. If it ran further ahead,
/// the iterates would jam at a bound while f is still wrong.
const LEAD: f64 = 0.1;

/// The range of the share of μ that a step keeps, after a step that curvature has cut back.
const CENTRING: (f64, f64) = (0.3, 0.9);

/// A step stops short of the boundary by the merit, within this range.
const CLEARANCE: (f64, f64) = (1e-4, 0.05);

/// A dual takes up its row's infeasibility if that is below this share of it.
const ABSORBED: f64 = 0.5;

/// A step must improve on the worst of this many iterates.
const MEMORY: usize = 10;

/// No product starts at more than this many times the usual one, or it would set μ for all.
const LARGEST_PRODUCT: f64 = 100.0;

/// The run has stalled when this many steps have not halved the merit.
const STALL: usize = 12;

const HALVINGS: i32 = 12;

/// Newton's point is worth offering once it is this near to complementary.
const NEARLY_COMPLEMENTARY: f64 = 1e-7;

/// Below this merit, the steps have nothing left to remove.
const LEAST_MERIT: f64 = 1e-20;

struct State {
    x: Vec<f64>,
    f: Vec<f64>,
    sides: Vec<Side>,
    mu: f64,
    /// The norm of f less the duals.
    infeasibility: f64,
}

/// Follows the path of a scaled problem, from near `from`.
pub(crate) fn follow_map(
    map: &dyn Map,
    factorizer: &mut Factorizer,
    from: &[f64],
    monitor: &mut dyn Monitor,
) -> Flow {
    let Some(mut state) = State::first(map, from) else { return Flow::Continue(()) };
    let flow = run(map, factorizer, &mut state, monitor);
    if !monitor.has_answer() {
        monitor.offer(&state.x, FinishedBy::Interior)?;
    }
    flow
}

fn run(
    map: &dyn Map,
    factorizer: &mut Factorizer,
    state: &mut State,
    monitor: &mut dyn Monitor,
) -> Flow {
    let duals: Vec<f64> = state.sides.iter().map(|side| side.dual).collect();
    let (first_mu, unit) = (state.mu, state.infeasibility.max(norm(53, &duals)));
    let merit = |state: &State| state.infeasibility / unit + state.mu / first_mu;
    let (mut stepper, mut merits, mut was_cut) = (Stepper::default(), vec![merit(state)], false);
    loop {
        monitor.begin_iteration()?;
        let Some(m) = map.jacobian(&state.x) else { break };
        let d: Vec<f64> =
            state.f.iter().zip(multiply(&m, &state.x)).map(|(f, mx)| f - mx).collect();
        let (system, are_dual) = (System::new(&m, &d, map.bounds()), vec![false; d.len()]);
        let mut point = Point::new(system, state.x.clone(), are_dual, state.sides.clone());
        factorizer.renew();
        let equations = &mut Equations::new(&m, factorizer);
        if !equations.factor(&mut point, state.mu, monitor.limits()) {
            break;
        }
        stepper.predict(&point, equations);
        if point.shortfall(&stepper.newton, NEARLY_COMPLEMENTARY).is_some() {
            let x = point.newton_point(&stepper.newton, &point.places(&stepper.newton));
            monitor.offer(&x, FinishedBy::Interior)?;
        }
        let lagging = LEAD * (state.infeasibility / unit) / (state.mu / first_mu);
        let least = lagging.clamp(if was_cut { CENTRING.0 } else { 0.0 }, CENTRING.1);
        let sigma = stepper.sigma(&point, state.mu).max(least);
        // Curvature adds to the infeasibility, so each step aims to remove all of it.
        stepper.steer(&point, equations, sigma * state.mu, 1.0);
        let clearance = merit(state).clamp(CLEARANCE.0, CLEARANCE.1);
        let longest = (stepper.step.shortest_reach() * (1.0 - clearance)).min(1.0);
        let limit = merits.iter().rev().take(MEMORY).fold(0.0, |a, &b| b.max(a));
        let next = (0..HALVINGS).map(|k| longest * 0.5_f64.powi(k)).find_map(|length| {
            monitor.limits().count_calls(1);
            let next = state.after(map, &stepper.step, length)?;
            (merit(&next) < limit).then_some((next, length))
        });
        let Some((next, length)) = next else { break };
        (*state, was_cut) = (next, length < longest);
        let theta = (state.mu / first_mu).sqrt();
        monitor.show(Progress { step: Step::Interior, theta, length }, &state.x)?;
        let now = merit(state);
        if now < LEAST_MERIT || merits.iter().rev().nth(STALL).is_some_and(|then| now > 0.5 * then)
        {
            break;
        }
        merits.push(now);
    }
    Flow::Continue(())
}

impl State {
    fn first(map: &dyn Map, from: &[f64]) -> Option<Self> {
        let bounds = map.bounds();
        let inside = |i: usize| {
            let push = PUSH.min((bounds.upper[i] - bounds.lower[i]) / 4.0);
            from[i].max(bounds.lower[i] + push).min(bounds.upper[i] - push)
        };
        let x: Vec<f64> = (0..from.len()).map(inside).collect();
        let f = map.evaluate(&x)?;
        let mut sides = Vec::new();
        for index in (0..x.len()).filter(|&i| !bounds.is_fixed(i)) {
            for (sign, bound) in bounds.finite_ends(index) {
                let gap = sign * (x[index] - bound);
                sides.push(Side { index, is_dual: false, sign, bound, gap, dual: 0.0 });
            }
        }
        let product = |side: &Side| side.gap.min(x[side.index].abs() + PUSH) * f[side.index].abs();
        let mu = sides.iter().map(product).sum::<f64>() / sides.len() as f64;
        for side in &mut sides {
            let central = mu / side.gap;
            side.dual = (side.sign * f[side.index]).min(LARGEST_PRODUCT * central).max(central);
        }
        Some(Self::new(bounds, x, f, sides)).filter(|state| state.mu.is_normal())
    }

    fn after(&self, map: &dyn Map, step: &Direction, length: f64) -> Option<Self> {
        let x: Vec<f64> = self.x.iter().zip(&step.x).map(|(x, dx)| x + length * dx).collect();
        let moved = |(side, (d_gap, d_dual)): (&Side, (&f64, &f64))| Side {
            gap: side.gap + length * d_gap,
            dual: side.dual + length * d_dual,
            ..*side
        };
        let (sides, f) = (
            self.sides.iter().zip(step.gap.iter().zip(&step.dual)).map(moved).collect(),
            map.evaluate(&x)?,
        );
        Some(Self::new(map.bounds(), x, f, sides))
    }

    /// A dual takes up what it can of its row's infeasibility, so that the curvature of a row that
    /// will be slack cuts no step short.
    fn new(bounds: &Bounds, x: Vec<f64>, f: Vec<f64>, mut sides: Vec<Side>) -> Self {
        let mut rest: Vec<f64> =
            (0..f.len()).map(|i| if bounds.is_fixed(i) { 0.0 } else { f[i] }).collect();
        sides.iter().for_each(|side| rest[side.index] -= side.sign * side.dual);
        for side in &mut sides {
            if rest[side.index].abs() < ABSORBED * side.dual {
                side.dual += side.sign * std::mem::take(&mut rest[side.index]);
            }
        }
        let mu = sides.iter().map(|side| side.gap * side.dual).sum::<f64>() / sides.len() as f64;
        Self { x, f, sides, mu, infeasibility: norm(53, &rest) }
    }
}

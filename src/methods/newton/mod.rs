//! Newton's method for a nonlinear problem, after Josephy and PATH. Each step solves the linearized
//! problem, and so stays within the bounds.

mod linearized;
mod point;

use std::cell::RefCell;

pub(crate) use linearized::Linearized;
use linearized::Target;
use point::Point;

use crate::face::Place;
use crate::linalg::{BasisLu, Map, multiply};
use crate::number::{max_abs, norm};
use crate::problem::Matrix;
use crate::run::{FinishedBy, Flow, Monitor, Progress, Step};

/// The proximal term is a multiple of the merit (Billups and Ferris). That multiple starts here, rises
/// by this factor while the steps are poor, and ends here.
const DAMPING: (f64, f64, f64) = (1e-4, 30.0, 1e3);

/// After a full step it falls by this factor, and below this it is dropped.
const RELIEF: (f64, f64) = (10.0, 1e-6);

/// Below this merit a step should leave at most this share of it. If not, the Jacobian is likely singular
/// at the solution, and only a damped step converges fast (Yamashita and Fukushima).
const NEAR: f64 = 1e-3;
const GAIN: f64 = 0.7;

/// No smaller diagonal than this outweighs the rounding of a singular Jacobian.
const LEAST_SHIFT: f64 = 1e-11;

/// With a larger diagonal, a step is lost in rounding.
const MAX_SHIFT: f64 = 1e16;

/// A step that is cut back further than this is hardly worth taking.
const SHORT: f64 = 1e-2;

/// A search gives up when this many steps have not improved on its best by a tenth.
const PATIENCE: usize = 10;

const HALVINGS: i32 = 30;

/// Where f is undefined on a bound, as at a price of 0, a step leaves this share of the way there.
const CLEARANCE: f64 = 0.1;

/// A step has leapt onto a plateau if it leaves a row less than this share of its slope.
const FADED: f64 = 1e-4;

/// With a smaller merit, or after a smaller step, the next point may be the answer.
const CLOSE: f64 = 1e-7;

/// A smaller step is within the accuracy of any answer.
const TINY: f64 = 1e-10;

/// How far the merit may rise on the way, which lets the steps follow a curved valley.
#[derive(Clone, Copy)]
pub(crate) struct Leeway {
    /// A step must improve on the worst of this many iterates.
    pub(crate) memory: usize,
    /// The start counts as having this many times its merit.
    pub(crate) rise: f64,
}

pub(crate) struct Newton<'a> {
    map: &'a dyn Map,
    monitor: &'a mut dyn Monitor,
    factors: RefCell<BasisLu<f64>>,
    /// Those of the last target, which are the guess for the next.
    places: Option<Vec<Place>>,
    damping: f64,
    best: Option<Point>,
}

/// A point that the line search has accepted, and the share of the step that it is.
type Reached = (Point, f64);

impl<'a> Newton<'a> {
    pub(crate) fn new(map: &'a dyn Map, threads: usize, monitor: &'a mut dyn Monitor) -> Self {
        let factors = BasisLu::new(map.bounds().lower.len(), 0.0, threads).into();
        Self { map, monitor, factors, places: None, damping: 0.0, best: None }
    }

    /// Steps that are cut back until they lower the merit.
    pub(crate) fn search(mut self, from: &[f64], leeway: Leeway) -> Flow {
        let flow = self.descend(from, leeway);
        self.conclude(flow)
    }

    /// Implicit steps of the flow x′ = −f(x), as long as the linearization allows. They need not lower
    /// the merit, and so can leave a local minimum of it.
    pub(crate) fn drift(mut self, from: &[f64]) -> Flow {
        let flow = self.follow_flow(from);
        self.conclude(flow)
    }

    /// Full steps, while the Jacobian has no positive entry off its diagonal and x moves one way. On a
    /// Bellman equation they are policy iteration, which converges however far the merit rises.
    pub(crate) fn iterate_policies(mut self, from: &[f64]) -> Flow {
        let flow = self.step_one_way(from);
        self.conclude(flow)
    }

    fn conclude(self, flow: Flow) -> Flow {
        match self.best.filter(|_| !self.monitor.has_answer()) {
            Some(best) => self.monitor.offer(&best.x, FinishedBy::Linearization),
            None => flow,
        }
    }

    fn descend(&mut self, from: &[f64], leeway: Leeway) -> Flow {
        let Some(mut here) = self.point(from) else { return Flow::Continue(()) };
        let (mut merits, mut jacobian) =
            (vec![leeway.rise * here.merit], self.map.jacobian(&here.x));
        let (mut lowest, mut idle) = (here.merit, 0);
        while let Some(slopes) = jacobian.take().filter(|_| idle < PATIENCE) {
            self.monitor.begin_iteration()?;
            let worst = max_abs(merits.iter().rev().take(leeway.memory).copied());
            let Some((mut next, length)) = self.step(&here, &slopes, worst)? else { break };
            let moved = |(to, x): (&f64, &f64)| (to - x) / (1.0 + x.abs());
            let moved = max_abs(next.x.iter().zip(&here.x).map(moved));
            self.show(&next, length, moved <= CLOSE)?;
            if moved <= TINY && next.merit >= 0.1 * here.merit {
                break;
            }
            (next, jacobian) = self.off_plateau(&here, &slopes, next);
            (lowest, idle) =
                if next.merit < 0.9 * lowest { (next.merit, 0) } else { (lowest, idle + 1) };
            merits.push(next.merit);
            here = next;
        }
        Flow::Continue(())
    }

    /// The point `next` with its Jacobian, or one nearer to `here` if a row has faded on the way.
    fn off_plateau(
        &mut self,
        here: &Point,
        slopes: &Matrix,
        mut next: Point,
    ) -> (Point, Option<Matrix>) {
        let mut jacobian = self.map.jacobian(&next.x);
        for _ in 0..HALVINGS {
            let has_faded =
                jacobian.as_ref().is_some_and(|after| self.has_faded(slopes, after, &next));
            let back = has_faded.then(|| self.point(&here.towards(&next.x, 0.5)));
            let Some(back) = back.flatten() else { break };
            (jacobian, self.places, self.best) =
                (self.map.jacobian(&back.x), None, Some(back.clone()));
            next = back;
        }
        (next, jacobian)
    }

    /// Newton's step, or a damped one if that is poor. Its merit is below `limit`.
    fn step(&mut self, here: &Point, jacobian: &Matrix, limit: f64) -> Flow<Option<Reached>> {
        let mut chosen: Option<(Reached, Vec<Place>, f64)> = None;
        // Whether less damping has given no step at all.
        let mut is_needed = false;
        while self.damping <= DAMPING.2 {
            let shift = self.damping * here.merit.min(1.0);
            let shift = if self.damping > 0.0 { shift.max(LEAST_SHIFT) } else { 0.0 };
            let (target, mut known) = self.target(here, jacobian, shift, 0.5 * here.merit)?;
            is_needed |= target.is_none();
            let reached = target.and_then(|Target { x, places }| {
                Some((self.cut_back(here, &x, known.take(), limit)?, places, self.damping))
            });
            if let Some(new) = reached {
                let ((point, length), ..) = &new;
                let is_far_and_long = here.merit > NEAR && *length >= 0.5;
                let is_good =
                    *length >= SHORT && (point.merit < GAIN * here.merit || is_far_and_long);
                if chosen.as_ref().is_none_or(|old| point.merit < old.0.0.merit) {
                    chosen = Some(new);
                } else if chosen.as_ref().is_some_and(|old| old.0.1 >= SHORT) {
                    break;
                }
                if is_good {
                    break;
                }
            }
            self.damping = (self.damping * DAMPING.1).max(DAMPING.0);
        }
        let Some((reached, places, damping)) = chosen else { return Flow::Continue(None) };
        self.damping = damping;
        if reached.1 >= 1.0 && !is_needed {
            self.damping = Some(damping / RELIEF.0).filter(|&it| it >= RELIEF.1).unwrap_or(0.0);
        }
        self.places = Some(places);
        Flow::Continue(Some(self.stretch(here, reached)))
    }

    fn step_one_way(&mut self, from: &[f64]) -> Flow {
        let Some(mut here) = self.point(from) else { return Flow::Continue(()) };
        // A change of policy may spread by just one state in a step.
        for step in 0..from.len() + PATIENCE {
            let Some(jacobian) = self.map.jacobian(&here.x).filter(is_z_matrix) else { break };
            self.monitor.begin_iteration()?;
            let Some(target) = self.target(&here, &jacobian, 0.0, 0.0)?.0 else { break };
            let Some(next) = self.point(&target.x) else { break };
            let [up, down] = [1.0, -1.0].map(|sign| {
                max_abs(next.x.iter().zip(&here.x).map(|(to, x)| (sign * (to - x)).max(0.0)))
            });
            self.show(&next, 1.0, false)?;
            // The first step only brings x to one side of the solution.
            if step > 0 && up.min(down) >= CLOSE * up.max(down) {
                break;
            }
            (here, self.places) = (next, Some(target.places));
        }
        Flow::Continue(())
    }

    fn follow_flow(&mut self, from: &[f64]) -> Flow {
        let Some(mut here) = self.point(from) else { return Flow::Continue(()) };
        let mut shift = 1.0;
        while shift < MAX_SHIFT {
            self.monitor.begin_iteration()?;
            let Some(jacobian) = self.map.jacobian(&here.x) else { break };
            let target = self.target(&here, &jacobian, shift, 0.0)?.0;
            let next = target.and_then(|target| self.point(&target.x));
            match next.filter(|next| is_faithful(&here, next, &jacobian, shift)) {
                Some(next) if next.x == here.x => break,
                Some(next) => {
                    self.show(&next, 1.0, false)?;
                    (here, shift) = (next, shift / 3.0);
                }
                None => shift *= 4.0,
            }
        }
        // The end of the flow, and not its lowest merit, is where to go on from.
        self.best = Some(here);
        Flow::Continue(())
    }

    fn point(&self, x: &[f64]) -> Option<Point> {
        Point::at(self.map, x, self.monitor.limits())
    }

    fn show(&mut self, point: &Point, length: f64, has_settled: bool) -> Flow {
        if self.best.as_ref().is_none_or(|best| point.merit < best.merit) {
            self.best = Some(point.clone());
        }
        self.monitor
            .show(Progress { length, ..Progress::off_path(Step::Linearization) }, &point.x)?;
        if has_settled || point.merit <= CLOSE {
            self.monitor.offer(&point.x, FinishedBy::Linearization)?;
        }
        Flow::Continue(())
    }

    /// The solution of the linearized problem, or a point on the way whose merit is `enough`. With it
    /// comes the last point that was evaluated.
    fn target(
        &self,
        here: &Point,
        jacobian: &Matrix,
        shift: f64,
        enough: f64,
    ) -> Flow<(Option<Target>, Option<Point>)> {
        let (bounds, limits) = (self.map.bounds(), self.monitor.limits());
        let problem =
            Linearized { bounds, x: &here.x, f: &here.f, jacobian, factors: &self.factors, limits };
        let (places, mut known) = (self.places.clone().unwrap_or_else(|| problem.places()), None);
        let target = problem.solve(places, shift, &mut |x| {
            known = (enough > 0.0).then(|| self.point(x)).flatten();
            known.as_ref().is_some_and(|point| point.merit < enough)
        })?;
        Flow::Continue((target, known))
    }

    /// The first point on the way back from `target` whose merit is below `limit`.
    fn cut_back(
        &self,
        here: &Point,
        target: &[f64],
        known: Option<Point>,
        limit: f64,
    ) -> Option<Reached> {
        let is_lower = |(point, length): &Reached| {
            point.merit < (1.0 - 1e-4 * length) * limit && point.x != here.x
        };
        let off_bounds = || {
            let (bounds, near) = (self.map.bounds(), here.towards(target, 1.0 - CLEARANCE));
            let entry = |i: usize| if bounds.is_inside(i, target[i]) { target[i] } else { near[i] };
            let x: Vec<f64> = (0..near.len()).map(entry).collect();
            (x != target).then(|| self.point(&x))?
        };
        let whole = known.filter(|it| it.x == target).or_else(|| self.point(target));
        whole.or_else(off_bounds).map(|point| (point, 1.0)).filter(is_lower).or_else(|| {
            (1..HALVINGS).map(|k| 0.5_f64.powi(k)).find_map(|length| {
                Some((self.point(&here.towards(target, length))?, length)).filter(is_lower)
            })
        })
    }

    /// Doubles a full step while that pays. Newton's steps are far too short down an exponential,
    /// or towards a multiple root.
    fn stretch(&self, here: &Point, (mut reached, mut length): Reached) -> Reached {
        let is_slow = reached.merit > 0.1 * here.merit && reached.merit < 0.5 * here.merit;
        while is_slow && (length == 1.0 || (length > 1.0 && reached.merit > 1.0)) {
            let further = self.point(&here.towards(&reached.x, 2.0));
            let Some(point) = further.filter(|it| it.merit < 0.5 * reached.merit) else { break };
            (reached, length) = (point, 2.0 * length);
        }
        (reached, length)
    }

    /// Whether a row that must vanish at `point` has all but lost its slope, from `before` to `after`.
    fn has_faded(&self, before: &Matrix, after: &Matrix, point: &Point) -> bool {
        let [before, after] = [before, after].map(|m| {
            let mut slopes = vec![0.0; m.nrows()];
            m.for_each_nonzero(|i, _, slope| slopes[i] += slope.abs());
            slopes
        });
        // On a plateau the row is as faint as its slope.
        let is_faint = |i: usize| after[i].max(point.f[i].abs()) < FADED * before[i].min(1.0);
        (0..after.len()).any(|i| is_faint(i) && self.map.bounds().is_inside(i, point.x[i]))
    }
}

fn is_z_matrix(m: &Matrix) -> bool {
    let mut is_z = true;
    m.for_each_nonzero(|i, j, entry| is_z &= i == j || entry < 0.0);
    is_z
}

/// Whether the error of the linearization is small beside the pull of `shift`, and the step goes
/// with the flow.
fn is_faithful(here: &Point, next: &Point, jacobian: &Matrix, shift: f64) -> bool {
    let step: Vec<f64> = next.x.iter().zip(&here.x).map(|(to, from)| to - from).collect();
    let change = multiply(jacobian, &step);
    let error: Vec<f64> = (0..step.len()).map(|i| next.f[i] - here.f[i] - change[i]).collect();
    let is_downhill = step.iter().zip(&here.f).map(|(step, f)| step * f).sum::<f64>() <= 0.0;
    let is_close = norm(53, &error) <= shift * norm(53, &step);
    (is_downhill && is_close) || next.merit < 0.5 * here.merit
}

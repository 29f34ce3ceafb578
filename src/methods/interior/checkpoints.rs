//! The decisions of an interior-point run: what is worth trying, and when to end.
//!
//! Infeasibility is measured as the share of the start's that is left. It falls as μ does.

use super::point::{Direction, Point};
use crate::face::Place;
use crate::number::max_abs;

const MAX_ITERATIONS: usize = 200;

/// The run has stalled when this many iterations have kept such a share of the infeasibility: the second
/// near feasibility, where a slow run usually recovers.
const STALL: usize = 12;
const STALLED: (f64, f64) = (0.5, 0.8);

/// A nearly feasible program whose x has grown by this factor meanwhile is on its way to large multipliers.
const TRAVEL: f64 = 10.0;

/// The iterations allowed for improving on an answer that only just meets the tolerance.
const FINISHING_STEPS: usize = 4;

/// With more infeasibility than this, Newton's step says nothing of the active set.
const TELLING: f64 = 0.1;

/// Newton's point is worth offering once it is this near to complementary.
const NEARLY_COMPLEMENTARY: f64 = 1e-9;

/// A test that fails costs several steps, so the next point must be so much nearer, or down to rounding.
const NEARER: f64 = 0.1;
const ROUNDING: f64 = 1e-14;

/// The active set has settled if at most one place in this many has changed, and Newton's step can
/// go this far.
const SETTLED_ONE_IN: usize = 200;
const SETTLED_REACH: f64 = 0.5;

/// A crossover costs several factorizations. It is tried on a settled active set from the first
/// infeasibility, and on any from the second, where further steps are mostly rounding.
const CROSSOVER_FROM: f64 = 1e-3;
const CROSSOVER_ALWAYS_FROM: f64 = 1e-14;

/// A step stops short of the boundary by the infeasibility, within this range, so that the last
/// steps converge superlinearly.
const CLEARANCE: (f64, f64) = (1e-4, 0.01);

/// A program's infeasibility keeps only this much of the share that μ keeps, since a μ that gets ahead jams
/// the steps. Iterates grow along rays by the factor by which it leads, so that is bounded.
pub(super) const HASTE: f64 = 0.5;
const LEAD: f64 = 10.0;

/// A start is too small if x grows to this many times its size while this much infeasibility is left:
/// one pair for a run that goes on, and one for a run that has stalled.
const OUTGROWN: (f64, f64) = (30.0, 0.2);
const OUTGROWN_IN_STALL: (f64, f64) = (3.0, 1e-3);

/// A stall with more infeasibility than this suggests a solution beyond the start, or none.
const EARLY: f64 = 1e-4;

/// Beyond these, x has lost the data to rounding, and the steps have nothing left to remove.
const LARGEST_X: f64 = 1e16;
const LEAST_INFEASIBILITY: f64 = 1e-30;

/// How a run ended without an answer to stop it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum End {
    /// The start was too small.
    Outgrown,
    /// It never came near to feasibility, or had no start.
    Infeasible,
    /// It came so near that a larger start would not help.
    NearlyFeasible,
}

pub(super) struct Checkpoints {
    /// The size of the start, or infinity if x may grow as it likes.
    first_size: f64,
    infeasibility: f64,
    /// The infeasibility after each step, and the size of x before it.
    history: Vec<(f64, f64)>,
    places: Vec<Place>,
    is_settled: bool,
    worth_offering: f64,
    /// The largest entry of x, and at least 1.
    size: f64,
    /// The active set of the last crossover, the step at which the next may come, and the wait after that.
    tried: Vec<Place>,
    next_crossover: usize,
    pause: usize,
    steps_with_answer: usize,
}

impl Checkpoints {
    pub(super) fn new(start: &Point<'_>, may_outgrow: bool) -> Self {
        let size = start.mu().sqrt().max(max_abs(start.x.iter().copied()));
        Self {
            first_size: if may_outgrow { size } else { f64::INFINITY },
            infeasibility: 1.0,
            history: Vec::new(),
            places: Vec::new(),
            is_settled: false,
            worth_offering: NEARLY_COMPLEMENTARY,
            size: 1.0,
            tried: Vec::new(),
            next_crossover: 2,
            pause: 2,
            steps_with_answer: 0,
        }
    }

    /// Reads the active set off Newton's step, and returns its end if that may be a solution.
    pub(super) fn newton_point(
        &mut self,
        point: &Point<'_>,
        newton: &Direction,
    ) -> Option<Vec<f64>> {
        if self.infeasibility >= TELLING && point.sides.len() > 0 {
            return None;
        }
        let previous = std::mem::replace(&mut self.places, point.places(newton));
        let changes = self.places.iter().zip(&previous).filter(|(new, old)| new != old).count();
        self.is_settled = !previous.is_empty()
            && changes <= previous.len() / SETTLED_ONE_IN
            && newton.shortest_reach() > SETTLED_REACH;
        let shortfall = point.shortfall(newton, self.worth_offering.max(ROUNDING * self.size))?;
        self.worth_offering = self.worth_offering.min(NEARER * shortfall);
        Some(point.newton_point(newton, &self.places))
    }

    /// How fast the infeasibility is to fall beside μ, of which this share is `left`.
    pub(super) fn pace(&self, point: &Point<'_>, left: f64) -> f64 {
        if point.steps_apart && LEAD * self.infeasibility > left { HASTE } else { 1.0 }
    }

    /// The length of a step that would `reach` the boundary.
    pub(super) fn step_length(&self, reach: f64) -> f64 {
        (reach * (1.0 - self.infeasibility.clamp(CLEARANCE.0, CLEARANCE.1))).min(1.0)
    }

    /// Notes a step that removed `share` of the infeasibility.
    pub(super) fn record_step(&mut self, share: f64) {
        self.infeasibility *= 1.0 - share;
        self.history.push((self.infeasibility, self.size));
    }

    pub(super) fn active_set_to_try(&mut self) -> Option<Vec<Place>> {
        let threshold = if self.is_settled { CROSSOVER_FROM } else { CROSSOVER_ALWAYS_FROM };
        let is_due = self.infeasibility < threshold && self.history.len() >= self.next_crossover;
        (is_due && self.places != self.tried).then(|| {
            (self.next_crossover, self.pause) = (self.history.len() + self.pause, self.pause + 1);
            self.tried.clone_from(&self.places);
            self.places.clone()
        })
    }

    /// How the run ends after the step to `point`, if it does.
    pub(super) fn end(&mut self, point: &Point<'_>, has_answer: bool) -> Option<End> {
        let (left, size) = (self.infeasibility, max_abs(point.x.iter().copied()));
        self.size = size.max(1.0);
        let kept = if left < EARLY { STALLED.1 } else { STALLED.0 };
        let is_stalled = self.history.iter().rev().nth(STALL).is_some_and(|&(then, size_then)| {
            let is_on_its_way = point.steps_apart && left < EARLY && size > TRAVEL * size_then;
            left > kept * then && !is_on_its_way
        });
        let exceeds = |(growth, early): (f64, f64)| size > growth * self.first_size && left > early;
        if exceeds(OUTGROWN) || (is_stalled && exceeds(OUTGROWN_IN_STALL)) {
            return Some(End::Outgrown);
        }
        self.steps_with_answer += usize::from(has_answer);
        let is_over = is_stalled
            || size > LARGEST_X
            || left < LEAST_INFEASIBILITY
            || self.steps_with_answer > FINISHING_STEPS
            || self.history.len() >= MAX_ITERATIONS;
        is_over.then(|| self.stalled())
    }

    pub(super) fn stalled(&self) -> End {
        if self.infeasibility < EARLY { End::NearlyFeasible } else { End::Infeasible }
    }
}

//! The linearized problem of one Newton step: first on the guessed active set, and then by pivoting.

use std::cell::RefCell;

use crate::face::Place;
use crate::linalg::{BasisLu, System};
use crate::methods::lemke::PivotLimit;
use crate::methods::lemke::sparse::{SparseBasis, Start, Tolerances, on_bounds};
use crate::number::max_abs;
use crate::problem::{Bounds, Matrix};
use crate::run::{Flow, Limits};

const TOLERANCES: Tolerances = Tolerances { shift: 0.0, pivot: 1e-11, tie: 1e-13 };

/// A sign that is wrong by this share of the step does not slow Newton's method.
const NEGLIGIBLE: f64 = 1e-9;

/// With more wrong signs than this, changing them all at once is cheaper than a pivot for each.
const MANY: usize = 12;

/// A path may take this many pivots and as many again for each variable, and about a second.
const PIVOTS: usize = 100;
const PIVOT_WORK: usize = 1_000_000_000;

/// A path that fails still gives a step if it has left at most this share of the residual.
const PARTIAL: f64 = 0.7;

/// Up to this size, a path from the bounds costs less than a damped step.
const FROM_SCRATCH: usize = 300;

/// Where a step ends, within the bounds.
pub(crate) struct Target {
    pub(crate) x: Vec<f64>,
    pub(super) places: Vec<Place>,
}

pub(crate) struct Linearized<'a> {
    pub(crate) bounds: &'a Bounds,
    pub(crate) x: &'a [f64],
    pub(crate) f: &'a [f64],
    pub(crate) jacobian: &'a Matrix,
    pub(crate) factors: &'a RefCell<BasisLu<f64>>,
    pub(crate) limits: &'a Limits<'a>,
}

impl Linearized<'_> {
    /// The places of x itself, but that a variable leaves a bound which f pushes it off.
    pub(crate) fn places(&self) -> Vec<Place> {
        let place = |i: usize| match self.bounds.wrong_part(i, self.x[i], self.f[i]) {
            0.0 => Place::of(self.bounds, i, self.x[i]),
            _ => Place::Between,
        };
        (0..self.x.len()).map(place).collect()
    }

    /// The solution with `shift` added to the diagonal, from a guess at its `places`. Where that guess
    /// is wrong in many places, the step that it gives is taken if it `will_do`.
    pub(crate) fn solve(
        &self,
        mut places: Vec<Place>,
        shift: f64,
        will_do: &mut dyn FnMut(&[f64]) -> bool,
    ) -> Flow<Option<Target>> {
        // Solving for the step keeps all errors relative to what is left of f.
        let less_x = |side: &[f64]| side.iter().zip(self.x).map(|(bound, x)| bound - x).collect();
        let room = &Bounds { lower: less_x(&self.bounds.lower), upper: less_x(&self.bounds.upper) };
        let (system, tolerances) =
            (System::new(self.jacobian, self.f, room), Tolerances { shift, ..TOLERANCES });
        let limit = PivotLimit { pivots: PIVOTS + system.n(), work: PIVOT_WORK };
        let (factors, mut fewest) = (&mut *self.factors.borrow_mut(), usize::MAX);
        // The places before the last change of many. `fewest` is 0 once they have been gone back to.
        let (mut fallback, mut partial) = (None, None);
        loop {
            self.limits.poll()?;
            let Some(mut basis) =
                SparseBasis::new(system, places, tolerances, factors, self.limits)
            else {
                let Some(before) = fallback.take() else { break };
                (places, fewest) = (before, 0);
                continue;
            };
            let step = basis.x();
            let wrong = basis.wrong_signs(NEGLIGIBLE * max_abs(step.iter().copied()));
            places = basis.places.clone();
            wrong.iter().for_each(|&(i, place)| places[i] = place);
            let target = self.target(room, &step, places);
            if wrong.is_empty() || (wrong.len() > MANY && fewest > 0 && will_do(&target.x)) {
                return Flow::Continue(Some(target));
            }
            if wrong.len() > MANY && wrong.len() <= fewest / 4 * 3 {
                (fewest, places, fallback) = (wrong.len(), target.places, Some(basis.places));
            } else if let Some(before) = fallback.take().filter(|_| wrong.len() > 2 * fewest) {
                (places, fewest) = (before, 0);
            } else if basis.follow(Start::Origin, limit)? {
                return Flow::Continue(Some(self.target(room, &basis.x(), basis.places)));
            } else {
                let (step, left) = basis.nearest();
                let places = (0..step.len()).map(|i| Place::of(room, i, step[i])).collect();
                partial = (left <= PARTIAL).then(|| self.target(room, step, places));
                break;
            }
        }
        if system.n() > FROM_SCRATCH {
            return Flow::Continue(partial);
        }
        let basis = SparseBasis::new(system, on_bounds(system), tolerances, factors, self.limits);
        let Some(mut basis) = basis else { return Flow::Continue(partial) };
        let has_ended = basis.follow(Start::Ray, limit)?;
        Flow::Continue(has_ended.then(|| self.target(room, &basis.x(), basis.places)).or(partial))
    }

    fn target(&self, room: &Bounds, step: &[f64], places: Vec<Place>) -> Target {
        let arrive = |(i, &step): (usize, &f64)| {
            let x = Place::of(room, i, step).snap(self.bounds, i, self.x[i] + step);
            self.bounds.clamp(i, x)
        };
        Target { x: step.iter().enumerate().map(arrive).collect(), places }
    }
}

//! An interior point, and the directions in which it can move.

use crate::face::Place;
use crate::linalg::System;
use crate::number::max_abs;

/// A number for the primal unknowns, and one for the dual ones.
///
/// In a linear or quadratic program, the multipliers are dual. A variable's gaps are of its own kind,
/// and their duals of the other. Elsewhere all variables are primal.
pub(super) type PrimalDual = [f64; 2];

/// One finite bound: gap = sign (x − bound) in the limit, and gap × dual = μ.
#[derive(Clone, Copy)]
pub(crate) struct Side {
    pub(crate) index: usize,
    pub(super) is_dual: bool,
    pub(crate) sign: f64,
    pub(crate) bound: f64,
    pub(crate) gap: f64,
    pub(crate) dual: f64,
}

/// What every direction from one point needs of a side.
#[derive(Clone, Copy)]
struct Linearized {
    offset: f64,
    by_gap: f64,
    by_dual: f64,
}

#[derive(Clone, Default)]
pub(super) struct Direction {
    pub(super) x: Vec<f64>,
    /// The changes in each side's gap and dual.
    pub(super) sides: Vec<(f64, f64)>,
    /// The longest steps that keep them all positive.
    pub(super) reach: PrimalDual,
}

impl Direction {
    pub(super) fn shortest_reach(&self) -> f64 {
        self.reach[0].min(self.reach[1])
    }
}

pub(super) struct Point<'a> {
    pub(super) system: System<'a>,
    pub(super) x: Vec<f64>,
    pub(super) are_dual: Vec<bool>,
    pub(super) sides: Vec<Side>,
    /// Whether the primal and the dual step have lengths of their own.
    pub(super) steps_apart: bool,
    /// Mx + d less the duals.
    pub(super) infeasibility: Vec<f64>,
    linearized: Vec<Linearized>,
}

impl<'a> Point<'a> {
    pub(super) fn new(
        system: System<'a>,
        x: Vec<f64>,
        are_dual: Vec<bool>,
        sides: Vec<Side>,
    ) -> Self {
        let steps_apart = are_dual.contains(&true);
        let (infeasibility, linearized) = (Vec::new(), Vec::new());
        Self { system, x, are_dual, sides, steps_apart, infeasibility, linearized }
    }

    pub(super) fn mu(&self) -> f64 {
        let sum: f64 = self.sides.iter().map(|side| side.gap * side.dual).sum();
        if self.sides.is_empty() { 1.0 } else { sum / self.sides.len() as f64 }
    }

    pub(super) fn products_after<'b>(
        &'b self,
        direction: &'b Direction,
        lengths: PrimalDual,
    ) -> impl Iterator<Item = f64> + 'b {
        self.sides.iter().zip(&direction.sides).map(move |(side, (d_gap, d_dual))| {
            (side.gap + lengths[usize::from(side.is_dual)] * d_gap)
                * (side.dual + lengths[usize::from(!side.is_dual)] * d_dual)
        })
    }

    pub(super) fn mu_after(&self, direction: &Direction, lengths: PrimalDual) -> f64 {
        self.products_after(direction, lengths).sum::<f64>() / self.sides.len().max(1) as f64
    }

    /// The norms of the primal and of the dual variables.
    pub(super) fn sizes(&self) -> PrimalDual {
        let (mut own, mut other) = (0.0, 0.0);
        for (x, &is_dual) in self.x.iter().zip(&self.are_dual) {
            own += if is_dual { 0.0 } else { x * x };
            other += if is_dual { x * x } else { 0.0 };
        }
        [own, other].map(f64::sqrt)
    }

    /// Prepares for directions from here, and puts dual / gap into `barrier`.
    pub(super) fn linearize(&mut self, barrier: &mut Vec<f64>) {
        let Self { system, x, sides, infeasibility, linearized, .. } = self;
        infeasibility.clear();
        infeasibility.extend_from_slice(system.d);
        system.columns().add_product(x, infeasibility);
        barrier.clear();
        barrier.resize(x.len(), 0.0);
        for i in (0..x.len()).filter(|&i| system.bounds.is_fixed(i)) {
            (barrier[i], infeasibility[i]) = (f64::INFINITY, 0.0);
        }
        linearized.clear();
        linearized.extend(sides.iter().map(|side| {
            let by_gap = 1.0 / side.gap;
            infeasibility[side.index] -= side.sign * side.dual;
            barrier[side.index] += side.dual * by_gap;
            let offset = side.sign * (x[side.index] - side.bound) - side.gap;
            Linearized { offset, by_gap, by_dual: 1.0 / side.dual }
        }));
    }

    /// The Newton direction that removes `share` of the infeasibility and changes each product by
    /// its target.
    pub(super) fn aim(
        &self,
        solve: impl FnOnce(&mut [f64]),
        share: f64,
        targets: &[f64],
        direction: &mut Direction,
    ) {
        let sides = || self.sides.iter().zip(&self.linearized).zip(targets);
        direction.x.clear();
        direction.x.extend(self.infeasibility.iter().map(|entry| -share * entry));
        for ((side, line), target) in sides() {
            direction.x[side.index] +=
                side.sign * (target - side.dual * share * line.offset) * line.by_gap;
        }
        solve(&mut direction.x);
        let (mut primal, mut dual, dx) = (0.0, 0.0, &direction.x[..]);
        let larger = |most: f64, fall: f64| if fall > most { fall } else { most };
        direction.sides.resize(self.sides.len(), (0.0, 0.0));
        for (((side, line), target), change) in sides().zip(&mut direction.sides) {
            let d_gap = side.sign * dx[side.index] + share * line.offset;
            let d_dual = (target - side.dual * d_gap) * line.by_gap;
            let (own, other) = (-d_gap * line.by_gap, -d_dual * line.by_dual);
            let falls = if side.is_dual { [other, own] } else { [own, other] };
            (primal, dual) = (larger(primal, falls[0]), larger(dual, falls[1]));
            *change = (d_gap, d_dual);
        }
        direction.reach = [primal, dual].map(f64::recip);
        if !self.steps_apart {
            direction.reach = [direction.shortest_reach(); 2];
        }
    }

    pub(super) fn advance(&mut self, direction: &Direction, lengths: PrimalDual) {
        for ((x, dx), &is_dual) in self.x.iter_mut().zip(&direction.x).zip(&self.are_dual) {
            *x += lengths[usize::from(is_dual)] * dx;
        }
        for (side, (d_gap, d_dual)) in self.sides.iter_mut().zip(&direction.sides) {
            side.gap += lengths[usize::from(side.is_dual)] * d_gap;
            side.dual += lengths[usize::from(!side.is_dual)] * d_dual;
        }
    }

    /// A bound is taken as active if Newton's step shrinks its gap by a larger factor than its dual.
    pub(super) fn places(&self, newton: &Direction) -> Vec<Place> {
        let place = |i: usize| {
            if self.system.bounds.is_fixed(i) { Place::Lower } else { Place::Between }
        };
        let mut places: Vec<Place> = (0..self.x.len()).map(place).collect();
        for (side, (d_gap, d_dual)) in self.sides.iter().zip(&newton.sides) {
            if d_gap * side.dual < d_dual * side.gap {
                places[side.index] = if side.sign > 0.0 { Place::Lower } else { Place::Upper };
            }
        }
        places
    }

    /// The most that is left, after Newton's step, of a gap or dual that should vanish.
    pub(super) fn shortfall(&self, newton: &Direction) -> f64 {
        max_abs(self.sides.iter().zip(&newton.sides).map(|(side, (d_gap, d_dual))| {
            let is_active = d_gap * side.dual < d_dual * side.gap;
            if is_active { side.gap + d_gap } else { side.dual + d_dual }
        }))
    }

    /// The end of Newton's step, with each variable in its place.
    pub(super) fn newton_point(&self, newton: &Direction, places: &[Place]) -> Vec<f64> {
        let end = |i: usize| places[i].snap(self.system.bounds, i, self.x[i] + newton.x[i]);
        (0..self.x.len()).map(end).collect()
    }
}

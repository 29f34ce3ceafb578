//! The steps one at a time, for a caller that has its own start and its own reason to stop.

use super::equations::Equations;
use super::point::{Point, Side};
use super::stepper::Stepper;
use crate::linalg::{Factorizer, System};
use crate::number::max_abs;
use crate::run::Limits;

pub(crate) struct Iterates<'a> {
    point: Point<'a>,
    equations: Equations<'a>,
    stepper: Stepper,
    /// The share of the start's infeasibility that is left.
    pub(crate) infeasibility: f64,
}

impl<'a> Iterates<'a> {
    /// Starts at `x` with every product at `mu`, and with the `gap` of each variable and finite bound.
    /// The factors are pivoted, and `shifts` is their proximal term.
    pub(crate) fn new(
        system: System<'a>,
        factorizer: &'a mut Factorizer,
        shifts: &'a [f64],
        (x, mu): (Vec<f64>, f64),
        gap: impl Fn(usize, f64) -> f64,
    ) -> Self {
        let mut sides = Vec::new();
        for index in 0..x.len() {
            for (sign, bound) in system.bounds.finite_ends(index) {
                let gap = gap(index, bound);
                sides.push(Side { index, is_dual: false, sign, bound, gap, dual: mu / gap });
            }
        }
        Self {
            point: Point::new(system, x, vec![false; system.n()], sides),
            equations: Equations::new(system.m, factorizer).with_fixed_shifts(shifts),
            stepper: Stepper::default(),
            infeasibility: 1.0,
        }
    }

    /// Goes at most `share` of the way to the boundary. `None` if no step could be taken.
    pub(crate) fn step(&mut self, share: f64, limits: &Limits<'_>) -> Option<()> {
        let Self { point, equations, stepper, infeasibility } = self;
        let mu = point.mu();
        (limits.poll().is_continue() && equations.factor(point, mu, limits)).then_some(())?;
        stepper.predict(point, equations);
        let removed = stepper.correct(point, equations, (mu, 1.0));
        let length = (share * stepper.step.shortest_reach()).min(1.0);
        (length > 0.0 && max_abs(stepper.step.x.iter().copied()).is_finite()).then(|| {
            point.advance(&stepper.step, [length; 2]);
            *infeasibility *= 1.0 - length * removed;
        })
    }

    pub(crate) fn x(&self) -> &[f64] {
        &self.point.x
    }

    pub(crate) fn sides(&self) -> impl Iterator<Item = Side> {
        (0..self.point.sides.len()).map(|k| self.point.sides.get(k))
    }
}

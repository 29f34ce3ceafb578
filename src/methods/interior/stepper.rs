//! Mehrotra's and Gondzio's correctors, which turn Newton's direction into one that goes further.

use super::equations::Equations;
use super::point::{Direction, Point};

/// Gondzio's correctors for each factorization, and the range of products, over μ, that they aim for.
const CORRECTORS: usize = 2;
const PRODUCTS: (f64, f64) = (0.1, 10.0);

/// A step this long needs no corrector, and one this short has been misled by Mehrotra's.
const LONG: f64 = 0.8;
const SHORT: f64 = 0.1;

#[derive(Default)]
pub(super) struct Stepper {
    /// The direction to μ = 0.
    pub(super) newton: Direction,
    pub(super) step: Direction,
    trial: Direction,
    targets: Vec<f64>,
}

impl Stepper {
    pub(super) fn predict(&mut self, point: &Point<'_>, equations: &mut Equations<'_>) {
        self.targets.clear();
        self.targets
            .extend(point.sides.gap.iter().zip(&point.sides.dual).map(|(gap, dual)| -gap * dual));
        point.aim(|rhs| equations.solve(rhs), 1.0, &self.targets, &mut self.newton);
    }

    /// Finds the step, and returns the share of the infeasibility that it aims to remove. It keeps `pace`
    /// times the share that it keeps of `mu`.
    pub(super) fn correct(
        &mut self,
        point: &Point<'_>,
        equations: &mut Equations<'_>,
        (mu, pace): (f64, f64),
    ) -> f64 {
        let sigma = self.sigma(point, mu);
        self.steer(point, equations, sigma * mu, 1.0 - pace * sigma);
        1.0 - pace * sigma
    }

    /// The share of `mu` to keep: little, if Newton's step goes far.
    pub(super) fn sigma(&self, point: &Point<'_>, mu: f64) -> f64 {
        let reached = point.mu_after(&self.newton, self.newton.reach.map(|reach| reach.min(1.0)));
        (reached / mu).powi(3).clamp(1e-10, 0.9)
    }

    /// Finds the step to products of `goal` that removes `share` of the infeasibility.
    pub(super) fn steer(
        &mut self,
        point: &Point<'_>,
        equations: &mut Equations<'_>,
        goal: f64,
        share: f64,
    ) {
        self.aim(point, equations, goal, share, 1.0);
        std::mem::swap(&mut self.step, &mut self.trial);
        self.recentre(point, equations, goal, share);
        if self.step.shortest_reach() < SHORT {
            self.aim(point, equations, goal, share, self.newton.shortest_reach().min(1.0));
            if self.take_if_longer() {
                self.recentre(point, equations, goal, share);
            }
        }
    }

    /// Tries the direction to products of `goal`, with `weight` on Newton's second-order term.
    fn aim(
        &mut self,
        point: &Point<'_>,
        equations: &mut Equations<'_>,
        goal: f64,
        share: f64,
        weight: f64,
    ) {
        let [gap, dual, d_gap, d_dual] = point.pairs(&self.newton, 0..self.targets.len());
        for (k, target) in self.targets.iter_mut().enumerate() {
            *target = goal - gap[k] * dual[k] - weight * d_gap[k] * d_dual[k];
        }
        point.aim(|rhs| equations.solve(rhs), share, &self.targets, &mut self.trial);
    }

    /// Pulls in the products that would cut a longer step short.
    fn recentre(
        &mut self,
        point: &Point<'_>,
        equations: &mut Equations<'_>,
        goal: f64,
        share: f64,
    ) {
        let (low, high) = (PRODUCTS.0 * goal, PRODUCTS.1 * goal);
        for _ in 0..CORRECTORS {
            if self.step.shortest_reach() > LONG {
                break;
            }
            let hoped = self.step.reach.map(|reach| (1.5 * reach + 0.2).min(1.0));
            let change = |product: f64| (product.max(low).min(high) - product).max(-high);
            point.retarget(&self.step, hoped, &mut self.targets, change);
            point.aim(|rhs| equations.solve(rhs), share, &self.targets, &mut self.trial);
            if !self.take_if_longer() {
                break;
            }
        }
    }

    fn take_if_longer(&mut self) -> bool {
        let merit =
            |direction: &Direction| direction.reach[0].min(1.0) * direction.reach[1].min(1.0);
        let is_longer = merit(&self.trial) >= 1.02 * merit(&self.step);
        if is_longer {
            std::mem::swap(&mut self.step, &mut self.trial);
        }
        is_longer
    }
}

//! Long steps along the path xy = μ, y = Mx + d + μc, for as long as x and y can stay positive.
//!
//! Linearising the product instead of φ allows Mehrotra's and Gondzio's correctors, which need
//! well under half the factorizations of the smoothed steps.

use super::active_set::{ActiveSet, Patience, Place};
use super::system::System;
use crate::linalg::Factorizer;
use crate::number::max_abs;
use crate::solver::run::{Flow, Referee, Stride};
use crate::solver::{FinishedBy, Step};

const MAX_ITERATIONS: usize = 200;

/// The run has stalled when this many iterations have not halved μ.
const STALL: usize = 12;

/// The iterations allowed for sharpening an answer that only just meets the tolerance.
const SHARPENING: usize = 4;

/// Gondzio's correctors for each factorization, and the range of products, over μ, that they aim for.
const CORRECTORS: usize = 2;
const PRODUCTS: (f64, f64) = (0.1, 10.0);

const FINISH: Patience = Patience { steps: 6, shrink: 0.5, setbacks: 0 };

/// One finite bound: gap = sign (x − bound) in the limit, and gap × dual = μ.
#[derive(Clone, Copy)]
struct Side {
    index: usize,
    sign: f64,
    bound: f64,
    gap: f64,
    dual: f64,
}

#[derive(Clone, Default)]
struct Direction {
    x: Vec<f64>,
    /// The changes in each side's gap and dual.
    sides: Vec<(f64, f64)>,
    /// The longest step that keeps them all positive.
    reach: f64,
}

struct Interior<'a> {
    system: System<'a>,
    factorizer: &'a mut Factorizer,
    x: Vec<f64>,
    sides: Vec<Side>,
    /// Mx + d less the duals.
    infeasibility: Vec<f64>,
    /// The place in `Factorizer::shifts` of the diagonal that the last factorization needed.
    shift_level: usize,
}

/// Follows the path of an equilibrated problem, and returns the last iterate unless that ends the solve.
pub(super) fn follow(
    system: System<'_>,
    factorizer: &mut Factorizer,
    referee: &mut dyn Referee,
) -> Flow<Vec<f64>> {
    let x = system.bounds.project(&vec![0.0; system.n()]);
    let mut state = Interior {
        system,
        factorizer,
        x,
        sides: Vec::new(),
        infeasibility: Vec::new(),
        shift_level: 0,
    };
    let flow = state.run(referee);
    if flow.is_continue() || !referee.has_answer() {
        referee.offer(&state.x, FinishedBy::Interior)?;
    }
    flow?;
    Flow::Continue(state.x)
}

impl Interior<'_> {
    fn run(&mut self, referee: &mut dyn Referee) -> Flow {
        referee.begin_iteration()?;
        if !self.start(referee) {
            return Flow::Continue(());
        }
        let first_mu = self.mu();
        let stride = |step: Step, mu: f64, length: f64| Stride {
            step,
            theta: (mu / first_mu).sqrt(),
            length,
        };
        referee.show(stride(Step::Start, first_mu, 0.0), &self.x)?;
        let (mut newton, mut step, mut trial) =
            (Direction::default(), Direction::default(), Direction::default());
        let (mut places, mut tried) = (Vec::new(), Vec::new());
        let mut history: Vec<f64> = Vec::new();
        let (mut remaining, mut since_finish, mut sharpening) = (1.0_f64, 0, 0);
        for _ in 0..MAX_ITERATIONS {
            referee.begin_iteration()?;
            let mu = self.mu();
            if !self.factor(referee) {
                break;
            }
            let mut targets: Vec<f64> =
                self.sides.iter().map(|side| -side.gap * side.dual).collect();
            self.direction(1.0, &targets, &mut newton);
            let previous = std::mem::replace(&mut places, self.places(&newton));
            let changes = places.iter().zip(&previous).filter(|(new, old)| new != old).count();
            let newton_point: Vec<f64> =
                self.x.iter().zip(&newton.x).map(|(x, dx)| x + dx).collect();
            if remaining < 1e-4 || self.sides.is_empty() {
                referee.offer(&self.snap(&newton_point, &places), FinishedBy::Interior)?;
            }

            // Mehrotra's step: the infeasibility falls as μ does, or the iterates would run off along rays.
            let reach = newton.reach.min(1.0);
            let sigma = (self.mu_after(&newton, reach) / mu).powi(3).clamp(1e-10, 0.9);
            for (target, (d_gap, d_dual)) in targets.iter_mut().zip(&newton.sides) {
                *target += sigma * mu - reach * d_gap * d_dual;
            }
            self.direction(1.0 - sigma, &targets, &mut step);
            self.recentre(sigma * mu, 1.0 - sigma, &mut targets, &mut step, &mut trial);
            let length = (step.reach * (1.0 - remaining.clamp(1e-4, 0.01))).min(1.0);
            if !(length > 0.0 && step.x.iter().all(|dx| dx.is_finite())) {
                break;
            }
            self.advance(&step, length);
            remaining *= 1.0 - length * (1.0 - sigma);
            referee.show(stride(Step::Interior, self.mu(), length), &self.x)?;

            since_finish += 1;
            let is_settled = !previous.is_empty()
                && changes <= places.len() / 200
                && reach > 0.5
                && remaining < 1e-3;
            if (is_settled || remaining < 1e-14) && since_finish >= 2 && places != tried {
                let mut finish =
                    ActiveSet { system: self.system, factorizer: self.factorizer, weights: None };
                finish.run(self.x.clone(), places.clone(), FINISH, referee)?;
                (tried, since_finish) = (places.clone(), 0);
            }

            history.push(remaining);
            sharpening += usize::from(referee.has_answer());
            let is_stalled =
                history.len() > STALL && remaining > 0.5 * history[history.len() - 1 - STALL];
            if is_stalled
                || sharpening > SHARPENING
                || remaining < 1e-30
                || max_abs(self.x.iter().copied()) > 1e16
            {
                break;
            }
        }
        Flow::Continue(())
    }

    /// Starts from a regularized solution of y = 0, moved well inside the bounds.
    fn start(&mut self, referee: &mut dyn Referee) -> bool {
        let System { m, bounds, .. } = self.system;
        let is_fixed = |i: usize| bounds.lower[i] == bounds.upper[i];
        let diagonal: Vec<f64> = (0..self.x.len())
            .map(|i| {
                if is_fixed(i) {
                    f64::INFINITY
                } else if bounds.lower[i].is_finite() || bounds.upper[i].is_finite() {
                    1.0
                } else {
                    1e-6
                }
            })
            .collect();
        referee.tally().factorizations += 1;
        let y = self.system.y(&self.x);
        // A huge y that a bound allows says nothing of the size of the solution.
        let mut step: Vec<f64> = y.iter().map(|y| -y.clamp(-1e6, 1e6)).collect();
        if self.factorizer.factor_fast(m, &diagonal).is_ok()
            || self.factorizer.factor(m, &diagonal).is_ok()
        {
            self.factorizer.solve(&mut step);
        }
        let size = (step.iter().map(|dx| dx * dx).sum::<f64>() / step.len() as f64)
            .sqrt()
            .max(max_abs(step.iter().copied()) * 0.3)
            .max(1.0);
        self.x.iter_mut().zip(&step).for_each(|(x, dx)| *x += dx);
        let y = self.system.y(&self.x);
        for i in (0..self.x.len()).filter(|&i| !is_fixed(i)) {
            for (sign, bound) in [(1.0, bounds.lower[i]), (-1.0, bounds.upper[i])] {
                if bound.is_finite() {
                    let (gap, dual) = (
                        (sign * (self.x[i] - bound)).max(0.0) + size,
                        (sign * y[i]).max(0.0) + size,
                    );
                    // One huge product must not set μ for all.
                    let excess = (gap * dual / (100.0 * size * size)).max(1.0);
                    let (gap, dual) =
                        if gap > dual { (gap, dual / excess) } else { (gap / excess, dual) };
                    self.sides.push(Side { index: i, sign, bound, gap, dual });
                }
            }
        }
        size.is_finite()
    }

    fn mu(&self) -> f64 {
        if self.sides.is_empty() {
            1.0
        } else {
            self.sides.iter().map(|side| side.gap * side.dual).sum::<f64>()
                / self.sides.len() as f64
        }
    }

    fn products_after<'a>(
        &'a self,
        direction: &'a Direction,
        length: f64,
    ) -> impl Iterator<Item = f64> + 'a {
        self.sides.iter().zip(&direction.sides).map(move |(side, (d_gap, d_dual))| {
            (side.gap + length * d_gap) * (side.dual + length * d_dual)
        })
    }

    fn mu_after(&self, direction: &Direction, length: f64) -> f64 {
        self.products_after(direction, length).sum::<f64>() / self.sides.len().max(1) as f64
    }

    /// Factors M + dual / gap. The shift on top of that acts as a proximal term: it moves no solution.
    fn factor(&mut self, referee: &mut dyn Referee) -> bool {
        let System { m, bounds, .. } = self.system;
        self.infeasibility = self.system.y(&self.x);
        let mut barrier: Vec<f64> = bounds
            .lower
            .iter()
            .zip(&bounds.upper)
            .map(|(low, high)| if low == high { f64::INFINITY } else { 0.0 })
            .collect();
        for side in &self.sides {
            self.infeasibility[side.index] -= side.sign * side.dual;
            barrier[side.index] += side.dual / side.gap;
        }
        let shifts = self.factorizer.shifts(m);
        loop {
            let shift = shifts[self.shift_level.min(shifts.len() - 1)];
            let diagonal: Vec<f64> = barrier.iter().map(|entry| entry + shift).collect();
            referee.tally().factorizations += 1;
            if self.shift_level >= shifts.len() {
                return self.factorizer.factor(m, &diagonal).is_ok();
            }
            if self.factorizer.factor_fast(m, &diagonal).is_ok() {
                return true;
            }
            self.shift_level += 1;
        }
    }

    /// The Newton direction that removes `share` of the infeasibility and changes each product by its target.
    fn direction(&mut self, share: f64, targets: &[f64], direction: &mut Direction) {
        let Self { x, sides, .. } = self;
        let offset = |side: &Side| share * (side.sign * (x[side.index] - side.bound) - side.gap);
        direction.x.clear();
        direction.x.extend(self.infeasibility.iter().map(|entry| -share * entry));
        for (side, target) in sides.iter().zip(targets) {
            direction.x[side.index] += side.sign * (target - side.dual * offset(side)) / side.gap;
        }
        self.factorizer.solve(&mut direction.x);
        let mut steepest = 0.0;
        direction.sides.clear();
        direction.sides.extend(sides.iter().zip(targets).map(|(side, target)| {
            let d_gap = side.sign * direction.x[side.index] + offset(side);
            let d_dual = (target - side.dual * d_gap) / side.gap;
            let (by_gap, by_dual) = (-d_gap / side.gap, -d_dual / side.dual);
            let fall = if by_gap > by_dual { by_gap } else { by_dual };
            steepest = if fall > steepest { fall } else { steepest };
            (d_gap, d_dual)
        }));
        direction.reach = 1.0 / steepest;
    }

    /// Gondzio's correctors: pull in the products that would cut a longer step short.
    fn recentre(
        &mut self,
        mu: f64,
        share: f64,
        targets: &mut [f64],
        step: &mut Direction,
        trial: &mut Direction,
    ) {
        for _ in 0..CORRECTORS {
            if step.reach > 0.9 {
                break;
            }
            let hoped = (1.5 * step.reach + 0.2).min(1.0);
            for (target, product) in targets.iter_mut().zip(self.products_after(step, hoped)) {
                *target += (product.max(PRODUCTS.0 * mu).min(PRODUCTS.1 * mu) - product)
                    .max(-PRODUCTS.1 * mu);
            }
            self.direction(share, targets, trial);
            if trial.reach < 1.01 * step.reach {
                break;
            }
            std::mem::swap(step, trial);
        }
    }

    fn advance(&mut self, direction: &Direction, length: f64) {
        self.x.iter_mut().zip(&direction.x).for_each(|(x, dx)| *x += length * dx);
        for (side, (d_gap, d_dual)) in self.sides.iter_mut().zip(&direction.sides) {
            side.gap += length * d_gap;
            side.dual += length * d_dual;
        }
    }

    /// A bound is taken as active if Newton's step shrinks its gap by a larger factor than its dual.
    fn places(&self, newton: &Direction) -> Vec<Place> {
        let bounds = self.system.bounds;
        let mut places: Vec<Place> = bounds
            .lower
            .iter()
            .zip(&bounds.upper)
            .map(|(low, high)| if low == high { Place::Lower } else { Place::Between })
            .collect();
        for (side, (d_gap, d_dual)) in self.sides.iter().zip(&newton.sides) {
            if d_gap * side.dual < d_dual * side.gap {
                places[side.index] = if side.sign > 0.0 { Place::Lower } else { Place::Upper };
            }
        }
        places
    }

    fn snap(&self, x: &[f64], places: &[Place]) -> Vec<f64> {
        (0..x.len()).map(|i| places[i].snap(self.system.bounds, i, x[i])).collect()
    }
}

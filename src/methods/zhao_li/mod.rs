//! Algorithm 2.1 of Zhao and Li, at any precision.

mod driver;
mod start;

use std::iter::{repeat, repeat_n};

use crate::linalg::Model;
use crate::number::Real;
use crate::path::{Jacobian, Path, Point};
use crate::run::{Iterate, Observer, Step};
pub(crate) use driver::{Driven, drive};

/// After this many trials a line search halves its step, which matters only for α near 1.
const MAX_TRIALS: usize = 100_000;

/// Algorithm 2.1 with the parameters of its Step 1. `PaperParameters` builds a valid one.
#[derive(Clone, Debug)]
pub struct Algorithm<T> {
    pub path: Path<T>,
    pub beta: T,
    pub sigma: T,
    pub alpha: T,
    /// Step 2 lowers θ to θʳ. The paper has r = 2.
    pub r: T,
    /// The stop test is ‖G₀‖ ≤ ε.
    pub epsilon: T,
}

/// Why a run ended.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum End {
    /// ‖G₀‖ ≤ ε.
    Converged,
    /// The observer stopped it.
    Stopped,
    /// ∇G_θ has no factorization: M is not P0, or precision has run out.
    Singular,
    /// Step 4 cannot lower θ: M is not P0, or precision has run out.
    NoDescent,
    /// θ has become too small for the number type.
    Underflow,
}

/// The last iterate of a run, and its cost.
#[derive(Clone, Debug)]
pub struct Run<T> {
    pub end: End,
    pub point: Point<T>,
    pub theta: T,
    /// ‖G₀‖ at `point`.
    pub residual: T,
    /// One for each factorization.
    pub iterations: usize,
    /// Evaluations of f as section 6 counts them: an accepted centering point counts twice.
    pub calls: usize,
}

impl<T: Real> Algorithm<T> {
    /// Runs from `start`, which lies in N(β, `theta`). Limits are the observer's to set.
    pub fn run(
        &self,
        model: &mut dyn Model<T>,
        start: Point<T>,
        theta: T,
        observer: &mut Observer<'_, T>,
    ) -> Run<T> {
        let residual = self.residual(&start);
        let mut run =
            Run { end: End::Stopped, point: start, theta, residual, iterations: 0, calls: 1 };
        let (mut step, mut length) = (Step::Start, run.theta.like(0.0));
        run.end = loop {
            let flow = observer(&Iterate {
                iteration: run.iterations,
                step,
                theta: run.theta.clone(),
                x: &run.point.x,
                y: &run.point.y,
                residual: run.residual.clone(),
                length,
            });
            if run.residual <= self.epsilon {
                break End::Converged;
            }
            if flow.is_break() {
                break End::Stopped;
            }
            match self.iterate(model, &mut run) {
                Ok(taken) => (step, length) = taken,
                Err(end) => break end,
            }
            run.residual = self.residual(&run.point);
        };
        run
    }

    /// Steps 2 to 4. Returns the kind and the length of the step.
    fn iterate(&self, model: &mut dyn Model<T>, run: &mut Run<T>) -> Result<(Step, T), End> {
        let (zero, one) = (run.theta.like(0.0), run.theta.like(1.0));
        if run.theta == zero {
            return Err(End::Underflow);
        }
        run.iterations += 1;
        let jacobian = self.path.jacobian(&run.theta, &run.point);
        jacobian.factor(model, &run.point.x).map_err(|_| End::Singular)?;

        // Step 2: the approximate Newton step (2.5).
        let direction = jacobian.newton_direction(model, &self.path.g(&zero, &run.point));
        run.calls += 1;
        if let Some(newton) = run.point.advance(model, &direction, &one) {
            if self.residual(&newton) <= self.epsilon {
                run.point = newton;
                return Ok((Step::Final, one));
            }
            // A product is rounded alike on every platform, and a power is not.
            let theta = run.theta.clone();
            let lowered = if self.r == 2.0 { theta * &run.theta } else { theta.power(&self.r) };
            if lowered != run.theta && self.contains(&lowered, &newton) {
                (run.point, run.theta) = (newton, lowered);
                return Ok((Step::Newton, one));
            }
        }

        let (centered, length) = self.center(model, &jacobian, run);
        run.theta = self.reduce_theta(&run.theta, &centered).ok_or(End::NoDescent)?;
        run.point = centered;
        Ok((Step::Centering, length))
    }

    /// Step 3: the centering step (2.6), with the largest λ that passes Armijo's test.
    ///
    /// The paper takes λ = 0 on the path. Within rounding of it no λ may pass, and then so do we.
    fn center(
        &self,
        model: &mut dyn Model<T>,
        jacobian: &Jacobian<T>,
        run: &mut Run<T>,
    ) -> (Point<T>, T) {
        let distance = self.path.distance(&run.theta, &run.point);
        if distance == 0.0 {
            return (run.point.clone(), distance);
        }
        let direction =
            jacobian.newton_direction(model, &self.path.deviation(&run.theta, &run.point));
        for lambda in self.powers_of_alpha() {
            run.calls += 1;
            let bound = (lambda.like(1.0) - &(self.sigma.clone() * &lambda)) * &distance;
            // The bound rounds to the distance itself once σλ is below the precision.
            let descends = |trial: &Point<T>| {
                let reached = self.path.distance(&run.theta, trial);
                reached <= bound && reached < distance
            };
            if let Some(point) = run.point.advance(model, &direction, &lambda).filter(descends) {
                run.calls += 1;
                return (point, lambda);
            }
        }
        (run.point.clone(), distance.like(0.0))
    }

    /// Step 4: (1 − γ)θ for the largest γ that keeps `point` in the neighbourhood.
    fn reduce_theta(&self, theta: &T, point: &Point<T>) -> Option<T> {
        // γ = 1 passes only at an exact solution, where the stop test ends the run anyway.
        self.powers_of_alpha()
            .skip(1)
            .map(|gamma| (gamma.like(1.0) - &gamma) * theta)
            .find(|reduced| self.contains(reduced, point))
            .filter(|reduced| reduced < theta)
    }

    /// 1, α, α², …, as far as the precision can tell 1 − αᵏ from 1.
    fn powers_of_alpha(&self) -> impl Iterator<Item = T> + '_ {
        let floor = self.alpha.epsilon();
        let factors = repeat_n(self.alpha.clone(), MAX_TRIALS).chain(repeat(self.alpha.like(0.5)));
        let powers = factors.scan(self.alpha.like(1.0), |power, factor| {
            Some(std::mem::replace(power, factor * &*power))
        });
        powers.take_while(move |power| *power >= floor)
    }

    /// Whether `point` lies in N(β, θ).
    fn contains(&self, theta: &T, point: &Point<T>) -> bool {
        self.path.distance(theta, point) <= self.beta.clone() * theta
    }

    /// ‖G₀(x, y)‖.
    fn residual(&self, point: &Point<T>) -> T {
        self.path.distance(&self.beta.like(0.0), point)
    }
}

#[cfg(test)]
mod tests;

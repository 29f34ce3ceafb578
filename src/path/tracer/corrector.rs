//! Newton's method at one θ, and the error that it leaves.

use std::iter::successors;

use super::Tracer;
use crate::linalg::Model;
use crate::number::{Real, norm};
use crate::path::{Jacobian, Pair, Point};

/// The Newton steps at one θ, after which a nearer θ is the better bet.
const MAX_NEWTON_STEPS: usize = 60;
/// The lengths 1, ½, ¼, … that a Newton step tries.
const MAX_LENGTHS: usize = 24;

impl<T: Real> Tracer<T> {
    /// Damped Newton steps from `point`, until only rounding errors are left of (2.2).
    pub(super) fn center(&mut self, theta: &T, mut point: Point<T>) -> Option<Point<T>> {
        for _ in 0..MAX_NEWTON_STEPS {
            let jacobian = self.path.jacobian(theta, &point);
            let (first, second) = self.rounding(theta, &point, &jacobian)?;
            let floor = first.iter().chain(&second).fold(theta.like(0.0), |sum, row| sum + row);
            let distance = self.path.distance(theta, &point);
            if distance <= floor {
                let polished = self.polish(theta, point.clone());
                return Some(
                    polished.filter(|p| self.path.distance(theta, p) <= floor).unwrap_or(point),
                );
            }
            self.factor(&jacobian, &point)?;
            let step =
                jacobian.newton_direction(&mut self.model, &self.path.deviation(theta, &point));
            let mut lengths = successors(Some(1.0), |length| Some(length / 2.0)).take(MAX_LENGTHS);
            point = lengths.find_map(|length| {
                let trial = point.advance(&mut self.model, &step, &theta.like(length));
                trial.filter(|trial| self.path.distance(theta, trial) < distance)
            })?;
        }
        None
    }

    /// Solves the first block for the smaller of each xᵢ and yᵢ, which then has all its digits even
    /// if it is far below the rounding errors of the others.
    pub(super) fn polish(&mut self, theta: &T, mut point: Point<T>) -> Option<Point<T>> {
        for _ in 0..MAX_NEWTON_STEPS {
            let Jacobian { by_x, by_y, .. } = self.path.jacobian(theta, &point);
            let mut is_settled = true;
            for (i, phi) in self.path.deviation(theta, &point).0.into_iter().enumerate() {
                let (value, slope) = if by_x[i] > by_y[i] {
                    (&mut point.x[i], &by_x[i])
                } else {
                    (&mut point.y[i], &by_y[i])
                };
                let step = phi / slope;
                *value = value.clone() - &step;
                is_settled &= step.abs() <= value.clone().abs() * &theta.epsilon().sqrt();
            }
            if is_settled {
                break;
            }
        }
        Some(Point { f: self.model.evaluate(&point.x)?, ..point })
    }

    /// How much each row of (2.2) changes when every term in it changes by a few roundings.
    pub(super) fn rounding(
        &mut self,
        theta: &T,
        point: &Point<T>,
        jacobian: &Jacobian<T>,
    ) -> Option<Pair<T>> {
        let abs = |vector: &[T]| vector.iter().cloned().map(T::abs).collect::<Vec<T>>();
        let (x, y, b, c) = (abs(&point.x), abs(&point.y), abs(&self.path.b), abs(&self.path.c));
        let f = self.model.magnitudes(&point.x)?;
        let (one, unit) = (theta.like(1.0), theta.epsilon() * 4.0);
        let row = |i: usize, by_x: &T, by_y: &T, rest: T| {
            (rest + &(by_x.clone() * &x[i]) + &(by_y.clone() * &y[i])) * &unit
        };
        let rows = (0..x.len()).map(|i| {
            let first = row(i, &jacobian.by_x[i], &jacobian.by_y[i], b[i].clone() * theta);
            (first, row(i, &jacobian.shift[i], &one, c[i].clone() * theta + &f[i]))
        });
        Some(rows.unzip())
    }

    /// The Newton step that is left, plus the step that rounding errors could cause, over ‖(x, y)‖.
    pub(super) fn error(&mut self, theta: &T, point: &Point<T>) -> Option<T> {
        let jacobian = self.path.jacobian(theta, point);
        self.factor(&jacobian, point)?;
        let (first, second) = self.rounding(theta, point, &jacobian)?;
        // Irregular weights, so that the errors do not happen to miss the kernel of M.
        let weighted = second.into_iter().zip(1..).map(|(row, i)| row * f64::from(i).sin());
        let length = |first: &[T], second: &[T]| norm(theta.bits(), first.iter().chain(second));
        let mut error = theta.like(0.0);
        for rows in [self.path.deviation(theta, point), (first, weighted.collect())] {
            let (dx, dy) = jacobian.newton_direction(&mut self.model, &rows);
            error = error + &length(&dx, &dy);
        }
        // With an offset b, the path can pass through 0.
        let (size, offset) = (length(&point.x, &point.y), length(&self.path.b, &[]) * theta);
        Some(if error == 0.0 { error } else { error / if size > offset { &size } else { &offset } })
    }

    fn factor(&mut self, jacobian: &Jacobian<T>, point: &Point<T>) -> Option<()> {
        self.factorizations += 1;
        jacobian.factor(&mut self.model, &point.x).ok()
    }
}

//! Follows the path (2.2) at any precision.
//!
//! ```
//! use p0lcp::{Lcp, Path, nalgebra::{self, dmatrix}, tracer::Tracer};
//!
//! // Every x ≥ 0 with x₁ + x₂ = 1 is a solution. For p = 1 the path picks the least norm.
//! let problem = Lcp::new(dmatrix![1.0, 1.0; 1.0, 1.0], &[-1.0, -1.0])?;
//! let path = Path::new(vec![1.0, 3.0], vec![0.0; 2], vec![0.0; 2], 1.0, 3.0)?;
//! let point = Tracer::new(&problem, path)?.point_at(&1e-8)?;
//! assert!((point.x[0] - 0.75).abs() < 1e-6 && (point.x[1] - 0.25).abs() < 1e-6);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

use std::iter::{once, successors};

use super::{Jacobian, Pair, Path, Point};
use crate::error::{Result, check_size};
use crate::linalg::{Model, PreciseModel};
use crate::number::{Real, norm};
use crate::problem::{Lcp, LcpData};

/// The Newton steps at one θ, after which a nearer θ is the better bet.
const MAX_NEWTON_STEPS: usize = 60;
/// The lengths 1, ½, ¼, … that a Newton step tries.
const MAX_LENGTHS: usize = 24;
/// The values of θ that are tried on the way to one point.
const MAX_ATTEMPTS: usize = 400;
/// The shortest step, as a fraction of the way that is left in log θ.
const MIN_STRIDE: f64 = 1e-9;
/// A point whose estimated error is larger is refused.
const MAX_ERROR: f64 = 1e-4;

/// A point of the path.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct PathPoint<T> {
    /// The path parameter.
    pub theta: T,
    /// x(θ).
    pub x: Vec<T>,
    /// y(θ).
    pub y: Vec<T>,
    /// ‖G_θ(x, y) − θ(b, c)‖.
    pub residual: T,
    /// An estimate, not a bound, of the error in (x, y) relative to its norm, or to θ‖b‖ if that
    /// is larger. At most 1e-4.
    pub error: T,
}

/// Why a point was not found.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Lost {
    /// θ is not a finite number above 0.
    #[error("theta must be a finite number above 0")]
    InvalidTheta,
    /// The path ends or turns back, as it can only if M is not P0; or the precision is far too low.
    #[error("no point was found: the path ends there, so M is not P0, or it needs more bits")]
    NoPoint,
    /// Rounding errors would leave fewer than four digits.
    #[error("rounding errors would leave fewer than four digits: it needs more bits")]
    Precision,
}

/// Finds points of a path, each from the one before, by damped Newton steps on (2.2).
///
/// Its factors are dense, so it suits n up to a few hundred.
#[derive(Clone, Debug)]
pub struct Tracer<T> {
    path: Path<T>,
    model: PreciseModel<T>,
    /// |M| and |d|, which tell how large the rounding errors of f are.
    magnitudes: PreciseModel<T>,
    last: Option<(T, Point<T>)>,
    factorizations: usize,
}

/// θ from 1 down to `to`, with `per_decade` values for each factor of 10, and then `to` itself.
pub fn grid<T: Real>(to: &T, per_decade: u32) -> impl Iterator<Item = T> + use<T> {
    let (ten, step) = (to.like(10.0), to.like(-f64::from(per_decade.max(1))));
    // A value that differs from `to` by rounding alone would repeat it.
    let end = to.clone() * (1.0 + 1e-9);
    (0..u32::MAX)
        .map(move |k| ten.clone().power(&(ten.like(f64::from(k)) / &step)))
        .take_while(move |theta| end > 0.0 && *theta > end)
        .chain(once(to.clone()))
}

/// The θ that lies the fraction `stride` of the way from `from` to `to`, in log θ.
fn towards<T: Real>(from: &T, to: &T, stride: f64) -> T {
    (from.clone() / to).power(&to.like(1.0 - stride)) * to
}

fn longer(stride: f64) -> f64 {
    (2.0 * stride).min(1.0)
}

fn shorter(stride: f64) -> Option<f64> {
    (stride >= MIN_STRIDE).then_some(stride / 2.0)
}

impl<T: Real> Tracer<T> {
    /// The tracer of `path` for `problem` and its bounds, at the precision of `path`.
    pub fn new(problem: &Lcp, path: Path<T>) -> Result<Self> {
        Self::of_data(LcpData::of(problem).map(|&value| path.p.like(value)), path)
    }

    /// The same for numbers that are not doubles.
    #[doc(hidden)]
    pub fn of_data(data: LcpData<T>, mut path: Path<T>) -> Result<Self> {
        check_size("the length of a", path.b.len(), data.n())?;
        let model_of = |data: &LcpData<T>| {
            let nonzeros = data.entries().filter(|(_, _, value)| **value != 0.0);
            PreciseModel::new(nonzeros.map(|(i, j, m)| (i, j, m.clone())).collect(), data.d.clone())
        };
        let (model, magnitudes) = (model_of(&data), model_of(&data.map(|m| m.clone().abs())));
        (path.lower, path.upper) = (data.lower, data.upper);
        Ok(Self { path, model, magnitudes, last: None, factorizations: 0 })
    }

    /// The factorizations so far.
    pub fn factorizations(&self) -> usize {
        self.factorizations
    }

    /// The point at `theta`, which may lie on either side of the last one, and any way off.
    ///
    /// The step in log θ is halved when Newton's method fails, and doubled when it succeeds.
    pub fn point_at(&mut self, theta: &T) -> Result<PathPoint<T>, Lost> {
        if !(theta.is_finite() && *theta > 0.0) {
            return Err(Lost::InvalidTheta);
        }
        let (mut reached, mut point) =
            self.last.clone().or_else(|| self.start()).ok_or(Lost::NoPoint)?;
        // At the tracer's precision, whatever that of `theta`.
        let target = reached.like(1.0) * theta;
        let mut stride: f64 = 1.0;
        for _ in 0..MAX_ATTEMPTS {
            let next = towards(&reached, &target, stride);
            if let Some(found) = self.center(&next, point.clone()) {
                let error = self.error(&next, &found).filter(|error| *error <= MAX_ERROR);
                let error = error.ok_or(Lost::Precision)?;
                (reached, point) = (next, found);
                if stride == 1.0 {
                    let residual = self.path.distance(&target, &point);
                    self.last = Some((reached, point.clone()));
                    return Ok(PathPoint {
                        theta: target,
                        x: point.x,
                        y: point.y,
                        residual,
                        error,
                    });
                }
                stride = longer(stride);
            } else {
                stride = shorter(stride).ok_or(Lost::NoPoint)?;
            }
        }
        Err(Lost::NoPoint)
    }

    /// A first point: at θ = 1, or else at 2, 4, 16, …, where (θa)ᵖ comes to dominate M.
    fn start(&mut self) -> Option<(T, Point<T>)> {
        let one = self.path.p.like(1.0);
        let ones = vec![one.clone(); self.path.b.len()];
        let guess = Point { f: self.model.evaluate(&ones)?, x: ones.clone(), y: ones };
        let squares = successors(Some(one.like(2.0)), |theta| Some(theta.clone() * theta));
        once(one)
            .chain(squares.take(10))
            .find_map(|theta| self.center(&theta, guess.clone()).map(|point| (theta, point)))
    }

    /// Damped Newton steps from `point`, until only rounding errors are left of (2.2).
    fn center(&mut self, theta: &T, mut point: Point<T>) -> Option<Point<T>> {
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
    fn polish(&mut self, theta: &T, mut point: Point<T>) -> Option<Point<T>> {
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
    fn rounding(&mut self, theta: &T, point: &Point<T>, jacobian: &Jacobian<T>) -> Option<Pair<T>> {
        let abs = |vector: &[T]| vector.iter().cloned().map(T::abs).collect::<Vec<T>>();
        let (x, y, b, c) = (abs(&point.x), abs(&point.y), abs(&self.path.b), abs(&self.path.c));
        let f = self.magnitudes.evaluate(&x)?;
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
    fn error(&mut self, theta: &T, point: &Point<T>) -> Option<T> {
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

#[cfg(test)]
mod tests;

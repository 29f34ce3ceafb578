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

mod corrector;

use std::iter::{once, successors};
use std::sync::Arc;

use super::{DenseModel, Function, Path, Point};
use crate::error::{Result, check_size};
use crate::linalg::Model;
use crate::number::{Real, lift};
use crate::problem::{Lcp, LcpData};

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
    /// The caller of [`Tracer::point_while`] asked to stop.
    #[error("the search for the point was stopped")]
    Stopped,
}

/// Finds points of a path, each from the one before, by damped Newton steps on (2.2).
///
/// Its factors are dense, so it suits n up to a few hundred.
#[derive(Clone, Debug)]
pub struct Tracer<T> {
    path: Path<T>,
    model: DenseModel<T>,
    /// An x to seek the first point from, before x = (1, …, 1).
    guess: Option<Vec<T>>,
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
    pub fn of_data(data: LcpData<T>, path: Path<T>) -> Result<Self> {
        let nonzeros = data.entries().filter(|(_, _, value)| **value != 0.0);
        let entries = nonzeros.map(|(i, j, m)| (i, j, m.clone())).collect();
        let model = DenseModel::linear(entries, data.d);
        let path = path.between(data.lower, data.upper)?;
        Ok(Self { path, model, guess: None, last: None, factorizations: 0 })
    }

    /// The tracer of a nonlinear `f`, within the bounds of `path`. f should be defined at `guess`.
    #[doc(hidden)]
    pub fn of_function(
        f: Arc<dyn Function<T>>,
        path: Path<T>,
        guess: Option<&[f64]>,
    ) -> Result<Self> {
        check_size(
            "the length of the start",
            guess.map_or(path.b.len(), <[f64]>::len),
            path.b.len(),
        )?;
        let guess = guess.map(|guess| lift(path.bits(), guess));
        Ok(Self { path, model: DenseModel::nonlinear(f), guess, last: None, factorizations: 0 })
    }

    /// The factorizations so far.
    pub fn factorizations(&self) -> usize {
        self.factorizations
    }

    /// The point at `theta`, which may lie on either side of the last one, and any way off.
    ///
    /// The step in log θ is halved when Newton's method fails, and doubled when it succeeds.
    pub fn point_at(&mut self, theta: &T) -> Result<PathPoint<T>, Lost> {
        self.point_while(theta, &mut || true)
    }

    /// The same, for as long as `goes_on`, which is asked before each step in log θ.
    pub fn point_while(
        &mut self,
        theta: &T,
        goes_on: &mut dyn FnMut() -> bool,
    ) -> Result<PathPoint<T>, Lost> {
        if !(theta.is_finite() && *theta > 0.0) {
            return Err(Lost::InvalidTheta);
        }
        let (mut reached, mut point) =
            self.last.clone().or_else(|| self.start()).ok_or(Lost::NoPoint)?;
        // At the tracer's precision, whatever that of `theta`.
        let target = reached.like(1.0) * theta;
        let mut stride: f64 = 1.0;
        for _ in 0..MAX_ATTEMPTS {
            if !goes_on() {
                return Err(Lost::Stopped);
            }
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

    /// The point at the θ of `guess`, by Newton's method from its x and y at this tracer's precision.
    #[cfg(feature = "exact")]
    pub(crate) fn point_near(&mut self, guess: &PathPoint<T>) -> Result<PathPoint<T>, Lost> {
        let widen = |value: &T| self.path.p.like(1.0) * value;
        let [x, y]: [Vec<T>; 2] =
            [&guess.x, &guess.y].map(|values| values.iter().map(widen).collect());
        let theta = widen(&guess.theta);
        let start = Point { f: self.model.evaluate(&x).ok_or(Lost::NoPoint)?, x, y };
        self.last = Some((theta.clone(), self.center(&theta, start).ok_or(Lost::NoPoint)?));
        self.point_at(&theta)
    }

    /// A first point: at θ = 1, or else at 2, 4, 16, …, where (θa)ᵖ comes to dominate M.
    fn start(&mut self) -> Option<(T, Point<T>)> {
        let one = self.path.p.like(1.0);
        let ones = vec![one.clone(); self.path.b.len()];
        self.guess.clone().into_iter().chain([ones.clone()]).find_map(|x| {
            let guess = Point { f: self.model.evaluate(&x)?, x, y: ones.clone() };
            let squares = successors(Some(one.like(2.0)), |theta| Some(theta.clone() * theta));
            once(one.clone())
                .chain(squares.take(10))
                .find_map(|theta| self.center(&theta, guess.clone()).map(|point| (theta, point)))
        })
    }
}

#[cfg(test)]
mod tests;

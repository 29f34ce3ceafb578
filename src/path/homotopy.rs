//! G_θ of (2.4), its Jacobian (2.7), and the distance that defines N(β, θ).

use super::smoothing::{Smoothed, smooth};
use crate::error::{Error, Result, check_size};
use crate::linalg::{Model, Singular};
use crate::number::{Real, norm};
use crate::problem::Bounds;

/// A vector of R²ⁿ in its two blocks: a direction (dx, dy), or a value of G_θ.
pub type Pair<T> = (Vec<T>, Vec<T>);

/// A point (x, y) with f(x), which is Mx + d for an LCP.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Point<T> {
    /// The variables. They need not be positive.
    pub x: Vec<T>,
    /// The slacks. They equal f(x) only in the limit.
    pub y: Vec<T>,
    /// f(x).
    pub f: Vec<T>,
}

impl<T: Real> Point<T> {
    /// The point (x, y), given `f` = f(x). All three have the same length.
    pub fn new(x: Vec<T>, y: Vec<T>, f: Vec<T>) -> Result<Self> {
        check_size("the length of y", y.len(), x.len())?;
        check_size("the length of f(x)", f.len(), x.len())?;
        Ok(Self { x, y, f })
    }

    /// The point `length` along `direction`, unless f is undefined there.
    #[doc(hidden)]
    pub fn advance(
        &self,
        model: &mut dyn Model<T>,
        direction: &Pair<T>,
        length: &T,
    ) -> Option<Self> {
        let along = |from: &[T], step: &[T]| -> Vec<T> {
            from.iter().zip(step).map(|(from, step)| step.clone() * length + from).collect()
        };
        let (x, y) = (along(&self.x, &direction.0), along(&self.y, &direction.1));
        if !x.iter().chain(&y).all(T::is_finite) {
            return None;
        }
        model.evaluate(&x).map(|f| Self { x, y, f })
    }
}

/// The diagonals of ∇G_θ = [diag(`by_x`), diag(`by_y`); −(∇f + diag(`shift`)), I], which is (2.7).
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Jacobian<T> {
    /// The derivative of the first block of G_θ by x.
    pub by_x: Vec<T>,
    /// The derivative of the first block of G_θ by y.
    pub by_y: Vec<T>,
    /// (θa)ᵖ.
    pub shift: Vec<T>,
}

impl<T: Real> Jacobian<T> {
    /// Factors the n × n matrix that is left of ∇G_θ when dy is eliminated.
    #[doc(hidden)]
    pub fn factor(&self, model: &mut dyn Model<T>, x: &[T]) -> Result<(), Singular> {
        model.factor(x, &self.by_x, &self.by_y, &self.shift)
    }

    /// The (dx, dy) with `value` + ∇G_θ (dx, dy) = 0, from the factors that `model` holds.
    #[doc(hidden)]
    pub fn newton_direction(&self, model: &mut dyn Model<T>, value: &Pair<T>) -> Pair<T> {
        let (first, second) = value;
        let indices = 0..first.len();
        let mut dx: Vec<T> =
            indices.clone().map(|i| self.by_y[i].clone() * &second[i] - &first[i]).collect();
        model.solve(&mut dx);
        let product = model.multiply(&dx);
        let dy =
            indices.map(|i| self.shift[i].clone() * &dx[i] + &product[i] - &second[i]).collect();
        (dx, dy)
    }
}

/// The regularized central path G_θ(x, y) = θ(b, c), at the precision of `T`.
///
/// At a [`Point`] with fewer entries than a, every value is NaN. So it is in no neighbourhood.
#[derive(Clone, Debug, PartialEq)]
pub struct Path<T> {
    a_to_p: Vec<T>,
    a_to_q: Vec<T>,
    pub(super) b: Vec<T>,
    pub(super) c: Vec<T>,
    pub(super) p: T,
    q: T,
    pub(super) lower: Vec<Option<T>>,
    pub(super) upper: Vec<Option<T>>,
}

impl<T: Real> Path<T> {
    /// The path of a > 0, any b and c, and exponents p, q > 0. It works at the precision of `p`.
    pub fn new(a: Vec<T>, b: Vec<T>, c: Vec<T>, p: T, q: T) -> Result<Self> {
        let n = a.len();
        for (name, vector) in [("b", &b), ("c", &c)] {
            check_size(format_args!("the length of {name}"), vector.len(), n)?;
            if let Some(i) = vector.iter().position(|entry| !entry.is_finite()) {
                return Err(Error::value(
                    format!("{name}[{}]", i + 1),
                    vector[i].to_f64(),
                    "a finite number",
                ));
            }
        }
        let is_positive = |value: &T| value.is_finite() && *value > 0.0;
        if let Some(i) = a.iter().position(|entry| !is_positive(entry)) {
            return Err(Error::value(
                format!("a[{}]", i + 1),
                a[i].to_f64(),
                "a finite number above 0",
            ));
        }
        for (name, exponent) in [("p", &p), ("q", &q)] {
            if !is_positive(exponent) {
                return Err(Error::value(name, exponent.to_f64(), "a finite number above 0"));
            }
        }
        let a_to = |exponent: &T| a.iter().map(|entry| entry.clone().power(exponent)).collect();
        Ok(Self {
            a_to_p: a_to(&p),
            a_to_q: a_to(&q),
            lower: vec![Some(p.like(0.0)); n],
            upper: vec![None; n],
            b,
            c,
            p,
            q,
        })
    }

    /// The path for these bounds in place of x ≥ 0.
    #[doc(hidden)]
    pub fn within(self, bounds: &Bounds) -> Self {
        let lift = |side: &[f64]| {
            side.iter().map(|&bound| bound.is_finite().then(|| self.p.like(bound))).collect()
        };
        Self { lower: lift(&bounds.lower), upper: lift(&bounds.upper), ..self }
    }

    /// The path for bounds that need not be doubles.
    #[doc(hidden)]
    pub fn between(self, lower: Vec<Option<T>>, upper: Vec<Option<T>>) -> Result<Self> {
        check_size("the length of a", self.b.len(), lower.len())?;
        check_size("the number of upper bounds", upper.len(), lower.len())?;
        Ok(Self { lower, upper, ..self })
    }

    pub(crate) fn bits(&self) -> u32 {
        self.p.bits()
    }

    /// The point within the bounds that is nearest to `value`, in entry `i`.
    #[cfg(feature = "exact")]
    pub(crate) fn clamp(&self, i: usize, value: T) -> T {
        let value = self.lower[i].clone().filter(|lower| *lower > value).unwrap_or(value);
        self.upper[i].clone().filter(|upper| *upper < value).unwrap_or(value)
    }

    /// G_θ(x, y) of (2.4), for θ ≥ 0.
    pub fn g(&self, theta: &T, point: &Point<T>) -> Pair<T> {
        if let Some(undefined) = self.undefined_at(point) {
            return (undefined.clone(), undefined);
        }
        let first = self.smoothed(theta, point).map(|phi| phi.value).collect();
        let second = self
            .shift(theta)
            .enumerate()
            .map(|(i, shift)| point.y[i].clone() - &point.f[i] - &(shift * &point.x[i]))
            .collect();
        (first, second)
    }

    /// ∇G_θ(x, y) of (2.7).
    pub fn jacobian(&self, theta: &T, point: &Point<T>) -> Jacobian<T> {
        if let Some(by_x) = self.undefined_at(point) {
            return Jacobian { by_y: by_x.clone(), shift: by_x.clone(), by_x };
        }
        let (by_x, by_y) = self.smoothed(theta, point).map(|phi| (phi.by_x, phi.by_y)).unzip();
        Jacobian { by_x, by_y, shift: self.shift(theta).collect() }
    }

    /// G_θ(x, y) − θ(b, c), which vanishes on the path.
    pub fn deviation(&self, theta: &T, point: &Point<T>) -> Pair<T> {
        let less = |block: Vec<T>, target: &[T]| {
            block.into_iter().zip(target).map(|(g, target)| g - &(theta.clone() * target)).collect()
        };
        let (first, second) = self.g(theta, point);
        (less(first, &self.b), less(second, &self.c))
    }

    /// ‖G_θ(x, y) − θ(b, c)‖. The neighbourhood N(β, θ) is where this is at most βθ.
    pub fn distance(&self, theta: &T, point: &Point<T>) -> T {
        let (first, second) = self.deviation(theta, point);
        norm(self.p.bits(), first.iter().chain(&second))
    }

    /// A NaN for each variable, if `point` is too short.
    fn undefined_at(&self, Point { x, y, f }: &Point<T>) -> Option<Vec<T>> {
        let n = self.b.len();
        (x.len().min(y.len()).min(f.len()) < n).then(|| vec![self.p.like(f64::NAN); n])
    }

    fn smoothed<'a>(
        &'a self,
        theta: &T,
        point: &'a Point<T>,
    ) -> impl Iterator<Item = Smoothed<T>> + 'a {
        let theta_to_q = theta.clone().power(&self.q);
        self.a_to_q.iter().enumerate().map(move |(i, a_to_q)| {
            let mu = theta_to_q.clone() * a_to_q;
            smooth(&point.x[i], &point.y[i], &mu, self.lower[i].as_ref(), self.upper[i].as_ref())
        })
    }

    fn shift(&self, theta: &T) -> impl Iterator<Item = T> + '_ {
        let theta_to_p = theta.clone().power(&self.p);
        self.a_to_p.iter().map(move |a_to_p| theta_to_p.clone() * a_to_p)
    }
}

#[cfg(test)]
mod tests;

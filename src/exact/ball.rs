//! Interval arithmetic on a midpoint and a radius, with MPFR's directed rounding.
//!
//! Every result holds the true result for all numbers in its operands. Where that is unbounded or
//! undefined, the radius is infinite or NaN, and every comparison that would prove something fails.

use std::cmp::Ordering;
use std::ops::{Add, Mul, Neg, Sub};

use rug::float::Round;
use rug::ops::{AddAssignRound, AssignRound};
use rug::{Float, Rational};

/// A radius needs a size, and few digits.
const RADIUS_BITS: u32 = 32;

#[derive(Clone, Debug)]
pub(crate) struct Ball {
    pub mid: Float,
    pub radius: Float,
}

/// An upper bound on `value` ≥ 0.
pub(crate) fn above<T>(value: T) -> Float
where
    Float: AssignRound<T, Round = Round, Ordering = Ordering>,
{
    Float::with_val_round(RADIUS_BITS, value, Round::Up).0
}

impl Ball {
    /// The ball of `value`, rounded to `bits`.
    pub fn new<T>(bits: u32, value: T) -> Self
    where
        Float: AssignRound<T, Round = Round, Ordering = Ordering>,
    {
        let (mid, rounding) = Float::with_val_round(bits, value, Round::Nearest);
        let mut radius = Float::new(RADIUS_BITS);
        if !mid.is_finite() {
            radius += f64::NAN;
        } else if rounding != Ordering::Equal {
            radius = above::<&Float>(&mid.as_abs()) >> bits;
            // Also above 0, if the midpoint has underflowed.
            radius.next_up();
        }
        Self { mid, radius }
    }

    pub fn all(bits: u32, values: &[Rational]) -> Vec<Self> {
        values.iter().map(|value| Self::new(bits, value)).collect()
    }

    pub fn bits(&self) -> u32 {
        self.mid.prec()
    }

    /// `value` at the precision of `self`.
    pub fn like(&self, value: i32) -> Self {
        Self::new(self.bits(), value)
    }

    pub fn widened(mut self, by: &Float) -> Self {
        self.radius.add_assign_round(by, Round::Up);
        self
    }

    /// The midpoint alone.
    pub fn centre(&self) -> Self {
        Self::new(self.bits(), &self.mid)
    }

    /// An upper bound on the absolute values.
    pub fn size(&self) -> Float {
        above(&*self.mid.as_abs() + &self.radius)
    }

    pub fn excludes_zero(&self) -> bool {
        *self.mid.as_abs() > self.radius
    }

    pub fn is_positive(&self) -> bool {
        self.mid > self.radius
    }

    /// The image under a function that is monotone on this ball, from its values at the two ends.
    pub fn monotone(&self, function: impl Fn(Self) -> Self) -> Self {
        let low = Float::with_val_round(self.bits(), &self.mid - &self.radius, Round::Down).0;
        let high = Float::with_val_round(self.bits(), &self.mid + &self.radius, Round::Up).0;
        let [low, high] = [low, high].map(|end| function(Self::new(self.bits(), end)));
        let (spread, centre) = ((&high - &low.centre()).size(), low);
        centre.widened(&spread)
    }

    pub fn sqrt(&self) -> Self {
        self.monotone(|end| Self::new(end.bits(), end.mid.sqrt_ref()))
    }

    pub fn ln(&self) -> Self {
        self.monotone(|end| Self::new(end.bits(), end.mid.ln_ref()))
    }

    pub fn exp(&self) -> Self {
        self.monotone(|end| Self::new(end.bits(), end.mid.exp_ref()))
    }

    pub fn recip(&self) -> Self {
        if !self.excludes_zero() {
            return Self::new(self.bits(), f64::NAN);
        }
        self.monotone(|end| Self::new(end.bits(), end.mid.recip_ref()))
    }

    /// `self` > 0 to the power `exponent`.
    pub fn power(&self, exponent: &Self) -> Self {
        (&self.ln() * exponent).exp()
    }
}

impl Add for &Ball {
    type Output = Ball;

    fn add(self, other: Self) -> Ball {
        Ball::new(self.bits(), &self.mid + &other.mid).widened(&self.radius).widened(&other.radius)
    }
}

impl Sub for &Ball {
    type Output = Ball;

    fn sub(self, other: Self) -> Ball {
        Ball::new(self.bits(), &self.mid - &other.mid).widened(&self.radius).widened(&other.radius)
    }
}

impl Mul for &Ball {
    type Output = Ball;

    fn mul(self, other: Self) -> Ball {
        Ball::new(self.bits(), &self.mid * &other.mid)
            .widened(&above(&self.size() * &other.radius))
            .widened(&above(&other.size() * &self.radius))
    }
}

impl Neg for Ball {
    type Output = Self;

    fn neg(self) -> Self {
        Self { mid: -self.mid, ..self }
    }
}

#[cfg(test)]
mod tests;

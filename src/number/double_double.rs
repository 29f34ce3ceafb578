//! A sum of two doubles: twice their precision at a few times their cost, and with no allocation.
//!
//! Every operation is inlined, so that a vectorized kernel uses the processor's fused multiply-add.

use std::cmp::Ordering;
use std::fmt;
use std::ops::{Add, Div, Mul, Neg, Sub};

use super::real::{Real, sealed};

/// The second part is below half a unit in the last place of the first.
#[derive(Clone, Copy, Debug, PartialEq, PartialOrd)]
pub(crate) struct DoubleDouble(f64, f64);

/// The rounded sum and its error (Knuth).
#[inline(always)]
pub(crate) fn exact_sum(a: f64, b: f64) -> [f64; 2] {
    let sum = a + b;
    let added = sum - a;
    [sum, (a - (sum - added)) + (b - added)]
}

impl DoubleDouble {
    pub(crate) const BITS: u32 = 104;

    #[inline(always)]
    fn sum(a: f64, b: f64) -> Self {
        let [sum, error] = exact_sum(a, b);
        Self(sum, error)
    }

    /// The rounded sum and its error, where b is the smaller (Dekker).
    #[inline(always)]
    fn ordered_sum(a: f64, b: f64) -> Self {
        let sum = a + b;
        Self(sum, b - (sum - a))
    }
}

impl Neg for DoubleDouble {
    type Output = Self;
    #[inline(always)]
    fn neg(self) -> Self {
        Self(-self.0, -self.1)
    }
}

impl Add<&Self> for DoubleDouble {
    type Output = Self;
    /// The error is relative to the operands, as that of elimination is anyway.
    #[inline(always)]
    fn add(self, other: &Self) -> Self {
        let Self(high, low) = Self::sum(self.0, other.0);
        Self::sum(high, low + (self.1 + other.1))
    }
}

impl Sub<&Self> for DoubleDouble {
    type Output = Self;
    #[inline(always)]
    fn sub(self, other: &Self) -> Self {
        self.add(&-*other)
    }
}

impl Mul<&Self> for DoubleDouble {
    type Output = Self;
    #[inline(always)]
    fn mul(self, other: &Self) -> Self {
        let high = self.0 * other.0;
        let low = self.0.mul_add(other.0, -high) + (self.0 * other.1 + self.1 * other.0);
        Self::ordered_sum(high, low)
    }
}

impl Mul<f64> for DoubleDouble {
    type Output = Self;
    #[inline(always)]
    fn mul(self, other: f64) -> Self {
        self.mul(&Self(other, 0.0))
    }
}

impl Div<&Self> for DoubleDouble {
    type Output = Self;
    #[inline(always)]
    fn div(self, other: &Self) -> Self {
        let high = self.0 / other.0;
        Self::ordered_sum(high, self.sub(&other.mul(high)).0 / other.0)
    }
}

impl PartialEq<f64> for DoubleDouble {
    #[inline(always)]
    fn eq(&self, other: &f64) -> bool {
        *self == Self(*other, 0.0)
    }
}

impl PartialOrd<f64> for DoubleDouble {
    #[inline(always)]
    fn partial_cmp(&self, other: &f64) -> Option<Ordering> {
        self.partial_cmp(&Self(*other, 0.0))
    }
}

impl fmt::Display for DoubleDouble {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(formatter, "{:e}{:+e}", self.0, self.1)
    }
}

impl sealed::Sealed for DoubleDouble {}

impl Real for DoubleDouble {
    #[inline(always)]
    fn with_bits(_: u32, value: f64) -> Self {
        Self(value, 0.0)
    }
    #[inline(always)]
    fn bits(&self) -> u32 {
        Self::BITS
    }
    #[inline(always)]
    fn to_f64(&self) -> f64 {
        self.0
    }
    fn sqrt(self) -> Self {
        match self.0.sqrt() {
            0.0 => self,
            root => Self::ordered_sum(root, 0.5 * (self - &(Self(root, 0.0) * root)).0 / root),
        }
    }
    #[inline(always)]
    fn abs(self) -> Self {
        if self.0 < 0.0 { -self } else { self }
    }
    /// Only the whole part of a positive exponent gets more than the accuracy of a double.
    fn power(self, exponent: &Self) -> Self {
        let whole = exponent.0.clamp(0.0, 1024.0).floor();
        (0..whole as u32).fold(Self(self.0.powf(exponent.0 - whole), 0.0), |power, _| power * &self)
    }
    #[inline(always)]
    fn is_finite(&self) -> bool {
        (self.0 + self.1).is_finite()
    }
}

#[cfg(all(test, feature = "exact"))]
mod tests {
    use super::*;
    use crate::number::irregular;

    #[test]
    fn each_operation_keeps_a_hundred_bits() {
        let precise = |v: DoubleDouble| rug::Float::with_val(300, v.0) + v.1;
        for k in 0..1000 {
            let draw = |k: usize| DoubleDouble::sum(irregular(k), 1e-16 * irregular(k + 1));
            let (a, b) = (draw(4 * k), draw(4 * k + 2));
            let (x, y) = (precise(a), precise(b));
            let pairs = [
                (a + &b, x.clone() + &y),
                (a - &b, x.clone() - &y),
                (a * &b, x.clone() * &y),
                (a / &b, x.clone() / &y),
                (a.sqrt(), x.clone().sqrt()),
                (a.power(&a.like(2.0)), x.square()),
            ];
            for (operation, (found, truth)) in pairs.into_iter().enumerate() {
                assert!((precise(found) - truth).abs() < 1e-30, "draw {k}, operation {operation}");
            }
        }
    }
}

//! The arithmetic that the theory needs, for `f64` and `rug::Float`.

use std::fmt::{Debug, Display};
use std::ops::{Add, Div, Mul, Neg, Sub};

pub(super) mod sealed {
    pub trait Sealed {}
}

/// A floating-point number: `f64`, or `rug::Float` with the feature `exact`.
///
/// A result has the precision of its left operand. The trait is sealed, so that it can grow.
pub trait Real:
    sealed::Sealed
    + Clone
    + Debug
    + Display
    + Send
    + 'static
    + PartialOrd
    + PartialOrd<f64>
    + Neg<Output = Self>
    + for<'a> Add<&'a Self, Output = Self>
    + for<'a> Sub<&'a Self, Output = Self>
    + for<'a> Mul<&'a Self, Output = Self>
    + for<'a> Div<&'a Self, Output = Self>
    + Mul<f64, Output = Self>
{
    /// `value` with a significand of `bits` bits; `f64` always has 53.
    fn with_bits(bits: u32, value: f64) -> Self;
    /// The length of the significand.
    fn bits(&self) -> u32;
    /// The nearest double.
    fn to_f64(&self) -> f64;
    /// The square root.
    fn sqrt(self) -> Self;
    /// The absolute value.
    fn abs(self) -> Self;
    /// `self` to the power `exponent`.
    fn power(self, exponent: &Self) -> Self;
    /// Whether the number is neither infinite nor NaN.
    fn is_finite(&self) -> bool;

    /// `value` at the precision of `self`.
    fn like(&self, value: f64) -> Self {
        Self::with_bits(self.bits(), value)
    }

    /// The gap between 1 and the next number at the precision of `self`.
    fn epsilon(&self) -> Self {
        self.like(0.5).power(&self.like(f64::from(self.bits() - 1)))
    }

    /// Subtracts `a` times `b`.
    #[doc(hidden)]
    #[inline(always)]
    fn sub_mul(&mut self, a: &Self, b: &Self) {
        *self = self.clone() - &(a.clone() * b);
    }

    /// About log₂ of the absolute value, also beyond the range of doubles.
    #[doc(hidden)]
    fn log_size(&self) -> f64 {
        // The bits of a double are its logarithm to within 0.09, in units of the last place.
        let size = self.to_f64().abs();
        if size.is_normal() {
            size.to_bits() as i64 as f64 * f64::EPSILON - 1023.0
        } else {
            size.log2()
        }
    }

    /// The work of `sub_mul`, in multiplications of doubles.
    #[doc(hidden)]
    #[inline(always)]
    fn cost(&self) -> usize {
        match self.bits() as usize {
            ..=53 => 1,
            54..=106 => 5,
            bits => 60 + 2 * (bits / 64).pow(2),
        }
    }

    /// The memory of one number.
    #[doc(hidden)]
    fn bytes(&self) -> usize {
        let on_heap = if std::mem::needs_drop::<Self>() { 32 + self.bits() / 8 } else { 0 };
        size_of::<Self>() + on_heap as usize
    }
}

impl sealed::Sealed for f64 {}

impl Real for f64 {
    fn with_bits(_: u32, value: f64) -> Self {
        value
    }
    fn bits(&self) -> u32 {
        Self::MANTISSA_DIGITS
    }
    fn to_f64(&self) -> f64 {
        *self
    }
    fn sqrt(self) -> Self {
        f64::sqrt(self)
    }
    fn abs(self) -> Self {
        f64::abs(self)
    }
    fn power(self, exponent: &Self) -> Self {
        self.powf(*exponent)
    }
    fn is_finite(&self) -> bool {
        f64::is_finite(*self)
    }
    fn epsilon(&self) -> Self {
        Self::EPSILON
    }
}

#[cfg(feature = "exact")]
impl sealed::Sealed for rug::Float {}

#[cfg(feature = "exact")]
impl Real for rug::Float {
    fn with_bits(bits: u32, value: f64) -> Self {
        Self::with_val(bits, value)
    }
    fn bits(&self) -> u32 {
        self.prec()
    }
    fn to_f64(&self) -> f64 {
        rug::Float::to_f64(self)
    }
    fn sqrt(self) -> Self {
        rug::Float::sqrt(self)
    }
    fn abs(self) -> Self {
        rug::Float::abs(self)
    }
    fn power(self, exponent: &Self) -> Self {
        rug::ops::Pow::pow(self, exponent)
    }
    fn is_finite(&self) -> bool {
        rug::Float::is_finite(self)
    }
    fn sub_mul(&mut self, a: &Self, b: &Self) {
        *self -= a * b;
    }
    fn log_size(&self) -> f64 {
        let (fraction, exponent) = self.to_f64_exp();
        f64::from(exponent) + fraction.abs().log2()
    }
}

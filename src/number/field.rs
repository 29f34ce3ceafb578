//! The arithmetic of sparse elimination.

#[cfg(feature = "exact")]
use rug::{Assign, Float, Rational};

/// Numbers that can be eliminated with.
pub(crate) trait Field: Clone {
    /// Zero, at the precision of `self`.
    fn zero(&self) -> Self;
    fn is_zero(&self) -> bool;
    /// Whether a product with it changes nothing.
    fn is_void(&self) -> bool {
        self.is_zero()
    }
    /// Subtracts `a` times `b`. What is left of a cancellation to rounding level becomes zero.
    fn subtract_product(&mut self, a: &Self, b: &Self);
    fn multiply(&mut self, by: &Self);
    fn inverse(&self) -> Self;
    /// log₂ of the size, for the choice of a pivot. Exact pivots are all as good as each other.
    fn log_size(&self) -> f64 {
        0.0
    }
    /// The work of one operation.
    fn cost(&self) -> u64;
    /// About the bytes that one number takes.
    fn memory(&self) -> usize {
        size_of::<Self>()
    }
}

impl Field for f64 {
    fn zero(&self) -> Self {
        0.0
    }
    #[inline]
    fn is_zero(&self) -> bool {
        *self == 0.0
    }
    #[inline]
    fn subtract_product(&mut self, a: &Self, b: &Self) {
        let rest = *self - a * b;
        *self = if rest.abs() > 1e-14 * self.abs() { rest } else { 0.0 };
    }
    fn multiply(&mut self, by: &Self) {
        *self *= by;
    }
    fn inverse(&self) -> Self {
        self.recip()
    }
    fn log_size(&self) -> f64 {
        self.abs().log2()
    }
    fn cost(&self) -> u64 {
        3
    }
}

#[cfg(feature = "exact")]
impl Field for Float {
    fn memory(&self) -> usize {
        super::Real::bytes(self)
    }
    fn zero(&self) -> Self {
        Self::new(self.prec())
    }
    fn is_zero(&self) -> bool {
        Float::is_zero(self)
    }
    fn subtract_product(&mut self, a: &Self, b: &Self) {
        let before = self.get_exp();
        *self -= a * b;
        if let (Some(before), Some(after)) = (before, self.get_exp())
            && before - after > self.prec() as i32 / 2
        {
            self.assign(0);
        }
    }
    fn multiply(&mut self, by: &Self) {
        *self *= by;
    }
    fn inverse(&self) -> Self {
        self.clone().recip()
    }
    fn log_size(&self) -> f64 {
        self.get_exp().map_or(f64::NEG_INFINITY, f64::from)
    }
    fn cost(&self) -> u64 {
        150 + 3 * u64::from(self.prec() / 64).pow(2)
    }
}

#[cfg(feature = "exact")]
impl Field for Rational {
    fn zero(&self) -> Self {
        Self::new()
    }
    fn is_zero(&self) -> bool {
        Rational::is_zero(self)
    }
    fn subtract_product(&mut self, a: &Self, b: &Self) {
        *self -= Self::from(a * b);
    }
    fn multiply(&mut self, by: &Self) {
        *self *= by;
    }
    fn inverse(&self) -> Self {
        self.clone().recip()
    }
    fn cost(&self) -> u64 {
        let bits = u64::from(self.numer().significant_bits() + self.denom().significant_bits());
        300 + 10 * bits + bits * bits / 500
    }
}

//! Rational numbers modulo a prime. They tell at the cost of doubles whether a result is exactly 0.
//!
//! A number that is 0 has the residue 0. Any other has it by a chance of 2⁻⁶².

use super::decimal::ShortDecimal;
use super::field::Field;

const PRIME_GAP: u64 = 57;
pub(crate) const PRIME: u64 = (1 << 62) - PRIME_GAP;

/// An integer modulo [`PRIME`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Residue(pub(crate) u64);

impl Residue {
    const HALF: Self = Self(PRIME.div_ceil(2));
    const TENTH: Self = Self(10).power(PRIME - 2);

    /// That of the exact value of a finite double.
    pub(crate) fn of_double(value: f64) -> Self {
        if value == f64::from(value as i32) {
            return Self((value as i64 as u64).wrapping_add(if value < 0.0 { PRIME } else { 0 }));
        }
        let (field, fraction) =
            ((value.to_bits() >> 52) & 0x7ff, value.to_bits() & ((1 << 52) - 1));
        let whole = (fraction | u64::from(field > 0) << 52) as i64 * value.signum() as i64;
        let zeros = whole.trailing_zeros();
        let (whole, exponent) = (whole >> zeros, (field.max(1) as u32 + zeros) as i32 - 1075);
        Self::scaled(whole, if exponent < 0 { Self::HALF } else { Self(2) }, exponent)
    }

    pub(crate) fn of_decimal(ShortDecimal { digits, exponent }: ShortDecimal) -> Self {
        Self::scaled(digits, if exponent < 0 { Self::TENTH } else { Self(10) }, exponent)
    }

    #[cfg(feature = "exact")]
    pub(crate) fn of_integer(value: &rug::Integer) -> Self {
        Self(rug::Integer::from(rug::ops::RemRounding::rem_euc(value, PRIME)).to_u64_wrapping())
    }

    #[cfg(feature = "exact")]
    pub(crate) fn of_rational(value: &rug::Rational) -> Self {
        let whole = Self::of_integer(value.numer());
        if value.is_integer() {
            whole
        } else {
            whole.times(Self::of_integer(value.denom()).inverse())
        }
    }

    /// `whole` times `base` to the power |`exponent`|.
    fn scaled(whole: i64, base: Self, exponent: i32) -> Self {
        Self(whole.rem_euclid(PRIME as i64) as u64)
            .times(base.power(exponent.unsigned_abs().into()))
    }

    pub(crate) fn negated(self) -> Self {
        Self(if self.0 == 0 { 0 } else { PRIME - self.0 })
    }

    #[inline]
    const fn times(self, other: Self) -> Self {
        const fn fold(v: u128) -> u128 {
            (v >> 62) * PRIME_GAP as u128 + (v & ((1 << 62) - 1))
        }
        let folded = fold(fold(self.0 as u128 * other.0 as u128)) as u64;
        Self(if folded >= PRIME { folded - PRIME } else { folded })
    }

    const fn power(mut self, mut exponent: u64) -> Self {
        let mut product = Self(1);
        while exponent > 0 {
            if exponent & 1 == 1 {
                product = product.times(self);
            }
            (self, exponent) = (self.times(self), exponent >> 1);
        }
        product
    }
}

impl Field for Residue {
    fn zero(&self) -> Self {
        Self(0)
    }
    #[inline]
    fn is_zero(&self) -> bool {
        self.0 == 0
    }
    #[inline]
    fn subtract_product(&mut self, a: &Self, b: &Self) {
        let rest = self.0 + PRIME - a.times(*b).0;
        self.0 = if rest >= PRIME { rest - PRIME } else { rest };
    }
    fn multiply(&mut self, by: &Self) {
        *self = self.times(*by);
    }
    fn inverse(&self) -> Self {
        // Euclid's algorithm ends in a few steps on the small numbers and fractions that most pivots are.
        let ((mut a, mut of_a), (mut b, mut of_b)) = ((PRIME, 0_i64), (self.0, 1_i64));
        while b != 0 {
            (a, b, of_a, of_b) = (b, a % b, of_b, of_a - (a / b) as i64 * of_b);
        }
        Self(of_a.rem_euclid(PRIME as i64) as u64)
    }
    fn cost(&self) -> u64 {
        6
    }
}

#[cfg(all(test, feature = "exact"))]
mod tests {
    use super::*;
    use crate::number::irregular;

    #[test]
    fn doubles_and_decimals_have_the_residues_of_their_rationals() {
        for k in 0..2000 {
            let value = (irregular(k) - 1.5) * 2_f64.powi(k as i32 - 1000) * 2_f64.powi(-60);
            let exact = rug::Rational::from_f64(value).unwrap();
            assert_eq!(Residue::of_double(value), Residue::of_rational(&exact), "{value:e}");
            let residue = Residue::of_double(value);
            assert_eq!(residue.inverse(), residue.power(PRIME - 2), "{value:e}");
        }
        let (decimal, exact) = (ShortDecimal::of(-0.03).unwrap(), "-3/100".parse().unwrap());
        assert_eq!(Residue::of_decimal(decimal), Residue::of_rational(&exact));
        assert_ne!(Residue::of_double(-0.03), Residue::of_rational(&exact));
    }
}

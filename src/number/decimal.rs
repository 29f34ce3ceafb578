//! The decimal that a double stands for, if that is short enough to have been written so.

use super::real::Real;

/// Every decimal with at most this many digits comes back unchanged from a double.
const SAFE_DIGITS: i32 = 15;

/// The largest power of 10 that a double holds exactly.
const EXACT_POWER: i32 = 22;

const POWERS: [f64; EXACT_POWER as usize + 1] = {
    let (mut powers, mut k) = ([1.0; EXACT_POWER as usize + 1], 1);
    while k < powers.len() {
        (powers[k], k) = (10.0 * powers[k - 1], k + 1);
    }
    powers
};

/// `digits` × 10^`exponent`, where `digits` does not end in 0.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct ShortDecimal {
    pub(crate) digits: i64,
    pub(crate) exponent: i32,
}

impl ShortDecimal {
    /// The decimal of at most 15 digits that rounds to `value`.
    pub(crate) fn of(value: f64) -> Option<Self> {
        if !value.is_normal() {
            return (value == 0.0).then_some(Self { digits: 0, exponent: 0 });
        }
        let places = SAFE_DIGITS - 1 - value.abs().log10().floor() as i32;
        let (mut digits, mut exponent) = if (0..=EXACT_POWER).contains(&places) {
            // Both operands are exact, so the quotient is rounded as a parser would round it.
            let power = POWERS[places as usize];
            let digits = (value * power).round();
            (digits / power == value).then_some((digits as i64, -places))?
        } else {
            let text = format!("{value:.*e}", SAFE_DIGITS as usize - 1);
            let (digits, exponent) = text.split_once('e').filter(|_| text.parse() == Ok(value))?;
            (digits.replace('.', "").parse().ok()?, exponent.parse::<i32>().ok()? + 1 - SAFE_DIGITS)
        };
        for (power, zeros) in [(100_000_000, 8), (10_000, 4), (100, 2), (10, 1)] {
            if digits % power == 0 {
                (digits, exponent) = (digits / power, exponent + zeros);
            }
        }
        Some(Self { digits, exponent })
    }

    /// The number of significant digits.
    pub(crate) fn length(self) -> u32 {
        self.digits.unsigned_abs().checked_ilog10().map_or(0, |last| last + 1)
    }

    /// Whether it is an integer that a double holds exactly, as it does 10²⁰ but not 10³⁰.
    pub(crate) fn is_integer_double(self) -> bool {
        let odd = self.digits.unsigned_abs().unbounded_shr(self.digits.trailing_zeros());
        let fives = u32::try_from(self.exponent).ok().and_then(|power| 5_u64.checked_pow(power));
        fives.and_then(|it| it.checked_mul(odd)).is_some_and(|it| it >> f64::MANTISSA_DIGITS == 0)
    }

    /// The value at the precision of `zero`.
    pub(crate) fn like<T: Real>(self, zero: &T) -> T {
        let (mut value, mut left) = (zero.like(self.digits as f64), self.exponent.abs());
        while left > 0 {
            let power = POWERS[left.min(EXACT_POWER) as usize];
            value = if self.exponent > 0 { value * power } else { value / &zero.like(power) };
            left -= EXACT_POWER;
        }
        value
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::number::irregular;

    #[test]
    fn a_short_decimal_comes_back_as_written_and_a_long_one_does_not() {
        for k in 0..20_000 {
            let length = 1 + k % 15;
            let digits = (irregular(k) * 0.49 * 10_f64.powi(length as i32)) as i64 / 10 * 10 + 7;
            let exponent = (k % 97) as i32 - 60;
            let value: f64 = format!("{digits}e{exponent}").parse().unwrap();
            assert_eq!(ShortDecimal::of(-value), Some(ShortDecimal { digits: -digits, exponent }));
            assert_eq!(ShortDecimal::of(value.next_up()), None, "{value:e}");
        }
    }
}

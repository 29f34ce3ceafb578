//! How exact the data are. Nothing else decides that.

use std::f64::consts::LOG2_10;

use super::lcp::Lcp;
use super::matrix::Matrix;
use crate::number::{Real, Residue, ShortDecimal};

/// A rounding leaves so many last bits unused only once in 10⁷ times.
const SURELY_BINARY: u32 = 24;

/// A binary fraction is a decimal of so few digits just as seldom.
const TYPED: u32 = 8;

/// From the least to the most.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Uncertainty {
    /// Integers, and their multiples by powers of 2.
    Exact,
    /// Decimals of at most so many digits, up to 15. They may be meant as written, or be roundings.
    Decimal(u32),
    /// Results of floating-point arithmetic.
    Rounded,
}

impl Uncertainty {
    /// One reading must fit all the `values`. A rounding often looks exact or decimal by chance, so a
    /// mix of the two looks is neither. Where both readings fit, the likelier wins.
    pub(crate) fn of(values: impl Iterator<Item = f64>) -> Self {
        let (mut are_exact, mut as_decimals, mut odds_of_exact) = (true, Self::Exact, 0.0);
        for value in values.filter(|&value| !is_surely_exact(value)) {
            are_exact = are_exact && is_exact(value);
            match ShortDecimal::of(value) {
                Some(decimal) if decimal.is_integer_double() => {}
                Some(decimal) => {
                    as_decimals = as_decimals.max(Self::Decimal(decimal.length()));
                    // One double in 2ᵏ has k unused bits, and about one in 10ᵏ has 16 − k digits.
                    odds_of_exact += f64::from(value.to_bits().trailing_zeros())
                        - f64::from(f64::DIGITS + 1 - decimal.length()) * LOG2_10;
                }
                None => as_decimals = Self::Rounded,
            }
            if !are_exact && as_decimals == Self::Rounded {
                break;
            }
        }
        let is_likelier = as_decimals == Self::Rounded || odds_of_exact > 0.0;
        if are_exact && is_likelier { Self::Exact } else { as_decimals }
    }

    pub(crate) fn of_problem(problem: &Lcp) -> Self {
        Self::of(numbers(problem))
    }

    /// The less likely reading of a `problem` that has this one, if its numbers may be decimals that
    /// differ from their doubles.
    pub(crate) fn alternative(self, problem: &Lcp) -> Option<Self> {
        match self {
            Self::Exact => {
                let mut doubtful = numbers(problem).filter(|&it| !is_surely_exact(it)).peekable();
                (doubtful.peek().is_some() && doubtful.all(|it| ShortDecimal::of(it).is_some()))
                    .then_some(Self::Decimal(f64::DIGITS))
            }
            Self::Decimal(_) => Some(Self::Rounded),
            Self::Rounded => None,
        }
    }

    /// The number that `value` stands for among such data, at the precision of `zero`.
    pub(crate) fn value<T: Real>(self, value: f64, zero: &T) -> T {
        self.decimal(value).map_or_else(|| zero.like(value), |decimal| decimal.like(zero))
    }

    /// The residue of the number that `value` stands for.
    pub(crate) fn residue(self, value: f64) -> Residue {
        self.decimal(value).map_or_else(|| Residue::of_double(value), Residue::of_decimal)
    }

    fn decimal(self, value: f64) -> Option<ShortDecimal> {
        (matches!(self, Self::Decimal(_)) && !is_surely_exact(value))
            .then(|| ShortDecimal::of(value))?
    }
}

fn numbers(problem: &Lcp) -> impl Iterator<Item = f64> {
    let all = [problem.d(), problem.lower(), problem.upper(), problem.m().values()];
    all.into_iter().flatten().copied()
}

/// The variables whose rows hold only exact numbers, and depend on no other variable. They form a
/// problem of their own, which a rounded neighbour leaves exact.
pub(crate) fn exact_part(problem: &Lcp) -> Vec<usize> {
    let (m, n) = (problem.m(), problem.n());
    let has_exact_constants = |i: usize| {
        [problem.d()[i], problem.lower()[i], problem.upper()[i]].into_iter().all(is_exact)
    };
    if !(0..n).any(has_exact_constants) {
        return Vec::new();
    }
    let (mut is_rounded, mut unmarked) = (vec![false; n], n);
    for i in 0..n {
        if !(is_rounded[i] || has_exact_constants(i)) {
            mark_dependants(m, i, &mut is_rounded, &mut unmarked);
        }
    }
    // No exact row has an entry in the column of a rounded variable.
    for j in 0..n {
        if !is_rounded[j] {
            m.for_each_in_column(j, |i, value| {
                if !(is_rounded[i] || is_exact(value)) {
                    mark_dependants(m, i, &mut is_rounded, &mut unmarked);
                }
            });
        }
    }
    (0..n).filter(|&i| !is_rounded[i]).collect()
}

fn mark_dependants(m: &Matrix, first: usize, is_marked: &mut [bool], unmarked: &mut usize) {
    let mut open = vec![first];
    (is_marked[first], *unmarked) = (true, *unmarked - 1);
    while let Some(j) = open.pop().filter(|_| *unmarked > 0) {
        m.for_each_in_column(j, |i, _| {
            if !std::mem::replace(&mut is_marked[i], true) {
                open.push(i);
                *unmarked -= 1;
            }
        });
    }
}

fn is_surely_exact(value: f64) -> bool {
    value.to_bits().trailing_zeros() >= SURELY_BINARY
        || (value.abs() < 9e15 && value == value as i64 as f64)
}

/// Whether `value` may be exact: it is an integer, or leaves its last bits unused and is no typed decimal.
pub(crate) fn is_exact(value: f64) -> bool {
    let is_typed = || ShortDecimal::of(value).is_some_and(|it| it.length() <= TYPED);
    is_surely_exact(value)
        || (value.to_bits().trailing_zeros() >= 2 && (value.fract() == 0.0 || !is_typed()))
}

#[cfg(test)]
mod tests {
    use super::Uncertainty::{self, Decimal, Exact, Rounded};

    #[test]
    fn one_reading_fits_all_the_numbers() {
        let binary = 1.0 + 2_f64.powi(-45);
        for (values, reading) in [
            ([3.0, 0.375, binary], Exact),
            ([3.0, 123_456_789_012.5, f64::INFINITY], Exact),
            ([0.1, 2_f64.powi(-40), 123_456_789_012.0], Decimal(1)),
            // The double of this decimal ends in three zero bits.
            ([1.0, 1.0, 1.000_000_000_001], Decimal(13)),
            ([0.1, 1.0, 1.000_000_000_001], Decimal(13)),
            ([1.0, 3e18, 1e20], Exact),
            ([1.0, 3e18, 1.000_000_000_005e25], Decimal(13)),
            ([1.0, binary, 1.000_000_000_001], Exact),
            ([0.1, 1.0, binary], Rounded),
            ([0.1, 1.0, 1.0 / 3.0], Rounded),
        ] {
            assert_eq!(Uncertainty::of(values.into_iter()), reading, "{values:?}");
        }
    }
}

//! How exact the data are. Nothing else decides that.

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
    pub(crate) fn of(values: impl Iterator<Item = f64>) -> Self {
        let mut all = Self::Exact;
        for value in values.filter(|&value| !is_exact(value)) {
            let Some(decimal) = ShortDecimal::of(value) else { return Self::Rounded };
            all = all.max(Self::Decimal(decimal.length()));
        }
        all
    }

    pub(crate) fn of_problem(problem: &Lcp) -> Self {
        let all = [problem.d(), problem.lower(), problem.upper(), problem.m().values()];
        Self::of(all.into_iter().flatten().copied())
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
        let is_binary = value.to_bits().trailing_zeros() >= SURELY_BINARY;
        (matches!(self, Self::Decimal(_)) && !is_binary).then(|| ShortDecimal::of(value))?
    }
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

/// Whether `value` is an integer, or leaves its last bits unused by more than the chance of a short
/// decimal.
pub(crate) fn is_exact(value: f64) -> bool {
    match value.to_bits().trailing_zeros() {
        SURELY_BINARY.. => true,
        _ if value.abs() < 9e15 && value == value as i64 as f64 => true,
        2.. => value.fract() == 0.0 || ShortDecimal::of(value).is_none_or(|it| it.length() > TYPED),
        _ => false,
    }
}

//! Intervals of doubles, and sparse rows of them.
//!
//! Every result holds the true result for all numbers in its operands. After an overflow it has a NaN
//! or an infinity, and every comparison that would prove something fails.

use std::ops::{Add, Mul};

use rug::Rational;
use rug::float::Round;

use crate::exact::ball::Ball;

/// The numbers within `radius` of `mid`.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) struct Interval {
    pub mid: f64,
    pub radius: f64,
}

/// Entries (column, value), with no column twice.
pub(crate) type Row = Vec<(usize, Interval)>;

/// An upper bound on a + b.
pub(super) fn sum_above(a: f64, b: f64) -> f64 {
    if a == 0.0 || b == 0.0 { a + b } else { (a + b).next_up() }
}

/// An upper bound on ab.
pub(super) fn product_above(a: f64, b: f64) -> f64 {
    if a == 0.0 || b == 0.0 { a * b } else { (a * b).next_up() }
}

impl Interval {
    pub fn point(mid: f64) -> Self {
        Self { mid, radius: 0.0 }
    }

    /// What a number may be that was rounded to `mid`, in any direction.
    fn rounded(mid: f64) -> Self {
        Self { mid, radius: (mid.abs() * f64::EPSILON).next_up() }
    }

    fn widened(self, by: f64) -> Self {
        Self { radius: sum_above(self.radius, by), ..self }
    }

    pub fn is_zero(self) -> bool {
        self == Self::default()
    }

    pub fn low(self) -> f64 {
        -sum_above(-self.mid, self.radius)
    }

    pub fn high(self) -> f64 {
        sum_above(self.mid, self.radius)
    }

    /// An upper bound on the absolute values.
    pub fn size(self) -> f64 {
        sum_above(self.mid.abs(), self.radius)
    }
}

impl From<&Rational> for Interval {
    fn from(value: &Rational) -> Self {
        if value.is_zero() { Self::default() } else { Self::rounded(value.to_f64()) }
    }
}

impl From<&Ball> for Interval {
    fn from(Ball { mid, radius }: &Ball) -> Self {
        let centre = if mid.is_zero() { Self::default() } else { Self::rounded(mid.to_f64()) };
        centre.widened(radius.to_f64_round(Round::Up))
    }
}

impl Add for Interval {
    type Output = Self;

    fn add(self, other: Self) -> Self {
        let is_exact = self.mid == 0.0 || other.mid == 0.0;
        let mid = if is_exact { Self::point } else { Self::rounded }(self.mid + other.mid);
        mid.widened(self.radius).widened(other.radius)
    }
}

impl Mul for Interval {
    type Output = Self;

    fn mul(self, other: Self) -> Self {
        let is_exact = self.mid == 0.0 || other.mid == 0.0;
        let mid = if is_exact { Self::point } else { Self::rounded }(self.mid * other.mid);
        mid.widened(product_above(self.size(), other.radius))
            .widened(product_above(other.mid.abs(), self.radius))
    }
}

/// Adds up multiples of rows.
pub(crate) struct Combiner {
    /// Where each column is in the row that is being built, if it is there.
    places: Vec<usize>,
}

impl Combiner {
    pub fn new(columns: usize) -> Self {
        Self { places: vec![0; columns] }
    }

    /// Σ factor · row. The rounding of a sum of k products is at most kε of their sizes.
    pub fn combine(&mut self, terms: &[(Interval, &[(usize, Interval)])]) -> Row {
        let (mut sum, count) = (Row::new(), terms.len() as f64);
        for &(factor, row) in terms.iter().filter(|term| !term.0.is_zero()) {
            let size = factor.mid.abs();
            let doubt = sum_above(factor.radius, product_above(size, count * f64::EPSILON));
            for &(j, Interval { mid, radius }) in row {
                if sum.get(self.places[j]).is_none_or(|entry| entry.0 != j) {
                    self.places[j] = sum.len();
                    sum.push((j, Interval::default()));
                }
                let entry = &mut sum[self.places[j]].1;
                entry.mid += factor.mid * mid;
                entry.radius += size * radius + doubt * (mid.abs() + radius);
            }
        }
        // The radii were rounded too, and any product may have underflowed.
        let (growth, floor) = (1.0 + (count + 4.0) * f64::EPSILON, count * f64::MIN_POSITIVE);
        for (_, entry) in &mut sum {
            entry.radius = sum_above(product_above(entry.radius, growth), floor);
        }
        sum
    }
}

pub(super) fn transposed(rows: &[Row]) -> Vec<Row> {
    let mut columns = vec![Row::new(); rows.len()];
    for (i, row) in rows.iter().enumerate() {
        row.iter().for_each(|&(j, entry)| columns[j].push((i, entry)));
    }
    columns
}

#[cfg(test)]
mod tests {
    use rand::{Rng, SeedableRng};
    use rand_chacha::ChaCha8Rng;

    use super::*;
    use crate::exact::convert::binary;

    fn holds(interval: Interval, value: Rational) -> bool {
        binary(interval.low()) <= value && value <= binary(interval.high())
    }

    #[test]
    fn results_hold_those_of_every_corner_down_to_underflow() {
        let mut rng = ChaCha8Rng::seed_from_u64(0);
        for _ in 0..3000 {
            let unit = [1.0, 1e100, 1e-160, 1e-320][rng.random_range(0..4_u32) as usize];
            let mut draw = || -> (Interval, Rational) {
                let mid = unit * rng.random_range(-1.0..1.0_f64);
                let radius = mid.abs() * [0.0, 1e-16, 2.0][rng.random_range(0..3_u32) as usize];
                (Interval { mid, radius }, binary(mid) + binary(radius) * rng.random_range(-1..=1))
            };
            let [(t, a), (u, b), (v, c), (w, d)] = [(); 4].map(|()| draw());
            assert!(holds(t + u, a.clone() + &b) && holds(t * u, a.clone() * &b), "{t:?} {u:?}");
            let seventh = a.clone() / 7;
            assert!(holds(Interval::from(&seventh), seventh), "{t:?}");
            let sum = Combiner::new(2).combine(&[(t, &[(1, u)]), (v, &[(1, w)])]);
            let found = sum.first().map_or(Interval::default(), |entry| entry.1);
            assert!(holds(found, a * b + c * d), "{t:?} {u:?} {v:?} {w:?}");
        }
        assert!(!holds(Interval::point(0.1), Rational::from((1, 10))));
    }
}

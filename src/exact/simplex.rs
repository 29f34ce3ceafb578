//! Whether x and Mx can lie in given intervals: a dense simplex method in rationals, for small n.

use rug::Rational;

use crate::budget::{Budget, GaveUp};
use crate::number::Field;

/// A lower and an upper bound, either of which may be missing.
pub(super) type Interval = (Option<Rational>, Option<Rational>);

pub(super) enum Found {
    /// x, followed by Mx.
    Point(Vec<Rational>),
    /// A u with uᵀs > uᵀMx for every x in its intervals and every s in those of Mx.
    Ray(Vec<Rational>),
}

/// The equations s − Mx = 0 solved for n of the variables (x, s). Each search starts from the last.
pub(super) struct Simplex {
    rows: Vec<Vec<Rational>>,
    basic: Vec<usize>,
}

impl Simplex {
    pub fn new<'a>(n: usize, entries: impl Iterator<Item = (usize, usize, &'a Rational)>) -> Self {
        let mut rows = vec![vec![Rational::new(); 2 * n]; n];
        entries.for_each(|(i, j, value)| rows[i][j] -= value);
        rows.iter_mut().enumerate().for_each(|(i, row)| row[n + i] += 1);
        Self { rows, basic: (n..2 * n).collect() }
    }

    /// Searches within the 2n `intervals`, by Bland's rule.
    pub fn find(&mut self, intervals: &[Interval], budget: &Budget) -> Result<Found, GaveUp> {
        let n = self.basic.len();
        let at_a_bound = |(low, high): &Interval| low.as_ref().or(high.as_ref()).cloned();
        let mut values: Vec<Rational> =
            intervals.iter().map(|interval| at_a_bound(interval).unwrap_or_default()).collect();
        loop {
            budget.spend(10_000)?;
            self.basic.iter().for_each(|&v| values[v] = Rational::new());
            for (row, &v) in self.rows.iter().zip(&self.basic) {
                let terms = row.iter().zip(&values).filter(|(a, x)| **a != 0 && **x != 0);
                values[v] = -terms.map(|(a, x)| Rational::from(a * x)).sum::<Rational>();
            }
            let broken = (0..n).filter_map(|r| {
                let (value, (low, high)) = (&values[self.basic[r]], &intervals[self.basic[r]]);
                let too_low = low.as_ref().filter(|low| value < *low).map(|low| (r, 1, low));
                too_low.or(high.as_ref().filter(|high| value > *high).map(|high| (r, -1, high)))
            });
            let Some((r, sign, bound)) = broken.min_by_key(|(r, ..)| self.basic[*r]) else {
                return Ok(Found::Point(values));
            };
            let helps = |&v: &usize| {
                let (low, high) = &intervals[v];
                let limit = if (self.rows[r][v] > 0) == (sign > 0) { low } else { high };
                v != self.basic[r] && self.rows[r][v] != 0 && limit.as_ref() != Some(&values[v])
            };
            let Some(entering) = (0..2 * n).find(helps) else {
                return Ok(Found::Ray(
                    self.rows[r][n..].iter().map(|u| u.clone() * sign).collect(),
                ));
            };
            values[self.basic[r]] = bound.clone();
            self.pivot(r, entering, budget)?;
        }
    }

    fn pivot(&mut self, r: usize, entering: usize, budget: &Budget) -> Result<(), GaveUp> {
        let inverse = self.rows[r][entering].inverse();
        self.rows[r].iter_mut().for_each(|value| *value *= &inverse);
        let top: Vec<(usize, Rational)> =
            self.rows[r].iter().cloned().enumerate().filter(|(_, value)| *value != 0).collect();
        self.basic[r] = entering;
        let work: u64 = top.iter().map(|(_, value)| 2 * value.cost()).sum();
        for (_, row) in
            self.rows.iter_mut().enumerate().filter(|(i, row)| *i != r && row[entering] != 0)
        {
            budget.spend(work)?;
            let factor = row[entering].clone();
            top.iter().for_each(|(v, value)| row[*v].subtract_product(&factor, value));
        }
        Ok(())
    }
}

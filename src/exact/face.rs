//! An exact solution on the face of an approximate one, and near it.

use rug::Rational;

use super::convert::decimal;
use super::lifting;
use super::plain::{GuessedFace, Plain};
use crate::budget::{Budget, GaveUp};
use crate::linalg::markowitz::{Sparse, independent};

/// How often the face may shrink to one of its own faces.
const REPAIRS: usize = 8;

/// Solves the tight rows for independent variables, with the others at their approximate values.
///
/// An entry of x or y that comes out negative belongs at zero, and is put there for the next try.
pub(super) fn solve(
    plain: &Plain,
    face: &GuessedFace,
    budget: &Budget,
) -> Result<Option<Vec<Rational>>, GaveUp> {
    let n = plain.n();
    let mut is_tight = face.is_tight.clone();
    let mut positive: Vec<usize> = (0..n).filter(|&j| face.x[j] > 0.0).collect();
    for _ in 0..REPAIRS {
        let block = positive.iter().map(|&j| restrict(&plain.scaled[j], &is_tight)).collect();
        let pivots = independent(n, block, &|_| false, budget)?;
        let mut x = vec![Rational::new(); n];
        // The later digits are noise, and would only lengthen the certificate.
        positive.iter().for_each(|&j| x[j] = decimal(&format!("{:.10e}", face.x[j])));
        let mut is_pivot_row = vec![false; n];
        for &(i, k) in &pivots {
            is_pivot_row[i] = true;
            x[positive[k]] = Rational::new();
        }
        let mut rhs: Vec<Rational> = plain.d.iter().map(|d| -d.clone()).collect();
        for &j in positive.iter().filter(|&&j| x[j] != 0) {
            budget.check_limits()?;
            plain.columns[j].iter().for_each(|(i, value)| rhs[*i] -= value.clone() * &x[j]);
        }
        let basis: Vec<_> = pivots
            .iter()
            .map(|&(_, k)| restrict(&plain.columns[positive[k]], &is_pivot_row))
            .collect();
        for (&(_, k), value) in pivots.iter().zip(lifting::solve(&basis, &rhs, budget)?) {
            x[positive[k]] = value;
        }

        let y = plain.signs_of_y(&x, budget)?;
        if (0..n).all(|i| *(&x[i]).min(&y[i]) == 0) {
            return Ok(Some(x));
        }
        // Rows that are dependent only up to rounding contradict each other: a case for pivoting.
        if (0..n).any(|i| is_tight[i] && y[i] < 0) {
            break;
        }
        positive.retain(|&j| x[j] >= 0 && y[j] == 0);
        (0..n).filter(|&i| y[i] != 0).for_each(|i| is_tight[i] = y[i] < 0);
    }
    Ok(None)
}

pub(super) fn restrict<T: Clone>(column: &Sparse<T>, is_kept: &[bool]) -> Sparse<T> {
    column.iter().filter(|(i, _)| is_kept[*i]).cloned().collect()
}

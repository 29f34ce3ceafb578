//! Products and inverses of matrices of balls, given by their rows.

use rug::Float;

use crate::exact::ball::{Ball, above};
use crate::linalg::Lu;

/// The product of a square matrix and a vector.
pub(in crate::exact) fn times(rows: &[Vec<Ball>], vector: &[Ball]) -> Vec<Ball> {
    let dot = |row: &Vec<Ball>| {
        let terms = row.iter().zip(vector).filter(|(entry, _)| entry.size() != 0);
        terms.fold(vector[0].like(0), |sum, (entry, value)| &sum + &(entry * value))
    };
    rows.iter().map(dot).collect()
}

pub(super) fn product(left: &[Vec<Ball>], right: &[Vec<Ball>]) -> Vec<Vec<Ball>> {
    transposed(&transposed(right).iter().map(|column| times(left, column)).collect::<Vec<_>>())
}

fn transposed(rows: &[Vec<Ball>]) -> Vec<Vec<Ball>> {
    (0..rows.len()).map(|j| rows.iter().map(|row| row[j].clone()).collect()).collect()
}

/// An enclosure of the inverse of every matrix in `rows`. It proves that none is singular.
///
/// With R near the inverse and E = I − RA, A⁻¹ − R = E A⁻¹. So if ‖E‖∞ ≤ ½, each column of
/// A⁻¹ is at most twice as large as that of R, and entry (i, j) is off by at most ‖Eᵢ‖₁ times that.
pub(in crate::exact) fn inverse(rows: &[Vec<Ball>]) -> Option<Vec<Vec<Ball>>> {
    let n = rows.len();
    let midpoints = |row: &Vec<Ball>| row.iter().map(|entry| entry.mid.clone()).collect();
    let factors = Lu::new(rows.iter().map(midpoints).collect()).ok()?;
    let column = |j: usize| -> Vec<Ball> {
        let bits = rows[0][0].bits();
        let mut unit: Vec<Float> =
            (0..n).map(|i| Float::with_val(bits, u8::from(i == j))).collect();
        factors.solve(&mut unit);
        unit.into_iter().map(|entry| Ball::new(bits, entry)).collect()
    };
    let columns: Vec<Vec<Ball>> = (0..n).map(column).collect();
    let guess = transposed(&columns);
    let norm = |entries: &[Ball]| entries.iter().fold(above(0), |sum, e| above(&sum + &e.size()));
    let column_bounds: Vec<Float> = columns.iter().map(|column| norm(column) << 1).collect();
    let residuals = product(&guess, rows).into_iter().enumerate().map(|(i, mut row)| {
        row[i] = &row[i] - &row[i].like(1);
        norm(&row)
    });
    let enclosed = |(row, residual): (Vec<Ball>, Float)| {
        let widen = |(entry, bound): (Ball, &Float)| entry.widened(&above(&residual * bound));
        (residual <= 0.5).then(|| row.into_iter().zip(&column_bounds).map(widen).collect())
    };
    guess.into_iter().zip(residuals).map(enclosed).collect()
}

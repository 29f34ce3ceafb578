//! The diagonal that is added to M before it is factored.

use super::Singular;
use crate::number::Real;

/// A diagonal entry that is infinite for all purposes, yet whose square is a double.
pub(crate) const PINNED: f64 = 1e80;

/// The weight of a row before LU. It keeps a huge diagonal entry from steering the pivoting.
pub(super) fn row_weight(added: f64) -> f64 {
    1.0 / added.max(1.0)
}

/// Writes diag(`by_x`) + diag(`by_y`) (M + diag(`shift`)) as M plus a diagonal, with a divisor for each row.
pub(super) fn as_diagonal<T: Real>(
    by_x: &[T],
    by_y: &[T],
    shift: &[T],
) -> Result<(Vec<T>, Vec<T>), Singular> {
    let row = |i: usize| {
        let least = by_x[i].clone() * (2.0 / PINNED);
        let divisor = if by_y[i] > least { by_y[i].clone() } else { least };
        let entry = by_x[i].clone() / &divisor + &shift[i];
        if entry.is_finite() { Ok((entry, divisor)) } else { Err(Singular) }
    };
    (0..shift.len()).map(row).collect()
}

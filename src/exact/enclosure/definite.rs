//! The bound for slopes that are positive definite, symmetric or not.
//!
//! Let S be a positive diagonal, and vᵀSJSv ≥ σ‖v‖² for every J. A solution at Sv from the centre has
//! (Sv)ᵀf ≤ 0, so σ‖v‖² ≤ ‖v‖ ‖S pull‖. The same estimate leaves no room for a second solution.

use super::Checked;
use super::cholesky::least_eigenvalue;
use super::interval::{Combiner, Interval, Row, product_above, sum_above, transposed};
use super::moving::Moving;
use crate::budget::Budget;

/// Bounds on the distance of the solution from the centre.
pub(super) fn distances(system: &Moving, budget: &Budget) -> Checked<Option<Vec<f64>>> {
    let Some(diagonal) = system.diagonal() else { return Ok(None) };
    let scales: Vec<f64> = diagonal.iter().map(|entry| entry.sqrt().recip()).collect();
    let pulls = (0..system.n()).map(|i| product_above(scales[i], system.pull(i)));
    let norm = pulls.fold(0.0, |sum, it| sum_above(sum, product_above(it, it))).sqrt().next_up();
    let rooms = system.sides.iter().zip(&scales).map(|(side, scale)| side.room / scale);
    let wanted = norm / rooms.fold(f64::INFINITY, f64::min);

    let (columns, mut combiner) = (transposed(&system.slopes), Combiner::new(system.n()));
    let symmetric_row = |i: usize| -> Row {
        let half = Interval::point(0.5) * Interval::point(scales[i]);
        let mut row = combiner.combine(&[(half, &system.slopes[i]), (half, &columns[i])]);
        row.iter_mut().for_each(|(j, entry)| *entry = *entry * Interval::point(scales[*j]));
        row
    };
    let symmetric: Vec<Row> = (0..system.n()).map(symmetric_row).collect();
    let least = least_eigenvalue(&symmetric, wanted, budget).map_err(|it| it.to_string())?;
    let within = |length: f64| scales.iter().map(|&scale| product_above(scale, length)).collect();
    // A solution on a side of the box might be held back by it, so the bound is made strict.
    Ok(least.map(|sigma| within((norm / sigma).next_up().next_up())))
}

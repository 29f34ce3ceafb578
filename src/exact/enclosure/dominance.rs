//! The H-matrix bound.
//!
//! Let w > 0 have Jᵢᵢwᵢ > pullᵢ + Σⱼ |Jᵢⱼ|wⱼ over j ≠ i. Then fᵢ > 0 where xᵢ is wᵢ above the centre, and
//! fᵢ < 0 where it is as far below, so a solution lies within w. And J is a P matrix, so there is no other.

use super::Checked;
use super::interval::{product_above, sum_above};
use super::moving::{Moving, spread};
use crate::budget::Budget;

/// Each sweep overshoots by this factor, so that it ends above the fixed point.
const INFLATION: f64 = 1.1;
const SWEEPS: usize = 40;
/// Keeps w positive where the centre is the solution.
const LEAST: f64 = 1e-200;

/// The radii of the box, if they are such a w.
pub(super) fn of_radii(system: &Moving) -> Option<Vec<f64>> {
    let radii: Vec<f64> = system.sides.iter().map(|side| side.room).collect();
    dominates(system, &system.diagonal()?, &radii).then_some(radii)
}

/// A small such w, for slopes that are nearly triangular.
pub(super) fn by_inflation(system: &Moving, budget: &Budget) -> Checked<Option<Vec<f64>>> {
    let Some(diagonal) = system.diagonal() else { return Ok(None) };
    let mut w = vec![0.0; system.n()];
    for _ in 0..SWEEPS {
        budget.check_limits().map_err(|it| it.to_string())?;
        for i in 0..system.n() {
            w[i] = INFLATION * load(system, i, &w) / diagonal[i] + LEAST;
        }
        if dominates(system, &diagonal, &w) {
            return Ok(Some(w));
        }
    }
    Ok(None)
}

fn load(system: &Moving, i: usize, w: &[f64]) -> f64 {
    sum_above(system.pull(i), spread(&system.slopes[i], w, Some(i)))
}

fn dominates(system: &Moving, diagonal: &[f64], w: &[f64]) -> bool {
    (0..system.n()).all(|i| w[i] > 0.0 && -product_above(-diagonal[i], w[i]) > load(system, i, w))
}

//! Projected Gauss-Seidel sweeps, for as long as they promise to beat a factorization.

use super::system::System;
use crate::linalg::products::{Columns, vectorized};
use crate::solver::run::{Flow, Referee, Stride};
use crate::solver::{FinishedBy, Step};

/// The sweeps that are always allowed, and over which the rate is measured.
const WINDOW: usize = 4;

/// Sweeps from `x`, and returns the last point unless they diverged. `budget` is the number of sweeps
/// that cost as much as the next method would.
pub(super) fn sweep(
    system: System<'_>,
    diagonal: &[f64],
    mut x: Vec<f64>,
    budget: usize,
    tolerance: f64,
    referee: &mut dyn Referee,
) -> Flow<Option<Vec<f64>>> {
    referee.begin_iteration()?;
    let m = system.columns();
    let inverses: Vec<f64> =
        diagonal.iter().map(|&entry| if entry > 0.0 { 1.0 / entry } else { 0.0 }).collect();
    let is_backward = is_heavier_above(m, diagonal);
    let mut y = system.y(&x);
    // The size of each sweep's move, squared, in the norm of the diagonal.
    let mut moves: Vec<f64> = Vec::new();
    let mut goal = (tolerance * 1e-3).powi(2);
    loop {
        let moved = vectorized(
            m.stored(),
            #[inline(always)]
            || {
                let mut moved = 0.0;
                for k in 0..m.n() {
                    let j = if is_backward { m.n() - 1 - k } else { k };
                    let next = system.bounds.clamp(j, x[j] - y[j] * inverses[j]);
                    let step = next - x[j];
                    if step != 0.0 {
                        m.column(j).add_to(&mut y, step);
                        moved += step * step * diagonal[j];
                        x[j] = next;
                    }
                }
                moved
            },
        );
        moves.push(moved);
        if moved.is_nan() || moved > 4.0 * moves[0] || moved == f64::INFINITY {
            return Flow::Continue(None);
        }
        // A triangular matrix needs just one sweep, which its next move would be too costly to show.
        let pending = || -> f64 {
            (0..m.n()).map(|j| system.bounds.wrong_part(j, x[j], y[j]).powi(2) * inverses[j]).sum()
        };
        if (if moves.len() == 1 { pending() } else { moved }) <= goal * moves[0] {
            referee.show(Stride::off_path(Step::Sweep), &x)?;
            referee.offer(&x, FinishedBy::Sweeps)?;
            goal *= 1e-3;
            if moved == 0.0 || goal < f64::EPSILON.powi(2) {
                return Flow::Continue(Some(x));
            }
        }
        if moves.len() >= WINDOW {
            let span = (moves.len() / 2).min(4 * WINDOW);
            let rate = (moved / moves[moves.len() - 1 - span]).ln() / span as f64;
            let needed = (goal * moves[0] / moved).ln() / rate;
            if !(rate < 0.0 && needed <= budget as f64 && moves.len() <= 2 * budget) {
                referee.show(Stride::off_path(Step::Sweep), &x)?;
                return Flow::Continue(Some(x));
            }
        }
        referee.poll()?;
    }
}

/// Whether the last column outweighs the first, off the diagonal: then sweeping backward is closer
/// to a substitution.
fn is_heavier_above(m: Columns<'_>, diagonal: &[f64]) -> bool {
    let weight = |j: usize| {
        let mut sum = 0.0;
        m.column(j).for_each(|i, value| {
            sum += if i == j { 0.0 } else { value * value / (diagonal[i] * diagonal[j]).abs() }
        });
        sum
    };
    weight(m.n() - 1) > 2.0 * weight(0)
}

//! Cheap methods on the caller's own M, chosen by its structure. Each gives up at a bounded cost.

use std::cell::LazyCell;

use super::active_set::{ActiveSet, Patience};
use super::nested;
use super::pivoting::{Budget, pivot};
use super::sweeps::sweep;
use super::system::System;
use crate::linalg::coarsening::is_diffusive;
use crate::linalg::{Factorizer, is_dense};
use crate::solver::FinishedBy;
use crate::solver::run::{Flow, Referee, Run};

/// Up to this size, pivoting may run to its end before anything that needs set-up.
const PIVOT_FIRST: usize = 128;

/// Above this size, sweeps come first all the same if the diagonal dominates.
const ALWAYS_PIVOT: usize = 16;

/// Beyond both, pivoting may do this much work for each entry of M: a tenth of what the path costs.
const PIVOT_WORK: usize = 150;

/// A start is used only if its residual is at most this share of the residual at the origin.
const PROMISING: f64 = 0.3;

/// For a guess that rests on little.
pub(super) const GUESS: Patience =
    Patience { steps: 12, shrink: 0.8, setbacks: 1, descends: false };

/// For a start that is the answer to a similar problem.
const WARM: Patience = Patience { steps: 24, shrink: 0.9, setbacks: 0, descends: true };

/// For a diffusion problem, whose free boundary moves by about one layer in a step.
const NEAR: Patience = Patience { steps: 16, shrink: 0.95, setbacks: 3, descends: false };

/// Returns a point whose active set is still worth a try on the scaled problem.
pub(super) fn guess(
    system: System<'_>,
    factorizer: &mut Factorizer,
    start: Option<&[f64]>,
    run: &mut Run<'_, '_>,
) -> Flow<Option<Vec<f64>>> {
    let (n, stored) = (system.n(), system.columns().stored());
    let origin = system.bounds.project(&vec![0.0; n]);
    run.offer(&origin, FinishedBy::Start)?;
    let diagonal = system.columns().diagonal();
    let positives = diagonal.iter().filter(|&&entry| entry > 0.0).count();
    let (may_factor, may_sweep) = (positives == n, 10 * positives >= 9 * n);
    let is_small = n <= PIVOT_FIRST;
    let dense = LazyCell::new(|| is_dense(system.m));
    let dominant = LazyCell::new(|| is_dominant(system, &diagonal));
    let diffusive = LazyCell::new(|| is_diffusive(system.columns(), &diagonal));
    let mut newton = ActiveSet { system, factorizer, weights: Some(&diagonal) };

    let mut start = start.map(|start| system.bounds.project(start));
    if let Some(x) = &start {
        let (own, cold) = (misfit(system, &diagonal, x), misfit(system, &diagonal, &origin));
        if own <= 1e3 * run.options.tolerance * cold {
            run.offer(x, FinishedBy::Start)?;
        }
        start.take_if(|_| own.is_nan() || own > PROMISING * cold);
    }
    // Elsewhere sweeps would spread the start's support over redundant variables.
    let suits_sweeps = || !(is_small || *dense) && (*dominant || *diffusive);
    if let Some(x) = start.take_if(|_| may_factor && !suits_sweeps()) {
        newton.run_on_support(x, WARM, run)?;
    }

    let is_small = is_small && !(n > ALWAYS_PIVOT && may_factor && *dominant);
    let is_compact = n < 600 && stored >= n * n / 50;
    let may_pivot = start.is_none() && system.bounds.is_nonnegative();
    if may_pivot && (is_small || (is_compact && !may_sweep)) {
        let work = if is_small { usize::MAX } else { PIVOT_WORK * stored };
        // Rounding may spoil the point, but seldom its active set.
        return pivot(system, 0, Budget { pivots: 3 * n + 10, work }, run);
    }
    if !may_sweep {
        return Flow::Continue(start);
    }
    let budget = if stored > n * n / 4 { 10 + n / 100 } else { 30 + 2 * n.isqrt() };
    let from = start.as_ref().unwrap_or(&origin).clone();
    let swept = sweep(system, &diagonal, from, budget, run.options.tolerance, run)?;
    let swept = swept.unwrap_or(origin);
    if !may_factor {
        return Flow::Continue(start);
    }
    if *dense {
        newton.run_from(swept, GUESS, run)?;
    } else if *diffusive {
        if start.is_some() {
            newton.run_from(swept.clone(), Patience { steps: 4, ..NEAR }, run)?;
        }
        if let Some(x) = nested::improve(system, swept, run)? {
            newton.run_from(x, NEAR, run)?;
        }
    } else if let Some(x) = start {
        newton.run_on_support(x, WARM, run)?;
    }
    Flow::Continue(None)
}

/// The size of a projected Jacobi step from `x`, in the norm of the diagonal.
fn misfit(system: System<'_>, diagonal: &[f64], x: &[f64]) -> f64 {
    let y = system.y(x);
    let square = |i: usize| {
        let weight = if diagonal[i] > 0.0 { diagonal[i] } else { 1.0 };
        system.bounds.violation(i, x[i], y[i] / weight).powi(2) * weight
    };
    (0..x.len()).map(square).sum::<f64>().sqrt()
}

/// Whether, in the average column, the diagonal entry well outweighs the others.
fn is_dominant(system: System<'_>, diagonal: &[f64]) -> bool {
    let mut room = 1.9 * system.n() as f64;
    diagonal.iter().enumerate().all(|(j, own)| {
        let mut sum = 0.0;
        system.columns().column(j).for_each(|_, value| sum += value.abs());
        room -= sum / own;
        room > 0.0
    })
}

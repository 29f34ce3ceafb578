//! Goes on from an unconfirmed point in units in which its primal and dual have one size.

use super::cascade::Cascade;
use super::linear::{PRINCIPAL_STAGE, START_STAGE};
use super::unscaling::Unscaling;
use crate::face::Instance;
use crate::linalg::products::Columns;
use crate::linalg::{Factorizer, symmetrizer};
use crate::methods::interior;
use crate::presolve::{ScaledLcp, Scaling};
use crate::run::{FinishedBy, Flow};

/// Interior steps stall at a margin near their shift, and may then leave a residual of up to this.
const STALLED: f64 = 1e-6;

/// The points of later stages would only repeat this work.
pub(super) fn applies(Cascade { incumbent, last_stage, .. }: &Cascade<'_, '_>) -> bool {
    match *last_stage {
        START_STAGE => incumbent.candidate.is_some(),
        PRINCIPAL_STAGE => incumbent.best().is_some_and(|best| best.residual <= STALLED),
        _ => false,
    }
}

pub(super) fn break_ties(cascade: &mut Cascade<'_, '_>) -> Flow {
    let Instance { problem, analysis, threads, .. } = cascade.test.instance;
    let Some(best) = cascade.incumbent.best() else { return Flow::Continue(()) };
    let signs = symmetrizer(Columns::of(problem.m())).unwrap_or_else(|| vec![1.0; problem.n()]);
    let are_dual: Vec<bool> = signs.into_iter().map(|sign| sign < 0.0).collect();
    let scaling = &balanced(analysis.scaling(problem), &best.x, &are_dual);
    let scaled = &ScaledLcp::without_rounding(problem, scaling, true);
    let (x, are_dual) = (scaled.scale_point(&best.x), scaled.of_variables(&are_dual));
    let size = (x.iter().map(|x| x * x).sum::<f64>() / x.len() as f64).sqrt();
    let (original, monitor) = (problem.bounds(), &mut cascade.incumbent);
    let monitor = &mut Unscaling { scaled, original, monitor };
    let (system, factorizer) = (scaled.system().on(threads), &mut Factorizer::strict(threads));
    let Some(x) = interior::break_ties(system, factorizer, (x, size), are_dual, monitor)? else {
        return Flow::Continue(());
    };
    cascade.incumbent.offer_examined(&scaled.unscale_point(&x, original), FinishedBy::Interior)
}

/// The `scaling` in which the primal and the dual entries of `x` have one size. It changes no constraint.
fn balanced(scaling: &Scaling, x: &[f64], are_dual: &[bool]) -> Scaling {
    let scaled = x.iter().zip(&scaling.columns).map(|(x, column)| x / column);
    let [primal, dual] = interior::mean_sizes(scaled.zip(are_dual.iter().copied()));
    let root = Some((primal / dual).sqrt()).filter(|root| root.is_normal()).unwrap_or(1.0);
    let tilted = |factors: &[f64]| {
        let tilt =
            |(factor, &is_dual): (&f64, &bool)| if is_dual { factor / root } else { factor * root };
        factors.iter().zip(are_dual).map(tilt).collect()
    };
    Scaling { rows: tilted(&scaling.rows), columns: tilted(&scaling.columns), ..*scaling }
}

//! Solves again, in their own units, the rows whose terms are too faint for the methods to have seen.
//!
//! A constant of 10⁻¹⁶ beside others of 1, as rounding leaves where 0 was meant, must hold like any
//! other. Its row needs variables of that size, which change no large row. The row's own variable, a
//! multiplier, may have to move far, but changes only their rows. So these form a problem of their own.

use super::cascade::Cascade;
use super::linear_test::LinearTest;
use crate::accept::{Grade, Test};
use crate::face::{DATA_ROUNDING, Instance};
use crate::linalg::products::Columns;
use crate::number::max_abs;
use crate::presolve::Analysis;
use crate::problem::{Lcp, Uncertainty};
use crate::run::{Flow, Monitor};
use crate::structure;

/// An equilibrated row below this share of the largest is lost in the shifts of the factors.
const FAINT: f64 = 1e-10;

/// A faint part may have a fainter one, but not to a greater depth than this.
const MAX_DEPTH: usize = 3;

pub(super) fn applies(Cascade { incumbent, test, .. }: &Cascade<'_, '_>) -> bool {
    let has_small_rows_wrong =
        incumbent.candidate.as_ref().is_some_and(|it| it.point.grade() == Grade::SmallResidual);
    has_small_rows_wrong && test.instance.limits.depth() < MAX_DEPTH
}

pub(super) fn is_all_that_is_left(Cascade { incumbent, .. }: &Cascade<'_, '_>) -> bool {
    incumbent.candidate.as_ref().is_some_and(|it| it.is_faint)
}

/// Whether the rows are down to rounding, but for faint ones that have a constant.
pub(super) fn fails_only_faintly(instance: Instance<'_>, x: &[f64]) -> bool {
    let Survey { sizes, faint, failing } = Survey::at(instance, x, DATA_ROUNDING);
    instance.limits.depth() < MAX_DEPTH
        && failing.into_iter().all(|i| instance.problem.d()[i] != 0.0 && sizes[i] <= faint)
}

struct Survey {
    /// The terms of each row, equilibrated.
    sizes: Vec<f64>,
    /// The size up to which a row is faint.
    faint: f64,
    failing: Vec<usize>,
}

impl Survey {
    /// A row fails if it is wrong by more than this `share` of its terms.
    fn at(Instance { problem, analysis, .. }: Instance<'_>, x: &[f64], share: f64) -> Self {
        let (bounds, by_row) = (problem.bounds(), &analysis.scaling(problem).rows);
        let (y, mut sizes) = Columns::of(problem.m()).affine_with_sizes(x, problem.d());
        let fails = |&i: &usize| bounds.wrong_part(i, x[i], y[i]).abs() > share * sizes[i];
        let failing = (0..x.len()).filter(fails).collect();
        sizes.iter_mut().zip(by_row).for_each(|(size, unit)| *size *= unit);
        let inside = (0..x.len()).filter(|&i| bounds.is_inside(i, x[i]));
        Self { faint: FAINT * max_abs(inside.map(|i| sizes[i])), sizes, failing }
    }
}

pub(super) fn solve_faint_part(cascade: &mut Cascade<'_, '_>) -> Flow {
    let Some(candidate) = &cascade.incumbent.candidate else { return Flow::Continue(()) };
    let (mut x, by, test) = (candidate.point.x.clone(), candidate.by, cascade.test);
    let Some((part, units, problem)) = faint_part(test.instance, &x) else {
        return Flow::Continue(());
    };
    let limits = test.instance.limits;
    let (outcome, _) = limits.nested(limits.iterations_left(), |limits| {
        let instance =
            Instance { problem: &problem, analysis: &Analysis::default(), limits, ..test.instance };
        (cascade.solve_part)(LinearTest { instance, ..test }, None)
    });
    let Some(outcome) = outcome else { return Flow::Continue(()) };
    if let Some(ray) = &outcome.solution.ray {
        let mut u = vec![0.0; x.len()];
        part.iter().zip(units).zip(ray).for_each(|((&i, unit), weight)| u[i] = weight * unit);
        return contradiction(cascade, &u);
    }
    for ((&j, unit), value) in part.iter().zip(units).zip(&outcome.solution.x) {
        x[j] = value * unit;
    }
    cascade.incumbent.offer_examined(&x, by)
}

/// Offers the ray `u` of the faint rows, unless their constants are what arithmetic has left of zeros.
/// The problem that was meant may then have a solution, and this one has none that could be confirmed.
fn contradiction(cascade: &mut Cascade<'_, '_>, u: &[f64]) -> Flow {
    let Instance { problem, analysis, .. } = cascade.test.instance;
    let size = |i: usize| problem.d()[i] * analysis.scaling(problem).rows[i];
    let block = analysis.blocks(problem).iter().filter(|block| block.iter().any(|&i| u[i] != 0.0));
    let own = max_abs((0..u.len()).filter(|&i| u[i] != 0.0).map(size));
    let is_noise = own <= DATA_ROUNDING * max_abs(block.flatten().map(|&i| size(i)))
        && Uncertainty::of_problem(problem) == Uncertainty::Rounded;
    if !is_noise {
        return cascade.incumbent.offer_ray(u);
    }
    cascade.has_noise_conflict = cascade.test.assess_ray(u).is_some();
    Flow::Continue(())
}

/// The faint rows that are linked to one that fails, and their variables; the unit of each, a power
/// of 2; and their problem in those units, with the rest of `x` fixed.
fn faint_part(instance: Instance<'_>, x: &[f64]) -> Option<(Vec<usize>, Vec<f64>, Lcp)> {
    let Instance { problem, analysis, tolerance, .. } = instance;
    let (m, n, by_row) = (problem.m(), x.len(), &analysis.scaling(problem).rows);
    let Survey { sizes, faint, failing: mut open } = Survey::at(instance, x, tolerance);
    open.retain(|&i| sizes[i] <= faint);
    let failing = open.first().map(|_| max_abs(open.iter().map(|&i| sizes[i])))?;
    // A row that is so much larger than those that fail hardly notices their variables.
    let is_faint = |i: usize| sizes[i] * tolerance <= failing && sizes[i] <= faint;

    let (mut has_row, mut has_variable, rows) =
        (vec![false; n], vec![false; n], m.to_sparse().transpose());
    open.iter().for_each(|&i| has_row[i] = true);
    while let Some(i) = open.pop() {
        for &j in rows.col(i).row_indices() {
            if !std::mem::replace(&mut has_variable[j], true) {
                m.for_each_in_column(j, |k, _| {
                    open.extend(
                        (is_faint(k) && !std::mem::replace(&mut has_row[k], true)).then_some(k),
                    );
                });
            }
        }
    }
    let part: Vec<usize> = (0..n).filter(|&i| has_row[i] || has_variable[i]).collect();
    let mut rest = x.to_vec();
    part.iter().for_each(|&j| rest[j] = 0.0);
    let constants = problem.slack(&rest);
    // One factor for a row and its column keeps M monotone.
    let others = max_abs(part.iter().filter(|&&i| !has_row[i]).map(|&i| constants[i] * by_row[i]));
    let root = (0.5 * (failing / others.max(failing)).log2()).round().exp2();
    let unit = |&i: &usize| root.powi(i32::from(has_variable[i]) - i32::from(has_row[i]));
    let units: Vec<f64> = part.iter().map(unit).collect();
    // The whole part is magnified too, so that its residual is relative to its own constants.
    let gain = (-max_abs(part.iter().zip(&units).map(|(&i, unit)| constants[i] * unit)).log2())
        .round()
        .exp2();
    let d: Vec<f64> =
        part.iter().zip(&units).map(|(&i, unit)| constants[i] * unit * gain).collect();
    let block = structure::principal(m, &part).scaled(&units, &units);
    let units: Vec<f64> = units.into_iter().map(|unit| unit / gain).collect();
    let [lower, upper] = [problem.lower(), problem.upper()].map(|bounds| {
        part.iter().zip(&units).map(|(&i, unit)| bounds[i] / unit).collect::<Vec<f64>>()
    });
    Some((part, units, Lcp::new(block, &d).ok()?.with_bounds(&lower, &upper).ok()?))
}

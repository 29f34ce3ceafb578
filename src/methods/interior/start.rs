//! The first interior point: a regularized solution of y = 0, moved well inside the bounds.

use super::point::{Point, PrimalDual, Side};
use crate::linalg::Factorizer;
use crate::linalg::System;
use crate::number::Real;
use crate::problem::Bounds;

/// No product starts at more than this many times the usual one, or it would set μ for all.
const LARGEST_PRODUCT: f64 = 100.0;

/// The point at `initial_scale` times the solution's likely size from the bounds. It costs a factorization.
pub(super) fn start<'a>(
    system: System<'a>,
    factorizer: &mut Factorizer,
    initial_scale: f64,
) -> Option<Point<'a>> {
    let (System { m, bounds, .. }, n) = (system, system.n());
    let are_dual = factorizer.dual_variables(m);
    let mut x = bounds.origin();
    // A huge y that a bound allows says nothing of the size of the solution.
    let mut step: Vec<f64> = system.y(&x).iter().map(|y| -y.clamp(-1e6, 1e6)).collect();
    let rows = step.iter().zip(&are_dual).filter(|(y, _)| **y != 0.0);
    let by_rows = mean_sizes(rows.map(|(&y, &is_dual)| (y, !is_dual)));
    let by_bounds = [false, true].map(|is_dual| bound_size(bounds, &x, &are_dual, is_dual));
    let [own, other] = [0, 1].map(|kind| by_rows[kind].max(by_bounds[kind]));
    let balance = Some(other / own).filter(|ratio| ratio.is_normal()).unwrap_or(1.0);
    let weights = [balance, 1.0 / balance];
    let weight = |i: usize| match (bounds.lower[i].is_finite(), bounds.upper[i].is_finite()) {
        _ if bounds.is_fixed(i) => f64::INFINITY,
        (false, false) => 1e-6 * weights[usize::from(are_dual[i])],
        _ => weights[usize::from(are_dual[i])],
    };
    let diagonal: Vec<f64> = (0..n).map(weight).collect();
    if factorizer.factor_fast(m, &diagonal).is_ok() || factorizer.factor(m, &diagonal).is_ok() {
        factorizer.solve(&mut step);
    }
    (0..n).filter(|&i| !bounds.is_fixed(i)).for_each(|i| x[i] += step[i]);
    let y = system.y(&x);

    let [own, other] = mean_sizes(step.into_iter().zip(are_dual.iter().copied()));
    let root = balance.sqrt();
    let size = initial_scale * (own * root).max(other / root).max(root.min(1.0 / root));
    let sizes = [size / root, size * root];
    let mut sides = Vec::with_capacity(n);
    for index in (0..n).filter(|&i| !bounds.is_fixed(i)) {
        let is_dual = are_dual[index];
        let (own, other) = (sizes[usize::from(is_dual)], sizes[usize::from(!is_dual)]);
        for (sign, bound) in bounds.finite_ends(index) {
            let gap = (sign * (x[index] - bound) / own).max(0.0) + 1.0;
            let dual = (sign * y[index] / other).max(0.0) + 1.0;
            let excess = (gap * dual / LARGEST_PRODUCT).max(1.0);
            let (gap, dual) = if gap > dual { (gap, dual / excess) } else { (gap / excess, dual) };
            sides.push(Side { index, is_dual, sign, bound, gap: gap * own, dual: dual * other });
        }
    }
    sizes.iter().all(|size| size.is_normal()).then(|| Point::new(system, x, are_dual, sides))
}

/// The size that their bounds suggest for the primal or the dual variables. A geometric mean keeps a few
/// huge bounds from deciding it.
fn bound_size(bounds: &Bounds, x: &[f64], are_dual: &[bool], is_dual: bool) -> f64 {
    let (mut all, mut bounded, mut logarithms) = (0.0, 0.0, 0.0);
    for i in (0..x.len()).filter(|&i| are_dual[i] == is_dual) {
        all += 1.0;
        let distances = [x[i] - bounds.lower[i], bounds.upper[i] - x[i]];
        for distance in distances.into_iter().filter(|distance| distance.is_normal()) {
            bounded += 1.0;
            logarithms += distance.min(1e6).log_size();
        }
    }
    f64::exp2(logarithms / bounded) * f64::sqrt(bounded / all)
}

/// The root mean square of the primal and of the dual values; NaN if there are none.
pub(crate) fn mean_sizes(values: impl Iterator<Item = (f64, bool)>) -> PrimalDual {
    let mut sums = [(0.0, 0.0); 2];
    for (value, kind) in values {
        let (count, squares) = &mut sums[usize::from(kind)];
        *count += 1.0;
        *squares += value * value;
    }
    sums.map(|(count, squares)| f64::sqrt(squares / count))
}

//! Which variables of a solution a bound holds, and which keep yᵢ = 0.

use crate::linalg::products::Columns;
use crate::presolve::Scaling;
use crate::problem::Lcp;

/// A distance from the bound, or a yᵢ, counts as 0 below this share of its row's terms.
const NEGLIGIBLE: f64 = 1e-10;

/// One of the two is the error of the solve. The other must exceed it by this factor.
const SEPARATION: f64 = 100.0;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Role {
    AtLower,
    AtUpper,
    Free,
}

/// The role of each variable, and the degenerate ones, which are given to their bounds.
/// `errors` estimates those of x.
pub(super) fn roles(
    problem: &Lcp,
    scaling: &Scaling,
    x: &[f64],
    errors: &[f64],
) -> (Vec<Role>, Vec<usize>) {
    let Scaling { rows, columns, .. } = scaling;
    let (y, sizes) = Columns::of(problem.m()).affine_with_sizes(x, problem.d());
    let errors_of_y = Columns::of(problem.m()).affine_with_sizes(errors, &vec![0.0; x.len()]).1;
    let mut degenerate = Vec::new();
    let role = |i: usize| {
        let (below, above) = (x[i] - problem.lower()[i], problem.upper()[i] - x[i]);
        let is_fixed = problem.bounds().is_fixed(i);
        let is_lower = if is_fixed { y[i] >= 0.0 } else { below <= above };
        let (held, gap, push) =
            if is_lower { (Role::AtLower, below, y[i]) } else { (Role::AtUpper, above, -y[i]) };
        let is_within_errors = gap <= SEPARATION * errors[i] && push <= SEPARATION * errors_of_y[i];
        let (gap, push) = (gap / columns[i], push * rows[i]);
        let noise = SEPARATION * gap.min(push).abs() + NEGLIGIBLE * sizes[i] * rows[i];
        let is_degenerate = !is_fixed && (is_within_errors || gap.max(push) <= noise);
        degenerate.extend(is_degenerate.then_some(i));
        if is_fixed || is_degenerate || gap <= push { held } else { Role::Free }
    };
    let roles = (0..x.len()).map(role).collect();
    (roles, degenerate)
}

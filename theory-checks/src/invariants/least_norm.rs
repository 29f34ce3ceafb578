//! For a monotone problem and p < 1, a run in doubles ends at the least-norm solution.

use crate::prelude::*;

/// Here θᵖ is 3e-10, which balances the regularization's error against that of rounding.
const LAST_THETA: f64 = 1e-19;

pub const ROWS: &[Row] = &[Row {
    statement: "Invariant: least-norm limit",
    kind: Kind::Check,
    claim: "for PSD and p = ½, Algorithm 2.1 in doubles ends at the solution of least xᵀAᵖx",
    cases: || {
        let cases = with_parameters(solvable_monotone(), &[(0.5, 3.0), (0.5, 2.0)]);
        cases.prop_map(|case| case.normalized().with_margin(1e10)).boxed()
    },
    check: ends_at_least_norm,
    controls: &[Control {
        what: "P* but not PSD",
        run: || ends_at_least_norm(&Case { p: 0.5, ..Case::tilted_segment() }.with_margin(1e10)),
    }],
}];

fn ends_at_least_norm(case: &Case) -> Outcome {
    let visits = run_in_doubles(case, settled_at(LAST_THETA))?;
    let error = distance(&last(&visits).z, &least_norm(case, case.p)?);
    Ok(vec![Reading::at_most("distance to the least-norm solution", error, 1e-3)])
}

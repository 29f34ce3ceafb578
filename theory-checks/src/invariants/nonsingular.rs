//! ∇G_θ is nonsingular at every iterate.
//!
//! Its determinant is that of Dx + Dy(M + θᵖAᵖ), a sum of M's principal minors with positive weights.
//! For P0 it is therefore at least its value for M = 0, and that is what is measured.

use super::{fast, opening_in_doubles};
use crate::prelude::*;

pub const ROWS: &[Row] = &[
    Row {
        statement: "Invariant: nonsingular Jacobian",
        kind: Kind::Check,
        claim: "det ∇G_θ is positive at every iterate of Algorithm 2.1 in doubles",
        cases: any_run,
        check: |case| Ok(readings(case, &opening_in_doubles(case)?)),
        controls: &[Control {
            what: "M = −1 − θᵖ at x = y, where it is singular",
            run: || {
                let case = Case { theta0: 0.5, ..Case::new(&[[-1.25]], &[1.0]) };
                Ok(readings(&case, &opening_in_doubles(&case)?))
            },
        }],
    },
    Row {
        statement: "Invariant: nonsingular Jacobian (fast)",
        kind: Kind::Check,
        claim: "det ∇G_θ is positive at every iterate on a path of the fast method",
        cases: fast::cases,
        check: on_fast_paths,
        controls: &[Control {
            what: "M = −2, which is not P0",
            run: || on_fast_paths(&Case::new(&[[-2.0]], &[1.0])),
        }],
    },
];

fn on_fast_paths(case: &Case) -> Outcome {
    fast::measure(case, |case, visits| readings(&case, &visits))
}

pub fn readings(case: &Case, visits: &[Visit]) -> Vec<Reading> {
    let without_m = Case { m: vec![vec![0.0; case.n()]; case.n()], ..case.clone() };
    let literals = [case, &without_m].map(|case| Literal::new(case, 1024));
    let measure = |Visit { theta, z, .. }: &Visit| {
        let [full, least] = literals.each_ref().map(|literal| literal.determinant(theta, z));
        let ratio = if least > 0 { (full / least).to_f64() } else { f64::NAN };
        Reading::above("det ∇G_θ / its value for M = 0", ratio, 0.999)
    };
    visits.iter().map(measure).collect()
}

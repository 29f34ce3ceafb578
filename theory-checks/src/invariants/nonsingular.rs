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
        hypotheses: &[P0, QAtLeastOne, StartInside],
        cases: hard::any_run,
        check: |case| readings(case, &opening_in_doubles(case)?),
        controls: &[Control {
            what: "M = −1 − θᵖ at x = y, where it is singular",
            run: || {
                let case = Case { theta0: 0.5, ..Case::new(&[[-1.25]], &[1.0]) };
                readings(&case, &opening_in_doubles(&case)?)
            },
        }],
    },
    Row {
        statement: "Invariant: nonsingular Jacobian (fast)",
        kind: Kind::Check,
        claim: "det ∇G_θ is positive at every iterate on a path of the fast method",
        hypotheses: &[P0],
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

pub fn readings(case: &Case, visits: &[Visit]) -> Outcome {
    let measure = |literal: &Literal, bits: u32, k: usize| {
        let ratio = literal.relative_determinant(&visits[k].theta, &visits[k].z, bits).to_f64();
        Reading::above("det ∇G_θ / its value for M = 0", ratio.clamp(f64::MIN, f64::MAX), 0.999)
            .at(k)
    };
    let literal = Literal::beyond(case, visits);
    let checked = |k: usize| {
        in_time()?;
        let bits = bits_needed(case, &visits[k]).saturating_add(64);
        if bits > MAX_BITS {
            return Err(Halt::undecided(format!("iterate {k} would take {bits} bits")));
        }
        // M may be so ill-conditioned that a miss is only rounding.
        let first = Some(measure(&literal, bits, k)).filter(Reading::holds);
        Ok(first.unwrap_or_else(|| measure(&Literal::new(case, 8 * bits), 8 * bits, k)))
    };
    (0..visits.len()).map(checked).collect()
}

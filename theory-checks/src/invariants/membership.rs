//! Every iterate lies in N(β, θ).

use super::{fast, opening_in_doubles};
use crate::prelude::*;

pub const ROWS: &[Row] = &[
    Row {
        statement: "Invariant: neighbourhood membership",
        kind: Kind::Check,
        claim: "every iterate of Algorithm 2.1 in doubles lies in N(β, θ)",
        cases: any_run,
        check: |case| Ok(readings(case, &opening_in_doubles(case)?)),
        controls: &[Control {
            what: "the solver runs with twice the β",
            run: || {
                let case = Case::segment().with_exponents(0.5, 3.0);
                let wider = Case { beta: Some(2.0 * case.beta()), ..case.clone() };
                Ok(readings(&case, &opening_in_doubles(&wider)?))
            },
        }],
    },
    Row {
        statement: "Invariant: neighbourhood membership (fast)",
        kind: Kind::Check,
        claim: "every iterate on a path of the fast method lies in N(β, θ), for a β fixed at its start",
        cases: fast::cases,
        check: |case| fast::measure(case, |case, visits| readings(&case, &visits)),
        controls: &[Control {
            what: "each iterate is paired with the next θ",
            run: || {
                fast::measure(&fast::example(), |case, visits| {
                    let early =
                        |pair: &[Visit]| Visit { theta: pair[1].theta.clone(), ..pair[0].clone() };
                    readings(&case, &visits.windows(2).map(early).collect::<Vec<_>>())
                })
            },
        }],
    },
];

/// The solver tests membership at its own precision, so βθ is widened by what rounding can add to G.
pub fn readings(case: &Case, visits: &[Visit]) -> Vec<Reading> {
    let (literal, beta) = (Literal::new(case, 2 * EARLY_BITS), case.beta());
    let (m, d) = (2.0 + case.matrix().norm(), length(&case.d));
    let measure = |Visit { theta, z, .. }: &Visit| {
        let rounding = ((norm(z) * m + d) * 8u32) >> theta.prec();
        let ratio = literal.distance(theta, z) / (literal.number(theta) * beta + rounding);
        Reading::at_most("distance / βθ", ratio.to_f64(), 1.0 + ROUNDING)
    };
    visits.iter().map(measure).collect()
}

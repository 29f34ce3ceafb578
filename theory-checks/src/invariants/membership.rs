//! Every iterate lies in N(β, θ).

use super::{fast, opening_in_doubles};
use crate::measure::membership::inside;
use crate::prelude::*;

pub const ROWS: &[Row] = &[
    Row {
        statement: "Invariant: neighbourhood membership",
        kind: Kind::Check,
        claim: "every iterate of Algorithm 2.1 in doubles lies in N(β, θ)",
        hypotheses: &[P0, QAtLeastOne, StartInside],
        cases: hard::any_run,
        check: |case| inside(case, &opening_in_doubles(case)?),
        controls: &[Control {
            what: "the solver runs with twice the β",
            run: || {
                let case = Case::segment().with_exponents(0.5, 3.0);
                let wider = Case { beta: Some(2.0 * case.beta()), ..case.clone() };
                inside(&case, &opening_in_doubles(&wider)?)
            },
        }],
    },
    Row {
        statement: "Invariant: neighbourhood membership (fast)",
        kind: Kind::Check,
        claim: "every iterate on a path of the fast method lies in N(β, θ), for a β fixed at its start",
        hypotheses: &[P0],
        cases: fast::cases,
        check: |case| fast::measure(case, |case, visits| inside(&case, &visits)),
        controls: &[Control {
            what: "each iterate is paired with the next θ",
            run: || {
                fast::measure(&fast::example(), |case, visits| {
                    let early =
                        |pair: &[Visit]| Visit { theta: pair[1].theta.clone(), ..pair[0].clone() };
                    inside(&case, &visits.windows(2).map(early).collect::<Vec<_>>())
                })
            },
        }],
    },
];

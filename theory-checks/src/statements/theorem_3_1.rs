//! Theorem 3.1: under Condition 2.1 the iterates are bounded.

use crate::measure::convergence::stays_bounded;
use crate::prelude::*;

pub const ROWS: &[Row] = &[Row {
    statement: "Theorem 3.1",
    kind: Kind::Check,
    claim: "for P0 under Condition 2.1, the iterates are bounded",
    hypotheses: &[P0, Condition21, QAtLeastOne, StartInside],
    cases,
    check: |case| stays_bounded(case, &long_run(case)?),
    controls: &[Control {
        what: "a solvable P0 problem without Condition 2.1",
        run: || stays_bounded(&Case::runaway(), &run(&Case::runaway(), 256, opening(0.0, 40))?),
    }],
}];

pub fn cases() -> BoxedStrategy<Case> {
    let unbounded =
        with_parameters(problems(P_STAR, UNBOUNDED), &[(1.0, 2.0), (1.0, 1.0), (0.5, 3.0)]);
    prop_oneof![3 => with_parameters(bounded_p0(), ANY_EXPONENTS), 1 => unbounded]
        .prop_map(wide_enough)
        .boxed()
}

//! Theorem 3.2: under Condition 2.1, θ and G_θ tend to 0 and the iterates approach S.

use crate::measure::convergence::Limit;
use crate::prelude::*;

pub const ROWS: &[Row] = &[Row {
    statement: "Theorem 3.2",
    kind: Kind::Check,
    claim: "for P0 under Condition 2.1, θ → 0, G_θ → 0, and the iterates approach S",
    hypotheses: &[P0, Condition21, QAtLeastOne, StartInside],
    cases: super::theorem_3_1::cases,
    check: |case| converges(case, &long_run(case)?),
    controls: &[Control {
        what: "a solvable P0 problem without Condition 2.1",
        run: || converges(&Case::runaway(), &run(&Case::runaway(), 256, opening(0.0, 40))?),
    }],
}];

fn converges(case: &Case, visits: &[Visit]) -> Outcome {
    Limit::in_s(case).measure(case, visits)
}

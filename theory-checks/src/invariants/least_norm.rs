//! For a monotone problem and p < 1, a run in doubles ends at the least-norm solution.

use crate::case::Gauge;
use crate::measure::convergence::Limit;
use crate::prelude::*;

/// The last θᵖ, which balances the regularization's error against that of rounding.
const LAST_SHIFT: f64 = 3.2e-10;

/// How near those two errors let a run come.
const NEAR: f64 = 1e-3;

pub const ROWS: &[Row] = &[Row {
    statement: "Invariant: least-norm limit",
    kind: Kind::Check,
    claim: "for PSD and p < 1, Algorithm 2.1 in doubles ends at the solution of least xᵀAᵖx",
    hypotheses: &[Psd, Solvable, PBelowOne, QAtLeastOne, StartInside],
    cases: || {
        selecting_in_doubles(hard::large(MONOTONE, SOLVABLE).prop_map(Case::normalized).boxed())
    },
    check: ends_at_least_norm,
    controls: &[Control {
        what: "P* but not PSD",
        run: || ends_at_least_norm(&Case { p: 0.5, ..Case::tilted_segment() }.with_margin(1e10)),
    }],
}];

pub fn selecting_in_doubles(problems: BoxedStrategy<Case>) -> BoxedStrategy<Case> {
    let of = |exponents| with_parameters(problems.clone(), exponents);
    let wide = of(&[(0.5, 3.0), (0.5, 2.0)]).prop_map(|case| case.with_margin(1e10));
    // With the paper's β, θ falls fast enough only for p near 1, where the offsets fade too slowly.
    let paper = |case: Case| case.with_offsets(0.0, 0.0).with_margin(hard::PAPER_MARGIN);
    prop_oneof![wide, of(&[(0.875, 3.0), (0.8125, 2.0)]).prop_map(paper)].boxed()
}

pub fn ends_at_least_norm(case: &Case) -> Outcome {
    let visits = run_in_doubles(case, settled_at(case.gauge.deep(LAST_SHIFT.powf(1.0 / case.p))))?;
    let readings = Limit::least_norm(case)?.within(NEAR).measure(case, &visits)?;
    if readings.iter().all(Reading::holds) || case.gauge.depth > 1 {
        return Ok(readings);
    }
    // A miss stands only if a run to the square of that θᵖ misses too.
    let deeper = selecting(Case { gauge: Gauge { depth: 2, ..case.gauge }, ..case.clone() });
    match Limit::least_norm(&deeper)?
        .measure(&deeper, &selected(&deeper)?)?
        .iter()
        .all(Reading::holds)
    {
        true => {
            Err(Halt::undecided("doubles end before the limit shows, as it does with more bits"))
        }
        false => Ok(readings),
    }
}

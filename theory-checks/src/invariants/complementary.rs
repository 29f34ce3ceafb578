//! Under Theorem 5.2(ii), a run ends with the supports I and J of the whole solution set.

use crate::measure::supports;
use crate::prelude::*;

pub const ROWS: &[Row] = &[Row {
    statement: "Invariant: maximally complementary limit",
    kind: Kind::Check,
    claim: "for P*, q = 1 and bounded iterates, Algorithm 2.1 ends with the exact I and J",
    hypotheses: &[PStar, Solvable, QIsOne, BoundedRun, StartInside],
    cases: || {
        // A centering step is about 1/√τ long, so a large handicap often decides nothing.
        let problems = prop_oneof![
            17 => hard::of_small_handicap(P_STAR, SOLVABLE),
            2 => hard::large(P_STAR, SOLVABLE),
            1 => hard::named(),
        ];
        let problems = problems.prop_filter("n is small or K is empty", is_quick);
        with_parameters(problems, &[(2.0, 1.0)]).prop_map(narrow_at_any_scale).boxed()
    },
    check: has_the_exact_supports,
    controls: &[Control {
        what: "q = 3, which ends at a vertex",
        run: || {
            has_the_exact_supports(&narrow(Case::new(&[[1.0, 2.0], [2.0, 4.0]], &[-1.0, -2.0])))
        },
    }],
}];

/// Entries in K fall like √θ, at a cost of 1/√θ iterations.
pub fn is_quick(case: &Case) -> bool {
    case.n() <= 6 || is_strictly_complementary(case)
}

pub fn has_the_exact_supports(case: &Case) -> Outcome {
    // Below the square of this, θa is small beside the product of any two entries that stay.
    let least = case.c.iter().fold(least_support(case), |least, c| least.min(1.0 / c.abs()));
    let theta = least * least * if partition(case)?.k.is_empty() { 1e-7 } else { 1e-5 };
    let goal = down_to(case.gauge.deep(theta));
    let is_resolved = case.beta() * theta > 1e-13 * (1.0 + case.matrix().norm()) * case.gauge.unit;
    supports::measure(
        case,
        &if is_resolved { run_in_doubles(case, goal)? } else { run(case, 192, goal)? },
    )
}

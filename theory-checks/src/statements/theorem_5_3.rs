//! Theorem 5.3: for a monotone problem and p < 1 the iterates converge to the least-norm solution.
//!
//! Section 5 measures by ‖N^½ x‖, so N must be Aᵖ. No case with a = e can tell.

use crate::measure::convergence::Limit;
use crate::prelude::*;

pub const ROWS: &[Row] = &[
    Row {
        statement: "Theorem 5.3",
        kind: Kind::Counterexample,
        claim: "for PSD and p < 1, the iterates converge to the solution of least ‖N^½ x‖ with N = A^(p/2)",
        hypotheses: &[Psd, Solvable, PBelowOne, QAtLeastOne, StartInside],
        cases: || {
            let simplex = |(sum, weight): (u8, u8)| {
                let case = Case { d: vec![-f64::from(sum); 2], ..Case::segment() };
                selecting(Case { a: vec![1.0, f64::from(weight)], p: 0.5, ..case })
            };
            (1..10_u8, 2..20_u8).prop_map(simplex).boxed()
        },
        check: |case| ends_at_least_norm(case, case.p / 2.0),
        controls: &[Control {
            what: "a = e",
            run: || ends_at_least_norm(&selecting(Case { p: 0.5, ..Case::segment() }), 0.25),
        }],
    },
    Row {
        statement: "Theorem 5.3",
        kind: Kind::Corrected,
        claim: "for PSD and p < 1, the iterates converge to the solution of least ‖N^½ x‖ with N = Aᵖ",
        hypotheses: &[Psd, Solvable, PBelowOne, QAtLeastOne, StartInside],
        cases: || with_parameters(solvable_monotone(), BELOW_ONE).prop_map(selecting).boxed(),
        check: |case| ends_at_least_norm(case, case.p),
        controls: &[
            Control {
                what: "P* but not PSD",
                run: || {
                    ends_at_least_norm(&selecting(Case { p: 0.5, ..Case::tilted_segment() }), 0.5)
                },
            },
            Control {
                what: "p = 1, where Newton steps alone end the run",
                run: || {
                    let case = Case { p: 1.0, x0: vec![1.0, 0.0], ..Case::segment() };
                    Limit::least_norm(&case)?.measure(&case, &run(&case, 256, down_to(1e-20))?)
                },
            },
        ],
    },
];

fn ends_at_least_norm(case: &Case, power: f64) -> Outcome {
    Limit::selected(case, Target::least_norm(case, power)?).measure(case, &selected(case)?)
}

//! Section 7: the analysis extends to a P0 function that is continuously differentiable and Lipschitz.
//!
//! Theorem 4.1 does not. Step 4 leaves an error that is a multiple of θ, so the remainder of a Newton
//! step is a multiple of θ², and that may exceed βθ² however small θ is.

use crate::extended::nonlinear;
use crate::hypothesis::obstacle;
use crate::invariants::newton::{has_its_order, repaired};
use crate::measure::convergence::Limit;
use crate::measure::newton_tail::newton_steps;
use crate::prelude::*;

/// With the β of section 6, centering jams on about one in eight of these functions.
const NARROW_BETA: f64 = 10.0;

pub const ROWS: &[Row] = &[
    Row {
        statement: "Section 7, convergence",
        kind: Kind::Check,
        claim: "for a P0 function with a nonempty bounded S, θ → 0 and the iterates approach S",
        hypotheses: &[P0, Condition21, QAtLeastOne, StartInside],
        cases: || {
            // With these exponents a fixed β lets θ fall at a linear rate.
            let cases = with_parameters(
                nonlinear(Class::ALL, BOUNDED),
                &[(2.0, 3.0), (2.0, 2.0), (1.0, 2.0)],
            );
            let is_decided = |case: &Case| obstacle(&[Condition21], case).is_none();
            let cases = cases.prop_map(|case| case.on_path(NARROW_BETA));
            cases.prop_filter("Condition 2.1 is decided", is_decided).boxed()
        },
        check: |case| Limit::in_s(case).measure(case, &long_run(case)?),
        controls: &[Control {
            what: "a solvable P0 function with an unbounded S",
            run: || {
                let case = Case::runaway().bent(&[crate::extended::Bend::Step])?;
                Limit::in_s(&case).measure(&case, &run(&case, 256, opening(0.0, 40))?)
            },
        }],
    },
    Row {
        statement: "Section 7, Newton tail",
        kind: Kind::Counterexample,
        claim: "Theorem 4.1 holds for a monotone f that is analytic and Lipschitz",
        hypotheses: &[Psd, Condition41, Quadratic, NewtonBeta, StartInside],
        cases: curves,
        check: takes_a_newton_step,
        controls: &[Control {
            what: "a tenth of the curvature",
            run: || takes_a_newton_step(&after_step_4(Case::curved(2.0, 2.0))),
        }],
    },
    Row {
        statement: "Section 7, Newton tail",
        kind: Kind::Corrected,
        claim: "on those functions the tail comes with b = c = 0, and with θʳ for θ² where 1 < r < 2",
        hypotheses: &[Psd, Condition41, Quadratic, RoomForCurvature, NewtonBeta, StartInside],
        cases: || repaired(curves()),
        check: has_its_order,
        controls: &[Control {
            what: "neither repair",
            run: || has_its_order(&after_step_4(Case::curved(20.0, 2.0))),
        }],
    },
];

/// At the settings of section 6 the remainder is 6.25kθ², which exceeds βθ² from k = 17.
fn curves() -> BoxedStrategy<Case> {
    (20..200_u8, 1..10_u8)
        .prop_map(|(k, solution)| after_step_4(Case::curved(k.into(), solution.into())))
        .boxed()
}

/// Started as Step 4 leaves it: at the point of the path whose θ is ten times θ⁰.
fn after_step_4(case: Case) -> Case {
    Case { theta0: 1e-5, ..Case { theta0: 1e-4, ..case }.on_path(100.0) }
}

fn takes_a_newton_step(case: &Case) -> Outcome {
    let visits = run(case, 768, down_to(1e-60))?;
    let steps = Reading::above(
        "Newton steps at the end, by θ = 1e-60",
        newton_steps(case, &visits, ROUNDING) as f64,
        0.0,
    );
    Ok([vec![steps.in_the_limit()], Limit::in_s(case).measure(case, &visits)?].concat())
}

//! Theorem 4.1: near a nondegenerate solution only Newton steps are taken, and fast ones.

use crate::invariants::newton::tail;
use crate::measure::errors::Errors;
use crate::measure::newton_tail::ends_with_newton_steps;
use crate::prelude::*;
use crate::worst::worst_point;

const EXPONENTS: &[(f64, f64)] = &[(2.0, 3.0), (2.0, 2.0), (2.0, 4.0)];

/// The θ at which the neighbourhood is searched.
const SMALL_THETA: f64 = 1e-12;

pub const ROWS: &[Row] = &[
    Row {
        statement: "Theorem 4.1",
        kind: Kind::Check,
        claim: "under Condition 4.1, with p = 2 ≤ q and β > 2‖a^(q/2)‖ + ‖(b, c)‖, θ is squared from some step on and (x, y) converges superlinearly",
        hypotheses: &[P0, Condition41, Quadratic, NewtonBeta, StartInside],
        cases: || {
            let just_above = |case: Case| {
                let beta = 1.01 * case.least_newton_beta();
                case.on_path(beta)
            };
            nondegenerate(EXPONENTS).prop_map(just_above).boxed()
        },
        check: is_superlinear,
        controls: &[
            Control {
                what: "M = 1, d = 0, which is degenerate",
                run: || is_superlinear(&Case::new(&[[1.0]], &[0.0]).with_offsets(1.0, 1.0)),
            },
            Control { what: "p = ½", run: || briefly(&Case { p: 0.5, ..example() }) },
        ],
    },
    Row {
        statement: "Theorem 4.1, worst point",
        kind: Kind::Check,
        claim: "for β > ‖(b, c)‖ and a small θ, Step 2 succeeds from every point of N(β, θ)",
        hypotheses: &[P0, Condition41, Quadratic, BetaAboveOffset],
        cases: || {
            let widened = |(case, factor): (Case, f64)| Case {
                beta: Some(factor * case.offset().max(1.0)),
                ..case
            };
            (nondegenerate(EXPONENTS), proptest::sample::select(&[1.05, 1.05, 100.0][..]))
                .prop_map(widened)
                .boxed()
        },
        check: accepts_every_newton_point,
        controls: &[
            Control {
                what: "β = 0.95‖(b, c)‖",
                run: || accepts_every_newton_point(&Case { beta: Some(1.9), ..example() }),
            },
            Control {
                what: "a slightly curved f, on which the solver's own run takes Newton steps",
                run: || accepts_every_newton_point(&Case::curved(2.0, 2.0)),
            },
        ],
    },
];

fn example() -> Case {
    Case::nondegenerate().with_offsets(1.0, 1.0)
}

fn is_superlinear(case: &Case) -> Outcome {
    let visits = tail(case)?;
    let literal = Literal::beyond(case, &visits);
    let errors = Errors::new(&literal, Target::Nearest)?;
    let mut readings = Vec::new();
    // For x alone it is false from some exceptional starts, which a draw does not hit.
    for (what, entries) in
        [("log₁₀ of the last ratio of errors", 2 * case.n()), ("the same for x alone", case.n())]
    {
        let [before, after] =
            [2, 1].map(|back| errors.of(&visits[visits.len() - back].z[..entries]));
        let (before, after) = (before?, after?);
        // An x that is exact has no ratio, as when it is fixed.
        let ratio = if after == 0 { f64::MIN } else { log10(&after) - log10(&before) };
        readings.push(Reading::at_most(what, ratio, -50.0).in_the_limit());
    }
    Ok([readings, vec![ends_with_newton_steps(case, &visits)]].concat())
}

fn accepts_every_newton_point(case: &Case) -> Outcome {
    let case = &Case { beta: Some(case.beta()), ..case.clone() };
    let share = |literal: &Literal, z: &[Float]| {
        let theta = literal.number(SMALL_THETA);
        let (newton, lowered) = (literal.newton_point(&theta, z)?, theta.pow(case.r));
        Ok::<_, Halt>(literal.distance(&lowered, &newton) / lowered / case.beta())
    };
    let worst = share(&Literal::new(case, 512), &worst_point(case, SMALL_THETA, share)?)?;
    Ok(vec![
        Reading::at_most("distance of the Newton point / βθ²", worst.to_f64(), 1.0).in_the_limit(),
    ])
}

/// For runs that converge too slowly to reach the tail.
fn briefly(case: &Case) -> Outcome {
    Ok(vec![ends_with_newton_steps(case, &run(case, 256, opening(1e-30, 60))?)])
}

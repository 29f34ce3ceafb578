//! Theorem 2.1: the path of a P0 problem exists, and under Condition 2.1 it leads to a solution.

use crate::prelude::*;

pub const ROWS: &[Row] = &[
    Row {
        statement: "Theorem 2.1(i)",
        kind: Kind::Check,
        claim: "for P0, (2.2) has one solution for each θ, and it is differentiable in θ",
        hypotheses: &[P0],
        cases: || with_parameters(any_p0(), ANY_EXPONENTS),
        check: is_unique_and_smooth,
        controls: &[Control {
            what: "M = −2, d = 9, where (2.2) has two solutions",
            run: || is_unique_and_smooth(&Case { y0: vec![-1.0], ..Case::new(&[[-2.0]], &[9.0]) }),
        }],
    },
    Row {
        statement: "Theorem 2.1(ii)",
        kind: Kind::Counterexample,
        claim: "Condition 2.1 bounds the path for all p, q > 0",
        hypotheses: &[Psd, Solvable, PAtMostOne],
        // For p ≤ 1 every solvable monotone problem meets the condition.
        cases: || {
            with_parameters(problems(MONOTONE, &[Structure::Ray]), &[(1.0, 0.5), (0.75, 0.25)])
        },
        check: path_is_bounded,
        controls: &[Control {
            what: "q = 1",
            run: || path_is_bounded(&Case::half_line().with_exponents(1.0, 1.0)),
        }],
    },
    Row {
        statement: "Theorem 2.1(ii)",
        kind: Kind::Corrected,
        claim: "for q ≥ 1, Condition 2.1 bounds the path, which approaches S",
        hypotheses: &[P0, Condition21, QAtLeastOne],
        cases: || with_parameters(bounded_p0(), ANY_EXPONENTS),
        check: approaches_solutions,
        controls: &[Control {
            what: "a solvable P0 problem without Condition 2.1",
            run: || approaches_solutions(&Case::runaway()),
        }],
    },
];

pub fn approaches_solutions(case: &Case) -> Outcome {
    let points = trace(case, deep(case))?;
    Ok(vec![growth(case, &points), near(case, &points[1], Target::Nearest, 1e-4)?])
}

fn is_unique_and_smooth(case: &Case) -> Outcome {
    // The power of 2 keeps θ ± step exact.
    let (theta, step) = (case.theta0, 2_f64.powi(-30));
    let [z, before, after] = trace(case, [theta, theta - step, theta + step])?;
    let literal = Literal::new(case, 256);
    let mut readings = Vec::new();
    for far in [100.0, -100.0] {
        let found = centre(&literal, scaled(&literal.start(), &literal.number(far)))?;
        readings.push(Reading::at_most("gap to the point of a far start", gap(&found, &z), 1e-30));
    }
    let per_step = literal.number(0.5 / step);
    let at = |theta: f64| literal.deviation(&literal.number(theta), &z);
    let by_theta = scaled(&minus(&at(theta + step), &at(theta - step)), &per_step);
    let implicit = literal.direction(&literal.number(theta), &z, &by_theta)?;
    let error = gap(&scaled(&minus(&after, &before), &per_step), &implicit);
    readings.push(Reading::at_most("error of the implicit derivative", error, 1e-9));
    Ok(readings)
}

/// Damped Newton steps on the literal (2.2) at θ⁰.
fn centre(literal: &Literal, mut z: Vector) -> Result<Vector, Halt> {
    let theta = literal.number(literal.case.theta0);
    for _ in 0..100_000 {
        in_time()?;
        let deviation = literal.deviation(&theta, &z);
        if norm(&deviation) < 1e-50 {
            return Ok(z);
        }
        let step = literal.direction(&theta, &z, &deviation)?;
        let mut trials = (0..100).map(|k| along(&z, &(literal.number(1) >> k), &step));
        let closer = trials.find(|trial| literal.distance(&theta, trial) < norm(&deviation));
        z = closer.ok_or("Newton's direction does not descend")?;
    }
    Err("Newton's method does not settle".into())
}

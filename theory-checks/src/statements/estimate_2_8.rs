//! (2.8): how far G moves with its parameter. (2.9) is the case μ₂ = (1 − γ)μ₁, and (4.6) μ₂ = 0.

use crate::prelude::*;

pub const ROWS: &[Row] = &[Row {
    statement: "(2.8)",
    kind: Kind::Check,
    claim: "‖G_μ₁ − G_μ₂‖ is at most the stated multiple of ‖(2a^(q/2), Aᵖx)‖, at every point",
    hypotheses: &[QAtLeastOne],
    cases: || with_parameters(any_p0(), ANY_EXPONENTS),
    check: |case| at_the_start(case, 1.0),
    controls: &[Control {
        what: "0.99 of the bound, at x = y, μ₂ = 0 and q = 2p, where it is attained",
        run: || at_the_start(&Case::segment().with_exponents(1.0, 2.0), 0.99),
    }],
}];

fn at_the_start(case: &Case, share: f64) -> Outcome {
    let literal = Literal::new(case, 256);
    let mut readings = Vec::new();
    for z in [literal.start(), literal.vector(&case.x0.repeat(2))] {
        for mu in literal.vector(&[case.theta0, 1e-3, 7.0]) {
            readings.extend(
                [0.0, 0.5, 0.999].map(|fraction| reading(&literal, &mu, fraction, &z, share)),
            );
        }
    }
    Ok(readings)
}

/// The left side over `share` of the right side, for μ₂ = `fraction` μ₁.
fn reading(literal: &Literal, mu: &Float, fraction: f64, z: &[Float], share: f64) -> Reading {
    let (case, fraction) = (literal.case, literal.number(fraction));
    let change = norm(&minus(&literal.g(mu, z), &literal.g(&(fraction.clone() * mu), z)));
    let term = |outer: f64, inner: f64| {
        literal.number(mu).pow(outer) * (1u32 - fraction.clone().pow(inner))
    };
    let doubled = case.a_to(case.q / 2.0).into_iter().map(|a| literal.number(2.0 * a));
    let weighted = z.iter().zip(case.a_to(case.p)).map(|(x, a)| literal.number(x) * a);
    let size = norm(&doubled.chain(weighted).collect::<Vector>());
    let bound = term(case.q / 2.0, case.q).max(&term(case.p, case.p)) * size * share;
    Reading::at_most("left side / right side", (change / bound).to_f64(), 1.0 + ROUNDING)
}

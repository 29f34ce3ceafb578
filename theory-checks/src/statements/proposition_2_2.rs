//! Proposition 2.2: from any point of N(β, θ) Algorithm 2.1 has a step, which lowers θ and stays inside.

use crate::measure::membership::inside;
use crate::measure::theta::falls;
use crate::prelude::*;
use crate::worst::worst_point;

pub const ROWS: &[Row] = &[Row {
    statement: "Proposition 2.2",
    kind: Kind::Check,
    claim: "for P0, even from the worst point of N(β, θ) a step exists, lowers θ and stays inside",
    hypotheses: &[P0, QAtLeastOne],
    cases: || {
        let widths = proptest::sample::select(&[hard::PAPER_MARGIN, 1.0, 0.01][..]);
        let cases = (with_parameters(any_p0(), ANY_EXPONENTS), widths);
        cases.prop_map(|(case, beta)| Case { beta: Some(beta), ..case }).boxed()
    },
    // A step that does not exist ends the run early, which is an error.
    check: |case| measure(case, &run(&at_its_worst(case)?, 256, opening(0.0, 2))?),
    controls: &[Control {
        what: "Step 2 accepted untested, at p = ½",
        run: || {
            let case = at_its_worst(&Case::segment().with_exponents(0.5, 3.0))?;
            let untested = |algorithm: &mut Algorithm<Float>, _: &mut Float| algorithm.beta *= 1e99;
            measure(&case, &run_altered(&case, 256, opening(0.0, 2), untested)?)
        },
    }],
}];

/// Started at a hundredth of θ⁰, where a full centering step leaves the most of the distance.
fn at_its_worst(case: &Case) -> Result<Case, Halt> {
    let case = Case { beta: Some(case.beta()), theta0: case.theta0 / 100.0, ..case.clone() };
    let z = worst_point(&case, case.theta0, |literal, z| {
        let theta = literal.number(case.theta0);
        let step = literal.direction(&theta, z, &literal.deviation(&theta, z))?;
        Ok(literal.distance(&theta, &along(z, &literal.number(1), &step)))
    })?;
    let (x, y) = z.split_at(case.n());
    Ok(Case { x0: doubles(x), y0: doubles(y), ..case })
}

fn measure(case: &Case, visits: &[Visit]) -> Outcome {
    Ok([inside(case, visits)?, falls(visits)].concat())
}

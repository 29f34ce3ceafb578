//! Theorem 5.2: what the limits of Algorithm 2.1 are for a P* problem.

use super::theorem_5_1::Margins;
use crate::measure::convergence::{Limit, NEAR};
use crate::measure::errors::Errors;
use crate::prelude::*;

pub const ROWS: &[Row] = &[
    Row {
        statement: "Theorem 5.2(i)",
        kind: Kind::Check,
        claim: "for solvable P* and p < 1, the limit satisfies (5.11), and is the least element if S has one",
        hypotheses: &[PStarTau, Solvable, PBelowOne, QAtLeastOne, StartInside],
        cases: || with_parameters(solvable_p_star(), BELOW_ONE).prop_map(selecting).boxed(),
        check: |case| has_small_limit(case, &selected(case)?),
        controls: &[
            Control {
                what: "τ = 0 for a matrix that is P*(1)",
                run: || {
                    let case = selecting(Case { tau: 0.0, p: 0.5, ..Case::tilted_segment() });
                    has_small_limit(&case, &selected(&case)?)
                },
            },
            Control {
                what: "p = 2, which misses the least element",
                run: || {
                    let ray = Case::new(&[[1.0, -1.0], [-2.0, 2.0]], &[-1.0, 2.0]);
                    let case = Case { tau: 1.0, x0: vec![5.0, 4.0], ..ray };
                    has_small_limit(&case, &run(&case, 256, down_to(1e-12))?)
                },
            },
        ],
    },
    Row {
        statement: "Theorem 5.2(ii)",
        kind: Kind::Check,
        claim: "under Theorem 5.1(ii) with q = 1, every limit is maximally complementary",
        hypotheses: &[PStarTau, Solvable, QIsOne, PAboveOne, NarrowBeta, StartInside],
        cases: || {
            with_parameters(solvable_p_star(), &[(2.0, 1.0), (3.0, 1.0)]).prop_map(narrow).boxed()
        },
        check: keeps_every_support,
        controls: &[Control {
            what: "q = 3, which ends at a vertex",
            run: || {
                keeps_every_support(&narrow(Case::new(&[[1.0, 2.0], [2.0, 4.0]], &[-1.0, -2.0])))
            },
        }],
    },
];

fn has_small_limit(case: &Case, visits: &[Visit]) -> Outcome {
    Ok([meets_5_11(case, &last(visits).z)?, small_limit(case)?.measure(case, visits)?].concat())
}

/// The least element, if S has one, and otherwise any solution.
pub fn small_limit(case: &Case) -> Result<Limit, Halt> {
    let least = case.facts().solutions()?.least_element()?;
    Ok(least.map_or(Limit::in_s(case), |x| Limit::selected(case, Target::Point(x))))
}

/// (5.11) at the solution nearest to `z`, over what an error of its scale in each entry that differs
/// could change. Its left side is concave in x*, so points between the vertices are tried too.
pub fn meets_5_11(case: &Case, z: &[Float]) -> Outcome {
    let (literal, weights) = (Literal::new(case, 512), case.a_to(case.p));
    let errors = Errors::new(&literal, Target::Nearest)?;
    let limit = errors.target(z)?;
    let (scales, limit) = (doubles(&errors.scales(&limit)), doubles(&limit));
    let left_side = |solution: &Vector| {
        let steps: Vec<f64> =
            limit.iter().zip(doubles(solution)).map(|(x, other)| x - other).collect();
        let terms = (0..case.n()).map(|i| weights[i] * limit[i] * steps[i]);
        let least = terms.clone().fold(f64::INFINITY, f64::min);
        let value = terms.sum::<f64>() + case.tau * case.n() as f64 * least;
        let moving = (0..case.n()).filter(|&i| steps[i] != 0.0);
        let size: f64 = moving.map(|i| weights[i] * scales[i] * (scales[i] + steps[i].abs())).sum();
        Reading::at_most(
            "left side of (5.11) / its terms",
            value / size.max(f64::MIN_POSITIVE),
            NEAR,
        )
        .in_the_limit()
    };
    let steps = [0.0, 0.125, 0.25, 0.5, 0.75, 0.875, 1.0];
    Ok(on_lines_of_solutions(&literal, &steps)?.iter().map(left_side).collect())
}

fn keeps_every_support(case: &Case) -> Outcome {
    // Where K is not empty, the number of iterations grows like 1/√θ.
    let theta = if partition(case)?.k.is_empty() { 1e-9 } else { 1e-4 };
    supports(case, &run(case, 128, down_to(case.gauge.deep(theta)))?)
}

/// The proof bounds Σ xᵢ* aᵢ/x̄ᵢ + Σ yⱼ* aⱼ/ȳⱼ for a maximally complementary (x*, y*), which keeps
/// x̄_I and ȳ_J away from 0.
pub fn supports(case: &Case, visits: &[Visit]) -> Outcome {
    let centre = case.facts().solutions()?.centre().ok_or("S is not convex")?;
    let (x, y) = (rounded(&centre), rounded(&case.exact().y(&centre)));
    let (margins, literal) = (Margins::new(case, &x), Literal::beyond(case, visits));
    let measure = |(k, Visit { theta, z, .. }): (usize, &Visit)| {
        let entries = x.iter().chain(&y).zip(case.a.iter().cycle()).zip(literal.barred(theta, z));
        let sum: f64 = entries.map(|((best, a), barred)| best * a / barred.to_f64()).sum();
        let ratio = sum / margins.budget_by_offset(theta.to_f64())?;
        Some(
            Reading::at_most("Σ x*a/x̄ + Σ y*a/ȳ over its bound", ratio, 1.0 + ROUNDING)
                .at(k)
                .in_the_limit(),
        )
    };
    Ok(visits
        .iter()
        .enumerate()
        .filter(|(_, visit)| !visit.is_final())
        .filter_map(measure)
        .collect())
}

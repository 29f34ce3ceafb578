//! Theorem 2.3: which solution the path of a monotone problem converges to.

use crate::prelude::*;

pub const ROWS: &[Row] = &[
    Row {
        statement: "Theorem 2.3(i)",
        kind: Kind::Counterexample,
        claim: "for PSD and p = 1, the path converges to the solution of least weighted norm",
        hypotheses: &[Psd, Solvable, PAtMostOne, QAtLeastOne],
        cases: || half_lines(&[(1.0, 2.0), (1.0, 1.0)]).prop_map(pulled_outwards).boxed(),
        check: |case| ends_at(case, Target::least_norm(case, case.p)?),
        controls: &[Control {
            what: "p = ½",
            run: || {
                ends_at(
                    &pulled_outwards(Case::half_line().with_exponents(0.5, 2.0)),
                    Target::Point(vec![Rational::new()]),
                )
            },
        }],
    },
    Row {
        statement: "Theorem 2.3(i)",
        kind: Kind::Corrected,
        claim: "for PSD the limit minimises xᵀAᵖx over S if p < 1, and xᵀAx/2 + hᵀx if p = 1 < q",
        hypotheses: &[Psd, Solvable, NormSelects, QAtLeastOne],
        cases: || {
            let exponents =
                &[(0.5, 3.0), (0.5, 1.0), (0.25, 2.0), (0.75, 2.0), (1.0, 2.0), (1.0, 3.0)];
            with_parameters(solvable_monotone(), exponents)
        },
        check: ends_at_the_minimiser,
        controls: &[Control {
            what: "P* but not PSD",
            run: || ends_at_the_minimiser(&Case::tilted_segment().with_exponents(0.5, 3.0)),
        }],
    },
    Row {
        statement: "Theorem 2.3(ii)",
        kind: Kind::Counterexample,
        claim: "for PSD, p > 1, q ≥ 1 and c > 0, the limit is maximally complementary",
        hypotheses: &[Psd, Solvable, PAboveOne, QAtLeastOne, PositiveC],
        cases: || {
            let cases = half_lines(&[(2.0, 2.0), (2.0, 3.0), (1.5, 2.0)]);
            cases.prop_map(|case| case.with_offsets(0.0, 1.0)).boxed()
        },
        check: keeps_every_support,
        controls: &[Control {
            what: "q = 1",
            run: || {
                keeps_every_support(&Case { q: 1.0, ..Case::half_line().with_offsets(0.0, 1.0) })
            },
        }],
    },
    Row {
        statement: "Theorem 2.3(ii)",
        kind: Kind::Corrected,
        claim: "for PSD, p > 1 = q and h > 0, the limit is maximally complementary",
        hypotheses: &[Psd, Solvable, PAboveOne, QIsOne, PositiveH],
        cases: || {
            let cases = with_parameters(solvable_monotone(), &[(2.0, 1.0), (1.5, 1.0), (3.0, 1.0)]);
            cases.prop_map(Case::with_positive_h).boxed()
        },
        check: keeps_every_support,
        controls: &[Control {
            what: "q = 3, which ends at a vertex",
            run: || keeps_every_support(&Case { c: vec![1.0, 2.0], ..Case::segment() }),
        }],
    },
];

fn half_lines(exponents: &'static [(f64, f64)]) -> BoxedStrategy<Case> {
    with_parameters(problems(MONOTONE, &[Structure::Ray]), exponents)
}

/// With a linear term that outweighs the norm at the half-line's end, whose entries are below 20.
fn pulled_outwards(case: Case) -> Case {
    case.with_offsets(0.0, -100.0)
}

fn ends_at_the_minimiser(case: &Case) -> Outcome {
    let linear = if case.p == 1.0 { case.h() } else { vec![0.0; case.n()] };
    ends_at(case, Target::minimiser(case, case.p, &linear)?)
}

fn ends_at(case: &Case, target: Target) -> Outcome {
    let [z] = trace(case, [deep(case)[1]])?;
    Ok(vec![near(case, &z, target, 1e-5)?])
}

/// No xᵢ in I and no yⱼ in J fades as θ falls. One that does so goes like θ^½ or faster.
fn keeps_every_support(case: &Case) -> Outcome {
    let (points, partition) = (trace(case, deep(case))?, partition(case)?);
    let positive = partition.i.into_iter().chain(partition.j.into_iter().map(|j| case.n() + j));
    let fading =
        positive.map(|k| -exponent(deep(case), points.each_ref().map(|z| z[k].clone().abs())));
    Ok(vec![
        Reading::at_most("s in xᵢ, yⱼ ≈ θˢ on I, J", fading.fold(0.0, f64::max), 0.01)
            .in_the_limit(),
        near(case, &points[1], Target::Nearest, 1e-9)?,
        growth(case, &points),
        Reading::at_most("movement between the two θ", gap(&points[0], &points[1]), 1e-4),
    ])
}

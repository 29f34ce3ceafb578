//! Theorem 5.1: Algorithm 2.1 solves every solvable P* problem.
//!
//! Each iterate is held to a bound that follows from (5.6) and needs nothing from the run but θ.

use crate::measure::convergence::{Limit, stays_bounded};
use crate::prelude::*;
use crate::worst::farthest;

pub const ROWS: &[Row] = &[
    Row {
        statement: "Theorem 5.1(i)",
        kind: Kind::Check,
        claim: "for solvable P* and p ≤ 1, the iterates are bounded, θ → 0, and they approach S",
        hypotheses: &[PStarTau, Solvable, PAtMostOne, QAtLeastOne, StartInside],
        cases: || {
            let exponents = &[(1.0, 2.0), (1.0, 3.0), (0.5, 3.0), (0.5, 1.0)];
            with_parameters(solvable_p_star(), exponents).prop_map(wide_enough).boxed()
        },
        check: |case| {
            let visits = long_run(case)?;
            let end = Limit::in_s(case).within(1e-6).measure(case, &visits)?;
            Ok([is_bounded_by_regularization(case, &visits)?, end].concat())
        },
        controls: &[Control {
            what: "P0 but not P*",
            run: || {
                let case = Case { tau: 1.0, ..Case::runaway().with_exponents(1.0, 3.0) };
                sizes(&case, &run(&case, 128, opening(0.0, 100))?, by_regularization)
            },
        }],
    },
    Row {
        statement: "Theorem 5.1(ii)",
        kind: Kind::Check,
        claim: "the same for p > 1, with a large c and a small β",
        hypotheses: &[PStarTau, Solvable, QAtLeastOne, PAboveOne, NarrowBeta, StartInside],
        cases: || {
            let of = |exponents| with_parameters(solvable_p_star(), exponents);
            let slow = of(&[(2.0, 1.0)]).prop_filter("K is empty", is_strictly_complementary);
            prop_oneof![of(&[(2.0, 3.0), (3.0, 2.0)]), slow].prop_map(narrow).boxed()
        },
        check: |case| {
            let visits = run(case, 128, down_to(case.gauge.deep(1e-12)))?;
            Ok([sizes(case, &visits, by_offset)?, Limit::in_s(case).measure(case, &visits)?]
                .concat())
        },
        controls: &[Control {
            what: "P0 but not P*",
            run: || {
                let case = narrow(Case { tau: 1.0, ..Case::runaway() });
                sizes(&case, &run(&case, 128, opening(0.0, 100))?, by_offset)
            },
        }],
    },
    Row {
        statement: "Theorem 5.1(ii), worst point",
        kind: Kind::Check,
        claim: "with that c and β, the bound on x holds at every point of N(β, θ)",
        hypotheses: &[PStarTau, Solvable, QAtLeastOne, PAboveOne, NarrowBeta],
        cases: || {
            let widest =
                |case: Case| Case { beta: Some(0.999 * case.largest_narrow_beta()), ..case };
            with_parameters(solvable_p_star(), &[(2.0, 3.0), (2.0, 1.0), (3.0, 2.0)])
                .prop_map(narrow)
                .prop_map(widest)
                .boxed()
        },
        check: |case| sizes(case, &[farthest(case, 1e-6)?], by_offset),
        controls: &[Control {
            what: "1.5 times the largest β, with which the solver's own run stays bounded",
            run: || {
                let case = Case { beta: Some(0.6), ..Case::half_line().with_offsets(0.0, 1.0) };
                sizes(
                    &case,
                    &[farthest(&Case { beta: Some(1.0), ..case.clone() }, 1e-6)?],
                    by_offset,
                )
            },
        }],
    },
];

/// What is known beforehand of (5.6) at one θ, for the solution x*. Its terms are
/// ηᵢ = (x̄ᵢ − xᵢ*)(θᵖaᵢᵖx̄ᵢ + θgᵢ), where g is h but for the perturbation (bᵏ, cᵏ).
pub struct Margins<'a> {
    case: &'a Case,
    solution: &'a [f64],
    /// The most by which gᵢ differs from hᵢ, apart from a term in θᵖ.
    spread: f64,
    beta: f64,
}

impl<'a> Margins<'a> {
    pub fn new(case: &'a Case, solution: &'a [f64]) -> Self {
        let beta = case.beta();
        Self { case, solution, beta, spread: beta * (1.0 + case.distance_from_identity() / 2.0) }
    }

    /// aᵢᵖ, xᵢ*, and the least and the greatest gᵢ.
    fn entries(&self, theta: f64) -> impl Iterator<Item = [f64; 4]> {
        let Self { case, beta, .. } = *self;
        case.h().into_iter().zip(case.a_to(case.p)).enumerate().map(move |(i, (h, weight))| {
            let spread = self.spread + theta.powf(case.p) * weight * (case.b[i].abs() + beta) / 2.0;
            [weight, self.solution[i], h - spread, h + spread]
        })
    }

    /// The most that one ηᵢ, or the left side of (5.6), can be if no ηᵢ is below −`deficit`.
    fn budget(&self, theta: f64, deficit: f64) -> f64 {
        let (Case { tau, q, .. }, n) = (self.case, self.case.n() as f64);
        let total: f64 = self.case.a_to(*q).iter().sum();
        theta.powf(*q) * (1.0 + tau * n) * total + n * (1.0 + tau) * deficit
    }

    /// For p ≤ 1: each ηᵢ is a parabola in x̄ᵢ whose roots lie within `reach` of 0.
    fn by_regularization(&self, theta: f64) -> Option<f64> {
        let (shift, weights) = (theta.powf(self.case.p), self.case.a_to(self.case.p));
        let root =
            |[weight, x, low, high]: [f64; 4]| x.max(theta / shift * high.max(-low) / weight);
        let reach = self.entries(theta).map(root).fold(0.0, f64::max);
        let (least, most) = weights.iter().fold((f64::MAX, 0.0), |(a, b), w| (w.min(a), w.max(b)));
        Some(reach + (self.budget(theta, shift * most * reach * reach) / (shift * least)).sqrt())
    }

    /// For p > 1: [`budget`](Self::budget) over θ, once θ is small enough for g to be positive.
    pub fn budget_by_offset(&self, theta: f64) -> Option<f64> {
        let shift = theta.powf(self.case.p);
        let deficit = |[weight, x, low, high]: [f64; 4]| {
            (low > 0.0).then_some(x * (shift * weight * x + theta * high))
        };
        let deficit =
            self.entries(theta).try_fold(0.0, |most, entry| Some(deficit(entry)?.max(most)))?;
        Some(self.budget(theta, deficit) / theta)
    }

    fn by_offset(&self, theta: f64) -> Option<f64> {
        let budget = self.budget_by_offset(theta)?;
        Some(self.entries(theta).map(|[_, x, low, _]| x + budget / low).fold(0.0, f64::max))
    }
}

/// The bound is worked out for the paper's form alone.
pub fn is_bounded_by_regularization(case: &Case, visits: &[Visit]) -> Outcome {
    if case.is_standard() {
        sizes(case, visits, by_regularization)
    } else {
        stays_bounded(case, visits)
    }
}

fn by_regularization(margins: &Margins, theta: f64) -> Option<f64> {
    margins.by_regularization(theta)
}

pub fn by_offset(margins: &Margins, theta: f64) -> Option<f64> {
    margins.by_offset(theta)
}

pub fn sizes(case: &Case, visits: &[Visit], bound: fn(&Margins, f64) -> Option<f64>) -> Outcome {
    let (solution, literal) = (least_norm(case)?, Literal::beyond(case, visits));
    let margins = Margins::new(case, &solution);
    let measure = |(k, Visit { theta, z, .. }): (usize, &Visit)| {
        let size = doubles(&literal.barred(theta, z)[..case.n()]).into_iter().fold(0.0, f64::max);
        let ratio = size / bound(&margins, theta.to_f64()).filter(|bound| bound.is_normal())?;
        Some(Reading::at_most("‖x̄‖∞ / its bound", ratio, 1.0 + ROUNDING).at(k))
    };
    let on_path = visits.iter().enumerate().filter(|(_, visit)| !visit.is_final());
    let readings: Vec<Reading> = on_path.filter_map(measure).collect();
    if readings.is_empty() { Err("the bound applies to no iterate".into()) } else { Ok(readings) }
}

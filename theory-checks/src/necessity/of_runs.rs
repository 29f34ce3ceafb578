//! The theorems of sections 3 to 5, which are about Algorithm 2.1.

use super::of_paths::{Q_ABOVE_P, segments, solvable, with_positive_h};
use super::{Study, study};
use crate::invariants::newton::near_the_end;
use crate::measure::convergence::{Limit, NEAR};
use crate::measure::newton_tail::ends_with_newton_steps;
use crate::measure::supports;
use crate::prelude::*;
use crate::statements::theorem_5_2::meets_5_11;
use crate::worst::farthest;

const SECTION_6: &[(f64, f64)] = &[(2.0, 3.0)];
const QUADRATIC: &[(f64, f64)] = &[(2.0, 3.0), (2.0, 2.0)];
const LINEAR: &[(f64, f64)] = &[(1.0, 3.0), (1.0, 2.0)];
const BARRIER: &[(f64, f64)] = &[(2.0, 1.0)];
const SMALL_Q: &[(f64, f64)] = &[(2.0, 0.5), (1.0, 0.75), (0.5, 0.75)];

#[rustfmt::skip]
pub const STUDIES: &[Study] = &[
    study("Theorem 3.1", P0, "any M, and S is bounded", || with_parameters(any_matrix(), SECTION_6), Some(stays_near)),
    study("Theorem 3.1", Condition21, "S is not empty", || with_parameters(solvable(unplanted()), SECTION_6), Some(stays_near)),
    study("Theorem 3.1", QAtLeastOne, "q < 1, and S is bounded", || with_parameters(bounded_p0(), SMALL_Q).prop_map(wide_enough).boxed(), None),
    study("Theorem 3.2", P0, "any M, and S is bounded", || with_parameters(any_matrix(), SECTION_6), Some(converges)),
    study("Theorem 3.2", Condition21, "S is not empty", || with_parameters(solvable(unplanted()), SECTION_6), Some(converges)),
    study("Theorem 3.2", QAtLeastOne, "q < 1, and S is bounded", || with_parameters(bounded_p0(), SMALL_Q).prop_map(wide_enough).boxed(), None),

    study("Theorem 4.1", P0, "any M", || with_parameters(any_matrix(), QUADRATIC), Some(squares_theta)),
    study("Theorem 4.1", Condition41, "one solution, which may be degenerate", || with_parameters(problems(Class::ALL, &[Structure::Degenerate]), QUADRATIC), Some(squares_theta)),
    study("Theorem 4.1", Condition41, "S is a segment, and K is empty", || with_parameters(strict(problems(P_STAR, &[Structure::Segment])), QUADRATIC), Some(squares_theta)),

    study("Theorem 5.1(i)", PStarTau, "M is P0", || with_parameters(loose(insufficient(unplanted())), LINEAR), Some(converges)),
    study("Theorem 5.1(i)", Solvable, "any d", || with_parameters(unplanted(), LINEAR), Some(stays_near)),
    study("Theorem 5.1(i)", PAtMostOne, "p > 1", || with_parameters(loose(unplanted()), SECTION_6), Some(converges)),
    study("Theorem 5.1(i)", QAtLeastOne, "q < p", || on_the_half_line(&[(1.0, 0.5)], 1e5), Some(converges)),
    study("Theorem 5.1(i)", QAtLeastOne, "p < q < 1", || with_parameters(solvable_p_star(), Q_ABOVE_P).prop_map(wide_enough).boxed(), None),

    study("Theorem 5.1(ii)", PStarTau, "M is P0", || narrowed(loose(insufficient(unplanted())), SECTION_6), Some(converges)),
    study("Theorem 5.1(ii)", Solvable, "any d", || narrowed(unplanted(), SECTION_6), Some(stays_near)),
    study("Theorem 5.1(ii)", NarrowBeta, "the paper's β, and any c", || with_parameters(loose(unplanted()), SECTION_6), Some(converges)),
    study("Theorem 5.1(ii)", NarrowBeta, "the paper's β, and h > 0", || with_positive_h(prop_oneof![solvable_p_star(), loose(unplanted())].boxed(), SECTION_6), Some(converges)),
    study("Theorem 5.1(ii)", NarrowBeta, "the paper's β and h > 0, at the worst point", || with_positive_h(solvable_p_star(), SECTION_6), Some(has_bounded_neighbourhoods)),
    study("Theorem 5.1(ii)", QAtLeastOne, "q < 1", || narrowed(half_line(), &[(2.0, 0.5)]), Some(converges)),

    study("Theorem 5.2(i)", PStarTau, "M is P0, and S has a least element", || with_parameters(with_least_element(), BELOW_ONE), Some(ends_at_the_least_element)),
    study("Theorem 5.2(i)", PBelowOne, "p = 1", || with_parameters(segments(), LINEAR), Some(|case| meets_5_11(case, &last(&long_run(case)?).z))),
    study("Theorem 5.2(i)", QAtLeastOne, "q < p", || on_the_half_line(&[(0.75, 0.5)], 1e10), None),

    study("Theorem 5.2(ii)", QIsOne, "q > 1", || narrowed(segments(), SECTION_6), Some(keeps_supports)),
    study("Theorem 5.2(ii)", PStarTau, "M is P0, and S is convex and bounded", || narrowed(strict(convex(insufficient(bounded_p0()))), BARRIER), Some(keeps_supports)),

    study("Theorem 5.3", Psd, "M is P*", || with_parameters(segments(), BELOW_ONE), Some(|case| Limit::least_norm(case)?.measure(case, &selected(&selecting(case.clone()))?))),
    study("Theorem 5.3", PBelowOne, "p = 1", || with_parameters(segments(), LINEAR), Some(|case| Ok(vec![near(case, &last(&long_run(case)?).z, Target::least_norm(case, 1.0)?, NEAR)?]))),
    study("Theorem 5.3", QAtLeastOne, "q < p", || on_the_half_line(&[(0.75, 0.5)], 1e10), None),
];

/// With q < p a run crawls on any other problem.
fn half_line() -> BoxedStrategy<Case> {
    proptest::strategy::Just(Case::half_line()).boxed()
}

fn on_the_half_line(exponents: &'static [(f64, f64)], margin: f64) -> BoxedStrategy<Case> {
    with_parameters(half_line(), exponents).prop_map(move |case| case.with_margin(margin)).boxed()
}

fn strict(problems: BoxedStrategy<Case>) -> BoxedStrategy<Case> {
    problems.prop_filter("K is empty", is_strictly_complementary).boxed()
}

/// S is unbounded, and K is not empty, which forces the centering steps that move along S.
fn loose(problems: BoxedStrategy<Case>) -> BoxedStrategy<Case> {
    let is_loose = |case: &Case| {
        let set = case.exact().solutions();
        !set.is_bounded() && !set.partition.k.is_empty()
    };
    problems.prop_filter("S is unbounded and degenerate", is_loose).boxed()
}

fn insufficient(problems: BoxedStrategy<Case>) -> BoxedStrategy<Case> {
    problems.prop_filter("M is not P*", |case| !case.exact().is_sufficient()).boxed()
}

fn convex(problems: BoxedStrategy<Case>) -> BoxedStrategy<Case> {
    problems.prop_filter("S is convex", |case| case.exact().solutions().is_convex()).boxed()
}

fn with_least_element() -> BoxedStrategy<Case> {
    let has_one = |case: &Case| case.exact().solutions().least_element().is_some();
    insufficient(bounded_p0()).prop_filter("S has a least element", has_one).boxed()
}

fn narrowed(
    problems: BoxedStrategy<Case>,
    exponents: &'static [(f64, f64)],
) -> BoxedStrategy<Case> {
    with_parameters(problems, exponents).prop_map(narrow).boxed()
}

/// A run to θ = 1e-20 that is cut off early if it diverges, since it then slows down.
fn run_or_escape(case: &Case) -> Result<(Vec<Visit>, Reading), Halt> {
    // The solutions of the drawn problems have entries below 100.
    let bound = 10_f64.powi(2 + case.gauge.depth as i32);
    let size = |visits: &[Visit]| norm(last(visits).x()).to_f64();
    let has_escaped = |visits: &[Visit]| last(visits).theta < 1e-3 && size(visits) > bound;
    let visits =
        run(case, 256, |it: &[Visit]| down_to(case.gauge.deep(1e-20))(it) || has_escaped(it))?;
    let reading = Reading::at_most("last ‖x‖", size(&visits), bound);
    Ok((visits, reading))
}

/// Whether any algorithm that keeps to N(β, θ) would stay bounded.
fn has_bounded_neighbourhoods(case: &Case) -> Outcome {
    let thetas = [1e-4, 1e-8].map(|theta| case.gauge.deep(theta));
    let [near, far] = thetas.map(|theta| farthest(case, theta).map(|visit| norm(visit.x()) + 1u32));
    Ok(vec![Reading::at_most(
        "s in ‖x‖ ≈ θ⁻ˢ at the worst point",
        exponent(thetas, [near?, far?]),
        0.25,
    )])
}

fn stays_near(case: &Case) -> Outcome {
    Ok(vec![run_or_escape(case)?.1])
}

fn converges(case: &Case) -> Outcome {
    let (visits, size) = run_or_escape(case)?;
    Ok(vec![size, near(case, &last(&visits).z, Target::Nearest, 1e-4)?])
}

/// For runs that may converge too slowly for the theorem's own check.
fn squares_theta(case: &Case) -> Outcome {
    let visits = run(&near_the_end(case)?, 512, down_to(case.gauge.deep(1e-30)))?;
    Ok(vec![ends_with_newton_steps(case, &visits)])
}

fn ends_at_the_least_element(case: &Case) -> Outcome {
    let least = case.facts().solutions()?.least_element()?.ok_or("S has no least element")?;
    Ok(vec![near(case, &last(&selected(&selecting(case.clone()))?).z, Target::Point(least), NEAR)?])
}

fn keeps_supports(case: &Case) -> Outcome {
    supports::measure(case, &run(case, 256, down_to(case.gauge.deep(1e-11)))?)
}

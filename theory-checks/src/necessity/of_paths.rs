//! The theorems of section 2, which are about the path.

use super::{Study, study};
use crate::prelude::*;

const ABOVE_ONE: &[(f64, f64)] = &[(2.0, 3.0), (2.0, 1.0), (1.5, 2.0)];
const AT_MOST_ONE: &[(f64, f64)] = &[(1.0, 2.0), (1.0, 1.0), (0.5, 1.0), (0.5, 3.0)];
const BARRIER: &[(f64, f64)] = &[(2.0, 1.0), (1.5, 1.0), (3.0, 1.0)];
const Q_BELOW_P: &[(f64, f64)] = &[(0.75, 0.25), (0.75, 0.5)];
pub const Q_ABOVE_P: &[(f64, f64)] = &[(0.25, 0.5), (0.25, 0.75), (0.5, 0.75)];

#[rustfmt::skip]
pub const STUDIES: &[Study] = &[
    study("Theorem 2.1(i)", P0, "any M", || with_parameters(any_matrix(), ANY_EXPONENTS), None),
    study("Theorem 2.1(ii)", P0, "any M, and S is bounded", || with_parameters(any_matrix(), ABOVE_ONE), None),
    study("Theorem 2.1(ii)", Condition21, "S is not empty", || with_parameters(solvable(unplanted()), ABOVE_ONE), None),
    study("Theorem 2.1(ii)", QAtLeastOne, "q < 1, and S is bounded", || with_parameters(bounded_p0(), &[(2.0, 0.5), (1.0, 0.5), (0.5, 0.75)]), None),

    study("Theorem 2.2(i)", PStar, "M is P0", || with_parameters(unplanted(), AT_MOST_ONE), None),
    study("Theorem 2.2(i)", Solvable, "any d", || with_parameters(unplanted(), AT_MOST_ONE), None),
    study("Theorem 2.2(i)", PAtMostOne, "p > 1", || with_parameters(unplanted(), ABOVE_ONE), None),
    study("Theorem 2.2(i)", QAtLeastOne, "q < p", || with_parameters(unplanted(), Q_BELOW_P), None),
    study("Theorem 2.2(i)", QAtLeastOne, "p ≤ q < 1", || with_parameters(solvable_p_star(), &[(0.5, 0.5), (0.25, 0.5), (0.5, 0.75)]), None),

    study("Theorem 2.2(ii)", PStar, "M is P0", || with_positive_h(unplanted(), ABOVE_ONE), None),
    study("Theorem 2.2(ii)", Solvable, "any d", || with_positive_h(unplanted(), ABOVE_ONE), None),
    study("Theorem 2.2(ii)", QAtLeastOne, "q < 1", || with_positive_h(unplanted(), &[(2.0, 0.5)]), None),
    study("Theorem 2.2(ii)", PositiveH, "h = 0", || without_offsets(any_matrix(), ABOVE_ONE), None),
    study("Theorem 2.2(ii)", PositiveH, "h = 0, and p ≤ q", || without_offsets(solvable_p_star(), &[(2.0, 3.0), (2.0, 2.0), (1.5, 2.0)]), None),

    study("Theorem 2.3(i)", Psd, "M is P*", || with_parameters(segments(), BELOW_ONE), None),
    study("Theorem 2.3(i)", NormSelects, "p = q = 1", || with_parameters(unplanted(), &[(1.0, 1.0)]), None),
    study("Theorem 2.3(i)", NormSelects, "p > 1", || with_parameters(unplanted(), ABOVE_ONE), None),
    study("Theorem 2.3(i)", NormSelects, "1 < p < q, and h = 0", || without_offsets(solvable_monotone(), &[(2.0, 3.0), (1.5, 2.0)]), None),
    study("Theorem 2.3(i)", QAtLeastOne, "q < p", || with_parameters(unplanted(), Q_BELOW_P), None),
    study("Theorem 2.3(i)", QAtLeastOne, "p < q < 1", || with_parameters(solvable_monotone(), Q_ABOVE_P), None),

    study("Theorem 2.3(ii)", Psd, "M is P*", || with_positive_h(solvable_p_star(), BARRIER), None),
    study("Theorem 2.3(ii)", PAboveOne, "p = 1", || with_positive_h(solvable_monotone(), &[(1.0, 1.0)]), None),
    study("Theorem 2.3(ii)", PAboveOne, "p < 1", || with_positive_h(unplanted(), &[(0.5, 1.0)]), None),
    study("Theorem 2.3(ii)", QIsOne, "q > 1", || with_positive_h(unplanted(), &[(2.0, 2.0), (2.0, 3.0)]), None),
    study("Theorem 2.3(ii)", PositiveH, "any h", || with_parameters(unplanted(), BARRIER), None),
    study("Theorem 2.3(ii)", PositiveH, "any h, and S is bounded", || with_parameters(problems(MONOTONE, BOUNDED), BARRIER), None),
];

type Exponents = &'static [(f64, f64)];

pub fn solvable(problems: BoxedStrategy<Case>) -> BoxedStrategy<Case> {
    problems.prop_filter("S is not empty", |case| Solvable.decide(case) == Ok(true)).boxed()
}

/// M = uvᵀ and d = −u with tiny entries. M is P*, and S is the segment vᵀx = 1.
pub fn segments() -> BoxedStrategy<Case> {
    let build = |entries: [u8; 4]| {
        let [u0, u1, v0, v1] = entries.map(f64::from);
        let rows = [[u0 * v0, u0 * v1], [u1 * v0, u1 * v1]];
        let ratio = (u0 * v1 / (u1 * v0)).max(u1 * v0 / (u0 * v1));
        Case { tau: ratio - 1.0, ..Case::new(&rows, &[-u0, -u1]) }
    };
    proptest::array::uniform(1..=2_u8).prop_map(build).boxed()
}

pub fn with_positive_h(problems: BoxedStrategy<Case>, exponents: Exponents) -> BoxedStrategy<Case> {
    with_parameters(problems, exponents).prop_map(Case::with_positive_h).boxed()
}

fn without_offsets(problems: BoxedStrategy<Case>, exponents: Exponents) -> BoxedStrategy<Case> {
    with_parameters(problems, exponents).prop_map(|case| case.with_offsets(0.0, 0.0)).boxed()
}

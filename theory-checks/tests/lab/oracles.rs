//! The oracles on problems solved by hand, and against a search of a grid.

use proptest::prelude::*;
use proptest::test_runner::RngSeed;
use rug::Rational;
use theory_checks::oracle::algebra::{Vector, determinant, dot, rationals};
use theory_checks::oracle::{Class, Exact, Partition};

fn matrix<const N: usize>(rows: [[f64; N]; N]) -> Exact {
    Exact::new(&rows, &[0.0; N])
}

fn fractions(numerators: &[i32], denominator: i32) -> Vector {
    numerators.iter().map(|&numerator| Rational::from((numerator, denominator))).collect()
}

#[test]
fn determinants_keep_their_sign_through_row_swaps() {
    assert_eq!(determinant(matrix([[0., 2., 0.], [3., 0., 0.], [1., 1., 5.]]).m), -30);
    assert_eq!(determinant(matrix([[1., 2.], [2., 4.]]).m), 0);
}

#[test]
fn each_class_is_told_from_the_next() {
    let flags = |Class { pd, psd, p, p0, sufficient }| [pd, psd, p, sufficient, p0].map(u8::from);
    for (rows, expected) in [
        ([[2., 1.], [-1., 2.]], [1, 1, 1, 1, 1]),
        ([[1., 2.], [0., 1.]], [0, 1, 1, 1, 1]),
        ([[1., 1.], [1., 1.]], [0, 1, 0, 1, 1]),
        ([[1., 4.], [0., 1.]], [0, 0, 1, 1, 1]),
        ([[1., 1.], [2., 2.]], [0, 0, 0, 1, 1]),
        ([[0., 1.], [0., 0.]], [0, 0, 0, 0, 1]),
        ([[0., 0.], [0., -1.]], [0, 0, 0, 0, 0]),
    ] {
        assert_eq!(flags(matrix(rows).class()), expected, "{rows:?}");
    }
    let one_sided = matrix([[0., 0.], [1., 1.]]);
    assert!(one_sided.not_column_sufficient().is_some());
    assert!(one_sided.not_row_sufficient().is_none());
}

#[test]
fn handicaps_are_those_known() {
    let csizmadia = [[1., 0., 0., 0.], [-1., 1., 0., 0.], [-1., -1., 1., 0.], [-1., -1., -1., 1.]];
    let width = Rational::from((1, 1024));
    for (problem, tau) in [
        (matrix([[1., 1.], [1., 1.]]), 0),
        (matrix([[1., 1.], [2., 2.]]), 1),
        (matrix([[0., 1.], [-3., 0.]]), 2),
        (matrix([[1., 4.], [0., 1.]]), 3),
        (matrix(csizmadia), 3),
    ] {
        let found = problem.handicap(&width).unwrap();
        assert_eq!(found.high, tau);
        assert!(found.high - &found.low < width);
        assert!(tau == 0 || problem.not_p_star(&(Rational::from(tau) - &width)).is_some());
    }
    assert_eq!(matrix([[0., 1.], [0., 0.]]).handicap(&width), None);
}

#[test]
fn a_segment_has_its_ends_and_its_weighted_least_norm_point() {
    let problem = Exact::new(&[[1., 1.], [1., 1.]], &[-1., -1.]);
    let set = problem.solutions();
    assert_eq!(set.vertices, [rationals(&[0., 1.]), rationals(&[1., 0.])]);
    assert!(set.is_bounded() && set.strictly_feasible && set.least_element().is_none());
    assert_eq!(set.centre(), Some(fractions(&[1, 1], 2)));
    assert_eq!(problem.least_norm(&rationals(&[1., 4.])), Some(fractions(&[4, 1], 5)));
    let tilted = problem.minimise(&rationals(&[1., 1.]), &rationals(&[0.5, 0.]));
    assert_eq!(tilted, Some(fractions(&[1, 3], 4)));
}

#[test]
fn a_half_line_has_a_least_element_and_no_strictly_feasible_point() {
    let set = Exact::new(&[[1., -1.], [-2., 2.]], &[-3., 6.]).solutions();
    assert_eq!(set.rays, [rationals(&[1., 1.])]);
    assert_eq!(set.least_element(), Some(&rationals(&[3., 0.])));
    assert!(set.feasible && !set.strictly_feasible);
}

#[test]
fn a_set_that_is_not_convex_has_overlapping_supports() {
    let set = Exact::new(&[[0., 1., 0.], [0., 0., 1.], [0., -1., 1.]], &[0., 0., 1.]).solutions();
    assert_eq!(set.partition, Partition { i: vec![0, 1], j: vec![0, 2], k: vec![] });
    assert!(!set.is_convex() && set.centre().is_none());
}

#[test]
fn feasible_is_not_solvable() {
    let set = Exact::new(&[[0., 1.], [0., 1.]], &[-1., 1.]).solutions();
    assert!(set.feasible && set.is_empty());
    assert!(!Exact::new(&[[0.]], &[-1.]).solutions().feasible);
}

fn grid(range: std::ops::RangeInclusive<i32>) -> Vec<Vector> {
    let pairs = range.clone().flat_map(|i| range.clone().map(move |j| (i, j)));
    pairs.flat_map(|(i, j)| range.clone().map(move |k| fractions(&[i, j, k], 2))).collect()
}

proptest! {
    #![proptest_config(ProptestConfig {
        cases: 150, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Default::default()
    })]

    #[test]
    fn no_grid_point_contradicts_the_oracles(
        rows in prop::array::uniform3(prop::array::uniform3(-2..=2)),
        shift in 0..3,
        d in prop::array::uniform3(-2..=2),
    ) {
        let mut rows = rows.map(|row| row.map(f64::from));
        (0..3).for_each(|i| rows[i][i] += f64::from(shift));
        let problem = Exact::new(&rows, &d.map(f64::from));
        let (set, least) = (problem.solutions(), problem.least_norm(&rationals(&[1.; 3])));
        prop_assert!(set.vertices.iter().all(|x| problem.is_solution(x)));
        prop_assert_eq!(set.is_empty(), least.is_none());
        for x in grid(0..=5).iter().filter(|x| problem.is_solution(x)) {
            let (support, least) = (problem.support(x), least.as_ref().unwrap());
            prop_assert!(dot(least, least) <= dot(x, x));
            prop_assert!(support.i.iter().all(|i| set.partition.i.contains(i)));
            prop_assert!(support.j.iter().all(|j| set.partition.j.contains(j)));
        }
        if let Some(found) = problem.handicap(&Rational::from((1, 16))) {
            prop_assert!(problem.class().p0);
            prop_assert_eq!(found.high == 0, problem.class().psd);
            let is_covered = |x: &Vector| problem.tau_needed(x).is_some_and(|tau| tau <= found.high);
            prop_assert!(grid(-2..=2).iter().all(is_covered));
        } else if let Some(x) = problem.not_column_sufficient() {
            prop_assert_eq!(problem.tau_needed(&x), None);
        }
    }
}

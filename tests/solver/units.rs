//! A change of units or of order changes no answer.

use p0lcp::generate::{Class, Structure};
use p0lcp::nalgebra::DMatrix;
use p0lcp::{Lcp, Status, solve};
use proptest::prelude::*;
use proptest::test_runner::TestCaseResult;

use crate::support::{planted, seeded, small};

/// For each variable: its place before the shuffle, and the exponents of its row and column.
fn units(sizes: std::ops::Range<usize>) -> impl Strategy<Value = Vec<(usize, (f64, f64))>> {
    prop::collection::vec((-6.0..6.0, -6.0..6.0), sizes)
        .prop_map(|exponents| exponents.into_iter().enumerate().collect::<Vec<_>>())
        .prop_shuffle()
}

fn check(class: Class, seed: u64, sparse: bool, units: &[(usize, (f64, f64))]) -> TestCaseResult {
    let n = units.len();
    let planted = planted(class, Structure::Unique, n, seed, sparse);
    let (m, d) = (planted.problem.m().to_dense(), planted.problem.d());
    let place = |k: usize| units[k].0;
    let (row, column) =
        (|k: usize| 10_f64.powf(units[k].1.0), |k: usize| 10_f64.powf(units[k].1.1));
    let scaled_m = DMatrix::from_fn(n, n, |i, j| row(i) * m[(place(i), place(j))] * column(j));
    let scaled_d: Vec<f64> = (0..n).map(|i| row(i) * d[place(i)]).collect();
    let solution = solve(&Lcp::new(scaled_m, &scaled_d).unwrap()).unwrap();
    prop_assert_eq!(solution.status, Status::Solved);
    let expected = planted.solution.unwrap();
    for k in 0..n {
        let (found, expected) = (solution.x[k] * column(k), expected[place(k)]);
        prop_assert!((found - expected).abs() < 1e-5, "x[{k}] is {found}, not {expected}");
    }
    Ok(())
}

fn class() -> impl Strategy<Value = Class> {
    prop::sample::select(&[Class::Pd, Class::Psd, Class::P, Class::PStar][..])
}

proptest! {
    #![proptest_config(seeded(300))]

    #[test]
    fn small_problems(class in class(), seed: u64, sparse: bool, units in units(2..40)) {
        check(class, seed, sparse, &units)?;
    }
}

proptest! {
    #![proptest_config(seeded(30))]

    #[test]
    fn larger_problems(class in class(), seed: u64, sparse: bool, units in units(130..200)) {
        check(class, seed, sparse, &units)?;
    }
}

/// At x = 0 the residual is 1e-12 by the norm, yet the second row is wholly wrong.
#[test]
fn a_huge_entry_of_d_hides_no_other_row() {
    let solution = solve(&small([[1.0, 0.0], [0.0, 1.0]], [1e12, -1.0])).unwrap();
    assert_eq!((solution.status, solution.x.as_slice()), (Status::Solved, &[0.0, 1.0][..]));
}

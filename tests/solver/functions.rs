//! The derivatives of a nonlinear solution, and the faults of the caller's functions.

use p0lcp::derivative::Change;
use p0lcp::nalgebra::{self, DMatrix, DVector, dmatrix};
use p0lcp::nonlinear::Ncp;
use p0lcp::{Cause, Options, Status};
use proptest::prelude::*;
use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;

use crate::support::seeded;

proptest! {
    #![proptest_config(seeded(48))]

    #[test]
    fn rates_agree_with_one_sided_differences(n in 1..20_usize, has_jacobian: bool, seed: u64) {
        let rng = &mut ChaCha8Rng::seed_from_u64(seed);
        let a = DMatrix::from_fn(n, n, |_, _| rng.random_range(-1.0..1.0));
        let m = &a * a.transpose() / n as f64 + &a - a.transpose();
        let g = |x: &[f64]| &m * DVector::from_column_slice(x) + DVector::from_fn(n, |i, _| x[i].exp());
        // A third of the entries are kinks.
        let (x, y): (Vec<f64>, Vec<f64>) = (0..n).map(|_| [(0.7, 0.0), (0.0, 0.5), (0.0, 0.0)][rng.random_range(0..3)]).unzip();
        let (d, dd) = (DVector::from(y) - g(&x), DVector::from_fn(n, |_, _| rng.random_range(-1.0..1.0)));
        let jacobian = |x: &[f64]| &m + DMatrix::from_diagonal(&DVector::from_fn(n, |i, _| x[i].exp()));
        let (g, d, dd) = (&g, &d, &dd);
        let at = |t: f64| Ncp::new(n, move |x| g(x) + d + dd * t);
        let problem = if has_jacobian { at(0.0).with_jacobian(jacobian) } else { at(0.0) };
        let mut change = Change::default();
        change.d = Some(dd.as_slice());
        let solution = problem.solve(&Options::default()).unwrap();
        let rates = problem.derivative(&solution).unwrap().forward(&change).unwrap();

        let mut tight = Options::default();
        tight.tolerance = 1e-13;
        let [near, far] = [1e-5, 2e-5].map(|t| at(t).with_jacobian(jacobian).solve_from(&tight, &x).unwrap().x);
        let due = (near * 4.0 - DVector::from(x) * 3.0 - far) / 2e-5;
        prop_assert!((&rates - &due).iter().all(|error| error.abs() <= 1e-6), "{rates} {due}");
    }
}

#[test]
fn a_solution_of_another_f_has_no_derivative() {
    let solution = Ncp::new(1, |x| [x[0].powi(3) - 8.0]).solve(&Options::default()).unwrap();
    let error = Ncp::new(1, |x| [x[0].powi(3) - 9.0]).derivative(&solution).unwrap_err();
    assert!(error.to_string().contains("as when it was solved"), "{error}");
}

#[test]
fn a_nan_in_f_is_named() {
    let error = Ncp::new(3, |x| [x[0], f64::NAN, x[2]]).solve(&Options::default()).unwrap_err();
    assert!(error.to_string().contains("f[2] is NaN"), "{error}");
}

#[test]
fn a_failure_is_blamed_on_the_jacobian_only_if_that_is_wrong() {
    // The last row is negative everywhere, so every solve fails.
    let n = 9;
    let f = |x: &[f64]| {
        DVector::from_fn(n, |i, _| {
            if i + 1 < n { x[i].powi(3) + x[i + 1].abs() - 2.0 } else { -1.0 - x[i] * x[i] }
        })
    };
    for wrong in [None, Some((4, 5)), Some((0, 0)), Some((7, 2))] {
        let entry = |x: &[f64], i: usize, j: usize| match j.wrapping_sub(i) {
            _ if wrong == Some((i, j)) => -3.0,
            0 if i + 1 < n => 3.0 * x[i] * x[i],
            0 => -2.0 * x[i],
            1 => x[j].signum(),
            _ => 0.0,
        };
        let problem =
            Ncp::new(n, f).with_jacobian(|x| DMatrix::from_fn(n, n, |i, j| entry(x, i, j)));
        let solution = problem.solve(&Options::default()).unwrap();
        assert_eq!(solution.status, Status::Stalled);
        let blamed = match solution.cause {
            Some(Cause::Jacobian { row, column, .. }) => Some((row, column)),
            _ => None,
        };
        assert_eq!(blamed, wrong);
    }
}

#[test]
fn a_multiple_root_has_no_derivative_and_a_simple_one_beside_it_has() {
    let problem = Ncp::new(2, |x| [(x[0] - 1.0).powi(3), x[1] * x[1] - 4.0]);
    let problem =
        problem.with_jacobian(|x| dmatrix![3.0 * (x[0] - 1.0).powi(2), 0.0; 0.0, 2.0 * x[1]]);
    let mut solution = problem.solve_from(&Options::default(), &[1.0, 3.0]).unwrap();
    let mut change = Change::default();
    change.d = Some(&[1.0, 1.0]);
    for error in [0.0, 1e-9, -1e-6] {
        solution.x[0] = 1.0 + error;
        solution.y = problem.y(&solution.x).unwrap();
        let mut derivative = problem.derivative(&solution).unwrap();
        assert!(
            derivative.forward(&change).unwrap()[0].is_nan() && !derivative.is_regular(),
            "{error}"
        );
        assert!((derivative.reverse(&[0.0, 1.0]).unwrap().d[1] + 0.25).abs() < 1e-12, "{error}");
    }
}

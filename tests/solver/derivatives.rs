//! Derivatives, against central differences of the solver and against each other.

use p0lcp::derivative::{Change, Derivative};
use p0lcp::nalgebra::{DMatrix, DVector};
use p0lcp::nalgebra_sparse::CscMatrix;
use p0lcp::{Lcp, Matrix};
use proptest::prelude::*;
use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;

use crate::support::{membrane, seeded, small};

fn derivative(problem: &Lcp) -> Derivative {
    Derivative::new(problem, &p0lcp::solve(problem).unwrap()).unwrap()
}

fn along_d(derivative: &mut Derivative, d: &[f64]) -> DVector<f64> {
    let mut change = Change::default();
    change.d = Some(d);
    derivative.forward(&change).unwrap()
}

fn random(n: usize, rng: &mut ChaCha8Rng) -> DVector<f64> {
    DVector::from_fn(n, |_, _| rng.random_range(-1.0..1.0))
}

/// Bounds of every kind, and an x and a y that are strictly complementary within them.
fn plant(n: usize, bounded: bool, rng: &mut ChaCha8Rng) -> [DVector<f64>; 4] {
    let none = f64::INFINITY;
    let entries: Vec<[f64; 4]> = (0..n)
        .map(|_| {
            let (size, at) = (rng.random_range(0.1..1.0), rng.random_range(-2.0..2.0));
            match rng.random_range(0..if bounded { 6 } else { 2 }) {
                0 => [0.0, none, size, 0.0],
                1 => [0.0, none, 0.0, size],
                2 => [at, at + 1.0, at, size],
                3 => [-none, at, at, -size],
                4 => [at - size, at + size, at, 0.0],
                _ => [-none, none, at, 0.0],
            }
        })
        .collect();
    [0, 1, 2, 3].map(|k| DVector::from_fn(n, |i, _| entries[i][k]))
}

proptest! {
    #![proptest_config(seeded(96))]

    #[test]
    fn derivatives_agree_with_central_differences(
        side in 1..13_usize, sparse: bool, symmetric: bool, bounded: bool, seed: u64,
    ) {
        let rng = &mut ChaCha8Rng::seed_from_u64(seed);
        let m = if sparse {
            membrane(side, |_, _| if symmetric { 0.0 } else { 0.7 }).m().to_dense()
        } else {
            let n = 4 * side - 3;
            let a = DMatrix::from_fn(n, n, |_, _| rng.random_range(-1.0..1.0));
            let skew = (&a - a.transpose()) * if symmetric { 0.0 } else { 1.0 };
            &a * a.transpose() + skew + DMatrix::identity(n, n)
        };
        let n = m.nrows();
        let stored = |m: DMatrix<f64>| -> Matrix {
            if sparse { CscMatrix::from(&m).into() } else { m.into() }
        };
        let [lower, upper, x, y] = plant(n, bounded, rng);
        let d = y - &m * x;
        let dm = m.map(|entry| if entry == 0.0 { 0.0 } else { rng.random_range(-1.0..1.0) });
        let [dd, dlower, dupper, g] = [(); 4].map(|()| random(n, rng));
        let at = |t: f64| {
            let problem = Lcp::new(stored(&m + &dm * t), &(&d + &dd * t)).unwrap();
            problem.with_bounds(&(&lower + &dlower * t), &(&upper + &dupper * t)).unwrap()
        };

        let mut derivative = derivative(&at(0.0));
        prop_assert!(derivative.is_regular());
        let (mut change, stored_dm) = (Change::default(), stored(dm.clone()));
        (change.m, change.d) = (Some(&stored_dm), Some(dd.as_slice()));
        (change.lower, change.upper) = (Some(dlower.as_slice()), Some(dupper.as_slice()));
        let dx = derivative.forward(&change).unwrap();
        let step = 1e-5;
        let [after, before] = [step, -step].map(|t| p0lcp::solve(&at(t)).unwrap().x);
        let error = ((after - before) / (2.0 * step) - &dx).amax();
        prop_assert!(error <= 1e-6 * dx.amax().max(1.0), "{error:e}");

        let gradient = derivative.reverse(&g).unwrap();
        let by_bounds = gradient.lower.dot(&dlower) + gradient.upper.dot(&dupper);
        let rate = gradient.m().dot(&dm) + gradient.d.dot(&dd) + by_bounds;
        prop_assert!((rate - g.dot(&dx)).abs() <= 1e-10 * (1.0 + dx.norm()));
    }
}

#[test]
fn units_change_nothing() {
    for (row, column) in [(1e-9, 1.0), (1e9, 1e-9), (1.0, 1e9), (1e-12, 1e-12)] {
        let m = [[2.0 * row * column, row, 0.0], [0.5 * column, 2.0, 1.0], [0.0, 1.0, 2.0]];
        let mut derivative = derivative(&small(m, [-3.0 * row, -2.5, 1.0]));
        assert!(derivative.is_regular(), "{row} {column}");
        let dx = along_d(&mut derivative, &[3.5 * row, 0.0, 1.0]);
        assert!((dx[0] * column + 2.0).abs() + (dx[1] - 0.5).abs() + dx[2].abs() < 1e-12, "{dx}");
    }
}

#[test]
fn a_block_that_only_rounding_keeps_from_singular_is_reported() {
    let rng = &mut ChaCha8Rng::seed_from_u64(1);
    for n in [3, 20, 90] {
        let a = DMatrix::from_fn(n, n - 1, |_, _| rng.random_range(-1.0..1.0));
        let m = &a * a.transpose();
        let (d, dd) = (&m * random(n, rng), &m * random(n, rng));
        let problem = Lcp::new(&m, &d).unwrap();
        let problem = problem.with_bounds(&vec![-1e20; n], &vec![1e20; n]).unwrap();
        let mut derivative = derivative(&problem);
        assert!(derivative.is_singular(), "{n}");
        assert!(along_d(&mut derivative, dd.as_slice()).iter().all(|dx| dx.is_nan()), "{n}");
    }
}

#[test]
fn bad_input_is_named() {
    let infeasible = small([[0.0]], [-1.0]);
    let error = Derivative::new(&infeasible, &p0lcp::solve(&infeasible).unwrap()).unwrap_err();
    assert!(error.to_string().starts_with("the status is infeasible"));
    let mut derivative = derivative(&small([[1.0]], [1.0]));
    assert!(derivative.reverse(&[f64::NAN]).unwrap_err().to_string().starts_with("g[1] is NaN"));
    let mut change = Change::default();
    change.upper = Some(&[1.0, 2.0]);
    assert!(derivative.forward(&change).unwrap_err().to_string().contains("length of dupper"));
}

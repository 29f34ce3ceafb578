//! Derivatives where x has kinks or is not unique, against one-sided differences.

use p0lcp::derivative::{Change, Derivative};
use p0lcp::nalgebra::{DMatrix, DVector};
use p0lcp::program::{Arrays, Program, ProgramDerivative};
use p0lcp::{Lcp, Matrix, Status};
use proptest::prelude::*;
use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;

use crate::support::{seeded, small};

const NONE: f64 = f64::INFINITY;

fn random(rows: usize, columns: usize, rng: &mut ChaCha8Rng) -> DMatrix<f64> {
    DMatrix::from_fn(rows, columns, |_, _| rng.random_range(-1.0..1.0))
}

/// The slope at 0 from the right, to second order.
fn one_sided(at: impl Fn(f64) -> DVector<f64>) -> DVector<f64> {
    const STEP: f64 = 1e-6;
    (at(STEP) * 4.0 - at(0.0) * 3.0 - at(2.0 * STEP)) / (2.0 * STEP)
}

fn is_near(rates: &DVector<f64>, due: &DVector<f64>) -> bool {
    (rates - due).iter().all(|error| error.abs() <= 1e-6 * due.amax().max(1.0))
}

/// A strictly convex program, and the rates of its arrays.
struct Case {
    /// Q, c, A, the rows' limits and the bounds.
    arrays: [[DMatrix<f64>; 7]; 2],
    maximize: bool,
    repeats: bool,
}

impl Case {
    /// With `kinks`, some limits touch with no multiplier. With `repeats`, each row comes twice.
    fn new(n: usize, kinks: bool, repeats: bool, rng: &mut ChaCha8Rng) -> Self {
        let (rows, root, v) = (n / 3, random(n, n, rng), random(n, 1, rng));
        let (q, a) = (&root * root.transpose() + DMatrix::identity(n, n), random(rows, n, rng));
        // The limits around a value, and the multiplier. Few are active, so they are independent.
        let mut limits = |value: f64, is_row: bool| {
            let size = if kinks && rng.random_bool(0.5) { 0.0 } else { rng.random_range(0.2..1.0) };
            match rng.random_range(0..if is_row { 4 } else { 8 }) {
                0 => [value, NONE, size],
                1 => [value - 1.0, value, -size],
                2 if is_row => [value, value, size - 0.6],
                _ => [value - 1.0, value + 1.0, 0.0],
            }
        };
        let of_rows: Vec<_> = (&a * &v).iter().map(|&value| limits(value, true)).collect();
        let of_bounds: Vec<_> = (0..n)
            .map(|j| if j < n / 2 { limits(v[j], false) } else { [-NONE, NONE, 0.0] })
            .collect();
        let column = |all: &[[f64; 3]], k: usize| DMatrix::from_fn(all.len(), 1, |i, _| all[i][k]);
        let c = a.transpose() * column(&of_rows, 2) + column(&of_bounds, 2) - &q * &v;
        let own = [
            q,
            c,
            a,
            column(&of_rows, 0),
            column(&of_rows, 1),
            column(&of_bounds, 0),
            column(&of_bounds, 1),
        ];
        let mut rates = own.each_ref().map(|it| random(it.nrows(), it.ncols(), rng));
        rates[0] = &rates[0] + rates[0].transpose();
        let mut arrays = [own, rates];
        for k in (2..5).filter(|_| repeats) {
            for all in &mut arrays {
                all[k] = DMatrix::from_fn(2 * rows, all[k].ncols(), |i, j| all[k][(i % rows, j)]);
            }
        }
        let [own, rates] = &mut arrays;
        for i in 0..own[3].len() {
            if own[3][i] == own[4][i] {
                rates[4][i] = rates[3][i];
            } else {
                // Two copies of an inequality part ways.
                (rates[3][i], rates[4][i]) =
                    (rng.random_range(-1.0..1.0), rng.random_range(-1.0..1.0));
            }
        }
        let maximize = rng.random_bool(0.5);
        own[..2].iter_mut().filter(|_| maximize).for_each(|it| *it *= -1.0);
        Self { arrays, maximize, repeats }
    }

    /// If it `merges` the copies of each row, the answer is on a regular face, and so is accurate
    /// enough for differences.
    fn at(&self, t: f64, merges: bool) -> Program {
        let [q, c, mut a, mut row_lower, mut row_upper, lower, upper] =
            std::array::from_fn(|k| &self.arrays[0][k] + &self.arrays[1][k] * t);
        if merges && self.repeats {
            let rows = a.nrows() / 2;
            a = a.rows(0, rows).into();
            row_lower = DMatrix::from_fn(rows, 1, |i, _| row_lower[i].max(row_lower[rows + i]));
            row_upper = DMatrix::from_fn(rows, 1, |i, _| row_upper[i].min(row_upper[rows + i]));
        }
        let program = if self.maximize { Program::maximize(&c) } else { Program::minimize(&c) };
        let program = program.and_then(|it| it.with_quadratic(q)?.with_bounds(&lower, &upper));
        program.unwrap().with_constraints(a, &row_lower, &row_upper).unwrap()
    }
}

proptest! {
    #![proptest_config(seeded(96))]

    #[test]
    fn at_kinks_the_rates_are_one_sided(n in 2..60_usize, symmetric: bool, seed: u64) {
        let rng = &mut ChaCha8Rng::seed_from_u64(seed);
        let (a, dm) = (random(n, n, rng), random(n, n, rng));
        let m = &a * a.transpose() + (&a - a.transpose()) * f64::from(!symmetric) + DMatrix::identity(n, n);
        let kinds = [[0.0, NONE, 0.0, 0.0], [-1.0, 2.0, 2.0, 0.0], [0.0, NONE, 0.0, 0.5], [0.0, 3.0, 1.0, 0.0]];
        let entries: Vec<_> = (0..n).map(|i| kinds[if i == 0 { 0 } else { rng.random_range(0..4) }]).collect();
        let [lower, upper, x, y] = [0, 1, 2, 3].map(|k| DMatrix::from_fn(n, 1, |i, _| entries[i][k]));
        let (d, [dd, dlower, dupper]) = (y - &m * x, [(); 3].map(|()| random(n, 1, rng)));
        let at = |t: f64| {
            let problem = Lcp::new(&m + &dm * t, &(&d + &dd * t)).unwrap();
            problem.with_bounds(&(&lower + &dlower * t), &(&upper + &dupper * t)).unwrap()
        };
        let mut derivative = Derivative::new(&at(0.0), &p0lcp::solve(&at(0.0)).unwrap()).unwrap();
        prop_assert!(derivative.degenerate().contains(&0));
        let (mut change, stored) = (Change::default(), Matrix::from(&dm));
        (change.m, change.d) = (Some(&stored), Some(dd.as_slice()));
        (change.lower, change.upper) = (Some(dlower.as_slice()), Some(dupper.as_slice()));
        let (rates, due) = (derivative.forward(&change).unwrap(), one_sided(|t| p0lcp::solve(&at(t)).unwrap().x));
        prop_assert!(is_near(&rates, &due), "{rates} {due}");
    }

    #[test]
    fn a_programs_variables_have_their_rates(n in 3..25_usize, kinks: bool, repeats: bool, seed: u64) {
        let rng = &mut ChaCha8Rng::seed_from_u64(seed);
        let case = Case::new(n, kinks, repeats, rng);
        let solve = |t: f64| Some(case.at(t, true).solve().unwrap()).filter(|it| it.status == Status::Solved).unwrap();
        let program = case.at(0.0, false);
        let mut derivative = ProgramDerivative::new(&program, &program.solve().unwrap()).unwrap();
        let [dq, dc, da, drow_lower, drow_upper, dlower, dupper] = &case.arrays[1];
        let (mut arrays, matrices) = (Arrays::default(), [dq, da].map(Matrix::from));
        (arrays.q, arrays.a) = (Some(&matrices[0]), Some(&matrices[1]));
        [arrays.c, arrays.row_lower, arrays.row_upper, arrays.lower, arrays.upper] =
            [dc, drow_lower, drow_upper, dlower, dupper].map(|it| Some(it.as_slice()));
        let (rates, due) = (derivative.forward(&arrays).unwrap(), one_sided(|t| solve(t).values));
        prop_assert!(is_near(&rates.values, &due), "{} {due}", rates.values);
        if !kinks && !repeats {
            prop_assert!(is_near(&rates.duals, &one_sided(|t| solve(t).duals)));
            let g = random(n, 1, rng);
            let by = derivative.reverse(&g).unwrap();
            let by_q = DMatrix::from_fn(n, n, |i, j| by.q_entry(i, j));
            let by_a = DMatrix::from_fn(n / 3, n, |i, j| by.a_entry(i, j));
            let limits = [(&by.row_lower, drow_lower), (&by.row_upper, drow_upper), (&by.lower, dlower), (&by.upper, dupper)];
            let rate = by_q.dot(dq) + by.c.dot(dc) + by_a.dot(da) + limits.iter().map(|(by, rate)| by.dot(*rate)).sum::<f64>();
            prop_assert!((rate - g.dot(&rates.values)).abs() <= 1e-9 * due.amax().max(1.0));
        }
    }
}

fn along_d(problem: &Lcp, d: &[f64]) -> DVector<f64> {
    let mut change = Change::default();
    change.d = Some(d);
    Derivative::new(problem, &p0lcp::solve(problem).unwrap()).unwrap().forward(&change).unwrap()
}

#[test]
fn what_has_no_derivative_is_nan_and_the_rest_is_right() {
    // Only the sum of the first two is determined.
    let segment = small([[1.0, 1.0, 0.0], [1.0, 1.0, 0.0], [0.0, 0.0, 2.0]], [-2.0; 3]);
    for dd in [[1.0, 1.0, 1.0], [1.0, 0.0, 1.0]] {
        let rates = along_d(&segment, &dd);
        assert!(
            rates[0].is_nan() && rates[1].is_nan() && (rates[2] + 0.5).abs() < 1e-12,
            "{rates}"
        );
    }
    // Both x₁ = 0 and x₁ = t solve the changed problem.
    let branching = small([[-1.0, 0.0], [0.0, 2.0]], [0.0, -2.0]);
    let rates = along_d(&branching, &[1.0, 1.0]);
    assert!(rates[0].is_nan() && (rates[1] + 0.5).abs() < 1e-12, "{rates}");
    // The changed problem is infeasible.
    assert!(along_d(&small([[0.0]], [0.0]), &[-1.0])[0].is_nan());
}

#[test]
fn a_gradient_is_nan_only_where_a_kink_matters() {
    let problem = small([[2.0, 1.0, 0.0], [1.0, 2.0, 0.0], [0.0, 0.0, 2.0]], [-2.0, -1.0, -2.0]);
    let mut derivative = Derivative::new(&problem, &p0lcp::solve(&problem).unwrap()).unwrap();
    let by_d = derivative.reverse(&[1.0; 3]).unwrap().d;
    assert!(by_d[0].is_nan() && by_d[1].is_nan() && (by_d[2] + 0.5).abs() < 1e-12, "{by_d}");
    // 2x₁ + x₂ = −d₁ on both sides of the kink.
    let by_d = derivative.reverse(&[2.0, 1.0, 0.0]).unwrap().d;
    assert!(is_near(&by_d, &DVector::from_column_slice(&[-1.0, 0.0, 0.0])), "{by_d}");
}

#[test]
fn a_region_at_rest_is_all_kinks_whatever_noise_the_solver_leaves_there() {
    let problem = crate::support::membrane(40, |_, _| 0.3);
    let (n, rng) = (problem.n(), &mut ChaCha8Rng::seed_from_u64(2));
    let x = DVector::from_fn(n, |k, _| ((k / 40) as f64 / 4.0 + 0.1).sin().max(0.0));
    let (m, dd) = (problem.m().to_sparse(), random(n, 1, rng));
    let d = -(&m * &x);
    let at = |t: f64| Lcp::new(&m, &(&d + &dd * t)).unwrap();
    // Noise that enters at the edge of the region, and solves its rows within.
    let rest: Vec<usize> = (0..n).filter(|&k| x[k] == 0.0).collect();
    let block = problem.m().to_dense().select_rows(&rest).select_columns(&rest);
    let edge = DVector::from_fn(rest.len(), |k, _| if d[rest[k]] == 0.0 { 0.0 } else { 1e-17 });
    let mut solution = p0lcp::solve(&at(0.0)).unwrap();
    let noise = p0lcp::solve(&Lcp::new(block, &-edge).unwrap()).unwrap().x;
    rest.iter().zip(&noise).for_each(|(&k, &noise)| solution.x[k] = noise);
    let mut derivative = Derivative::new(&at(0.0), &solution).unwrap();
    assert_eq!(derivative.degenerate(), rest);
    let mut change = Change::default();
    change.d = Some(dd.as_slice());
    let rates = derivative.forward(&change).unwrap();
    let due = one_sided(|t| p0lcp::solve(&at(t)).unwrap().x);
    assert!(is_near(&rates, &due), "{:e}", (rates - due).amax());
}

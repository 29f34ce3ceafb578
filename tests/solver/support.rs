//! Problems and judges that the tests share. The judges use nothing of the solver.

use p0lcp::generate::{Class, Planted, Recipe, Structure};
use p0lcp::nalgebra::{DMatrix, DVector};
use p0lcp::nalgebra_sparse::{CooMatrix, CscMatrix};
use p0lcp::{Lcp, Solution, Status};
use proptest::test_runner::{Config, RngSeed};

pub fn seeded(cases: u32) -> Config {
    Config { cases, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Config::default() }
}

pub fn planted(class: Class, structure: Structure, n: usize, seed: u64, sparse: bool) -> Planted {
    let mut recipe = Recipe::new(class, structure, n, seed);
    recipe.sparse = sparse;
    recipe.generate().unwrap()
}

pub fn small<const N: usize>(rows: [[f64; N]; N], d: [f64; N]) -> Lcp {
    Lcp::new(DMatrix::from_fn(N, N, |i, j| rows[i][j]), &d).unwrap()
}

/// A membrane over a bump on a `side` × `side` grid, with a wind that makes M unsymmetric.
pub fn membrane(side: usize, wind: impl Fn(usize, usize) -> f64) -> Lcp {
    let n = side * side;
    let mut m = CooMatrix::new(n, n);
    for (row, column) in (0..n).map(|k| (k / side, k % side)) {
        let (k, wind) = (row * side + column, wind(row, column));
        m.push(k, k, 4.0 + wind);
        if column > 0 {
            m.push(k, k - 1, -1.0 - wind);
            m.push(k - 1, k, -1.0);
        }
        if row > 0 {
            m.push(k, k - side, -1.0);
            m.push(k - side, k, -1.0);
        }
    }
    let m = CscMatrix::from(&m);
    let wave = |k: usize| (7.0 * (k + 1) as f64 / (side + 1) as f64).sin();
    let bump = DVector::from_fn(n, |k, _| 0.1 * wave(k / side) * wave(k % side));
    let d = (&m * bump).add_scalar(1.0 / n as f64);
    Lcp::new(m, &d).unwrap()
}

#[track_caller]
pub fn assert_solved(problem: &Lcp, solution: &Solution, what: impl std::fmt::Debug) {
    assert_eq!(solution.status, Status::Solved, "{what:?}");
    // The rounding of a plain sum would exceed the tolerance in a heavy stack.
    let (mut y, mut lost) = (problem.d().to_vec(), vec![0.0; problem.n()]);
    problem.m().for_each_nonzero(|i, j, value| {
        let term = value * solution.x[j];
        let sum = y[i] + term;
        let added = sum - y[i];
        lost[i] += (y[i] - (sum - added)) + (term - added) + value.mul_add(solution.x[j], -term);
        y[i] = sum;
    });
    y.iter_mut().zip(lost).for_each(|(y, lost)| *y += lost);
    let allowed = 1e-8 * (1.0 + problem.d().iter().fold(0.0, |most, d| d.abs().max(most)));
    for (i, &x) in solution.x.iter().enumerate() {
        let (lower, upper) = (problem.lower()[i], problem.upper()[i]);
        assert!((lower..=upper).contains(&x), "{what:?}: x[{i}] = {x}");
        let error = x - (x - y[i]).clamp(lower, upper);
        assert!(error.abs() <= allowed, "{what:?}: row {i} is off by {error:e}");
    }
}

#[track_caller]
pub fn assert_infeasible(problem: &Lcp, solution: &Solution, what: impl std::fmt::Debug) {
    assert_eq!(solution.status, Status::Infeasible, "{what:?}");
    let (m, u) = (problem.m().to_dense(), solution.ray.as_ref().unwrap());
    let d = DVector::from_column_slice(problem.d());
    assert!(u.min() >= 0.0 && d.dot(u) < -1e-13 * d.abs().dot(u), "{what:?}");
    assert!((m.tr_mul(u) - 1e-13 * m.abs().tr_mul(u)).max() <= 0.0, "{what:?}");
}

#[test]
#[should_panic(expected = "row 0 is off")]
fn a_wrong_point_is_not_taken_for_solved() {
    let solution = p0lcp::solve(&small([[1.0]], [-1.0])).unwrap();
    assert_solved(&small([[1.0]], [-2.0]), &solution, ());
}

#[test]
#[should_panic(expected = "another problem")]
fn a_wrong_ray_is_not_taken_for_a_proof() {
    let solution = p0lcp::solve(&small([[0.0]], [-1.0])).unwrap();
    assert_infeasible(&small([[1.0]], [-1.0]), &solution, "another problem");
}

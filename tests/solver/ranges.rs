//! The one polyhedron of solutions of a sufficient matrix, at sizes that no enumeration reaches.

use approx::assert_abs_diff_eq;
use p0lcp::nalgebra::{self, DMatrix, DVector, dmatrix};
use p0lcp::nalgebra_sparse::CooMatrix;
use p0lcp::nonlinear::Ncp;
use p0lcp::program::Program;
use p0lcp::{Lcp, Options, SolutionSet, Solver, Status};
use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;

const NONE: f64 = f64::INFINITY;

fn all() -> Options {
    let mut options = Options::default();
    options.all = true;
    options
}

fn set_of(problem: Lcp) -> SolutionSet {
    Solver::new(problem, all()).unwrap().solve().unwrap().solution_set.unwrap()
}

fn assert_ranges(found: &[[f64; 2]], due: &[[f64; 2]], case: &str) {
    assert_eq!(found.len(), due.len(), "{case}");
    for (i, (found, due)) in found.iter().zip(due).enumerate() {
        let is_near = |end: usize| found[end] == due[end] || (found[end] - due[end]).abs() < 1e-7;
        assert!(is_near(0) && is_near(1), "{case}, entry {i}: {found:?}, not {due:?}");
    }
}

#[test]
fn a_table_with_given_margins_has_the_bounds_of_frechet() {
    for (seed, k, unit) in [(0, 4, 1.0), (1, 12, 1.0), (2, 12, 1.0 / 3.0), (3, 15, 0.7_f64.sqrt())]
    {
        let mut rng = ChaCha8Rng::seed_from_u64(seed);
        let mut table = DMatrix::from_fn(k, k, |_, _| f64::from(rng.random_range(0..4)));
        table[(0, 0)] = 2000.0;
        let (rows, columns, total) = (table.column_sum(), table.row_sum(), table.sum());
        let shared = |a: usize, b: usize| f64::from(a % k == b % k) + f64::from(a / k == b / k);
        let m = DMatrix::from_fn(k * k, k * k, shared) * unit;
        let d = DVector::from_fn(k * k, |a, _| -unit * (rows[a % k] + columns[a / k]));
        let set = set_of(Lcp::new(m, &d).unwrap());
        assert!(set.complete && !set.exact && set.pieces.len() == 1, "{seed}: {:?}", set.caveat);
        let bounds = |(row, column): (f64, f64)| [(row + column - total).max(0.0), row.min(column)];
        let due: Vec<_> = (0..k * k).map(|a| bounds((rows[a % k], columns[a / k]))).collect();
        assert_ranges(&set.ranges, &due, &format!("seed {seed}"));
    }
}

/// Chains of `length` variables, in which the sums of neighbours are given.
fn chains(x: &[f64], length: usize) -> Lcp {
    let (mut m, mut d) = (CooMatrix::new(x.len(), x.len()), vec![0.0; x.len()]);
    for i in (1..x.len()).filter(|i| i % length != 0) {
        for row in [i - 1, i] {
            m.push(row, i - 1, 1.0);
            m.push(row, i, 1.0);
            d[row] -= x[i - 1] + x[i];
        }
    }
    Lcp::new(m, &d).unwrap()
}

#[test]
fn each_of_many_chains_slides_until_a_link_is_0() {
    for (n, length) in [(6000, 3), (2000, 1000)] {
        let mut rng = ChaCha8Rng::seed_from_u64(n as u64);
        let x: Vec<f64> = (0..n).map(|_| f64::from(rng.random_range(1..3000))).collect();
        let due = x.chunks(length).flat_map(|x| {
            let least = [0, 1].map(|k| x[k..].iter().step_by(2).copied().fold(NONE, f64::min));
            x.iter().enumerate().map(move |(i, x)| [x - least[i % 2], x + least[1 - i % 2]])
        });
        let set = set_of(chains(&x, length));
        assert_eq!(set.caveat, None);
        assert_ranges(&set.ranges, &due.collect::<Vec<_>>(), &format!("length {length}"));
    }
}

#[test]
fn a_price_between_two_costs_says_so() {
    // In hour t the demand is what the first t plants can make, so the last hour's price has no end.
    let (costs, hours) = ([20.0, 70.0, 75.5, 90.1, 140.0], 6);
    let c: Vec<f64> = (0..5 * hours).map(|j| costs[j % 5]).collect();
    let a = DMatrix::from_fn(hours, c.len(), |t, j| f64::from(j / 5 == t));
    let demand: Vec<f64> = (0..hours).map(|t| 100.0 * t as f64).collect();
    let due = [-NONE, 20.0, 70.0, 75.5, 90.1, 140.0, NONE];
    for sense in [1.0, -1.0] {
        let c: Vec<f64> = c.iter().map(|c| sense * c).collect();
        let program = if sense > 0.0 { Program::minimize(&c) } else { Program::maximize(&c) };
        let program = program.unwrap().with_constraints(&a, &demand, &demand).unwrap();
        let program = program.with_bounds(&[0.0; 30], &[100.0; 30]).unwrap();
        let answer = program.solve_with(&all(), None, None).unwrap();
        let ends = |it: &[f64]| if sense > 0.0 { [it[0], it[1]] } else { [-it[1], -it[0]] };
        assert_ranges(&answer.dual_ranges.unwrap(), &Vec::from_iter(due.windows(2).map(ends)), "");
        let set = answer.conditions.solution_set.unwrap();
        assert!(set.complete && set.ranges[..30].iter().all(|[low, high]| low == high));
    }
}

#[test]
fn the_dual_of_a_range_in_a_qp_joins_its_two_multipliers() {
    // The least v² − 6v with v ≤ 1, said twice.
    let program = Program::minimize(&[-6.0]).unwrap().with_quadratic(dmatrix![2.0]).unwrap();
    let program = program.with_constraints(dmatrix![1.0; -2.0], &[-5.0, -2.0], &[1.0, 9.0]);
    let answer = program.unwrap().solve_with(&all(), None, None).unwrap();
    assert_abs_diff_eq!(answer.values[0], 1.0, epsilon = 1e-9);
    assert_ranges(&answer.dual_ranges.unwrap(), &[[-4.0, 0.0], [0.0, 2.0]], "");
}

#[test]
fn a_program_with_no_optimum_has_the_empty_set() {
    for (least, status) in [(0.0, Status::Unbounded), (1.0, Status::Infeasible)] {
        let program = Program::minimize(&[-1.0, 0.0]).unwrap();
        let program = program.with_constraints(dmatrix![0.0, -1.0], &[least], &[NONE]).unwrap();
        let answer = program.solve_with(&all(), None, None).unwrap();
        let set = answer.conditions.solution_set.unwrap();
        assert_eq!((answer.status, set.complete, set.pieces.len()), (status, true, 0));
    }
}

#[test]
fn a_large_matrix_of_no_class_gets_one_piece_and_no_claim() {
    let m = DMatrix::identity(60, 60).kronecker(&dmatrix![1.0, 2.0; 2.0, 1.0]);
    let set = set_of(Lcp::new(m, &[-1.0; 120]).unwrap());
    assert_eq!((set.complete, set.exact, set.pieces.len()), (false, false, 1));
    assert!(set.caveat.unwrap().contains("not known to be sufficient"));
}

#[test]
fn a_nonlinear_problem_is_refused() {
    let error = Ncp::new(1, |x: &[f64]| [x[0] * x[0] - 1.0]).solve(&all()).unwrap_err();
    assert!(error.to_string().contains("only a linear problem"));
}

//! What `solved` and `infeasible` claim, on problems that a small residual alone would get wrong.

use p0lcp::nalgebra::{DMatrix, DVector};
use p0lcp::{Lcp, Method, Options, Solution, Solver, Status, WarningKind, solve};

use crate::support::{assert_infeasible, small};

fn solve_with(problem: &Lcp, change: impl FnOnce(&mut Options)) -> Solution {
    let mut options = Options::default();
    change(&mut options);
    Solver::new(problem.clone(), options).unwrap().solve().unwrap()
}

fn warnings(solution: &Solution) -> Vec<WarningKind> {
    solution.warnings.iter().map(|warning| warning.kind).collect()
}

/// `weight` AᵀA + I for a wide A, and the x that solves it.
fn stiff(n: usize, weight: f64) -> (Lcp, DVector<f64>) {
    let a = DMatrix::from_fn(n / 2, n, |i, j| ((i * i + 3 * j * j + i * j) % 3) as f64 - 1.0);
    let m = a.tr_mul(&a) * weight + DMatrix::identity(n, n);
    let x = DVector::from_fn(n, |i, _| (i % 3) as f64);
    let d = x.map(|x| f64::from(x == 0.0)) - &m * &x;
    (Lcp::new(m, &d).unwrap(), x)
}

#[test]
fn a_large_part_excuses_no_error_in_a_small_one() {
    for d in [[-1.0, -1e12], [-1e-12, -1.0], [-1e-30, -1e-15]] {
        let solution = solve(&small([[1.0, 0.0], [0.0, 1.0]], d)).unwrap();
        assert_eq!(solution.status, Status::Solved);
        let due = &[-d[0], -d[1]][..];
        approx::assert_ulps_eq!(solution.x.as_slice(), due, epsilon = 0.0, max_ulps = 2);
    }
    for (link, large) in [(0.0, -1e8), (1.0, -1e8), (1.0, -1e15), (0.0, 1e9)] {
        let rows = [[1.0, -1.0, 0.0], [-1.0, 1.0, 0.0], [link, 0.0, 1.0]];
        let problem = small(rows, [-1.0, -1.0, large]);
        assert_infeasible(&problem, &solve(&problem).unwrap(), (link, large));
    }
}

#[test]
fn the_papers_method_meets_the_same_test() {
    let problem = small([[1.0, 0.0], [0.0, 1.0]], [-1e-10, -1.0]);
    let solution = solve_with(&problem, |options| options.method = Method::Paper);
    assert_eq!(solution.status, Status::Solved);
    approx::assert_relative_eq!(solution.x[0], 1e-10, epsilon = 0.0, max_relative = 1e-6);
}

#[test]
fn an_ill_conditioned_problem_gets_its_x() {
    for (n, weight) in [10, 40].into_iter().flat_map(|n| [1e6, 1e9, 1e12].map(|w| (n, w))) {
        let (problem, x) = stiff(n, weight);
        for bits in [None, Some(53)] {
            let solution = solve_with(&problem, |options| options.bits = bits);
            assert_eq!(solution.status, Status::Solved, "{n}, {weight:e}, {bits:?}");
            assert!(
                (&solution.x - &x).amax() < 1e-6 && solution.warnings.is_empty(),
                "{n}, {weight:e}"
            );
        }
    }
}

#[test]
fn a_start_with_a_small_residual_is_not_taken_for_accurate() {
    let problem = small([[1e12 + 1.0, -1e12], [-1e12, 1e12 + 1.0]], [-1e12 - 2.0, 1e12 - 1.0]);
    let solution = Solver::new(problem, Options::default()).unwrap().solve_from(&[5.0, 4.0]);
    approx::assert_relative_eq!(solution.unwrap().x.as_slice(), &[2.0, 1.0][..], epsilon = 1e-9);
}

#[test]
fn rounded_data_that_decide_x_by_their_last_digits_get_a_warning() {
    let hilbert = |n: usize| {
        let m = DMatrix::from_fn(n, n, |i, j| 1.0 / (i + j + 1) as f64);
        let d = -m.column_sum();
        solve(&Lcp::new(m, &d).unwrap()).unwrap()
    };
    assert_eq!(warnings(&hilbert(5)), []);
    assert!(hilbert(5).x.add_scalar(-1.0).amax() < 1e-9);
    for n in (10..=24).chain([30, 60]) {
        assert_eq!(warnings(&hilbert(n)), [WarningKind::IllConditioned], "{n}");
    }
}

#[test]
fn many_solutions_are_no_reason_for_a_warning() {
    for n in [6, 30, 200] {
        let jacobian = DMatrix::from_fn(n, n / 3, |i, j| ((i * n + j).pow(2) as f64).sin());
        let m = &jacobian * jacobian.transpose();
        let d = -&m * DVector::from_fn(n, |i, _| 0.1 * (i % 4) as f64);
        let solution = solve(&Lcp::new(m, &d).unwrap()).unwrap();
        assert_eq!((solution.status, warnings(&solution)), (Status::Solved, vec![]), "{n}");
    }
}

/// Rows and columns in such different units are scaled with the help of d.
#[test]
fn an_answer_does_not_depend_on_the_solves_before_it() {
    let n = 150;
    let unit = |i: usize| 10_f64.powi(i as i32 % 7 - 3);
    let entry = |i: usize, j: usize| f64::from(i + 1 == j) - f64::from(i == j + 1);
    let m = DMatrix::from_fn(n, n, |i, j| unit(i) * entry(i, j) / unit(2 * j));
    let d = |size: f64| DVector::from_fn(n, |i, _| size.powi(i as i32 % 2) * (i as f64).sin());
    let mut solver = Solver::new(Lcp::new(m, &d(1e9)).unwrap(), Options::default()).unwrap();
    solver.solve().unwrap();
    solver.set_d(&d(1.0)).unwrap();
    let (again, fresh) = (solver.solve().unwrap(), solve(solver.problem()).unwrap());
    assert_eq!(
        (again.status, again.x, again.iterations),
        (fresh.status, fresh.x, fresh.iterations)
    );
}

/// A claim is private to `accept`, but `Solution::status` is a public field.
#[test]
fn only_accept_sets_a_status_that_claims_something() {
    let sets_claim = |line: &str| {
        let line = line.replace("== Status::", "").replace("!= Status::", "");
        let claims =
            ["Solved", "Infeasible", "NoSolution", "Unbounded", "Inaccurate", "Stationary"];
        let forms =
            |claim| [format!("status = Status::{claim}"), format!("status: Status::{claim}")];
        claims.into_iter().flat_map(forms).any(|form| line.contains(&form))
    };
    assert!(sets_claim("solution.status = Status::Solved;"));
    let mut paths: Vec<_> = ["face", "methods", "strategy", "postsolve", "run", "solver.rs"]
        .map(|name| std::path::Path::new("src").join(name))
        .into();
    while let Some(path) = paths.pop() {
        match path.read_dir() {
            Ok(entries) => paths.extend(entries.map(|entry| entry.unwrap().path())),
            Err(_) => assert!(
                !std::fs::read_to_string(&path).unwrap().lines().any(sets_claim),
                "{path:?}"
            ),
        }
    }
}

#[test]
fn a_small_y_beside_a_large_x_is_not_taken_for_an_equation() {
    for pushed in 0..3 {
        let (sum, m) = (3e12, DMatrix::repeat(3, 3, 1.0));
        let d = DVector::from_fn(3, |i, _| f64::from(i == pushed) - sum);
        let mut start = vec![sum / 7.0, sum - sum / 7.0];
        start.insert(pushed, 0.0);
        let mut solver = Solver::new(Lcp::new(m, &d).unwrap(), Options::default()).unwrap();
        solver.set_stages(["start"]);
        let solution = solver.solve_from(&start).unwrap();
        assert_eq!((solution.status, solution.x[pushed]), (Status::Solved, 0.0), "{pushed}");
    }
}

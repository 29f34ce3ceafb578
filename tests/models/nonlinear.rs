//! What `Ncp` promises.

use std::cell::Cell;
use std::ops::ControlFlow;

use approx::assert_relative_eq;
use p0lcp::generate::{Class, Recipe, Structure};
use p0lcp::nalgebra::{DMatrix, matrix};
use p0lcp::nalgebra_sparse::CooMatrix;
use p0lcp::nonlinear::Ncp;
use p0lcp::{Cause, Lcp, Method, Options, Selection, Solution, Status};

pub fn both_methods() -> [Options; 2] {
    let mut paper = Options::default();
    paper.method = Method::Paper;
    [Options::default(), paper]
}

#[track_caller]
fn assert_solved_at(solution: &Solution, x: &[f64]) {
    assert_eq!(solution.status, Status::Solved, "{solution:?}");
    assert!(solution.residual <= 1e-8);
    assert_relative_eq!(solution.x.as_slice(), x, epsilon = 1e-7, max_relative = 1e-7);
}

/// Its solution is (2, 0).
fn small<'a>() -> Ncp<'a> {
    Ncp::new(2, |x| [x[0].powi(3) + x[1] - 8.0, x[0] + x[1].exp()])
}

fn small_jacobian(x: &[f64]) -> DMatrix<f64> {
    DMatrix::from_row_slice(2, 2, &[3.0 * x[0] * x[0], 1.0, 1.0, x[1].exp()])
}

/// A membrane with a cubic reaction on a square grid, between a floor and a ceiling.
struct Membrane {
    side: usize,
}

impl Membrane {
    fn neighbours(&self, k: usize) -> impl Iterator<Item = usize> {
        let (side, i, j) = (self.side, k / self.side, k % self.side);
        let places = [(i.wrapping_sub(1), j), (i + 1, j), (i, j.wrapping_sub(1)), (i, j + 1)];
        places.into_iter().filter(move |&(i, j)| i.max(j) < side).map(move |(i, j)| i * side + j)
    }

    /// The solution touches both bounds in places.
    fn planted(&self) -> (Vec<f64>, Vec<f64>) {
        let wave = |k: usize| (7.0 * k as f64 / self.side as f64).sin();
        let height = |k: usize| 2.0 * wave(k / self.side) * wave(k % self.side);
        let split = |height: f64| (height.clamp(-0.5, 1.0), height.clamp(-0.5, 1.0) - height);
        (0..self.side * self.side).map(height).map(split).unzip()
    }

    fn force(&self, x: &[f64], k: usize) -> f64 {
        4.0 * x[k] + 0.01 * x[k].powi(3) - self.neighbours(k).map(|other| x[other]).sum::<f64>()
    }

    fn problem<'a>(&'a self, calls: &'a Cell<usize>) -> Ncp<'a> {
        let ((x, y), n) = (self.planted(), self.side * self.side);
        let load: Vec<f64> = (0..n).map(|k| 0.01 * y[k] - self.force(&x, k)).collect();
        let f = move |x: &[f64]| {
            calls.set(calls.get() + 1);
            (0..n).map(|k| self.force(x, k) + load[k]).collect::<Vec<f64>>()
        };
        Ncp::new(n, f).with_bounds(&vec![-0.5; n], &vec![1.0; n]).unwrap()
    }

    fn jacobian(&self, x: &[f64]) -> CooMatrix<f64> {
        let mut jacobian = CooMatrix::new(x.len(), x.len());
        for (k, x) in x.iter().enumerate() {
            jacobian.push(k, k, 4.0 + 0.03 * x * x);
            self.neighbours(k).for_each(|other| jacobian.push(k, other, -1.0));
        }
        jacobian
    }
}

#[test]
fn both_methods_take_a_dense_or_sparse_jacobian_or_a_sparsity_or_f_alone() {
    let (membrane, calls) = (Membrane { side: 8 }, Cell::new(0));
    let problem = || membrane.problem(&calls);
    let entries = membrane.jacobian(&[0.0; 64]);
    for problem in [
        problem().with_jacobian(|x| DMatrix::from(&membrane.jacobian(x))),
        problem().with_jacobian(|x| membrane.jacobian(x)),
        problem().with_sparsity(entries.triplet_iter().map(|(i, j, _)| (i, j))).unwrap(),
        problem(),
    ] {
        for options in both_methods() {
            assert_solved_at(&problem.solve(&options).unwrap(), &membrane.planted().0);
        }
    }
}

#[test]
fn a_sparsity_makes_a_large_problem_cost_far_fewer_values_of_f_than_variables() {
    let (membrane, calls, n) = (Membrane { side: 100 }, Cell::new(0), 10_000);
    let entries = (0..n).flat_map(|k| membrane.neighbours(k).chain([k]).map(move |j| (k, j)));
    let problem = membrane.problem(&calls).with_sparsity(entries).unwrap();
    assert_solved_at(&problem.solve(&Options::default()).unwrap(), &membrane.planted().0);
    assert!(calls.get() < n / 10, "{calls:?}");
}

/// The value of capital that can be bought and sold at a quadratic cost, or scrapped for 2. The upwind
/// scheme is monotone and discounted, so x is within its residual over `discount` of the one solution.
#[test]
fn a_bellman_equation_is_solved_though_its_residual_must_rise_first() {
    let (discount, scrap) = (0.04, 2.0);
    for n in [600, 900] {
        let h = 6.0 / (n - 1) as f64;
        let wear = move |i: usize| 0.08 * h * i as f64;
        // The neighbour that capital moves to, and its speed.
        let policy = move |v: &[f64], i: usize| {
            let up = if i + 1 < n { (v[i + 1] - v[i]) / h - 1.0 - wear(i) } else { 0.0 };
            let down = if i > 0 { 1.0 + wear(i) - (v[i] - v[i - 1]) / h } else { 0.0 };
            let j = if up >= down { (i + 1).min(n - 1) } else { i.saturating_sub(1) };
            (j, up.max(down).max(0.0))
        };
        let row = move |v: &[f64], i: usize| {
            discount * v[i] - wear(i) + (wear(i).powi(2) - policy(v, i).1.powi(2)) / 2.0
        };
        let jacobian = |v: &[f64]| {
            let mut jacobian = CooMatrix::new(n, n);
            for (i, (j, speed)) in (0..n).map(|i| (i, policy(v, i))) {
                jacobian.push(i, i, discount + speed / h);
                jacobian.push(i, j, -speed / h);
            }
            jacobian
        };
        let problem = Ncp::new(n, |v| (0..n).map(|i| row(v, i)).collect::<Vec<f64>>());
        let problem = problem.with_bounds(&vec![scrap; n], &vec![f64::INFINITY; n]).unwrap();
        let solution = problem.with_jacobian(jacobian).solve(&Options::default()).unwrap();
        let v = solution.x.as_slice();
        assert_eq!(solution.status, Status::Solved, "n = {n}: {:?}", solution.stages);
        assert!((0..n).all(|i| (v[i] - scrap).min(row(v, i)).abs() < 1e-8), "n = {n}");
        assert!(solution.stages.iter().any(|stage| stage.name == "policy-iteration"), "n = {n}");
    }
}

#[test]
fn an_undefined_trial_point_is_rejected_and_the_run_goes_on() {
    for (options, bad) in both_methods().iter().flat_map(|o| [(o, f64::NAN), (o, f64::INFINITY)]) {
        let rejected = Cell::new(0);
        let f = |x: &[f64]| {
            rejected.set(rejected.get() + usize::from(x[0] <= 0.0));
            [if x[0] > 0.0 { x[0].ln() + 3.0 } else { bad }]
        };
        let problem = Ncp::new(1, f).with_bounds(&[-1e20], &[1e20]).unwrap();
        assert_solved_at(&problem.solve(options).unwrap(), &[(-3_f64).exp()]);
        assert!(rejected.get() > 0);
    }
}

#[test]
fn the_fast_method_stays_within_the_bounds() {
    let (lower, upper) = ([0.0, 2.0, -3.0, 5.0], [1e20, 2.5, -2.9999999999, 5.0]);
    // The last problem has no solution, so that every restart is run.
    for (shift, is_solvable) in [(1.0, true), (-0.5, true), (-2.0, false)] {
        let f = |x: &[f64]| {
            assert!((0..4).all(|i| lower[i] <= x[i] && x[i] <= upper[i]), "{x:?}");
            [x[0].sqrt().tanh() + shift, x[1] - x[3], x[2] * x[0], x[0]]
        };
        let problem = Ncp::new(4, f).with_bounds(&lower, &upper).unwrap();
        let solution = problem.solve_from(&Options::default(), &[-7.0; 4]).unwrap();
        assert_eq!(solution.status == Status::Solved, is_solvable, "{solution:?}");
    }
}

#[test]
fn an_infinite_derivative_at_a_bound_does_no_harm() {
    let problem = Ncp::new(2, |x| [x[0].sqrt() - 0.1, x[1].sqrt() + x[0]])
        .with_jacobian(|x| matrix![0.5 / x[0].sqrt(), 0.0; 1.0, 0.5 / x[1].sqrt()]);
    assert_solved_at(&problem.solve_from(&Options::default(), &[0.0; 2]).unwrap(), &[0.01, 0.0]);
}

#[test]
fn a_problem_without_a_solution_is_never_called_solved() {
    let functions: [fn(f64) -> f64; 8] = [
        |_| -1.0,
        |_| -1e-12,
        |x| -1.0 / (1.0 + x),
        |x| -1e-10 * (2.0 + x.sin()),
        |x| if x < 3.0 { -1.0 } else { 1.0 },
        |x| 1.0 / (x - 2.0),
        |x| -1e307 * (1.0 + (x - 1.0).powi(2) * 1e4),
        |x| if x < 5.0 { x - 6.0 } else { f64::NAN },
    ];
    for (k, f) in functions.into_iter().enumerate() {
        let solution = Ncp::new(1, |x| [f(x[0])]).solve(&Options::default()).unwrap();
        assert!(
            matches!(solution.status, Status::Stalled | Status::Limit | Status::Inaccurate),
            "{k}: {solution:?}"
        );
        assert!(solution.cause.is_some() && solution.y[0] == f(solution.x[0]));
    }
}

/// A planted LCP in the variable t = x + x³, with rows and variables in mixed units.
fn warped(problem: &Lcp, unit: f64) -> (Ncp<'_>, impl Fn(&[f64]) -> Vec<f64>) {
    let factor = move |i: usize| unit.powi(i as i32 % 3 - 1);
    let warp = move |x: &[f64]| -> Vec<f64> {
        (0..x.len()).map(|i| x[i] * factor(i)).map(|x| x + x.powi(3)).collect()
    };
    let f = move |x: &[f64]| match problem.y(&warp(x)) {
        Ok(y) => (0..x.len()).map(|i| y[i] * factor(i / 2)).collect(),
        Err(_) => vec![f64::NAN; x.len()],
    };
    (Ncp::new(problem.n(), f), warp)
}

#[test]
fn singular_problems_are_solved_and_a_huge_x_does_not_excuse_an_infeasible_one() {
    use Structure::{Infeasible, NoInterior, Ray, Segment};
    for structure in [Segment, Ray, NoInterior, Infeasible] {
        for (seed, unit) in (0..).zip([1.0, 1.0, 1e2, 1e4, 1e-4]) {
            let problem = Recipe::new(Class::PStar, structure, 8, seed).generate().unwrap().problem;
            let (warped, warp) = warped(&problem, unit);
            let Solution { status, x, .. } = warped.solve(&Options::default()).unwrap();
            let residual = problem.residual(&warp(x.as_slice())).unwrap();
            let case = format!("{structure:?}, seed {seed}: {status}, {residual:e}");
            assert_eq!(status == Status::Solved, structure != Infeasible, "{case}");
            assert!(structure == Infeasible || residual < 1e-8, "{case}");
        }
    }
}

#[test]
fn a_wrong_jacobian_cannot_fake_an_answer() {
    for options in both_methods() {
        let problem = Ncp::new(1, |x| [-1.0 - x[0] * x[0]]).with_jacobian(|_| matrix![1e30]);
        assert_ne!(problem.solve(&options).unwrap().status, Status::Solved);
    }
}

#[test]
fn rows_that_are_huge_or_tiny_are_solved_to_their_own_accuracy() {
    for unit in [1e-30, 1e-12, 1e12, 1e30] {
        let problem = Ncp::new(2, |x| [unit * (x[0] * x[0] - 2.0), x[1] * x[1] - 3.0]);
        let solution = problem.solve(&Options::default()).unwrap();
        assert_solved_at(&solution, &[2_f64.sqrt(), 3_f64.sqrt()]);
        assert_eq!(problem.residual(&solution.x), Ok(solution.residual));
    }
    let balance = Ncp::new(2, |x| [x[0].powf(1.1) - 3e13, 0.3 * x[1].powf(1.1) - x[0]]);
    let first = 3e13_f64.powf(1.0 / 1.1);
    let expected = [first, (first / 0.3).powf(1.0 / 1.1)];
    assert_solved_at(&balance.solve(&Options::default()).unwrap(), &expected);
    assert_eq!(small().residual(&[1.0, 0.5]), Ok(6.5));
}

#[test]
fn a_warm_start_saves_iterations() {
    let options = Options::default();
    let cold = small().solve(&options).unwrap();
    assert_eq!(small().solve_from(&options, &[2.0, 0.0]).unwrap().iterations, 0);
    let warm = small().solve_from(&options, &[2.01, 1e-17]).unwrap();
    assert_solved_at(&warm, &[2.0, 0.0]);
    assert!(warm.iterations <= 3 && warm.iterations < cold.iterations, "{warm:?} {cold:?}");
}

#[test]
fn limits_and_the_observer_stop_a_run() {
    for mut options in both_methods() {
        let mut seen = 0;
        let stopped = small().solve_observed(&options, None, &mut |_| {
            seen += 1;
            ControlFlow::Break(())
        });
        assert_eq!((stopped.unwrap().cause, seen), (Some(Cause::Cancelled), 1));
        options.max_iterations = 1;
        let Solution { cause, iterations, .. } = small().solve(&options).unwrap();
        assert_eq!((cause, iterations), (Some(Cause::IterationLimit), 1));
        options.time_limit = Some(std::time::Duration::ZERO);
        assert_eq!(small().solve(&options).unwrap().cause, Some(Cause::TimeLimit));
    }
}

#[test]
fn the_check_names_each_wrong_entry_and_no_other() {
    let wrong_at = |problem: Ncp<'_>, x: &[f64]| -> Vec<(usize, usize)> {
        problem.check_jacobian(x).unwrap().iter().map(|entry| (entry.row, entry.column)).collect()
    };
    for x in [[1.3, 0.7], [0.0, 0.0], [1e6, 1e-9], [1e-7, 300.0]] {
        assert_eq!(wrong_at(small().with_jacobian(small_jacobian), &x), [], "{x:?}");
    }
    let factors = matrix![1.0001, 1.0; 0.0, 1.0];
    let spoilt = || small().with_jacobian(|x| small_jacobian(x).component_mul(&factors));
    assert_eq!(wrong_at(spoilt(), &[1.3, 0.7]), [(1, 0), (0, 0)]);
    let message = spoilt().check_jacobian(&[1.3, 0.7]).unwrap()[0].to_string();
    assert_eq!(
        message,
        "the derivative of f2 by x1 is given as 0.000000e0, but is about 1.000000e0"
    );
    let incomplete = small().with_sparsity([(0, 0), (1, 0), (1, 1)]).unwrap();
    assert_eq!(wrong_at(incomplete, &[1.3, 0.7]), [(0, 1)]);
}

#[test]
fn bad_input_is_named() {
    for mut options in both_methods() {
        let message = |problem: Ncp<'_>| problem.solve(&options).unwrap_err().to_string();
        assert_eq!(message(Ncp::new(3, |x| [x[0]])), "the length of f(x) is 1, but must be 3");
        assert_eq!(
            message(small().with_jacobian(|_| matrix![1.0; 2.0])),
            "the number of columns of the Jacobian is 1, but must be 2"
        );
        assert!(message(Ncp::new(1, |_| [f64::NAN])).starts_with("f is undefined"));
        let bad_start = small().solve_from(&options, &[1.0, f64::NAN]).unwrap_err();
        assert!(bad_start.to_string().starts_with("the start[2] is NaN"));
        assert_eq!(Ncp::new(0, |_| [0.0; 0]).solve(&options).unwrap().status, Status::Solved);
        options.select = Some(Selection::LeastNorm);
        assert!(small().solve(&options).unwrap_err().to_string().contains("only a linear problem"));
    }
    assert!(small().with_sparsity([(0, 2)]).unwrap_err().to_string().contains("(0, 2)"));
    assert!(small().with_bounds(&[1.0, 0.0], &[0.0, 1.0]).is_err());
    assert!(small().check_jacobian(&[1.0, 1.0]).unwrap_err().to_string().contains("no Jacobian"));
}

//! Single steps on y = mx + d in one variable, with b = c = 0 and p = q = 2, worked out beside them.

use std::ops::ControlFlow;

use approx::assert_relative_eq;

use super::*;
use crate::linalg::PreciseModel;
use crate::problem::Bounds;

#[derive(Clone, Copy)]
struct Scalar {
    m: f64,
    d: f64,
    beta: f64,
    sigma: f64,
    epsilon: f64,
}

const LINE: Scalar = Scalar { m: 1.0, d: -1.0, beta: 100.0, sigma: 0.001, epsilon: 1e-12 };

/// θ, x and y.
type State = [f64; 3];

impl Scalar {
    fn algorithm(self) -> Algorithm<f64> {
        let path = Path::new(vec![1.0], vec![0.0], vec![0.0], 2.0, 2.0).unwrap();
        let Self { beta, sigma, epsilon, .. } = self;
        Algorithm { path, beta, sigma, alpha: 0.5, r: 2.0, epsilon }
    }

    /// At most `steps` steps, with the kind and the length of each that the observer saw.
    fn run(self, [theta, x, y]: State, steps: usize) -> (Run<f64>, Vec<(Step, f64)>) {
        let mut model = PreciseModel::new(vec![(0, 0, self.m)], vec![self.d]);
        let start = Point::new(vec![x], vec![y], vec![self.m * x + self.d]).unwrap();
        let mut seen = Vec::new();
        let run = self.algorithm().run(&mut model, start, theta, &mut |iterate| {
            assert_eq!(iterate.iteration, seen.len());
            let residual = self.distance([0.0, iterate.x[0], iterate.y[0]]);
            assert_relative_eq!(iterate.residual, residual, epsilon = 1e-13);
            seen.push((iterate.step, iterate.length));
            if seen.len() > steps { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
        });
        (run, seen)
    }

    fn g(self, [theta, x, y]: State) -> [f64; 2] {
        [x + y - (x - y).hypot(2.0 * theta), y - (self.m + theta * theta) * x - self.d]
    }

    fn distance(self, state: State) -> f64 {
        let [first, second] = self.g(state);
        first.hypot(second)
    }

    /// `length` along the solution of `value` + ∇G_θ (dx, dy) = 0, by Cramer's rule.
    fn step(self, [theta, x, y]: State, [first, second]: [f64; 2], length: f64) -> State {
        let (slope, shifted) = ((x - y) / (x - y).hypot(2.0 * theta), self.m + theta * theta);
        let dx = ((1.0 + slope) * second - first) / (1.0 - slope + (1.0 + slope) * shifted);
        [theta, x + length * dx, y + length * (shifted * dx - second)]
    }
}

fn assert_at(run: &Run<f64>, state: State) {
    let found = [run.theta, run.point.x[0], run.point.y[0]];
    assert_relative_eq!(found[..], state[..], epsilon = 1e-13);
}

#[test]
fn a_solution_ends_the_run_before_the_observer_can() {
    let (run, seen) = LINE.run([0.5, 1.0, 0.0], 0);
    assert_eq!((run.end, run.iterations, run.calls, run.residual), (End::Converged, 0, 1, 0.0));
    assert_eq!(seen, [(Step::Start, 0.0)]);
}

#[test]
fn a_newton_step_aims_at_g0_and_squares_theta() {
    let (run, seen) = LINE.run([0.3, 3.0, 1.0], 1);
    let [_, x, y] = LINE.step([0.3, 3.0, 1.0], LINE.g([0.0, 3.0, 1.0]), 1.0);
    assert_at(&run, [0.09, x, y]);
    assert_eq!((run.end, run.iterations, run.calls), (End::Stopped, 1, 2));
    assert_eq!(seen[1], (Step::Newton, 1.0));
}

#[test]
fn the_newton_point_is_taken_just_if_it_lies_in_the_next_neighbourhood() {
    let start = [0.3, 1.5, 0.4];
    let [_, x, y] = LINE.step(start, LINE.g([0.0, 1.5, 0.4]), 1.0);
    let needed = LINE.distance([0.09, x, y]) / 0.09;
    for (share, step) in [(1.001, Step::Newton), (0.999, Step::Centering)] {
        assert_eq!(Scalar { beta: share * needed, ..LINE }.run(start, 1).1[1].0, step);
    }
}

#[test]
fn a_newton_point_that_passes_the_stop_test_keeps_theta() {
    let (run, seen) = Scalar { epsilon: 1e-5, beta: 1e-9, ..LINE }.run([1e-3, 2.0, 0.5], 5);
    assert_eq!((run.end, run.theta, run.iterations, run.calls), (End::Converged, 1e-3, 1, 2));
    assert_eq!(seen[1..], [(Step::Final, 1.0)]);
}

#[test]
fn centering_takes_the_longest_step_and_then_the_deepest_cut_that_pass() {
    let start = [0.1, -1.0, -1.0];
    for (sigma, lambda, gamma, calls) in
        [(0.001, 1.0, 0.0625, 4), (0.5, 0.25, 0.125, 6), (0.9, 0.015625, 0.015625, 10)]
    {
        let mut problem = Scalar { d: -8.0, sigma, ..LINE };
        problem.beta = 1.01 * problem.distance(start) / 0.1;
        let moved = |length: f64| problem.step(start, problem.g(start), length);
        let descends = |length: f64| {
            problem.distance(moved(length)) <= (1.0 - sigma * length) * problem.distance(start)
        };
        assert!(descends(lambda) && (lambda == 1.0 || !descends(2.0 * lambda)));
        let [_, x, y] = moved(lambda);
        let is_inside = |theta: f64| problem.distance([theta, x, y]) <= problem.beta * theta;
        assert!(is_inside(0.1 * (1.0 - gamma)) && !is_inside(0.1 * (1.0 - 2.0 * gamma)));

        let (run, seen) = problem.run(start, 1);
        assert_at(&run, [0.1 * (1.0 - gamma), x, y]);
        assert_eq!((seen[1], run.calls), ((Step::Centering, lambda), calls), "σ = {sigma}");
    }
}

#[test]
fn on_the_path_only_theta_moves() {
    // xy = θ² and y = (m + θ²)x + d, exactly.
    let problem = Scalar { m: 0.75, d: -0.75, beta: 0.01, ..LINE };
    let (run, seen) = problem.run([0.5, 1.0, 0.25], 1);
    assert_eq!((seen[1], run.calls), ((Step::Centering, 0.0), 2));
    assert_at(&run, [0.5 * (1.0 - 1.0 / 256.0), 1.0, 0.25]);
}

#[test]
fn within_rounding_of_the_path_the_run_goes_on() {
    for x in (1..40).map(|k| 0.1 * f64::from(k)) {
        let y = 0.09 / x;
        let problem = Scalar { m: 7.0, d: y - 7.09 * x, beta: 0.01, ..LINE };
        let (run, seen) = problem.run([0.3, x, y], 1);
        assert!(run.end == End::Stopped && run.theta < 0.3, "x = {x}: {run:?}");
        let has_moved = (run.point.x[0], run.point.y[0]) != (x, y);
        assert_eq!(seen[1].1 > 0.0, has_moved, "x = {x}: {seen:?}");
    }
}

#[test]
fn a_cut_that_rounds_away_is_no_cut() {
    let point = Point::new(vec![3.0], vec![1.0], vec![2.0]).unwrap();
    let algorithm = Scalar { beta: f64::INFINITY, ..LINE }.algorithm();
    assert_eq!(algorithm.reduce_theta(&0.5, &point), Some(0.25));
    assert_eq!(algorithm.reduce_theta(&0.0_f64.next_up(), &point), None);
}

#[test]
fn a_run_that_cannot_move_says_so() {
    let problem = Scalar { m: 0.75, d: -0.75, beta: 1e-30, ..LINE };
    let (run, seen) = problem.run([0.5, 1.0, 0.25], 9);
    assert_eq!((run.end, run.theta, seen.len()), (End::NoDescent, 0.5, 1));
}

#[test]
fn a_centering_step_that_lets_theta_stay_is_not_taken() {
    let (run, seen) = Scalar { beta: 1e-30, ..LINE }.run([0.5, 3.0, 1.0], 9);
    assert_eq!((run.end, seen.len()), (End::NoDescent, 1));
    assert_at(&run, [0.5, 3.0, 1.0]);
}

#[test]
fn a_sigma_below_the_precision_acts_like_any_small_one() {
    let start = [0.1, -1.0, -1.0];
    let mut usual = Scalar { d: -8.0, ..LINE };
    usual.beta = 1.01 * usual.distance(start) / 0.1;
    let (tiny, usual) = (Scalar { sigma: 1e-20, ..usual }.run(start, 3), usual.run(start, 3));
    assert_eq!((tiny.0.theta, tiny.1), (usual.0.theta, usual.1));
}

#[test]
fn a_singular_jacobian_and_a_vanished_theta_end_the_run() {
    let (singular, _) = Scalar { m: -1.25, ..LINE }.run([0.5, 1.0, 1.0], 9);
    assert_eq!((singular.end, singular.iterations), (End::Singular, 1));
    let (vanished, _) = LINE.run([0.0, 3.0, 1.0], 9);
    assert_eq!((vanished.end, vanished.iterations), (End::Underflow, 0));
}

#[test]
fn the_searches_go_down_to_the_precision_for_any_alpha() {
    let powers =
        |alpha: f64| Algorithm { alpha, ..LINE.algorithm() }.powers_of_alpha().collect::<Vec<_>>();
    assert_eq!(powers(0.25)[..3], [1.0, 0.25, 0.0625]);
    assert_eq!(powers(0.25).last(), Some(&f64::EPSILON));
    assert_eq!(powers(1.0 - 1e-12).len(), MAX_TRIALS + 52);
}

#[test]
fn an_upper_bound_holds_the_solution_back() {
    let mut algorithm = LINE.algorithm();
    algorithm.path = algorithm.path.within(&Bounds::new(1, &[0.0], &[0.25]).unwrap());
    let mut model = PreciseModel::new(vec![(0, 0, 1.0)], vec![-1.0]);
    let start = Point::new(vec![0.0], vec![0.0], vec![-1.0]).unwrap();
    let run = algorithm.run(&mut model, start, 0.5, &mut |iterate| {
        if iterate.iteration < 50 { ControlFlow::Continue(()) } else { ControlFlow::Break(()) }
    });
    assert_eq!(run.end, End::Converged);
    assert_relative_eq!(run.point.x[0], 0.25, epsilon = 1e-12);
}

use std::ops::ControlFlow;

use p0lcp::generate::{Class, Recipe, Structure};

use p0lcp::rug::{Float, Rational};
use p0lcp::{Cause, FinishedBy, Lcp, Method, Options, Solution, Solver, Status};

use crate::{csizmadia, lcp, rationals, solve};

/// Asserts that the digits are those of `due` to `bits` bits.
fn assert_digits(solution: &Solution, due: &[Rational], bits: u32) {
    assert_eq!(solution.status, Status::Solved);
    for (word, due) in solution.digits.as_ref().unwrap().iter().zip(due) {
        let error = (Float::with_val(2 * bits, Float::parse(word).unwrap()) - due).abs();
        assert!(error << bits <= due.clone().abs().max(1.into()), "{word} is not {due}");
    }
}

/// Five bodies in a stack, the heaviest on the lightest.
fn stack() -> Lcp {
    let rows = [
        [10000.0, -10000.0, 0.0, 0.0, 0.0],
        [-10000.0, 10001.0, -1.0, 0.0, 0.0],
        [0.0, -1.0, 1.01, -0.01, 0.0],
        [0.0, 0.0, -0.01, 10000.01, -10000.0],
        [0.0, 0.0, 0.0, -10000.0, 10000.000001],
    ];
    lcp(rows, [-1.0, 0.0, 0.0, 0.0, 0.0])
}

#[test]
fn the_precision_rises_where_no_doubles_meet_the_tolerance() {
    let solution = solve(&stack(), |_| {});
    assert_eq!((solution.status, solution.bits), (Status::Solved, 128));
    assert_eq!(solution.finished_by, FinishedBy::Refinement);
    assert!(solution.residual <= 1e-8 && (solution.x[4] - 1e6).abs() < 1.0);
    let forbidden = solve(&stack(), |options| options.bits = Some(53));
    assert_eq!((forbidden.status, forbidden.cause), (Status::Stalled, Some(Cause::Precision)));
}

#[test]
fn an_answer_in_doubles_stays_one() {
    let solution = solve(&lcp([[3.0]], [-1.0]), |_| {});
    assert_eq!((solution.bits, solution.digits), (53, None));
}

#[test]
fn the_bits_asked_for_are_all_right() {
    let problem = lcp([[3.0, 1.0, 0.0], [1.0, 5.0, 0.0], [1.0, 1.0, 1.0]], [-1.0, -1.0, 1.0]);
    for bits in [64, 200, 5000] {
        let solution = solve(&problem, |options| options.bits = Some(bits));
        assert_eq!(solution.bits, bits);
        assert_digits(&solution, &rationals("2/7 1/7 0"), bits);
    }
}

#[test]
fn a_tolerance_below_rounding_takes_the_bits_that_it_needs() {
    let problem = lcp([[3.0]], [-1.0]);
    let solution = solve(&problem, |options| options.tolerance = 1e-100);
    assert!(solution.residual <= 1e-100);
    assert_digits(&solution, &rationals("1/3"), 400);
    let short = solve(&problem, |options| (options.tolerance, options.bits) = (1e-100, Some(100)));
    assert_eq!((short.status, short.cause), (Status::Stalled, Some(Cause::Precision)));
}

#[test]
fn singular_and_degenerate_faces_are_refined() {
    for (seed, &structure) in (0..).zip(&Structure::ALL[..6]) {
        let mut recipe = Recipe::new(Class::Psd, structure, 40, seed);
        (recipe.sparse, recipe.also_degenerate) = (seed % 2 == 0, true);
        let solution =
            solve(&recipe.generate().unwrap().problem, |options| options.bits = Some(256));
        assert!(solution.bits == 256 && solution.residual < 1e-70, "{recipe:?}");
    }
}

#[test]
fn a_matrix_too_ill_conditioned_for_factors_in_doubles_is_solved() {
    let problem = crate::hilbert();
    assert_digits(&solve(&problem, |options| options.bits = Some(300)), &vec![1.into(); 14], 200);
}

#[test]
fn a_huge_solution_is_not_mistaken_for_a_ray() {
    let solution = solve(&csizmadia(70), |_| {});
    assert_eq!(solution.status, Status::Solved);
    assert!((solution.x[69] / 2.0_f64.powi(69) - 1.0).abs() < 1e-8);
    let thin = solve(&lcp([[1.0, -1.0], [-1.0, 1.00000000000001]], [-1.0, 0.0]), |_| {});
    assert!(thin.status == Status::Solved && thin.x[1] > 9e13, "{thin:?}");
}

#[test]
fn the_papers_method_runs_at_the_precision_asked_for() {
    let mut options = Options::default();
    (options.method, options.bits, options.tolerance) = (Method::Paper, Some(512), 1e-120);
    let mut solver = Solver::new(lcp([[3.0, 1.0], [1.0, 5.0]], [-1.0, -1.0]), options).unwrap();
    let mut residuals = Vec::new();
    let solution = solver.solve_observed(None, &mut |iterate| {
        residuals.push(iterate.residual);
        ControlFlow::Continue(())
    });
    let solution = solution.unwrap();
    assert_digits(&solution, &rationals("2/7 1/7"), 390);
    assert_eq!(
        (solution.finished_by, solution.iterations + 1),
        (FinishedBy::Paper, residuals.len())
    );
    assert!(residuals.iter().any(|residual| (1e-119..1e-20).contains(residual)));
}

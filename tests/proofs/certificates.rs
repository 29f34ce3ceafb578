use std::time::Duration;

use p0lcp::exact::{GaveUp, Proof, RationalLcp};
use p0lcp::generate::{Class, Recipe, Structure};
use p0lcp::nalgebra::DMatrix;
use p0lcp::{FinishedBy, Lcp, Options, Solution, Status};

use crate::{NONE, TIME, lcp, rationals, solve, unsolvable};

fn certify(problem: &Lcp, solution: &mut Solution) -> Proof {
    let exact = RationalLcp::from_decimals(problem);
    let proof = p0lcp::certify(&exact, solution, &Options::default(), TIME).unwrap();
    assert_eq!(exact.check(&proof, TIME), Ok(()));
    proof
}

fn proof_of(problem: &Lcp) -> Proof {
    certify(problem, &mut solve(problem, |_| {}))
}

#[test]
fn a_certificate_is_for_the_decimals_or_for_the_doubles() {
    let problem = lcp([[0.1]], [-1.0]);
    assert_eq!(proof_of(&problem), Proof::Solution(rationals("10")));
    let of_doubles = RationalLcp::from_doubles(&problem).decide(TIME).unwrap();
    assert_eq!(of_doubles, Proof::Solution(rationals("36028797018963968/3602879701896397")));
}

#[test]
fn bounds_of_every_kind_are_certified() {
    let rows = [[3.0, 1.0, 0.0, 0.0], [1.0, 3.0, 0.0, 0.0], [0.0, 0.0, 1.0, 0.0], [0.0; 4]];
    let problem = lcp(rows, [-9.0, 1.0, -5.0, 1.0])
        .with_bounds(&[0.0, -NONE, -NONE, 0.7], &[0.1, NONE, 2.0, 0.7])
        .unwrap();
    assert_eq!(proof_of(&problem), Proof::Solution(rationals("1/10 -11/30 2 7/10")));
    let boxed = lcp([[0.0, 1.0], [-1.0, 0.0]], [-3.0, 0.0]).with_bounds(&[0.0; 2], &[NONE, 2.0]);
    assert_eq!(proof_of(&boxed.unwrap()), Proof::Ray(rationals("1 0")));
}

#[test]
fn singular_and_degenerate_faces_are_certified_from_any_guess() {
    for (seed, &structure) in (0..).zip(Structure::ALL) {
        for class in [Class::Psd, Class::PStar] {
            let mut recipe = Recipe::new(class, structure, 30, seed);
            recipe.also_degenerate = true;
            let problem = recipe.generate().unwrap().problem;
            let mut wrong = solve(&problem, |options| options.max_iterations = 0);
            wrong.x.fill(1.0);
            for proof in [proof_of(&problem), certify(&problem, &mut wrong)] {
                assert_eq!(matches!(proof, Proof::Ray(_)), structure == Structure::Infeasible);
            }
            assert!(wrong.cause.is_none(), "{recipe:?}");
        }
    }
}

#[test]
fn rows_that_are_dependent_only_up_to_rounding_are_repaired() {
    let b = DMatrix::from_fn(4, 12, |i, j| ((7 * i + j * j) as f64).sin());
    let m = b.transpose() * b + DMatrix::identity(12, 12) * 1e-15;
    let d = -m.column_sum();
    assert!(matches!(proof_of(&Lcp::new(m, &d).unwrap()), Proof::Solution(_)));
}

#[test]
fn the_proof_wins_over_a_point_that_is_within_the_tolerance() {
    let problem = lcp([[1.0, -1.0], [-1.0, 1.0]], [-1.0, 0.99999999999999]);
    assert_eq!(solve(&problem, |_| {}).status, Status::Infeasible);
    let mut solution = solve(&problem, |options| options.bits = Some(53));
    assert_eq!(solution.status, Status::Inaccurate);
    assert_eq!(certify(&problem, &mut solution), Proof::Ray(rationals("1 1")));
    assert_eq!((solution.status, solution.finished_by), (Status::Infeasible, FinishedBy::Exact));
    assert!(solution.bits > 53, "doubles cannot show so thin a ray");
}

#[test]
fn the_checker_names_the_row_of_a_false_proof() {
    let exact = RationalLcp::from_doubles(&lcp([[1.0, -1.0], [-1.0, 1.0]], [-1.0, 1.0]));
    for (proof, fault) in [
        (Proof::Solution(rationals("0 0")), "row 1"),
        (Proof::Solution(rationals("0 -1")), "row 2"),
        (Proof::Solution(rationals("1")), "1 entries for 2 rows"),
        (Proof::Ray(rationals("-1 -1")), "row 1"),
        (Proof::Ray(rationals("1 0")), "column 1"),
        (Proof::Ray(rationals("1 1")), "not negative"),
        (Proof::Ray(rationals("0 0")), "not negative"),
        (Proof::NoSolution, "is a solution"),
    ] {
        let found = exact.check(&proof, TIME).unwrap_err();
        assert!(found.contains(fault), "{proof:?}: {found}");
    }
    assert_eq!(proof_of(&unsolvable()), Proof::NoSolution);
}

#[test]
fn a_search_that_is_stopped_says_why_and_leaves_the_answer() {
    let problem = lcp([[2.0]], [-1.0]);
    let (exact, options) = (RationalLcp::from_doubles(&problem), Options::default());
    let mut solution = solve(&problem, |_| {});
    let mut attempt = |exact, time| p0lcp::certify(exact, &mut solution, &options, time);
    assert_eq!(attempt(&exact, Duration::ZERO), Err(GaveUp::TimeLimit));
    let other = RationalLcp::from_doubles(&unsolvable());
    assert_eq!(attempt(&other, TIME), Err(GaveUp::Mismatch));
    options.cancel.cancel();
    assert_eq!(attempt(&exact, TIME), Err(GaveUp::Cancelled));
    assert_eq!((solution.status, solution.x[0]), (Status::Solved, 0.5));
}

use p0lcp::nalgebra::DMatrix;
use p0lcp::{Cause, FinishedBy, Lcp, Method, Status};

use crate::{lcp, solve, unsolvable};

#[test]
fn a_small_feasible_problem_with_no_solution_is_decided() {
    let solution = solve(&unsolvable(), |_| {});
    assert_eq!((solution.status, solution.finished_by), (Status::NoSolution, FinishedBy::Exact));
    assert_eq!(solution.cause, None);
}

/// The identity, with a cycle on rows 3, 17 and 40 whose minor alone is negative, and no solution.
fn hidden_cycle() -> Lcp {
    let mut m = DMatrix::identity(50, 50);
    (m[(3, 17)], m[(17, 40)], m[(40, 3)]) = (-2.0, -2.0, -2.0);
    Lcp::new(m, &[-1.0; 50]).unwrap()
}

#[test]
fn a_failure_outside_p0_names_the_minor() {
    let solution = solve(&hidden_cycle(), |options| options.method = Method::Paper);
    let cause = solution.cause.unwrap();
    assert!(matches!(&cause, Cause::NotP0 { minor, .. } if *minor == [3, 17, 40]), "{cause:?}");
    assert!(cause.to_string().contains("[4, 18, 41]"));
}

#[test]
fn iterates_that_run_away_are_named() {
    let solution = solve(&lcp([[0.0]], [-1.0]), |options| options.method = Method::Paper);
    assert_eq!(solution.cause, Some(Cause::Diverging));
}

#[test]
fn a_limit_that_the_caller_chose_is_kept_and_named() {
    let solution = solve(&unsolvable(), |options| options.max_iterations = 1);
    assert_eq!((solution.status, solution.cause), (Status::Limit, Some(Cause::IterationLimit)));
    let solution = solve(&unsolvable(), |options| options.cancel.cancel());
    assert_eq!((solution.status, solution.cause), (Status::Limit, Some(Cause::Cancelled)));
}

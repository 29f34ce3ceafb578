//! Limits, cancellation and the observer.

use std::ops::ControlFlow;
use std::time::Duration;

use p0lcp::{Cause, Method, Options, Solution, Solver, Status};

use crate::support::membrane;

fn solver(method: Method, change: impl Fn(&mut Options)) -> Solver {
    let mut options = Options::default();
    options.method = method;
    change(&mut options);
    Solver::new(membrane(40, |_, _| 0.0), options).unwrap()
}

#[track_caller]
fn assert_stopped(solution: &Solution, cause: Cause) {
    assert_eq!((solution.status, solution.cause.clone()), (Status::Limit, Some(cause)));
    assert!(solution.x.iter().all(|x| x.is_finite() && *x >= 0.0) && solution.residual > 1e-8);
}

#[test]
fn each_limit_returns_the_best_point() {
    for method in [Method::Fast, Method::Paper] {
        let solution = solver(method, |options| options.max_iterations = 2).solve().unwrap();
        assert_stopped(&solution, Cause::IterationLimit);
        assert_eq!(solution.iterations, 2);

        let mut late = solver(method, |options| options.time_limit = Some(Duration::ZERO));
        assert_stopped(&late.solve().unwrap(), Cause::TimeLimit);
    }
}

#[test]
fn a_solver_on_another_thread_is_cancelled_and_then_goes_on() {
    let mut solver = solver(Method::Fast, |_| {});
    let cancel = solver.options().cancel.clone();
    cancel.cancel();
    let (mut solver, solution) = std::thread::spawn(|| {
        let solution = solver.solve().unwrap();
        (solver, solution)
    })
    .join()
    .unwrap();
    assert_stopped(&solution, Cause::Cancelled);
    cancel.reset();
    assert_eq!(solver.solve_from(&solution.x).unwrap().status, Status::Solved);
}

#[test]
fn the_observer_sees_the_callers_units_and_may_stop_the_run() {
    for method in [Method::Fast, Method::Paper] {
        let mut solver = solver(method, |_| {});
        let (problem, mut seen) = (solver.problem().clone(), 0);
        let solution = solver.solve_observed(None, &mut |iterate| {
            if method == Method::Fast {
                let y = problem.y(iterate.x).unwrap();
                assert!(y.iter().zip(iterate.y).all(|(a, b)| (a - b).abs() < 1e-9));
            }
            seen += 1;
            if seen < 2 { ControlFlow::Continue(()) } else { ControlFlow::Break(()) }
        });
        assert_stopped(&solution.unwrap(), Cause::Cancelled);
        assert_eq!(seen, 2);
    }
}

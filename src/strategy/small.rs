//! The stage `lemke` for a few variables, ahead of all that the other stages need set up, which would
//! take longer than it does. Whatever it leaves in doubt goes through the stages from their beginning.

use std::time::Instant;

use super::linear::PIVOT_STAGE;
use super::routing::{self, Facts};
use crate::accept::judge_point;
use crate::face::confirm_small;
use crate::linalg::System;
use crate::linalg::kernels::vectorized;
use crate::methods::lemke::{self, OnTableau, PivotLimit, Tableau};
use crate::problem::Lcp;
use crate::run::{FinishedBy, Method, Options, Solution, StageOutcome, StageReport};

/// The solution of a solve without a start or an observer, if it is found this way.
pub(crate) fn solve_small(problem: &Lcp, options: &Options) -> Option<Solution> {
    let is_plain = problem.n() <= lemke::LARGEST_TABLEAU
        && options.method == Method::Fast
        && options.extra_bits().is_none()
        && options.select.is_none()
        && !options.all
        && options.max_iterations > 0
        && !options.cancel.is_flagged();
    is_plain.then_some(())?;
    let (clock, tolerance) = (Instant::now(), options.tolerance);
    (!routing::may_end_at_origin(problem, tolerance)).then_some(())?;
    let limit = Facts::of(System::of(problem)).first_pivots()?;
    let mut solution = lemke::on_tableau(problem.n(), Attempt { problem, tolerance, limit })?;
    let time = clock.elapsed();
    options.time_limit.is_none_or(|limit| time < limit).then_some(())?;
    let (name, seconds, outcome) = (PIVOT_STAGE, time.as_secs_f64(), StageOutcome::Finished);
    (solution.iterations, solution.seconds) = (1, seconds);
    solution.stages =
        vec![StageReport { name, iterations: 1, factorizations: 0, seconds, outcome }];
    Some(solution)
}

struct Attempt<'a> {
    problem: &'a Lcp,
    tolerance: f64,
    limit: PivotLimit,
}

impl OnTableau for Attempt<'_> {
    type Output = Option<Solution>;

    fn run<const N: usize, const WIDTH: usize>(
        self,
        tableau: &mut Tableau<N, WIDTH>,
    ) -> Option<Solution> {
        let (Self { problem, tolerance, limit }, mut room) = (self, None);
        let columns = System::of(problem).columns().padded(&mut room);
        tableau.load(columns, problem.d());
        lemke::reaches_solution(tableau, problem.d(), limit).then_some(())?;
        let (rows, error) = vectorized(
            N * N,
            #[inline(always)]
            || {
                confirm_small(
                    (problem, columns),
                    tolerance,
                    &tableau.x(),
                    #[inline(always)]
                    |change| tableau.cause(change),
                )
            },
        )?;
        let point = judge_point(problem, tolerance, rows, error);
        let claim = point.is_solution().then(|| point.into_claim())?.ok()?;
        let mut solution = Solution::at(Vec::new(), Vec::new(), 0.0, FinishedBy::Pivoting);
        claim.impose(&mut solution, FinishedBy::Pivoting);
        Some(solution)
    }
}

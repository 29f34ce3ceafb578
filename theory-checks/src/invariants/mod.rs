//! Six properties of real runs of the solver. The first three cover the fast method too.

mod beyond;
mod complementary;
mod fast;
mod least_norm;
mod membership;
mod monotone;
pub(crate) mod newton;
pub(crate) mod nonsingular;

use crate::prelude::*;
use crate::verdict::{Finding, Standard};

pub(crate) const ALL: &[&[Row]] = &[
    membership::ROWS,
    monotone::ROWS,
    nonsingular::ROWS,
    newton::ROWS,
    least_norm::ROWS,
    complementary::ROWS,
    beyond::ROWS,
];

/// The first three invariants on one case, for both methods. They ask only that M be P0.
pub fn examine(case: &Case) -> Vec<(&'static Row, Finding)> {
    let case = case.clone().remembering();
    ALL[..3]
        .iter()
        .copied()
        .flatten()
        .filter(|row| row.out_of_scope(&case).is_none())
        .map(|row| (row, row.examine(&case, Standard::Drawn)))
        .collect()
}

/// `Ok` only if each of [`examine`] holds.
pub fn hold_on(case: &Case) -> Result<(), String> {
    let named = |(row, finding): (&Row, Finding)| {
        finding.into_result().map_err(|why| format!("{} {why}", row.statement))
    };
    examine(case).into_iter().try_for_each(named)
}

/// The public solver's Algorithm 2.1, for as long as doubles can resolve the neighbourhood, and
/// whether it stopped short of that without a solution.
fn opening_with_end(case: &Case) -> Result<(Vec<Visit>, bool), Halt> {
    let goal = opening(1e-5, case.gauge.opening);
    let mut visits = solve(case, &goal)?;
    let stopped_short = !goal(&visits) && last(&visits).step != Step::Final;
    // The point that passes the stop test has no θ of its own.
    visits.retain(|visit| visit.step != Step::Final);
    Ok((visits, stopped_short))
}

pub(crate) fn opening_in_doubles(case: &Case) -> Result<Vec<Visit>, Halt> {
    Ok(opening_with_end(case)?.0)
}

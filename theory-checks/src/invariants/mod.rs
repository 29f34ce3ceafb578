//! Six properties of real runs of the solver. The first three cover the fast method too.

mod complementary;
mod fast;
mod least_norm;
pub(crate) mod membership;
pub(crate) mod monotone;
pub(crate) mod newton;
mod nonsingular;

use crate::case::Case;
use crate::row::{Row, all_hold};
use crate::watch::{Visit, opening, solve};

pub(crate) const ALL: &[&[Row]] = &[
    membership::ROWS,
    monotone::ROWS,
    nonsingular::ROWS,
    newton::ROWS,
    least_norm::ROWS,
    complementary::ROWS,
];

/// Checks the first three invariants on one case, for both methods. They ask only that M be P0, that
/// its entries be of moderate size, and that n ≥ 1.
pub fn hold_on(case: &Case) -> Result<(), String> {
    let visits = opening_in_doubles(case)?;
    all_hold(&membership::readings(case, &visits))?;
    all_hold(&monotone::strictly(&visits))?;
    all_hold(&nonsingular::readings(case, &visits))?;
    for (scaled, visits) in fast::paths(case)? {
        all_hold(&membership::readings(&scaled, &visits))?;
        all_hold(&monotone::weakly(&visits))?;
        all_hold(&nonsingular::readings(&scaled, &visits))?;
    }
    Ok(())
}

/// The public solver's Algorithm 2.1, for as long as doubles can resolve the neighbourhood.
fn opening_in_doubles(case: &Case) -> Result<Vec<Visit>, String> {
    let mut visits = solve(case, opening(1e-5, 30))?;
    // The point that passes the stop test has no θ of its own.
    visits.retain(|visit| visit.step != p0lcp::Step::Final);
    Ok(visits)
}

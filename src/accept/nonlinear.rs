//! Decides whether a point solves a nonlinear problem: by its residual, by its rows, and by what further
//! Newton steps make of it.

use super::assessment::{Assessment, Grade};
use super::claim::Errors;

/// What is known of a point whose rows each vanish nearby, or do not.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum MapEvidence {
    /// They vanish within the rounding of x, or of a point that refinement reaches without moving far.
    AtRounding,
    /// They vanish within the tolerance, and Newton's step is within the accuracy.
    Settled,
    None,
}

/// `x` lies within the bounds, and `y` is f there. `residual` is as documented, and `unscaled` is that
/// of the rows as they are.
pub(crate) fn judge_map_point(
    (x, y): (Vec<f64>, Vec<f64>),
    (residual, unscaled): (f64, f64),
    evidence: MapEvidence,
    tolerance: f64,
) -> Assessment {
    let grade = match evidence {
        _ if residual > tolerance => Grade::Wrong,
        MapEvidence::AtRounding | MapEvidence::Settled => Grade::Converged,
        MapEvidence::None => Grade::SmallResidual,
    };
    let errors = Errors::default();
    Assessment { x, y, residual, error: unscaled, grade, errors, is_accurate: false }
}

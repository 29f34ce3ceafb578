//! Decides whether a point solves an LCP: by its residual, its backward error and its forward error.

use super::assessment::{Assessment, Grade};
use super::claim::Errors;
use crate::face::{ForwardError, Rows, accuracy};
use crate::problem::Lcp;

pub(crate) fn judge_point(
    problem: &Lcp,
    tolerance: f64,
    rows: Rows,
    forward: ForwardError,
) -> Assessment {
    let is_accurate = is_accurate(tolerance, forward);
    let grade = match () {
        () if rows.lacks_digits(problem, tolerance) => Grade::LacksDigits,
        () if rows.residual > tolerance => Grade::Wrong,
        () if rows.backward_error > tolerance => Grade::SmallResidual,
        () if is_accurate => Grade::Converged,
        () => Grade::BackwardStable,
    };
    let error = if grade == Grade::BackwardStable { rows.backward_error } else { rows.residual };
    let errors = errors(tolerance, rows.backward_error, forward);
    Assessment { x: rows.x, y: rows.y, residual: rows.residual, error, grade, errors, is_accurate }
}

pub(super) fn is_accurate(tolerance: f64, forward: ForwardError) -> bool {
    match forward {
        ForwardError::Bounded { bound, .. } => {
            bound.is_none_or(|bound| bound <= accuracy(tolerance))
        }
        ForwardError::OneOfMany => true,
        ForwardError::Unknown => false,
    }
}

pub(super) fn errors(tolerance: f64, backward: f64, forward: ForwardError) -> Errors {
    let (forward, sensitivity) = match forward {
        ForwardError::Bounded { bound, sensitivity } => (bound, Some(sensitivity)),
        ForwardError::OneOfMany | ForwardError::Unknown => (None, None),
    };
    let sensitivity = sensitivity.filter(|&share| share > accuracy(tolerance));
    Errors { backward: Some(backward), forward, sensitivity }
}

//! Decides whether a point solves an LCP: by its residual, its backward error and its forward error.

use super::assessment::{Assessment, Grade};
use super::claim::Errors;
use crate::face::{ForwardError, Instance, Rows};

pub(crate) fn judge_point(instance: Instance<'_>, rows: Rows, forward: ForwardError) -> Assessment {
    let Instance { problem, tolerance, .. } = instance;
    let is_accurate = is_accurate(instance, forward);
    let grade = match () {
        () if rows.lacks_digits(problem, tolerance) => Grade::LacksDigits,
        () if rows.residual > tolerance => Grade::Wrong,
        () if rows.backward_error > tolerance => Grade::SmallResidual,
        () if is_accurate => Grade::Converged,
        () => Grade::BackwardStable,
    };
    let error = if grade == Grade::BackwardStable { rows.backward_error } else { rows.residual };
    let errors = errors(instance, rows.backward_error, forward);
    Assessment { x: rows.x, y: rows.y, residual: rows.residual, error, grade, errors, is_accurate }
}

pub(super) fn is_accurate(instance: Instance<'_>, forward: ForwardError) -> bool {
    match forward {
        ForwardError::Bounded { bound, .. } => {
            bound.is_none_or(|bound| bound <= instance.accuracy())
        }
        ForwardError::OneOfMany => true,
        ForwardError::Unknown => false,
    }
}

pub(super) fn errors(instance: Instance<'_>, backward: f64, forward: ForwardError) -> Errors {
    let (forward, sensitivity) = match forward {
        ForwardError::Bounded { bound, sensitivity } => (bound, Some(sensitivity)),
        ForwardError::OneOfMany | ForwardError::Unknown => (None, None),
    };
    let sensitivity = sensitivity.filter(|&share| share > instance.accuracy());
    Errors { backward: Some(backward), forward, sensitivity }
}

//! What a method talks to. A method proposes points and rays, and never decides that one is an answer.

use super::limits::{Flow, Limits};
use super::observer::Step;
use super::solution::FinishedBy;

/// Overwrites a change in y with roughly the change in x that causes it, among the variables that are
/// off their bounds. Returns false if it cannot.
pub(crate) type Inverse<'a> = dyn FnMut(&mut [f64]) -> bool + 'a;

/// A step as a method reports it.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Progress {
    pub(crate) step: Step,
    pub(crate) theta: f64,
    pub(crate) length: f64,
}

impl Progress {
    pub(crate) fn off_path(step: Step) -> Self {
        Self { step, theta: 0.0, length: 1.0 }
    }
}

pub(crate) trait Monitor {
    fn limits(&self) -> &Limits<'_>;

    /// Takes a candidate with the method's own factors, which make its error cheap to estimate.
    fn offer_factored(&mut self, x: &[f64], by: FinishedBy, inverse: &mut Inverse<'_>) -> Flow;

    /// Takes a candidate, which may lie outside the bounds.
    fn offer(&mut self, x: &[f64], by: FinishedBy) -> Flow {
        self.offer_factored(x, by, &mut |_| false)
    }

    /// Takes a candidate for a proof of infeasibility.
    fn offer_ray(&mut self, _: &[f64]) -> Flow {
        Flow::Continue(())
    }

    /// Whether anyone looks at the x that is shown.
    fn is_watched(&self) -> bool {
        false
    }

    /// Shows an iterate to the caller's observer.
    fn show(&mut self, _: Progress, _: &[f64]) -> Flow {
        Flow::Continue(())
    }

    /// Whether a candidate has met the tolerance, if only just.
    fn has_answer(&self) -> bool {
        false
    }

    /// Counts an iteration, if one may begin.
    fn begin_iteration(&mut self) -> Flow {
        self.limits().begin_iteration()
    }
}

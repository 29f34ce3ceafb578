//! The test of an LCP's points and rays: `face` bounds their errors, and `accept` judges those.

use crate::accept::{Assessment, Claim, Test, judge_point, judge_ray};
use crate::face::{ForwardError, Instance, Rows, confirm, enclose_ray, is_near};
use crate::linalg::products::Columns;
use crate::run::Inverse;

/// A method in doubles is asked for no smaller residual. Refinement does the rest.
pub(super) const REACH_OF_DOUBLES: f64 = 1e-12;

/// What a point is wanted for.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Purpose {
    Answer,
    /// An iterate of Algorithm 2.1, which counts only once it is itself near a solution.
    Iterate,
}

#[derive(Clone, Copy)]
pub(crate) struct LinearTest<'a> {
    pub(crate) instance: Instance<'a>,
    pub(crate) purpose: Purpose,
}

impl Test for LinearTest<'_> {
    fn assess(&self, x: &[f64], inverse: Option<&mut Inverse<'_>>) -> Option<Assessment> {
        let instance @ Instance { problem, tolerance, .. } = self.instance;
        let as_it_is = |rows: Rows| judge_point(problem, tolerance, rows, ForwardError::Unknown);
        let rows = Rows::at(instance, x)?;
        let is_close = rows.residual <= tolerance.max(REACH_OF_DOUBLES);
        let confirmed = match self.purpose {
            Purpose::Iterate if is_close => {
                confirm(instance, rows, None).filter(|(found, error)| {
                    *error != ForwardError::Unknown && is_near(instance, &found.x, x)
                })
            }
            Purpose::Answer
                if is_close || (inverse.is_none() && rows.lacks_digits(problem, tolerance)) =>
            {
                confirm(instance, rows, inverse)
            }
            _ => return Some(as_it_is(rows)),
        };
        match confirmed {
            Some((rows, error)) if error != ForwardError::Unknown => {
                Some(judge_point(problem, tolerance, rows, error))
            }
            // A refinement that has failed may have left x worse than it was.
            unconfirmed => {
                let (before, after) =
                    (as_it_is(Rows::at(instance, x)?), unconfirmed.map(|it| as_it_is(it.0)));
                after.filter(|after| after.is_better_than(&before)).or(Some(before))
            }
        }
    }

    fn measure(&self, x: &[f64]) -> Option<(Vec<f64>, f64)> {
        let problem = self.instance.problem;
        let y = Columns::of(problem.m()).affine(x, problem.d());
        let residual = problem.residual_of(x, &y);
        Some((y, residual))
    }

    fn fails_only_faintly(&self, x: &[f64]) -> bool {
        super::magnify::fails_only_faintly(self.instance, x)
    }

    fn assess_ray(&self, u: &[f64]) -> Option<Claim> {
        judge_ray(self.instance.problem, &enclose_ray(self.instance, u)?)
    }
}

impl<'a> LinearTest<'a> {
    pub(crate) fn of_answers(instance: Instance<'a>) -> Self {
        Self { instance, purpose: Purpose::Answer }
    }
}

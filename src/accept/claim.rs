//! What a test that was passed allows an answer to say.

use crate::run::{Cause, FinishedBy, Solution, SolutionSet, Status, Warning, WarningKind};

#[derive(Clone, Debug)]
pub(crate) struct Claim(pub(super) Evidence);

/// What is known of the errors of a linear problem's x.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Errors {
    pub(super) backward: Option<f64>,
    pub(super) forward: Option<f64>,
    /// How far one rounding of the data moves x, if that is more than the accuracy promised.
    pub(super) sensitivity: Option<f64>,
}

#[derive(Clone, Debug)]
pub(super) enum Evidence {
    /// Above 53 bits, x and y are the roundings of a point with these digits.
    Point {
        x: Vec<f64>,
        y: Vec<f64>,
        residual: f64,
        errors: Errors,
        digits: Option<(u32, Vec<String>)>,
        is_solution: bool,
    },
    /// u is the rounding of an exact ray. Above 53 bits, doubles cannot show that.
    Ray { u: Vec<f64>, bits: u32 },
    #[cfg(feature = "exact")]
    Enumeration,
    /// The ray of a program's conditions, beside the feasible point that the answer holds already.
    Direction(Vec<f64>),
    /// The solution that the answer holds, with less claimed of it.
    Qualified(Status, Option<Cause>),
}

impl Claim {
    /// That of a solution which may not be the one that was asked for.
    pub(crate) const UNSELECTED: Self =
        Self(Evidence::Qualified(Status::Inaccurate, Some(Cause::Selection)));

    /// The point that is claimed to be a solution, if any is.
    #[cfg(feature = "exact")]
    pub(crate) fn solution(&self) -> Option<&[f64]> {
        match &self.0 {
            Evidence::Point { x, is_solution: true, .. } => Some(x),
            _ => None,
        }
    }

    #[cfg(feature = "exact")]
    pub(crate) fn ray(&self) -> Option<&[f64]> {
        match &self.0 {
            Evidence::Ray { u, .. } => Some(u),
            _ => None,
        }
    }

    /// Sets the status and its evidence, and drops what belonged to the earlier status.
    pub(crate) fn impose(self, solution: &mut Solution, by: FinishedBy) {
        solution.finished_by = by;
        solution.status = match self.0 {
            Evidence::Point { x, y, residual, errors, digits, is_solution } => {
                solution.withdraw();
                (solution.x, solution.y, solution.residual) = (x.into(), y.into(), residual);
                (solution.backward_error, solution.error_bound) = (errors.backward, errors.forward);
                solution.warnings.extend(errors.sensitivity.map(sensitive));
                if let Some((bits, digits)) = digits {
                    (solution.bits, solution.digits) = (bits, Some(digits));
                }
                solution.cause = (!is_solution).then_some(Cause::Unconfirmed);
                if is_solution { Status::Solved } else { Status::Inaccurate }
            }
            Evidence::Ray { u, bits } => {
                solution.withdraw();
                (solution.ray, solution.bits, solution.selected) = (Some(u.into()), bits, None);
                Status::Infeasible
            }
            #[cfg(feature = "exact")]
            Evidence::Enumeration => {
                solution.withdraw();
                solution.selected = None;
                Status::NoSolution
            }
            Evidence::Direction(u) => {
                solution.ray = (!u.is_empty()).then(|| u.into());
                (solution.backward_error, solution.error_bound) = (None, None);
                Status::Unbounded
            }
            Evidence::Qualified(status, cause) => {
                solution.cause = cause;
                status
            }
        };
        match (&mut solution.solution_set, solution.status) {
            (Some(set), Status::Solved) => set.doubt_emptiness(),
            (Some(set), Status::Infeasible | Status::NoSolution) => *set = SolutionSet::empty(),
            _ => {}
        }
    }
}

fn sensitive(share: f64) -> Warning {
    let distance = if share < 1.0 {
        format!("about {share:.0e} of its size")
    } else {
        "more than its size".into()
    };
    let message = format!(
        "one rounding of the data moves x by {distance}, so x is only as good as they are exact"
    );
    Warning::new(WarningKind::IllConditioned, message)
}

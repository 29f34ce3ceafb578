//! A point that has been tested.

use super::claim::{Claim, Errors, Evidence};
use crate::run::Inverse;

/// From best to worst.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Grade {
    /// A solution.
    Converged,
    /// Its residual and its backward error are small, and its forward error is not known to be.
    BackwardStable,
    /// Only its residual is small.
    SmallResidual,
    /// Its residual is large, but by no more than rounding x to doubles explains.
    LacksDigits,
    Wrong,
}

/// A point within the bounds, tested.
#[derive(Clone, Debug)]
pub(crate) struct Assessment {
    pub(crate) x: Vec<f64>,
    pub(crate) y: Vec<f64>,
    pub(crate) residual: f64,
    /// Ranks points of one grade.
    pub(crate) error: f64,
    pub(super) grade: Grade,
    pub(super) errors: Errors,
    pub(super) is_accurate: bool,
}

impl Assessment {
    pub(crate) fn grade(&self) -> Grade {
        self.grade
    }

    pub(crate) fn is_solution(&self) -> bool {
        self.grade == Grade::Converged
    }

    /// Whether its forward error is known to be small, whatever its residual.
    pub(crate) fn is_accurate(&self) -> bool {
        self.is_accurate
    }

    pub(crate) fn is_better_than(&self, other: &Self) -> bool {
        (self.grade, self.error) < (other.grade, other.error)
    }

    /// The claim that this point is a solution, or that its residual is small, or else the point itself.
    pub(crate) fn into_claim(self) -> Result<Claim, Self> {
        if self.grade > Grade::SmallResidual {
            return Err(self);
        }
        let is_solution = self.is_solution();
        let Self { x, y, residual, errors, .. } = self;
        Ok(Claim(Evidence::Point { x, y, residual, errors, digits: None, is_solution }))
    }
}

/// The test of a linear or of a nonlinear problem.
pub(crate) trait Test {
    /// Tests the point within the bounds nearest to `x`, unless x or y is not finite there. It may
    /// refine that point by `inverse`, and without one by factors of its own.
    fn assess(&self, x: &[f64], inverse: Option<&mut Inverse<'_>>) -> Option<Assessment>;

    /// y and the residual at `x` itself.
    fn measure(&self, x: &[f64]) -> Option<(Vec<f64>, f64)>;

    /// Whether all that is wrong at `x` lies in rows whose constants are too faint for a method to see.
    fn fails_only_faintly(&self, _: &[f64]) -> bool {
        false
    }

    /// The claim that the problem is infeasible, if `u` shows it.
    fn assess_ray(&self, _: &[f64]) -> Option<Claim> {
        None
    }
}

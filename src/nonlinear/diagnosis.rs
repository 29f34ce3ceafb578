//! Faults in the caller's functions that explain a solve which has failed.

use std::ops::Range;

use super::ncp::Ncp;
use crate::error::{Error, Result};
use crate::face::random_factor;
use crate::linalg::products::Columns;
use crate::presolve::sizes;
use crate::problem::Matrix;
use crate::run::{Cause, Solution, Status, Warning, WarningKind};

/// The test stands this share of x away from it, and so off the kink at which a run may have stalled.
const OFFSET: f64 = 1e-2;

/// Differences over these shares of x must agree with each other far better than with the Jacobian.
const STEPS: [f64; 2] = [1e-5, 1e-6];
const AGREEMENT: f64 = 100.0;

/// A smaller error, as a share of its row's slopes, does not stop Newton's method.
const HARMLESS: f64 = 1e-4;

impl Ncp<'_> {
    /// The `outcome` of a run from `start`, with the entry of f or of the Jacobian that is to blame.
    pub(super) fn diagnose(
        &self,
        outcome: Result<Solution>,
        start: Option<&[f64]>,
    ) -> Result<Solution> {
        let start = || self.bounds.project(start.unwrap_or(&vec![1.0; self.n()]));
        match outcome {
            Err(Error::Value { place, mut value, allowed }) if place == "f" => {
                let f = (self.f)(&start()).unwrap_or_default();
                let mut faults = f.iter().enumerate().filter(|(_, f)| !f.is_finite());
                if let Some((i, f)) = faults.next() {
                    let more = faults.count();
                    let more = if more == 0 {
                        String::new()
                    } else {
                        format!(", and {more} more are not finite")
                    };
                    value += &format!(" (at the start, f[{}] is {f}{more})", i + 1);
                }
                Err(Error::Value { place, value, allowed })
            }
            Ok(mut solution) if self.may_blame_jacobian(&solution) => {
                let fault =
                    self.wrong_entry(solution.x.as_slice()).or_else(|| self.wrong_entry(&start()));
                match (fault, solution.status) {
                    (None, _) => {}
                    (fault, Status::Stalled) => solution.cause = fault,
                    (Some(fault), _) => {
                        solution
                            .warnings
                            .push(Warning::new(WarningKind::Jacobian, fault.to_string()));
                    }
                }
                Ok(solution)
            }
            outcome => outcome,
        }
    }

    fn may_blame_jacobian(&self, solution: &Solution) -> bool {
        let has_time =
            solution.status != Status::Limit || solution.cause == Some(Cause::IterationLimit);
        let is_given = self.jacobian.is_some() || self.pattern.is_some();
        solution.cause.is_some() && has_time && is_given && !self.is_jacobian_exact
    }

    /// One direction shows a wrong row, and halving it finds the column: some 4 log₂ n values of f.
    fn wrong_entry(&self, near: &[f64]) -> Option<Cause> {
        let (n, sizes) = (self.n(), sizes(near));
        let (mut x, mut direction) = (near.to_vec(), vec![0.0; n]);
        for j in 0..n {
            let (lower, upper) = (self.bounds.lower[j], self.bounds.upper[j]);
            let inward = if upper - near[j] < near[j] - lower { -1.0 } else { 1.0 };
            let size = sizes[j].min(upper - lower);
            x[j] += inward * OFFSET * size * random_factor(0, j, n).abs();
            direction[j] = size * random_factor(1, j, n);
        }
        let test = Test { problem: self, jacobian: self.jacobian_at(&x).ok()??, x, direction };
        let errors = test.errors(0..n)?;
        let row = (0..n).max_by(|&a, &b| errors[a].share.total_cmp(&errors[b].share))?;
        let (mut columns, mut error) = (0..n, errors[row]);
        while columns.len() > 1 && error.share > HARMLESS {
            let middle = columns.start.midpoint(columns.end);
            let [left, right] = [columns.start..middle, middle..columns.end];
            let (of_left, of_right) =
                (test.errors(left.clone())?[row], test.errors(right.clone())?[row]);
            (columns, error) =
                if of_left.share >= of_right.share { (left, of_left) } else { (right, of_right) };
        }
        let (column, unit) = (columns.start, test.direction[columns.start]);
        let (given, estimate) = (0.0 + error.given / unit, 0.0 + error.estimate / unit);
        (error.share > HARMLESS).then_some(Cause::Jacobian { row, column, given, estimate })
    }
}

struct Test<'p, 'a> {
    problem: &'p Ncp<'a>,
    x: Vec<f64>,
    jacobian: Matrix,
    direction: Vec<f64>,
}

/// The slope of a row, by the Jacobian and by differences.
#[derive(Clone, Copy)]
struct Slope {
    given: f64,
    estimate: f64,
    /// Their difference, as a share of the terms. It is 0 if the differences cannot be trusted.
    share: f64,
}

impl Test<'_, '_> {
    /// The slope of each row along the part of the direction in these `columns`.
    fn errors(&self, columns: Range<usize>) -> Option<Vec<Slope>> {
        let n = self.x.len();
        let mut part = vec![0.0; n];
        part[columns.clone()].copy_from_slice(&self.direction[columns]);
        let f = |t: f64| {
            let moved: Vec<f64> = self.x.iter().zip(&part).map(|(x, part)| x + t * part).collect();
            self.problem.y(&moved).ok()
        };
        let [coarse, fine] = STEPS.map(|step| Some((f(step)?, f(-step)?, 2.0 * step)));
        let (coarse, fine) = (coarse?, fine?);
        let jacobian = Columns::of(&self.jacobian);
        let given = jacobian.affine(&part, &vec![0.0; n]);
        let terms = jacobian.affine_with_sizes(&self.direction, &vec![0.0; n]).1;
        let slope = |i: usize| {
            let [estimate, other] =
                [&coarse, &fine].map(|(forth, back, width)| (forth[i] - back[i]) / width);
            let rounding = f64::EPSILON * (coarse.0[i].abs() + terms[i]) / fine.2;
            let error = (given[i] - estimate).abs();
            let is_sure = error > AGREEMENT * ((estimate - other).abs() + rounding);
            let share = if is_sure { error / (terms[i] + estimate.abs()) } else { 0.0 };
            Slope { given: given[i], estimate, share }
        };
        Some((0..n).map(slope).collect())
    }
}

//! Whether y and the residual are those of x.

use super::{Checked, Checker, same_count};
use crate::Options;
use crate::exact::check;
use crate::exact::convert::nearest;
use crate::face::{DATA_ROUNDING, backward_error};
use crate::number::max_abs;
use crate::problem::Lcp;
use crate::program::Part;

/// The roundings of a sum besides those of its additions, enough for numbers cut to 15 digits.
const OTHER_ROUNDINGS: f64 = 64.0;

/// The size of the terms of a sum, and how many there are.
#[derive(Clone, Copy, Default)]
pub(super) struct Terms {
    pub size: f64,
    count: usize,
}

impl Terms {
    pub fn add(&mut self, term: f64) {
        self.size += term.abs();
        self.count += usize::from(term != 0.0);
    }

    /// The most by which doubles can miss the sum, in any order of addition.
    pub fn rounding(self) -> f64 {
        let factor = (self.count as f64 + OTHER_ROUNDINGS) * f64::EPSILON;
        factor * self.size.min(f64::MAX) + f64::MIN_POSITIVE
    }
}

/// Mx + d, and for each row the error of a sum that was honestly computed.
pub(super) struct Slack {
    pub y: Vec<f64>,
    pub allowed: Vec<f64>,
}

impl Checker<'_> {
    /// What follows from x is held to this, however loosely x is said to solve the problem.
    pub(super) fn strict_tolerance(&self) -> f64 {
        self.tolerance.min(Options::default().tolerance)
    }

    /// y, the residual, and what a program makes of x.
    pub(super) fn check_consequences(&mut self, x: Option<&[f64]>) -> Checked {
        let fields = &self.claim.fields;
        let Some(x) = x else {
            let has_any = fields.y.is_some() || fields.residual.is_some();
            let has_any = has_any || fields.variables.is_some() || fields.constraints.is_some();
            return if has_any {
                Err("the answer has no x, but fields that follow from one".into())
            } else {
                Ok(())
            };
        };
        self.checked.extend(fields.x.as_ref().map(|_| "x"));
        let due = slack(self.lcp, x, self.strict_tolerance());
        if let Some(y) = &fields.y {
            same_count("y", y.len(), x.len())?;
            if let Some(i) = (0..x.len()).find(|&i| !agree(y[i], due.y[i], due.allowed[i])) {
                return Err(format!("row {}: y = {:?}, but Mx + d = {:?}", i + 1, y[i], due.y[i]));
            }
            self.checked.push("y");
        }
        if let Some(saved) = fields.residual {
            self.check_residual(saved, x)?;
            self.checked.push("residual");
        }
        if let Some(saved) = fields.backward_error {
            check_backward_error(self.lcp, saved, x)?;
            self.checked.push("backward_error");
        }
        self.check_program(x, &due)
    }

    fn check_residual(&self, saved: f64, x: &[f64]) -> Checked {
        let is_solved = self.claim.claims_solution();
        if is_solved && saved > self.claim.fields.tolerance.unwrap_or(self.tolerance) {
            return Err(format!("the residual {saved:e} is above the answer's own tolerance"));
        }
        let (due, allowed) = match &self.claim.digits {
            Some(digits) if is_solved => {
                let exact = self.exact(Part::Whole)?;
                let y = check::slack(&exact.0, digits);
                let errors = (0..x.len()).map(|i| check::violation(&exact.0, i, &digits[i], &y[i]));
                let due = nearest(&(errors.max().unwrap_or_default() / exact.residual_scale()));
                (due, OTHER_ROUNDINGS * f64::EPSILON * due)
            }
            _ => {
                let Slack { y, allowed } = slack(self.lcp, x, 0.0);
                let due = self.lcp.residual_of(x, &y);
                (
                    due,
                    max_abs(allowed) / self.lcp.residual_scale()
                        + OTHER_ROUNDINGS * f64::EPSILON * due,
                )
            }
        };
        match saved >= 0.0 && agree(saved, due, allowed) {
            true => Ok(()),
            false => Err(format!("the residual is {saved:e}, but x gives {due:e}")),
        }
    }
}

/// It is stated with the rounding of its sums added, and a saved x may have been rounded since.
fn check_backward_error(lcp: &Lcp, saved: f64, x: &[f64]) -> Checked {
    let due = backward_error(lcp, x);
    let of_sums = 2.0 * (x.len() + 1) as f64 * f64::EPSILON;
    match saved >= 0.0 && (-DATA_ROUNDING..=DATA_ROUNDING + of_sums).contains(&(saved - due)) {
        true => Ok(()),
        false => Err(format!("the backward error is {saved:e}, but x gives {due:e}")),
    }
}

/// A saved y may also be off by `tolerance` on its own row's scale, as when it was set to 0.
pub(super) fn slack(lcp: &Lcp, x: &[f64], tolerance: f64) -> Slack {
    let mut terms = vec![Terms::default(); x.len()];
    terms.iter_mut().zip(lcp.d()).for_each(|(terms, &d)| terms.add(d));
    lcp.m().for_each_nonzero(|i, j, value| terms[i].add(value * x[j]));
    let allowed =
        |(terms, d): (&Terms, &f64)| terms.rounding() + tolerance * terms.size.min(1.0 + d.abs());
    Slack { y: lcp.slack(x), allowed: terms.iter().zip(lcp.d()).map(allowed).collect() }
}

/// False if `due` has overflowed.
pub(super) fn agree(saved: f64, due: f64, allowed: f64) -> bool {
    due.is_finite() && (saved - due).abs() <= allowed
}

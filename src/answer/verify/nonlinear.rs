//! The answer to a nonlinear model, which rests on its enclosure.

use super::slack::agree;
use super::{Checked, Evidence, same_count};
use crate::Options;
use crate::algebraic::AlgebraicModel;
use crate::answer::Claim;
use crate::budget::Budget;
use crate::exact::Enclosure;
use crate::exact::convert::nearest;
use crate::model::Model;
use crate::number::max_abs;
use crate::path::Function;

/// The widest side of a box that vouches for an x in it, as a share of x's largest entry.
const ACCURACY: f64 = 1e-6;
/// How far a saved y may be from f(x), in roundings of its terms.
const ROUNDINGS: f64 = 64.0;

pub(super) struct NonlinearChecker<'a> {
    pub model: &'a Model,
    pub algebraic: &'a AlgebraicModel,
    pub claim: &'a Claim,
    pub tolerance: f64,
    pub checked: Vec<&'static str>,
}

impl NonlinearChecker<'_> {
    pub fn check(&mut self, enclosure: &Enclosure, budget: &Budget) -> Checked<Evidence> {
        let Self { model, algebraic, claim, .. } = *self;
        claim.check_status_is_possible(model)?;
        let test = algebraic.check(enclosure, budget).map_err(|it| format!("certificate: {it}"))?;
        self.checked.extend(["status", "certificate"]);
        claim.check_fields_fit_status(model)?;
        self.checked.extend(claim.check_names(model)?);
        let fields = &claim.fields;
        match &fields.x {
            Some(x) => self.check_point(enclosure, x)?,
            None if fields.y.is_none() && fields.residual.is_none() => {}
            None => return Err("the answer has no x, but fields that follow from one".into()),
        }
        if fields.selected.is_some() || fields.backward_error.is_some() || fields.convex.is_some() {
            return Err("the answer is that of a linear problem, but the model is nonlinear".into());
        }
        Ok(Evidence::enclosed(test))
    }

    fn check_point(&mut self, enclosure: &Enclosure, x: &[f64]) -> Checked {
        same_count("x", x.len(), self.model.n())?;
        let rows = self.algebraic.rows().map_err(|it| it.to_string())?;
        if !enclosure.contains(x) || rows.bounds.project(x) != x {
            return Err("x is outside the box, or outside its bounds".into());
        }
        let widest = ACCURACY * max_abs(x.iter().copied()).max(self.tolerance);
        let mut sides = enclosure.lower.iter().zip(&enclosure.upper);
        if let Some(i) = sides.position(|(lower, upper)| nearest(&(upper.clone() - lower)) > widest)
        {
            return Err(format!("row {}: the box is too wide to vouch for x", i + 1));
        }
        let problem = self.algebraic.to_ncp().map_err(|it| it.to_string())?;
        let (y, residual) = (problem.y(x), problem.residual(x));
        let (y, residual) = y.and_then(|y| Ok((y, residual?))).map_err(|it| it.to_string())?;
        // Digits meet a tolerance below the reach of doubles, and x is only their rounding.
        let of_doubles = self.claim.digits.as_ref().map_or(0.0, |_| Options::default().tolerance);
        if residual > self.tolerance.max(of_doubles) {
            return Err(format!("x has the residual {residual:e}, which is above the tolerance"));
        }
        self.checked.push("x");
        let sizes = rows.magnitudes(x).unwrap_or_else(|| vec![0.0; x.len()]);
        let allowed = |i: usize| ROUNDINGS * f64::EPSILON * (sizes[i] + y[i].abs());
        if let Some(saved) = &self.claim.fields.y {
            same_count("y", saved.len(), x.len())?;
            if let Some(i) = (0..x.len()).find(|&i| !agree(saved[i], y[i], allowed(i))) {
                return Err(format!("row {}: y = {:?}, but f(x) = {:?}", i + 1, saved[i], y[i]));
            }
            self.checked.push("y");
        }
        if let Some(saved) = self.claim.fields.residual {
            let allowed = max_abs((0..x.len()).map(allowed)).min(Options::default().tolerance);
            if !(saved >= 0.0 && agree(saved, residual, allowed)) {
                return Err(format!("the residual is {saved:e}, but x gives {residual:e}"));
            }
            self.checked.push("residual");
        }
        Ok(())
    }
}

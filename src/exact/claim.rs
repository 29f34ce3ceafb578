//! What a saved answer claims, put to the checker.

#![allow(missing_docs, reason = "the fields are those of a saved answer")]

use std::time::Duration;

use rug::Rational;

use super::budget::Budget;
use super::check::{self, Place, Verdict};
use super::convert::{binary, nearest};
use super::search::{Guess, prove};
use super::{Proof, RationalLcp};

/// The margin of a ray in doubles, relative to the terms of each sum.
pub(crate) const RAY_MARGIN: f64 = 1e-13;

/// A saved y may differ from Mx + d by this fraction of its terms, on top of the tolerance.
const Y_ROUNDING: f64 = 1e-12;

/// The parts of a saved answer that can be checked.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Claim {
    pub status: String,
    pub tolerance: f64,
    /// Whether the answer took more bits than doubles have.
    pub is_precise: bool,
    pub x: Option<Vec<f64>>,
    pub y: Option<Vec<f64>>,
    pub digits: Option<Vec<Rational>>,
    pub ray: Option<Vec<f64>>,
    pub certificate: Option<Proof>,
    /// With the ray of an unbounded program, an exactly feasible point.
    pub feasible: Option<Vec<Rational>>,
    pub objective: Option<f64>,
}

/// How strongly a claim holds.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Checked {
    Exactly,
    ToTolerance,
    ByEnumeration,
}

impl Claim {
    /// Checks every part that is there. A search takes at most `time`.
    ///
    /// An `unbounded` program needs `feasibility`, its problem with no objective.
    pub fn check(
        &self,
        problem: &RationalLcp,
        feasibility: Option<&RationalLcp>,
        time: Duration,
    ) -> Result<Checked, String> {
        match (self.status.as_str(), &self.certificate) {
            ("solved", None | Some(Proof::Solution(_)))
            | ("infeasible" | "unbounded", None | Some(Proof::Ray(_)))
            | ("no-solution", None) => {}
            ("stalled" | "limit", _) => {
                return Err(format!("the status `{}` claims nothing", self.status));
            }
            _ => return Err(format!("the status `{}` contradicts the certificate", self.status)),
        }
        let mut checked = Checked::ToTolerance;
        if let Some(proof) = &self.certificate {
            problem.check(proof, time).map_err(|fault| format!("certificate: {fault}"))?;
            checked = Checked::Exactly;
        }
        match self.status.as_str() {
            "solved" if self.x.is_none() && self.certificate.is_some() => {}
            "solved" => self.check_point(problem).and_then(|()| self.check_y(problem))?,
            "infeasible" => {
                self.check_ray(problem, time)?;
                // For a program, only a ray that owes nothing to the objective shows that.
                if let Some(constraints) = feasibility {
                    self.check_ray(constraints, time)?;
                    self.certificate.iter().try_for_each(|proof| constraints.check(proof, time))?;
                }
            }
            "unbounded" => {
                let constraints = feasibility.ok_or("only a program can be unbounded")?;
                match (&self.ray, &self.certificate) {
                    (None, None) => problem.check(&Proof::NoSolution, time)?,
                    _ => self.check_ray(problem, time)?,
                }
                self.check_point(constraints)?;
                match &self.feasible {
                    Some(x) => check::solution(&constraints.0, x, &Rational::new())
                        .map_err(|fault| format!("certificate: feasible: {fault}"))?,
                    None => checked = Checked::ToTolerance,
                }
            }
            _ => return problem.check(&Proof::NoSolution, time).map(|()| Checked::ByEnumeration),
        }
        Ok(checked)
    }

    /// x lies within the bounds, and it meets the tolerance or is the rounding of digits that do.
    fn check_point(&self, problem: &RationalLcp) -> Verdict {
        let x = self.x.as_deref().ok_or("the answer has no x")?;
        let allowed = problem.residual_scale() * binary(self.tolerance * (1.0 + 1e-12));
        let (lower, upper) = (&problem.0.lower, &problem.0.upper);
        for (row, ((&x, lower), upper)) in (1..).zip(x.iter().zip(lower).zip(upper)) {
            if lower.iter().any(|l| x < nearest(l)) || upper.iter().any(|u| x > nearest(u)) {
                return Err(format!("row {row}: x = {x:?} is outside its bounds"));
            }
        }
        let Some(digits) = &self.digits else {
            return check::solution(&in_doubles(problem).0, &exactly(x), &allowed);
        };
        check::solution(&problem.0, digits, &allowed)?;
        let is_rounding = |i: usize| {
            let pair = x.get(i).zip(digits.get(i).map(nearest));
            pair.is_some_and(|(&x, near)| (near.next_down()..=near.next_up()).contains(&x))
        };
        match (0..x.len().max(digits.len())).find(|&i| !is_rounding(i)) {
            Some(i) => Err(format!("row {}: x is not the rounding of its digits", i + 1)),
            None => Ok(()),
        }
    }

    fn check_y(&self, problem: &RationalLcp) -> Verdict {
        let (Some(x), Some(y)) = (&self.x, &self.y) else { return Ok(()) };
        if y.len() != x.len() {
            return Err(format!("y has {} entries for {} rows", y.len(), x.len()));
        }
        let sizes: Vec<f64> = x.iter().map(|x| x.abs()).collect();
        let terms = check::slack(&problem.0.map(|value| value.clone().abs()), &exactly(&sizes));
        let allowed = problem.residual_scale() * binary(self.tolerance);
        for (i, (due, terms)) in check::slack(&problem.0, &exactly(x)).iter().zip(terms).enumerate()
        {
            if (binary(y[i]) - due).abs() > terms * binary(Y_ROUNDING) + &allowed {
                let (saved, due) = (y[i], nearest(due));
                return Err(format!("row {}: y = {saved:?}, but Mx + d = {due:?}", i + 1));
            }
        }
        Ok(())
    }

    fn check_ray(&self, problem: &RationalLcp, time: Duration) -> Verdict {
        let Some(u) = &self.ray else {
            return problem.check(self.certificate.as_ref().ok_or("the answer has no ray")?, time);
        };
        let any = vec![Place::Any; problem.0.n()];
        let verdict = check::ray(&in_doubles(problem).0, &any, &exactly(u), &binary(RAY_MARGIN));
        if verdict.is_ok() || !self.is_precise {
            return verdict;
        }
        // Doubles cannot hold this ray, so they only point to the exact one.
        let origin = vec![0.0; u.len()];
        let guess = Guess { x: &origin, y: &origin, ray: Some(u) };
        match prove(problem, &guess, &Budget::of_time(time)) {
            Ok(proof @ Proof::Ray(_)) => problem.check(&proof, time),
            _ => verdict,
        }
    }
}

/// The problem that a solve in doubles sees.
fn in_doubles(problem: &RationalLcp) -> RationalLcp {
    RationalLcp(problem.0.map(|value| binary(nearest(value))))
}

fn exactly(v: &[f64]) -> Vec<Rational> {
    v.iter().copied().map(binary).collect()
}

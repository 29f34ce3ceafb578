//! The claims that rest on a ray: infeasible, and unbounded.

use rug::Rational;

use super::{CERTIFIED, Checked, Checker, Evidence, same_count};
use crate::accept::Test;
use crate::exact::Proof;
use crate::exact::convert::nearest;
use crate::exact::search::{Guess, prove};
use crate::face::DATA_ROUNDING;
use crate::number::max_abs;
use crate::problem::Lcp;
use crate::program::Part;
use crate::{Options, Solver, Status};

/// The work of making a ray exact that already holds in doubles: a few seconds.
pub(super) const AFFORDABLE: u64 = 3_000_000_000;

/// With more nonzeros, not even reading the decimals is affordable.
const AFFORDABLE_ENTRIES: usize = 1_000_000;

/// The search keeps 11 digits of the entries that it does not solve for, and those move the rest.
const SAME_RAY: f64 = 1e-7;

impl Checker<'_> {
    pub(super) fn check_infeasible(&mut self) -> Checked<Evidence> {
        self.check_unsolvable(self.part_claimed())
    }

    /// A feasible program whose conditions have no solution is unbounded (Frank and Wolfe).
    pub(super) fn check_unbounded(&mut self, x: Option<&[f64]>) -> Checked<Evidence> {
        let feasible = self.check_solves(Part::Constraints, x)?;
        let unsolvable = self.check_unsolvable(Part::Whole)?;
        if let (Some(program), Some(ray), Some(x)) =
            (self.model.program(), &self.claim.fields.ray, x)
            && !program.falls(x, ray)
        {
            return Err("the objective does not improve along the ray".into());
        }
        if let Some(direction) = &self.claim.fields.direction {
            let variables = self.model.program().map_or(0, |program| program.variables());
            let ray =
                self.claim.fields.ray.as_ref().ok_or("the answer has a direction, but no ray")?;
            if ray[..variables] != direction[..] {
                return Err("the direction is not the beginning of the ray".into());
            }
            self.checked.push("direction");
        }
        Ok(Evidence {
            is_exact: feasible.is_exact && unsolvable.is_exact,
            reason: match feasible.reason.starts_with(&unsolvable.reason) {
                true => feasible.reason,
                false => format!("{}; for the constraints, {}", unsolvable.reason, feasible.reason),
            },
        })
    }

    fn check_unsolvable(&mut self, part: Part) -> Checked<Evidence> {
        let certified = self.claim.certificate.as_ref().map(|certificate| &certificate.proof);
        let Some(u) = &self.claim.fields.ray else {
            return if certified.is_some() {
                Ok(Evidence::exact(CERTIFIED))
            } else {
                self.search(part)
            };
        };
        same_count("the ray", u.len(), self.lcp.n())?;
        let evidence = match certified {
            Some(Proof::Ray(exact)) => {
                if !points_along(u, exact) {
                    self.check_ray(part, u)?;
                }
                Evidence::exact(CERTIFIED)
            }
            _ => self.check_ray(part, u)?,
        };
        self.checked.push("ray");
        Ok(evidence)
    }

    /// By the solver's test, and in rationals if that is affordable or doubles cannot hold the ray.
    fn check_ray(&self, part: Part, u: &[f64]) -> Checked<Evidence> {
        let passes = self.with_test(part, |test, _| test.assess_ray(u).is_some())?;
        let entries =
            self.doubles(part)?.m().values().iter().filter(|&&entry| entry != 0.0).count();
        let origin = vec![0.0; u.len()];
        let guess = Guess { x: &origin, y: &origin, ray: Some(u) };
        let is_worth_it = entries <= AFFORDABLE_ENTRIES && u.iter().any(|&u| u != 0.0);
        let exact = is_worth_it.then(|| self.exact(part).ok()).flatten();
        let reason =
            match exact.and_then(|exact| prove(exact, &guess, &self.budget(AFFORDABLE)).ok()) {
                Some(Proof::Ray(exact)) if passes || points_along(u, &exact) => {
                    return Ok(Evidence::exact("the ray leads to one that holds exactly"));
                }
                _ if !passes => return Err(format!("ray: {}", flaw(self.doubles(part)?, u))),
                Some(_) => {
                    "the ray is exact for the doubles, but not for the longer decimals of the file"
                }
                None => "the ray passes the solver's exact test; a rational one was not affordable",
            };
        Ok(Evidence { is_exact: false, reason: reason.into() })
    }

    /// An answer with no ray, as every table is, is true if one can be found.
    fn search(&self, part: Part) -> Checked<Evidence> {
        let options = Options { time_limit: Some(self.time_left()), ..Options::default() };
        let solver = Solver::new(self.doubles(part)?.clone(), options);
        let found = solver.and_then(|mut solver| solver.solve()).map_err(|it| it.to_string())?;
        let ray = found.ray.as_ref().map(|u| u.as_slice());
        let lacks = |fault: &str| format!("the answer has no ray, and {fault}");
        if let Some(Ok(evidence)) = ray.map(|u| self.check_ray(part, u)) {
            return Ok(Evidence {
                reason: format!("a ray was found anew, and {}", evidence.reason),
                ..evidence
            });
        }
        let guess = Guess { x: found.x.as_slice(), y: found.y.as_slice(), ray };
        let work = if found.status == Status::Solved { AFFORDABLE } else { u64::MAX };
        match prove(self.exact(part)?, &guess, &self.budget(work)) {
            Ok(Proof::Ray(_)) => Ok(Evidence::exact("a ray was found anew, and holds exactly")),
            Ok(Proof::Solution(_)) => Err(lacks("the problem has a solution")),
            Ok(_) if self.claim.status == Status::Unbounded => {
                Ok(Evidence::exact("enumeration rules out every face"))
            }
            Ok(_) => Err(lacks("the problem is feasible")),
            Err(reason) => Err(lacks(&format!("none was found: {reason}"))),
        }
    }
}

/// Where `u`, which is no ray, goes wrong.
fn flaw(lcp: &Lcp, u: &[f64]) -> String {
    let is_bounded =
        |i: usize, sign: f64| if sign > 0.0 { lcp.upper()[i] } else { lcp.lower()[i] }.is_finite();
    let (mut slopes, mut terms) = (vec![0.0; u.len()], vec![0.0; u.len()]);
    lcp.m().for_each_nonzero(|i, j, m| {
        (slopes[j], terms[j]) = (slopes[j] + m * u[i], terms[j] + (m * u[i]).abs())
    });
    let rises =
        |&j: &usize| slopes[j].abs() > DATA_ROUNDING * terms[j] && !is_bounded(j, slopes[j]);
    let row = (0..u.len()).find(|&i| u[i] != 0.0 && is_bounded(i, u[i]));
    row.map(|i| format!("row {}: u has the wrong sign", i + 1))
        .or_else(|| {
            (0..u.len()).find(rises).map(|j| format!("column {}: M'u has the wrong sign", j + 1))
        })
        .unwrap_or_else(|| "no exact ray near it makes u'(Mx + d) negative for every x".into())
}

/// Whether each entry of `u` is that of a positive multiple of `exact`, nearly.
fn points_along(u: &[f64], exact: &[Rational]) -> bool {
    let largest = exact.iter().map(|entry| entry.clone().abs()).max().unwrap_or_default();
    let size = max_abs(u.iter().copied());
    size > 0.0
        && u.iter().zip(exact).all(|(u, exact)| {
            let due = nearest(&(exact.clone() / &largest));
            (u / size - due).abs() <= SAME_RAY * due.abs() + f64::EPSILON
        })
}

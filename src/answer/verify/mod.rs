//! The check of a saved answer: its status by the solver's own tests or exactly, and every other
//! field against the problem and x.

mod conflict;
mod form;
mod nonlinear;
mod point;
mod program;
mod ray;
mod selection;
mod slack;

use std::cell::OnceCell;
use std::time::{Duration, Instant};

use serde_json::json;

use super::Claim;
use crate::budget::Budget;
use crate::error::{Error, Result};
use crate::exact::enclosure::Test;
use crate::exact::{Proof, RationalLcp};
use crate::model::{Kind, Model};
use crate::problem::Lcp;
use crate::program::Part;
use crate::{Options, Status};
use nonlinear::NonlinearChecker;

/// Whether a saved answer is true, and what was done to find out.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Verdict {
    /// Whether the status holds, and every field that can be checked agrees with it.
    pub verified: bool,
    /// The status that is claimed.
    pub status: Status,
    /// Whether the status is proved for [the decimals](Model::exact), with no tolerance.
    pub exact: bool,
    /// How the status was checked, or the first fault that was found.
    pub reason: String,
    /// The tolerance to which x was held.
    pub tolerance: f64,
    /// The fields that were found to be right.
    pub checked: Vec<String>,
    /// In a verified answer, the fields that the problem does not decide, such as `seconds`, and
    /// those that could not be decided.
    pub unchecked: Vec<String>,
}

impl Verdict {
    /// One line of JSON.
    pub fn to_json(&self) -> String {
        let Self { verified, status, exact, reason, tolerance, checked, unchecked } = self;
        let fields = json!({
            "verified": verified, "status": status.name(), "exact": exact, "reason": reason,
            "tolerance": tolerance, "checked": checked, "unchecked": unchecked,
        });
        super::escape::json_line(&fields)
    }
}

/// An error is the fault, for which the answer is rejected.
type Checked<T = ()> = std::result::Result<T, String>;

/// Why a status holds.
struct Evidence {
    is_exact: bool,
    reason: String,
}

impl Evidence {
    fn exact(reason: &str) -> Self {
        Self { is_exact: true, reason: reason.into() }
    }

    fn enclosed(test: Test) -> Self {
        Self::exact(&format!("the box holds exactly one solution, by {}", test.name()))
    }
}

const CERTIFIED: &str = "the certificate holds exactly";

struct Checker<'a> {
    model: &'a Model,
    lcp: &'a Lcp,
    /// For a program, its conditions with no objective.
    constraints: OnceCell<Checked<Lcp>>,
    /// Each [`Part`] in rationals, read when a check needs it.
    rationals: [OnceCell<Checked<RationalLcp>>; 2],
    claim: &'a Claim,
    /// What has shown that the certificate, if it is an enclosure, holds.
    enclosed: Option<Test>,
    tolerance: f64,
    deadline: (Instant, Duration),
    checked: Vec<&'static str>,
    unchecked: Vec<&'static str>,
}

impl Model {
    /// Checks every field of `claim` against the model and against the other fields.
    ///
    /// x is held to `tolerance`, or else to the default one, whichever the answer names. The
    /// searches take at most about `time` in all.
    ///
    /// ```
    /// use std::time::Duration;
    /// use p0lcp::{Model, Options};
    ///
    /// let model = Model::read(&["examples/problems/workshop.mps"])?;
    /// let saved = model.solve(&Options::default())?.to_json();
    /// let time = Duration::from_secs(60);
    /// assert!(model.verify(&saved.parse()?, None, time)?.verified);
    /// let forged = saved.replace("\"objective\":2", "\"objective\":3");
    /// assert!(!model.verify(&forged.parse()?, None, time)?.verified);
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn verify(&self, claim: &Claim, tolerance: Option<f64>, time: Duration) -> Result<Verdict> {
        let tolerance = tolerance.unwrap_or(Options::default().tolerance);
        if !(tolerance > 0.0 && tolerance < 1.0) {
            return Err(Error::value("the tolerance", tolerance, "above 0 and below 1"));
        }
        let (outcome, checked, unchecked) = match (&self.kind, claim.enclosure()) {
            (Kind::Lcp(lcp) | Kind::Program { conditions: lcp, .. }, _) => {
                let mut checker = Checker {
                    model: self,
                    lcp,
                    constraints: OnceCell::new(),
                    rationals: Default::default(),
                    claim,
                    enclosed: None,
                    tolerance,
                    deadline: (Instant::now(), time),
                    checked: Vec::new(),
                    unchecked: Vec::new(),
                };
                (checker.check(), checker.checked, checker.unchecked)
            }
            (Kind::Nonlinear(algebraic), Some(enclosure)) => {
                let mut checker = NonlinearChecker {
                    model: self,
                    algebraic,
                    claim,
                    tolerance,
                    checked: Vec::new(),
                };
                let given =
                    [("bits", claim.fields.bits.is_some()), ("digits", claim.digits.is_some())];
                let unchecked = given.into_iter().filter(|it| it.1).map(|it| it.0).collect();
                (checker.check(enclosure, &Budget::of_time(time)), checker.checked, unchecked)
            }
            (Kind::Nonlinear(_), None) => {
                let cause = "a nonlinear model's answer can be verified only by its enclosure; \
                             save one with `solve --certify` as JSON";
                return Err(Error::Unsupported(cause.into()));
            }
        };
        let others = claim.fields.others.keys().map(|key| super::printable(key));
        let unchecked = unchecked.into_iter().map(String::from).chain(others);
        Ok(Verdict {
            verified: outcome.is_ok(),
            status: claim.status,
            exact: outcome.as_ref().is_ok_and(|evidence| evidence.is_exact),
            tolerance,
            checked: checked.into_iter().map(String::from).collect(),
            unchecked: unchecked.filter(|_| outcome.is_ok()).collect(),
            reason: outcome.map_or_else(|fault| fault, |evidence| evidence.reason),
        })
    }
}

impl Checker<'_> {
    fn check(&mut self) -> Checked<Evidence> {
        self.claim.check_status_is_possible(self.model)?;
        self.check_certificate()?;
        let x = self.point()?;
        let mut evidence = match self.claim.status {
            Status::Solved | Status::Stationary => self.check_solves(Part::Whole, x.as_deref())?,
            Status::Infeasible => self.check_infeasible()?,
            Status::Unbounded => self.check_unbounded(x.as_deref())?,
            _ => {
                self.exact(Part::Whole)?.check(&Proof::NoSolution, self.time_left())?;
                Evidence::exact("enumeration rules out every face")
            }
        };
        self.checked.insert(0, "status");
        self.claim.check_fields_fit_status(self.model)?;
        self.check_bits()?;
        self.checked.extend(self.claim.check_names(self.model)?);
        self.check_consequences(x.as_deref())?;
        self.check_convexity(&mut evidence)?;
        self.check_selection(x.as_deref())?;
        self.check_direction_variables()?;
        self.check_conflict()?;
        Ok(evidence)
    }

    fn check_certificate(&mut self) -> Checked {
        let Some(certificate) = &self.claim.certificate else { return Ok(()) };
        if let Proof::Enclosure(enclosure) = &certificate.proof {
            let test = enclosure.check(&self.exact(Part::Whole)?.0, &self.budget(u64::MAX));
            self.enclosed = Some(test.map_err(|it| format!("certificate: {it}"))?);
            self.checked.push("certificate");
            return Ok(());
        }
        let check = |part: Part, proof: &Proof| self.exact(part)?.check(proof, self.time_left());
        check(self.part_claimed(), &certificate.proof)
            .map_err(|it| format!("certificate: {it}"))?;
        if let Some(x) = &certificate.feasible {
            let verdict = check(Part::Constraints, &Proof::Solution(x.clone()));
            verdict.map_err(|fault| format!("certificate: feasible: {fault}"))?;
        }
        self.checked.push("certificate");
        Ok(())
    }

    /// A program is infeasible only by a ray that owes nothing to its objective.
    fn part_claimed(&self) -> Part {
        match (self.claim.status, self.model.program()) {
            (Status::Infeasible, Some(_)) => Part::Constraints,
            _ => Part::Whole,
        }
    }

    fn doubles(&self, part: Part) -> Checked<&Lcp> {
        let (Part::Constraints, Some(program)) = (part, self.model.program()) else {
            return Ok(self.lcp);
        };
        let build = || program.data.feasibility().into_lcp().map_err(|error| error.to_string());
        self.constraints.get_or_init(build).as_ref().map_err(Clone::clone)
    }

    fn exact(&self, part: Part) -> Checked<&RationalLcp> {
        let read = || self.model.parse().map(|it| part.of(&it)).map_err(|it| it.to_string());
        self.rationals[part as usize].get_or_init(read).as_ref().map_err(Clone::clone)
    }

    fn time_left(&self) -> Duration {
        self.deadline.1.saturating_sub(self.deadline.0.elapsed())
    }

    /// At most `work`, within the time that is left.
    fn budget(&self, work: u64) -> Budget<'static> {
        Budget::new(work, Some(self.time_left()), &|| false)
    }
}

fn same_count(field: &str, found: usize, due: usize) -> Checked {
    if found == due { Ok(()) } else { Err(format!("{field} has {found} entries for {due} rows")) }
}

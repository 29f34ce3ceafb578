//! The point of an answer, and whether it is a solution.

use rug::Rational;

use super::{CERTIFIED, Checked, Checker, Evidence, same_count};
use crate::accept::Test;
use crate::exact::convert::{binary, nearest};
use crate::exact::{Proof, check};
use crate::face::{Instance, first_far};
use crate::presolve::Analysis;
use crate::program::Part;
use crate::run::Limits;
use crate::strategy::LinearTest;
use crate::{Options, Solver, Status};

impl Checker<'_> {
    /// The saved x, or else the one that the other fields give. It is within its bounds.
    pub(super) fn point(&self) -> Checked<Option<Vec<f64>>> {
        let rounded = |x: &[Rational]| x.iter().map(nearest).collect::<Vec<f64>>();
        let x = (self.claim.fields.x.clone())
            .or_else(|| self.claim.digits.as_deref().map(rounded))
            .or_else(|| self.certified_point().map(rounded));
        let Some(x) = x.map(Ok).or_else(|| self.point_of_program()).transpose()? else {
            return Ok(None);
        };
        same_count("x", x.len(), self.lcp.n())?;
        let is_within = |i: usize| (self.lcp.lower()[i]..=self.lcp.upper()[i]).contains(&x[i]);
        match (0..x.len()).find(|&i| !(x[i].is_finite() && is_within(i))) {
            Some(i) => Err(format!("row {}: x = {:?} is outside its bounds", i + 1, x[i])),
            None => Ok(Some(x)),
        }
    }

    fn certified_point(&self) -> Option<&[Rational]> {
        let certificate = self.claim.certificate.as_ref()?;
        match &certificate.proof {
            Proof::Solution(x) => Some(x),
            _ => certificate.feasible.as_deref(),
        }
    }

    /// That x solves `part`: as the rounding of the certificate, or by the solver's test.
    pub(super) fn check_solves(&mut self, part: Part, x: Option<&[f64]>) -> Checked<Evidence> {
        let Some(x) = x else {
            return self.enclosed.map(Evidence::enclosed).ok_or("the answer has no x".into());
        };
        let certified = self.certified_point();
        let is_certified = certified.is_some_and(|exact| first_not_rounded(x, exact).is_none());
        let own = match &self.claim.digits {
            Some(digits) => self.check_digits(part, x, digits)?,
            None if is_certified => Evidence::exact(CERTIFIED),
            None => self.check_doubles(part, x)?,
        };
        let evidence = match certified {
            Some(_) if is_certified => Evidence::exact(CERTIFIED),
            Some(_) => {
                Evidence::exact(&format!("{CERTIFIED}; x is another point, and {}", own.reason))
            }
            None => match self.enclosed.zip(self.claim.enclosure()) {
                Some((test, enclosure)) => {
                    let place = if enclosure.contains(x) { "in" } else { "outside" };
                    let proved = Evidence::enclosed(test).reason;
                    Evidence::exact(&format!("{proved}; x is {place} it, and {}", own.reason))
                }
                None => own,
            },
        };
        self.checked.extend(self.claim.digits.as_ref().map(|_| "digits"));
        Ok(evidence)
    }

    fn check_digits(&self, part: Part, x: &[f64], digits: &[Rational]) -> Checked<Evidence> {
        same_count("digits", digits.len(), x.len())?;
        if let Some(i) = first_not_rounded(x, digits) {
            return Err(format!("row {}: x is not the rounding of its digits", i + 1));
        }
        let exact = self.exact(part)?;
        let allowed = exact.residual_scale() * binary(self.tolerance);
        check::solution(&exact.0, digits, &allowed).map_err(|fault| format!("digits: {fault}"))?;
        self.check_doubles(part, x)
    }

    /// Runs `apply` on the solver's test of `part`, within the time that is left.
    pub(super) fn with_test<T>(
        &self,
        part: Part,
        apply: impl FnOnce(LinearTest<'_>, &Options) -> T,
    ) -> Checked<T> {
        // Digits meet a tolerance below the reach of doubles, and x is only their rounding.
        let tolerance = self.tolerance.max(Options::default().tolerance);
        let options =
            &Options { tolerance, time_limit: Some(self.time_left()), ..Options::default() };
        let (analysis, limits) = (&Analysis::default(), &Limits::new(options));
        Ok(apply(
            LinearTest::of_answers(Instance::new(self.doubles(part)?, analysis, limits, tolerance)),
            options,
        ))
    }

    /// That x is as near as `solved` promises to a point that passes: its own refinement, or else the
    /// answer of a solve that starts from it.
    fn check_doubles(&self, part: Part, x: &[f64]) -> Checked<Evidence> {
        let is_stricter =
            self.tolerance < Options::default().tolerance && self.claim.digits.is_none();
        self.with_test(part, |test, options| {
            let (instance, lcp) = (test.instance, test.instance.problem);
            let y = lcp.slack(x);
            let violation = |i: usize| lcp.bounds().violation(i, x[i], y[i]).abs();
            let not_complementary = |i: usize| {
                format!("row {}: x = {:?} and y = {:?} are not complementary", i + 1, x[i], y[i])
            };
            let worst = (0..x.len()).max_by(|&a, &b| violation(a).total_cmp(&violation(b)));
            let fails =
                worst.filter(|_| lcp.residual_of(x, &y) > self.tolerance).map(not_complementary);
            if let Some(fault) = fails.clone().filter(|_| is_stricter) {
                return Err(fault);
            }
            let refined = test.assess(x, None).filter(|point| point.is_solution());
            if refined.is_none_or(|point| first_far(instance, &point.x, x).is_some()) {
                let mut solver =
                    Solver::new(lcp.clone(), options.clone()).map_err(|it| it.to_string())?;
                self.model.source()(&mut solver, part);
                let found = solver.solve_from(x).map_err(|it| it.to_string())?;
                if found.status != Status::Solved {
                    return Err(fails.unwrap_or(format!("a solve from x ends as {}", found.status)));
                }
                if let Some(i) = first_far(instance, found.x.as_slice(), x) {
                    let far = format!(
                        "row {}: x = {:?}, but the solution nearby has {:?}",
                        i + 1,
                        x[i],
                        found.x[i]
                    );
                    return Err(fails.unwrap_or(far));
                }
            }
            let reason = format!(
                "x is within {:.0e} of a solution that meets the tolerance",
                instance.accuracy()
            );
            Ok(Evidence { is_exact: false, reason })
        })?
    }

    pub(super) fn check_bits(&mut self) -> Checked {
        let Some(bits) = self.claim.fields.bits else { return Ok(()) };
        let of_doubles = f64::from(f64::MANTISSA_DIGITS);
        let fits = match (&self.claim.digits, self.claim.status) {
            (Some(_), _) => bits > of_doubles,
            (None, Status::Solved | Status::Stationary) => bits == of_doubles,
            // A ray that is too thin for doubles has more bits, and no digits.
            (None, _) => bits >= of_doubles,
        };
        if !fits {
            let count = if self.claim.digits.is_some() { "digits" } else { "no digits" };
            return Err(format!("bits is {bits}, but the answer has {count}"));
        }
        // Digits that end early, as those of 1/2 do, do not tell their precision.
        let is_decided = self.claim.claims_solution() && self.claim.digits.is_none();
        if is_decided { &mut self.checked } else { &mut self.unchecked }.push("bits");
        Ok(())
    }
}

/// The first entry of x that is no neighbour of the exact one among the doubles.
fn first_not_rounded(x: &[f64], exact: &[Rational]) -> Option<usize> {
    let is_off = |(x, near): (&f64, f64)| !(near.next_down()..=near.next_up()).contains(x);
    x.iter().zip(exact.iter().map(nearest)).position(is_off)
}

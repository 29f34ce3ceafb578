//! Claims from rational arithmetic: a point with more digits than doubles have, or a proof.

use rug::Rational;

use super::claim::{Claim, Evidence};
use super::point::{errors, is_accurate, judge_point};
use crate::alarm::Meter;
use crate::exact::convert::{binary, nearest, to_digits};
use crate::exact::{Proof, RationalLcp, check};
use crate::face::{ForwardError, Instance, Rows};
use crate::run::MAX_BITS;

/// A problem in rationals, with its rounding.
#[derive(Clone, Copy)]
pub(crate) struct ExactTest<'a> {
    pub(crate) instance: Instance<'a>,
    pub(crate) exact: &'a RationalLcp,
}

impl ExactTest<'_> {
    /// The first precision above that of doubles: two words.
    pub(crate) const FIRST_BITS: u32 = 128;

    /// The claim of a checked `proof`, unless its solution meets the tolerance at no allowed precision.
    /// `forward` is what is known of the solution besides that it is exact.
    pub(crate) fn proof(
        self,
        proof: &Proof,
        bits: Option<u32>,
        forward: ForwardError,
    ) -> Option<Claim> {
        match proof {
            Proof::Solution(x) => self.point(x, bits, forward),
            Proof::Ray(u) => Some(self.ray(u)),
            Proof::NoSolution => Some(Claim(Evidence::Enumeration)),
            Proof::Enclosure(_) => None,
        }
    }

    /// Rounds `x` to `bits`, or else to the lowest precision at which it passes.
    pub(crate) fn point(
        self,
        x: &[Rational],
        bits: Option<u32>,
        forward: ForwardError,
    ) -> Option<Claim> {
        is_accurate(self.instance.tolerance, forward).then_some(())?;
        if let Some(bits) = bits {
            return self.digits(x, bits, forward);
        }
        let mut ladder = (0..).map(|k| Self::FIRST_BITS << k).take_while(|&bits| bits <= MAX_BITS);
        self.rounding(x, forward).or_else(|| {
            // No number of digits mends a point that fails with all of its own.
            self.passing_rows(x, Self::FIRST_BITS)?;
            ladder.find_map(|bits| self.digits(x, bits, forward))
        })
    }

    /// The claim of `x` in doubles.
    pub(crate) fn rounding(self, x: &[Rational], forward: ForwardError) -> Option<Claim> {
        let point = judge_point(
            self.instance.problem,
            self.instance.tolerance,
            self.rounded_rows(x)?,
            forward,
        );
        point.is_solution().then(|| point.into_claim().ok())?
    }

    fn rounded_rows(self, x: &[Rational]) -> Option<Rows> {
        let x: Vec<f64> = x.iter().map(nearest).collect();
        x.iter().all(|x| x.is_finite()).then(|| Rows::at(self.instance, &x))?
    }

    /// The test of doubles, with y computed exactly from an `x` of about so many `bits`. Returns the
    /// residual too.
    fn passing_rows(self, x: &[Rational], bits: u32) -> Option<(Rows, Rational)> {
        let (mut rows, mut meter) = (self.rounded_rows(x)?, Meter::default());
        let y = check::slack_unless(&self.exact.0, x, || meter.is_due_after(bits as usize))?;
        let violations = (0..x.len()).map(|i| check::violation(&self.exact.0, i, &x[i], &y[i]));
        let residual = violations.max().unwrap_or_default() / self.exact.residual_scale();
        rows.y = y.iter().map(nearest).collect();
        let Instance { problem, tolerance, .. } = self.instance;
        (residual <= binary(tolerance) && rows.largest_share(problem) <= tolerance)
            .then_some((rows, residual))
    }

    fn digits(self, x: &[Rational], bits: u32, forward: ForwardError) -> Option<Claim> {
        // No file of ours holds a number that doubles would round to 0.
        let (zero, mut meter) = (Rational::new(), Meter::default());
        let digits_of = |x: &Rational| {
            let x = if nearest(x) == 0.0 { &zero } else { x };
            (!meter.is_due_after(16 * bits as usize)).then(|| to_digits(x, bits))
        };
        let (digits, x): (Vec<String>, Vec<Rational>) =
            x.iter().map(digits_of).collect::<Option<_>>()?;
        let (rows, residual) = self.passing_rows(&x, bits)?;
        Some(Claim(Evidence::Point {
            errors: errors(self.instance.tolerance, rows.backward_error, forward),
            x: rows.x,
            y: rows.y,
            residual: nearest(&residual),
            digits: Some((bits, digits)),
            is_solution: true,
        }))
    }

    fn ray(self, exact: &[Rational]) -> Claim {
        let largest = exact.iter().map(|u| u.clone().abs()).max().unwrap_or_default();
        let u: Vec<f64> = exact.iter().map(|u| nearest(&(u.clone() / &largest))).collect();
        Claim(Evidence::Ray { u, bits: Self::FIRST_BITS })
    }
}

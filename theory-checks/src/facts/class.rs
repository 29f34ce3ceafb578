//! The class of M. Where our oracles end and nothing was planted, the library's exact classifier
//! decides. It shares no code with the methods and the tracer, which are what is judged.

use p0lcp::exact::{Classification, Membership};
use rug::Rational;

use super::{Class, Facts, SMALL, allowance};
use crate::reading::Halt;

/// The largest n for elimination in rationals, and for all principal minors.
const MAX_ELIMINATED: usize = 64;
const MAX_MINORS: usize = 8;

impl Facts {
    pub fn is_psd(&self) -> Result<bool, Halt> {
        let decide = || match self.planted_tau() {
            _ if let Some(f) = self.formula() => self.function_is(f, Class::Monotone),
            Some(0.0) => Ok(true),
            _ if self.exact.n() <= MAX_ELIMINATED => Ok(self.exact.is_psd()),
            _ => known(&self.classified().psd),
        };
        self.is_psd.get_or_init(decide).clone()
    }

    pub fn is_p0(&self) -> Result<bool, Halt> {
        let decide = || match self.exact.n() {
            _ if let Some(f) = self.formula() => self.function_is(f, Class::P0),
            _ if self.planting.is_some() => Ok(true),
            ..=MAX_MINORS => Ok(self.exact.not_p0().is_none()),
            _ if self.is_psd() == Ok(true) => Ok(true),
            _ => known(&self.classified().p0),
        };
        self.is_p0.get_or_init(decide).clone()
    }

    pub fn is_sufficient(&self) -> Result<bool, Halt> {
        let decide = || match self.exact.n() {
            _ if self.is_planted_sufficient() || self.is_psd() == Ok(true) => Ok(true),
            _ if self.is_p0() == Ok(false) => Ok(false),
            _ if let Some(f) = self.formula() => self.function_is(f, Class::Sufficient),
            ..=SMALL => Ok(self.exact.is_sufficient()),
            _ => known(&self.classified().sufficient),
        };
        self.is_sufficient.get_or_init(decide).clone()
    }

    pub fn is_p_star(&self, tau: f64) -> Result<bool, Halt> {
        if !self.is_sufficient()? {
            return Ok(false);
        }
        match Rational::from_f64(tau).filter(|tau| *tau >= 0) {
            Some(_) if self.is_psd() == Ok(true) => Ok(true),
            Some(tau) if self.exact.n() <= SMALL => Ok(self.exact.not_p_star(&tau).is_none()),
            Some(_) if self.tau().is_some_and(|known| known <= tau) => Ok(true),
            _ => Err(Halt::undecided("M is sufficient, but no such τ is known")),
        }
    }

    /// A τ for which M is P*(τ), if one is known.
    pub fn tau(&self) -> Option<f64> {
        let classified = || Some(self.classified().tau.as_ref()?.high.as_ref()?.to_f64().next_up());
        match self.is_psd() {
            Ok(true) => Some(0.0),
            _ if self.nonlinear.is_some() => None,
            _ => self.planted_tau().or_else(classified),
        }
    }

    pub fn is_p(&self) -> Result<bool, Halt> {
        match self.exact.n() {
            ..=MAX_MINORS => Ok(self.exact.not_p().is_none()),
            _ => known(&self.classified().p),
        }
    }

    pub(super) fn is_planted_sufficient(&self) -> bool {
        self.planting.as_ref().is_some_and(|planting| planting.is_sufficient)
    }

    fn planted_tau(&self) -> Option<f64> {
        self.planting.as_ref()?.tau
    }

    fn classified(&self) -> &Classification {
        self.classified.get_or_init(|| self.rational().classify(allowance()))
    }
}

fn known(membership: &Membership) -> Result<bool, Halt> {
    membership.holds.ok_or_else(|| Halt::undecided(membership.reason))
}

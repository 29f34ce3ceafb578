//! The classes that M belongs to. Every yes and no is proved; the rest is left undecided.

mod edges;
mod handicap;
mod minors;
mod pairs;
mod semidefinite;
mod square;
mod stages;
mod sufficient;

use std::time::Duration;

use rug::Rational;

use super::RationalLcp;
use crate::budget::Budget;
use square::Square;

/// What shows that M is not in a class. Indices count from 0.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Witness {
    /// The rows and columns of a principal minor, and its value: below 0, or for P at most 0.
    Minor(Vec<usize>, Rational),
    /// An x with xᵀMx < 0.
    Negative(Vec<Rational>),
    /// An x whose products xᵢ(Mx)ᵢ are all at most 0, and not all 0.
    Column(Vec<Rational>),
    /// The same for Mᵀ.
    Row(Vec<Rational>),
}

/// Whether M is in a class.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Membership {
    /// `None` if undecided.
    pub holds: Option<bool>,
    /// How that is known, in words that may change between releases.
    pub reason: &'static str,
    /// The evidence for a no.
    pub witness: Option<Witness>,
}

impl Membership {
    fn yes(reason: &'static str) -> Self {
        Self { holds: Some(true), reason, witness: None }
    }

    fn no(reason: &'static str, witness: Witness) -> Self {
        Self { holds: Some(false), reason, witness: Some(witness) }
    }

    fn undecided(reason: &'static str) -> Self {
        Self { holds: None, reason, witness: None }
    }

    /// Takes `other` if nothing is decided yet.
    fn or(&mut self, other: Self) {
        if self.holds.is_none() {
            *self = other;
        }
    }
}

/// Bounds on the least τ for which M is P*(τ). The paper's τ is four times the usual κ.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Handicap {
    /// The τ that `witness` needs.
    pub low: Rational,
    /// A τ for which M is P*(τ), if one is known.
    pub high: Option<Rational>,
    /// An x at which the inequality of P*(τ) fails for every τ below `low`.
    pub witness: Option<Vec<Rational>>,
}

/// The classes of M.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Classification {
    /// xᵀMx ≥ 0 for every x. M need not be symmetric.
    pub psd: Membership,
    /// Every principal minor is positive.
    pub p: Membership,
    /// No principal minor is negative.
    pub p0: Membership,
    /// Row and column sufficient, which is the same as P*.
    pub sufficient: Membership,
    /// The handicap, unless M is known not to be sufficient.
    pub tau: Option<Handicap>,
}

const TOO_COSTLY: &str = "no cheap test applies, and an exact one would take too long";

impl RationalLcp {
    /// Classifies M, and leaves undecided what would take longer than about `time`.
    ///
    /// ```
    /// use std::time::Duration;
    /// use p0lcp::nalgebra::{self, dmatrix};
    /// use p0lcp::{Lcp, exact::RationalLcp};
    ///
    /// let problem = Lcp::new(dmatrix![1.0, 1.0; 2.0, 2.0], &[0.0, 0.0])?;
    /// let classes = RationalLcp::from_doubles(&problem).classify(Duration::from_secs(10));
    /// assert_eq!((classes.psd.holds, classes.sufficient.holds), (Some(false), Some(true)));
    /// assert_eq!(classes.tau.unwrap().high.unwrap(), 1);
    /// # Ok::<(), p0lcp::Error>(())
    /// ```
    pub fn classify(&self, time: Duration) -> Classification {
        self.classify_observed(time, &mut |_| {})
    }

    /// Classifies, and shows `observer` what is known after each test. A test of a very large matrix
    /// can overrun the time; a caller that cannot wait has the last of these to go by.
    pub fn classify_observed(
        &self,
        time: Duration,
        observer: &mut dyn FnMut(&Classification),
    ) -> Classification {
        let budget = Budget::of_time(time);
        let m = Square::of(&self.0);
        let mut found = Classification::default();
        found.test_minors(&m, &budget, observer);
        found.test_sufficiency(&m, &budget.half());
        found.tau = found.tau.filter(|_| found.sufficient.holds != Some(false));
        observer(&found);
        if let Some(tau) = &mut found.tau
            && let Some(Witness::Negative(x)) = &found.psd.witness
        {
            handicap::raise(&m, x.clone(), tau);
            // A search that runs out of time keeps the bound that it has reached.
            let _ = pairs::search(&m, tau, &budget.half());
            observer(&found);
            if let (Some(true), Some(tau)) = (found.sufficient.holds, &mut found.tau) {
                handicap::narrow(&m, tau, &budget);
                observer(&found);
            }
        }
        found
    }

    /// Whether M is P0, if that can be decided.
    pub(crate) fn is_p0(&self, budget: &Budget) -> Option<bool> {
        let mut found = Classification::default();
        found.test_minors(&Square::of(&self.0), budget, &mut |_| {});
        found.p0.holds
    }

    /// Whether the search of its sign patterns proves M sufficient.
    pub(crate) fn is_sufficient(&self, budget: &Budget) -> bool {
        sufficient::decide(&Square::of(&self.0), None, budget).holds == Some(true)
    }
}

impl Default for Classification {
    /// Nothing is decided.
    fn default() -> Self {
        let open = Membership::undecided(TOO_COSTLY);
        Self {
            psd: open.clone(),
            p: open.clone(),
            p0: open.clone(),
            sufficient: open,
            tau: Some(Handicap::default()),
        }
    }
}

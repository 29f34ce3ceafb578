//! The classes that M belongs to. Every yes and no is proved; the rest is left undecided.

mod edges;
mod handicap;
mod minors;
mod semidefinite;
mod square;
mod sufficient;

use std::time::Duration;

use rug::Rational;

use super::RationalLcp;
use super::budget::Budget;
use super::convert::decimal;
use crate::screen;
use semidefinite::Definiteness;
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
        let (m, budget) = (Square::of(&self.0), Budget::of_time(time));
        let open = Membership::undecided(TOO_COSTLY);
        let mut found = Classification {
            psd: open.clone(),
            p: open.clone(),
            p0: open.clone(),
            sufficient: open,
            tau: Some(Handicap::default()),
        };
        found.test_definiteness(&m, &budget.half());
        minors::decide(&m, &mut found, &budget.half());
        if found.psd.holds == Some(false) && found.p0.holds != Some(false) {
            found.test_row_scalings(&m, &budget.half());
        }
        found.test_sufficiency(&m, &budget.half());
        found.tau = found.tau.filter(|_| found.sufficient.holds != Some(false));
        if let Some(tau) = &mut found.tau
            && let Some(Witness::Negative(x)) = &found.psd.witness
        {
            handicap::narrow(&m, x, found.sufficient.holds == Some(true), tau, &budget);
        }
        found
    }

    /// Whether the search of its sign patterns proves M sufficient.
    pub(crate) fn is_sufficient(&self, budget: &Budget) -> bool {
        sufficient::decide(&Square::of(&self.0), None, budget).holds == Some(true)
    }
}

impl Classification {
    fn test_definiteness(&mut self, m: &Square, budget: &Budget) {
        let is_nearly = || screen::is_monotone(&m.rounded, &vec![1.0; m.n()]);
        match semidefinite::decide(m, budget) {
            Ok(Definiteness::Indefinite(x)) => {
                let reason = if is_nearly() {
                    "PSD up to rounding, but exactly x'Mx < 0"
                } else {
                    "x'Mx < 0"
                };
                self.psd = Membership::no(reason, Witness::Negative(x));
            }
            Ok(definiteness) => {
                self.psd = Membership::yes("M + M' has no negative eigenvalue");
                self.follow_from(&definiteness, "M is PSD", "M is positive definite", 0.into());
                if let Definiteness::Semidefinite(Some(indices)) = definiteness
                    && m.is_symmetric()
                {
                    self.p = minors::not_positive(indices, Rational::new());
                }
            }
            Err(_) if is_nearly() => {
                self.psd.reason = "PSD up to rounding, but an exact test would take too long";
            }
            Err(_) => {}
        }
    }

    /// If DM is PSD for a positive diagonal D, then M is P*(τ) with τ = max D / min D − 1.
    fn test_row_scalings(&mut self, m: &Square, budget: &Budget) {
        let by_pairs = screen::along_pairs(&m.rounded, Rational::from(1), |factor, i, j| {
            let carried = (m.entry(j, i) / m.entry(i, j)).abs() * factor;
            // Along a long path, factors that fit no scaling would grow without end.
            let bits = carried.numer().significant_bits() + carried.denom().significant_bits();
            if bits < 4096 { carried } else { factor.clone() }
        });
        let short =
            |rows: Vec<f64>| rows.iter().map(|row| decimal(&format!("{row:.3e}"))).collect();
        for rows in std::iter::once(by_pairs).chain(screen::row_scalings(&m.rounded).map(short)) {
            let rounded: Vec<f64> = rows.iter().map(Rational::to_f64).collect();
            if budget.spend(0).is_err() || !screen::is_monotone(&m.rounded, &rounded) {
                continue;
            }
            let (Some(least), Some(most)) = (rows.iter().min(), rows.iter().max()) else { return };
            match semidefinite::decide(&m.with_rows_times(&rows), &budget.half()) {
                Ok(Definiteness::Indefinite(_)) | Err(_) => {}
                Ok(definiteness) => self.follow_from(
                    &definiteness,
                    "M is PSD once its rows are scaled",
                    "M is positive definite once its rows are scaled",
                    most.clone() / least - 1,
                ),
            }
        }
    }

    fn follow_from(
        &mut self,
        definiteness: &Definiteness,
        semidefinite: &'static str,
        definite: &'static str,
        tau: Rational,
    ) {
        self.p0.or(Membership::yes(semidefinite));
        self.sufficient.or(Membership::yes(semidefinite));
        if let Definiteness::Definite = definiteness {
            self.p.or(Membership::yes(definite));
        }
        let high = &mut self.tau.get_or_insert_default().high;
        *high = high.take().into_iter().chain([tau]).min();
    }

    fn test_sufficiency(&mut self, m: &Square, budget: &Budget) {
        if self.p.holds == Some(true) {
            self.sufficient.or(Membership::yes("M is P"));
        }
        if self.sufficient.holds.is_none() {
            self.sufficient = sufficient::decide(m, self.p0.witness.as_ref(), budget);
        }
        if self.sufficient.holds == Some(true) {
            self.p0.or(Membership::yes("M is sufficient"));
        }
    }
}

//! The tests of a classification, and what follows from each for the other classes.

use rug::Rational;

use super::semidefinite::{self, Definiteness};
use super::square::Square;
use super::{Classification, Membership, Witness, minors, sufficient};
use crate::budget::Budget;
use crate::exact::convert::decimal;
use crate::structure;

impl Classification {
    /// Decides PSD, P and P0, as far as `budget` allows.
    pub(super) fn test_minors(
        &mut self,
        m: &Square,
        budget: &Budget,
        observer: &mut dyn FnMut(&Self),
    ) {
        self.test_definiteness(m, &budget.half());
        observer(self);
        minors::decide(m, self, &budget.half());
        observer(self);
        if self.psd.holds == Some(false) && self.p0.holds != Some(false) {
            self.test_row_scalings(m, &budget.half());
            observer(self);
        }
    }

    fn test_definiteness(&mut self, m: &Square, budget: &Budget) {
        let is_nearly = || structure::is_monotone(&m.rounded, &vec![1.0; m.n()]);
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
        let by_pairs = structure::along_pairs(&m.rounded, Rational::from(1), |factor, i, j| {
            let carried = (m.entry(j, i) / m.entry(i, j)).abs() * factor;
            // Along a long path, factors that fit no scaling would grow without end.
            let bits = carried.numer().significant_bits() + carried.denom().significant_bits();
            if bits < 4096 { carried } else { factor.clone() }
        });
        let short =
            |rows: Vec<f64>| rows.iter().map(|row| decimal(&format!("{row:.3e}"))).collect();
        for rows in std::iter::once(by_pairs).chain(structure::row_scalings(&m.rounded).map(short))
        {
            let rounded: Vec<f64> = rows.iter().map(Rational::to_f64).collect();
            if budget.spend(0).is_err() {
                return;
            }
            if !structure::is_monotone(&m.rounded, &rounded) {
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

    pub(super) fn test_sufficiency(&mut self, m: &Square, budget: &Budget) {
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

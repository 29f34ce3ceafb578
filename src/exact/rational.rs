//! A problem in rational numbers, and its exact answers.

use std::time::Duration;

use rug::Rational;

use super::check::{self, Place};
use super::convert::{binary, decimal, nearest};
use super::decide::decide;
use super::proof::Proof;
use crate::budget::{Budget, GaveUp};
use crate::problem::{Entries, Lcp, LcpData};

/// A problem in rationals. A proof holds for these numbers, so say which ones the doubles mean.
#[derive(Clone, Debug, PartialEq)]
pub struct RationalLcp(pub(crate) LcpData<Rational>);

impl RationalLcp {
    /// Takes each double at its exact binary value: 0.1 is 3602879701896397 / 2⁵⁵.
    pub fn from_doubles(problem: &Lcp) -> Self {
        Self(LcpData::of(problem).map(|&value| binary(value)))
    }

    /// Takes each double as the shortest decimal that rounds to it: 0.1 is 1/10.
    pub fn from_decimals(problem: &Lcp) -> Self {
        Self(LcpData::of(problem).map(|value| decimal(&format!("{value:e}"))))
    }

    /// Checks `proof` with code that is independent of the solver. The error names the row.
    ///
    /// [`Proof::NoSolution`] needs a search and an enclosure may need factors, which take at most `time`.
    pub fn check(&self, proof: &Proof, time: Duration) -> Result<(), String> {
        let (data, zero) = (&self.0, Rational::new());
        match proof {
            Proof::Solution(x) => check::solution(data, x, &zero),
            Proof::Ray(u) => check::ray(data, &vec![Place::Any; data.n()], u),
            Proof::Enclosure(enclosure) => enclosure.check(data, &Budget::of_time(time)).map(drop),
            Proof::NoSolution => match self.decide(time) {
                Ok(Proof::NoSolution) => Ok(()),
                Ok(Proof::Ray(_)) => Err("the problem is infeasible".into()),
                Ok(Proof::Solution(x)) => Err(format!(
                    "x = {:?} is a solution",
                    x.iter().map(nearest).collect::<Vec<_>>()
                )),
                Ok(Proof::Enclosure(_)) => Err("there is a solution".into()),
                Err(reason) => Err(format!("the enumeration did not finish: {reason}")),
            },
        }
    }

    /// Decides a small problem of any class by enumeration, with no approximate answer to go by.
    pub fn decide(&self, time: Duration) -> Result<Proof, GaveUp> {
        decide(&self.0, &Budget::of_time(time))
    }

    /// 1 + ‖d‖∞, which divides the residual.
    pub(crate) fn residual_scale(&self) -> Rational {
        self.0.d.iter().map(|d| d.clone().abs()).max().unwrap_or_default() + 1
    }
}

#[doc(hidden)]
impl From<LcpData<Rational>> for RationalLcp {
    /// Adds up repeated entries and drops zeros.
    fn from(data: LcpData<Rational>) -> Self {
        let n = data.n();
        let mut entries = match data.m {
            Entries::Sparse(entries) => entries,
            Entries::Dense(values) => (0..).zip(values).map(|(k, v)| (k % n, k / n, v)).collect(),
        };
        entries.sort_by_key(|&(i, j, _)| (j, i));
        entries.dedup_by(|later, first| {
            let is_repeated = (later.0, later.1) == (first.0, first.1);
            if is_repeated {
                first.2 += &later.2;
            }
            is_repeated
        });
        entries.retain(|(.., value)| !value.is_zero());
        Self(LcpData { m: Entries::Sparse(entries), ..data })
    }
}

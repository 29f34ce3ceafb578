//! P and P0, one irreducible block at a time.

use rug::ops::Pow;
use rug::{Integer, Rational};

use super::semidefinite::{self, Definiteness};
use super::square::{Square, eliminate};
use super::{Classification, Membership, Witness};
use crate::budget::{Budget, GaveUp};
use crate::structure;

/// The largest block whose minors are all computed.
const ENUMERATE: usize = 18;

/// The largest single minor that is computed.
const MAX_MINOR: usize = 300;

/// What is proved of the minors of a block.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Least {
    Unknown,
    Zero,
    Positive,
}

pub(super) fn not_positive(indices: Vec<usize>, value: Rational) -> Membership {
    let reason = if value < 0 { "a principal minor is negative" } else { "a principal minor is 0" };
    Membership::no(reason, Witness::Minor(indices, value))
}

pub(super) fn decide(m: &Square, found: &mut Classification, budget: &Budget) {
    let mut search = Search { m, found, budget };
    // The cheap refutations come first, so that no large block can use up their time.
    (0..m.n()).for_each(|i| search.note(vec![i], m.entry(i, i)));
    for (i, j, value) in m.entries().filter(|(i, j, _)| i < j) {
        if search.is_open() {
            search.note(vec![i, j], m.entry(i, i) * m.entry(j, j) - m.entry(j, i) * value);
        }
    }
    if search.found.p0.holds.is_none() {
        structure::negative_minor(&m.rounded)
            .into_iter()
            .for_each(|indices| search.compute(indices));
    }
    let mut blocks = structure::irreducible_blocks(&m.rounded);
    blocks.sort_by_key(Vec::len);
    let least = blocks.iter().map(|block| search.block(block)).min().unwrap_or(Least::Positive);
    if least == Least::Positive {
        found.p.or(Membership::yes("every principal minor is positive"));
    }
    if least >= Least::Zero {
        found.p0.or(Membership::yes("no principal minor is negative"));
    }
    if let Some(witness) = found.psd.witness.clone().filter(|_| m.is_symmetric()) {
        found.p0.or(Membership::no("M is symmetric, and x'Mx < 0", witness));
        found.p.or(found.p0.clone());
    }
}

struct Search<'a> {
    m: &'a Square,
    found: &'a mut Classification,
    budget: &'a Budget<'a>,
}

impl Search<'_> {
    fn is_open(&self) -> bool {
        self.found.p.holds.is_none() || self.found.p0.holds.is_none()
    }

    fn note(&mut self, indices: Vec<usize>, value: Rational) {
        if value < 0 {
            self.found.p0.or(not_positive(indices.clone(), value.clone()));
        }
        if value <= 0 {
            self.found.p.or(not_positive(indices, value));
        }
    }

    fn compute(&mut self, indices: Vec<usize>) {
        if indices.len() <= MAX_MINOR {
            let (common, rows) = self.m.principal(&indices).whole();
            if let Ok(value) = determinant(rows, &self.budget.half()) {
                let denominator = common.pow(indices.len() as u32);
                self.note(indices, (value, denominator).into());
            }
        }
    }

    /// A bound on the minors of a block, but for those that have been noted as witnesses.
    fn block(&mut self, indices: &[usize]) -> Least {
        if indices.len() <= 2 {
            return Least::Positive;
        }
        if !self.is_open() || self.budget.spend(0).is_err() {
            return Least::Unknown;
        }
        let block = self.m.principal(indices);
        if block.is_well_rounded() && structure::dominance_weights(&block.rounded).is_some() {
            return Least::Positive;
        }
        let is_part = indices.len() < self.m.n();
        let least = match is_part.then(|| semidefinite::decide(&block, &self.budget.half())) {
            Some(Ok(Definiteness::Definite)) => return Least::Positive,
            Some(Ok(Definiteness::Semidefinite(_))) => Least::Zero,
            _ => Least::Unknown,
        };
        if indices.len() <= ENUMERATE && self.enumerate(&block, indices).is_ok() {
            return Least::Positive;
        }
        self.compute(indices.to_vec());
        least
    }

    /// Notes every minor of the block, from the smallest up.
    fn enumerate(&mut self, block: &Square, indices: &[usize]) -> Result<(), GaveUp> {
        let (common, rows) = block.whole();
        let mut sets: Vec<u32> = (1..1 << indices.len()).collect();
        sets.sort_by_key(|set| set.count_ones());
        for set in sets {
            let members = || (0..indices.len()).filter(move |k| set >> k & 1 == 1);
            let minor =
                members().map(|i| members().map(|j| rows[i][j].clone()).collect()).collect();
            let value = determinant(minor, self.budget)?;
            if value <= 0 {
                let value = (value, common.clone().pow(set.count_ones())).into();
                self.note(members().map(|k| indices[k]).collect(), value);
            }
            if !self.is_open() {
                break;
            }
        }
        Ok(())
    }
}

fn determinant(mut rows: Vec<Vec<Integer>>, budget: &Budget) -> Result<Integer, GaveUp> {
    let (mut previous, mut sign) = (Integer::from(1), 1);
    for k in 0..rows.len() {
        let Some(pivot) = (k..rows.len()).find(|&i| rows[i][k] != 0) else { return Ok(0.into()) };
        rows.swap(k, pivot);
        sign *= if pivot == k { 1 } else { -1 };
        let mut top = std::mem::take(&mut rows[k]);
        for row in &mut rows[k + 1..] {
            let (first, rest) = row.split_at_mut(k + 1);
            eliminate(rest, &top[k + 1..], [&first[k], &top[k], &previous], budget)?;
        }
        previous = top.swap_remove(k);
    }
    Ok(previous * sign)
}

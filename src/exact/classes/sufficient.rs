//! Whether the products xᵢ(Mx)ᵢ can all be at most 0 without all being 0.

use rug::Rational;

use super::square::Square;
use super::{Membership, TOO_COSTLY, Witness};
use crate::budget::{Budget, GaveUp};
use crate::exact::search::in_lowest_terms;
use crate::exact::simplex::{Found, Interval, Simplex};

/// The largest matrix whose sign patterns are searched.
const MAX_SIZE: usize = 24;

/// Decides M and Mᵀ. A principal submatrix that is not sufficient decides too, so those that are
/// likely to fail go first: the one in `not_p0`, the witness against P0, and singular pairs.
pub(super) fn decide(m: &Square, not_p0: Option<&Witness>, budget: &Budget) -> Membership {
    if let Some(witness) = not_p0 {
        let found = match witness {
            Witness::Minor(indices, _) => within(m, indices, budget).ok().flatten(),
            _ => None,
        };
        return Membership::no("M is not P0", found.unwrap_or(witness.clone()));
    }
    let is_suspect = |&(i, j, value): &(usize, usize, &Rational)| {
        let (across, along) = (m.entry(j, i) * value, m.entry(i, i) * m.entry(j, j));
        i != j && across == 0 && along == 0
    };
    let pairs = m.entries().filter(is_suspect).map(|(i, j, _)| vec![i, j]);
    let outcome =
        pairs.chain([(0..m.n()).collect()]).find_map(|set| within(m, &set, budget).transpose());
    match outcome {
        None => Membership::yes("no sign pattern of x breaks the rule, for M or for M'"),
        Some(Ok(witness)) => Membership::no("the products are at most 0, and not all 0", witness),
        Some(Err(_)) => Membership::undecided(TOO_COSTLY),
    }
}

fn within(m: &Square, indices: &[usize], budget: &Budget) -> Result<Option<Witness>, GaveUp> {
    let block = m.principal(indices);
    if let Some(x) = violation(&block, budget)? {
        return Ok(Some(Witness::Column(m.spread(indices, x))));
    }
    Ok(violation(&block.transposed(), budget)?.map(|x| Witness::Row(m.spread(indices, x))))
}

/// An x that shows M not to be column sufficient.
fn violation(m: &Square, budget: &Budget) -> Result<Option<Vec<Rational>>, GaveUp> {
    let n = m.n();
    if n > MAX_SIZE {
        return Err(GaveUp::Inconclusive);
    }
    let mut simplex = Simplex::new(n, m.entries(), []);
    // Product i is the negative one. By scaling, xᵢ ≥ 1 and (Mx)ᵢ ≤ −1.
    for i in 0..n {
        let mut intervals: Vec<Interval> = vec![(None, None); 2 * n];
        (intervals[i].0, intervals[n + i].1) = (Some(1.into()), Some((-1).into()));
        if let Some(x) = branch(&mut simplex, &mut intervals, budget)? {
            return Ok(Some(in_lowest_terms(&x)));
        }
    }
    Ok(None)
}

/// An x within `intervals` that has no positive product, by branching on the sign in one that is.
fn branch(
    simplex: &mut Simplex,
    intervals: &mut [Interval],
    budget: &Budget,
) -> Result<Option<Vec<Rational>>, GaveUp> {
    let n = intervals.len() / 2;
    let Found::Point(values) = simplex.find(intervals, budget)? else { return Ok(None) };
    let Some(j) = (0..n).find(|&j| values[j].clone() * &values[n + j] > 0) else {
        return Ok(Some(values[..n].to_vec()));
    };
    for (above, below) in [(j, n + j), (n + j, j)] {
        (intervals[above], intervals[below]) = ((Some(0.into()), None), (None, Some(0.into())));
        if let Some(x) = branch(simplex, intervals, budget)? {
            return Ok(Some(x));
        }
    }
    (intervals[j], intervals[n + j]) = ((None, None), (None, None));
    Ok(None)
}

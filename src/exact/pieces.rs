//! The maximal convex sets of solutions of a small problem of any class.
//!
//! Each is a face of the feasible set. The search splits that by the sign of one yᵢ at a time, into
//! cases that share no solution, until what is left is complementary throughout. The case yᵢ = 0
//! comes last, so a piece is found before any of its own faces.

use rug::Rational;

use super::check::{self, Place};
use super::decide::{intervals, simplex_of};
use super::simplex::{Found, Interval, Simplex};
use crate::budget::{Budget, GaveUp};
use crate::memory;
use crate::problem::LcpData;

/// The largest n. A set of variables is the bits of a `u128`.
pub(crate) const MAX_SIZE: usize = 100;

/// A maximal convex set of solutions.
pub(crate) struct Piece {
    /// One of its points.
    pub x: Vec<Rational>,
    /// The values that each xᵢ takes in it.
    pub ranges: Vec<Interval>,
    /// The sign of each yᵢ in its relative interior. That of a fixed variable is given as 0.
    pub signs: Vec<i32>,
}

/// The variables that can leave their lower bound and their upper one, and then those whose y can be
/// positive and negative. One face lies within another if and only if these sets do.
type Freedom = [u128; 4];

struct Search<'a> {
    data: &'a LcpData<Rational>,
    /// −d, where Mx makes y vanish.
    levels: &'a [Rational],
    /// The variables whose y is not 0 in the present case, with its sign.
    pushed: Vec<(usize, i32)>,
    known: Vec<Freedom>,
    report: &'a mut dyn FnMut(Piece) -> Result<(), GaveUp>,
    budget: &'a Budget<'a>,
}

/// Shows each piece once to `report`. They are maximal even if the search ends early.
pub(crate) fn enumerate(
    data: &LcpData<Rational>,
    report: &mut dyn FnMut(Piece) -> Result<(), GaveUp>,
    budget: &Budget,
) -> Result<(), GaveUp> {
    let n = data.n();
    if n > MAX_SIZE {
        return Err(GaveUp::Inconclusive);
    }
    let (mut root, intervals) = (simplex_of(data), intervals(data, &vec![Place::Any; n]));
    if let Found::Ray(_) = root.find(&intervals, budget)? {
        return Ok(());
    }
    for (v, (low, high)) in intervals.iter().enumerate() {
        if let Some(level) = low.as_ref().filter(|_| low == high) {
            root.fix(v, level, budget)?;
        }
    }
    let levels: &Vec<Rational> = &data.d.iter().map(|d| -d.clone()).collect();
    Search { data, levels, pushed: Vec::new(), known: Vec::new(), report, budget }.explore(root)
}

impl<'a> Search<'a> {
    fn explore(&mut self, mut case: Simplex) -> Result<(), GaveUp> {
        let (n, budget) = (self.data.n(), self.budget);
        budget.spend(case.bytes() as u64 + 1000 * n as u64)?;
        // The case is convex, so signs that its points have one by one, some point has together.
        for &(i, sign) in &self.pushed {
            if !case.can_pass((n + i, sign, &self.levels[i]), budget)? {
                return Ok(());
            }
        }
        let split = match self.most_broken(&case) {
            Some(i) => i,
            None => {
                let freedom @ [off_lower, off_upper, positive, negative] =
                    self.freedom(&mut case)?;
                match (off_lower & positive) | (off_upper & negative) {
                    0 => return self.record(case, freedom),
                    broken => broken.trailing_zeros() as usize,
                }
            }
        };
        if !memory::fits(case.bytes().saturating_mul(n)) {
            return Err(GaveUp::Memory);
        }
        let y = (n + split, &self.levels[split]);
        for sign in [1, -1] {
            let Some(bound) = self.bound(split, sign) else { continue };
            let mut part = case.clone();
            if part.fix(split, bound, budget)? && part.narrow((y.0, sign, y.1), budget)? {
                self.pushed.push((split, sign));
                self.explore(part)?;
                self.pushed.pop();
            }
        }
        if case.fix(y.0, y.1, budget)? { self.explore(case) } else { Ok(()) }
    }

    /// The bound at which yᵢ may have this sign.
    fn bound(&self, i: usize, sign: i32) -> Option<&'a Rational> {
        if sign > 0 { self.data.lower[i].as_ref() } else { self.data.upper[i].as_ref() }
    }

    /// The pair that seems hardest to make complementary at the present point, if any is not.
    fn most_broken(&self, case: &Simplex) -> Option<usize> {
        let n = self.data.n();
        let hardness = |i: usize| {
            let sign = Some(case.side(n + i, &self.levels[i])).filter(|&sign| sign != 0)?;
            let bound = self.bound(i, sign).filter(|bound| case.side(i, bound) != 0)?;
            Some((i, case.distance(i, bound) + case.distance(n + i, &self.levels[i])))
        };
        (0..n).filter_map(hardness).max_by(|a, b| a.1.total_cmp(&b.1)).map(|(i, _)| i)
    }

    fn freedom(&self, case: &mut Simplex) -> Result<Freedom, GaveUp> {
        let (data, mut freedom) = (self.data, [0; 4]);
        for i in
            (0..data.n()).filter(|&i| data.lower[i].is_none() || data.lower[i] != data.upper[i])
        {
            for (side, sign) in [1, -1].into_iter().enumerate() {
                let Some(bound) = self.bound(i, sign) else { continue };
                let y = (data.n() + i, sign, &self.levels[i]);
                freedom[side] |= u128::from(case.can_pass((i, sign, bound), self.budget)?) << i;
                freedom[2 + side] |= u128::from(case.can_pass(y, self.budget)?) << i;
            }
        }
        Ok(freedom)
    }

    /// Reports a `case` whose points are all solutions, unless it is a face of an earlier one.
    fn record(&mut self, mut case: Simplex, freedom: Freedom) -> Result<(), GaveUp> {
        let (n, budget) = (self.data.n(), self.budget);
        budget.spend(2 * self.known.len() as u64 + 200 * (n * n) as u64)?;
        if self.known.iter().any(|known| (0..4).all(|k| freedom[k] & !known[k] == 0)) {
            return Ok(());
        }
        self.known.push(freedom);
        let x: Vec<Rational> = (0..n).map(|i| case.value(i)).collect();
        check::solution(self.data, &x, &Rational::new()).map_err(|_| GaveUp::Inconclusive)?;
        let ranges = (0..n).map(|i| case.range(i, budget)).collect::<Result<_, _>>()?;
        let sign = |i: usize| (freedom[2] >> i & 1) as i32 - (freedom[3] >> i & 1) as i32;
        (self.report)(Piece { x, ranges, signs: (0..n).map(sign).collect() })
    }
}

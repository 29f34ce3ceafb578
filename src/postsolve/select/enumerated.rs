//! The pieces and the least norm of a small problem of any class, from an exact enumeration.

use rug::Rational;

use super::all::STOPPED;
use super::small::MAX_SIGN_SEARCH;
use crate::budget::{Budget, GaveUp};
use crate::exact::convert::{binary, nearest};
use crate::exact::least_norm::LeastNorm;
use crate::exact::simplex::Interval;
use crate::exact::{Proof, decide, pieces};
use crate::postsolve::task::Task;
use crate::problem::LcpData;
use crate::run::{FinishedBy, Piece, Selected, Selection, Solution, SolutionSet, Status};
use crate::strategy::claim_of;

const MAX_PIECES: usize = 20_000;

/// The largest n, and the work, of an enumeration that was not asked for.
const SPARE: (usize, u64) = (48, 5_000_000_000);

/// Sees each piece in rationals.
type Visitor<'a> = dyn FnMut(pieces::Piece, &Budget) -> Result<(), GaveUp> + 'a;

impl Task<'_> {
    /// Whether an enumeration is the better way even for a sufficient M.
    pub(super) fn is_tiny_and_exact(&self) -> bool {
        self.instance.problem.n() <= MAX_SIGN_SEARCH && self.has_exact_data()
    }

    pub(super) fn spare_work(&self) -> Option<u64> {
        (self.instance.problem.n() <= SPARE.0).then_some(SPARE.1)
    }

    /// `None` if the problem is too large. A `solution` that claims nothing takes what is proved.
    pub(super) fn enumerate_all(&self, work: u64, solution: &mut Solution) -> Option<SolutionSet> {
        (self.instance.problem.n() <= pieces::MAX_SIZE).then_some(())?;
        let (test, mut proof) = (self.precision.test().ok()?, None);
        let data = &test.exact.0;
        let set = self.enumerate(data, work, &mut |piece, _| {
            proof.get_or_insert(Proof::Solution(piece.x));
            Ok(())
        });
        if solution.status != Status::Solved && solution.selected.is_none() {
            // A status needs the checker's own enumeration, which is slower.
            let decide =
                || self.instance.limits.with_budget(SPARE.1, |it| decide::decide(data, it));
            let proof = proof.or_else(|| set.complete.then(decide)?.ok());
            if let Some(claim) = proof.and_then(|it| claim_of(test, &it, self.options.extra_bits()))
            {
                claim.impose(solution, FinishedBy::Exact);
            }
        }
        Some(set)
    }

    /// Moves `solution` to the least norm over all pieces, if they can all be found.
    pub(super) fn select_among_pieces(&self, solution: &mut Solution) -> bool {
        solution.selected = self.least_among_pieces(solution);
        solution.selected.is_some()
    }

    fn least_among_pieces(&self, solution: &mut Solution) -> Option<Selected> {
        let (work, test, n) = (self.spare_work()?, self.precision.test().ok()?, solution.x.len());
        let weight = |i: usize| binary(self.options.weights.as_ref().map_or(1.0, |it| it[i]));
        let (data, mut least) = (&test.exact.0, LeastNorm::new((0..n).map(weight).collect()));
        let mut are_points = true;
        let set = self.enumerate(data, work, &mut |piece, budget| {
            are_points &= piece.ranges.iter().all(is_point);
            least.consider(data, &piece, budget)
        });
        let x = least.into_point().filter(|_| set.complete)?;
        claim_of(test, &Proof::Solution(x), self.options.extra_bits())?
            .impose(solution, FinishedBy::Selection);
        let count = |of: fn(&Piece) -> &[usize], i: usize| {
            set.pieces.iter().filter(|piece| of(piece).contains(&i)).count()
        };
        Some(Selected {
            selection: Selection::LeastNorm,
            i: (0..n).filter(|&i| count(|piece| &piece.i, i) > 0).collect(),
            j: (0..n).filter(|&i| count(|piece| &piece.j, i) > 0).collect(),
            k: (0..n).filter(|&i| count(|piece| &piece.k, i) == set.pieces.len()).collect(),
            unique: Some(are_points && set.pieces.len() == 1),
            caveat: None,
        })
    }

    fn enumerate(&self, data: &LcpData<Rational>, work: u64, visit: &mut Visitor) -> SolutionSet {
        let mut found = Vec::new();
        let outcome = self.instance.limits.with_budget(work, |budget| {
            let mut report = |piece: pieces::Piece| {
                if found.len() == MAX_PIECES {
                    return Err(GaveUp::Inconclusive);
                }
                found.push(rounded(data, &piece).ok_or(GaveUp::OutOfRange)?);
                visit(piece, budget)
            };
            pieces::enumerate(data, &mut report, budget)
        });
        let caveat = outcome.err().map(|why| match why {
            GaveUp::Inconclusive => "there are too many pieces to list",
            GaveUp::OutOfRange => "a solution is beyond the range of doubles",
            GaveUp::Memory => "the enumeration does not fit in memory",
            _ => STOPPED,
        });
        SolutionSet::new(found, true, caveat)
    }
}

fn is_point((low, high): &Interval) -> bool {
    low.is_some() && low == high
}

/// `None` if a finite number would become infinite.
fn rounded(data: &LcpData<Rational>, piece: &pieces::Piece) -> Option<Piece> {
    let double = |value: &Rational| Some(nearest(value)).filter(|value| value.is_finite());
    let end = |end: &Option<Rational>, none: f64| end.as_ref().map_or(Some(none), double);
    let range =
        |(low, high): &Interval| Some([end(low, -f64::INFINITY)?, end(high, f64::INFINITY)?]);
    let [mut inside, mut pushed, mut degenerate] = [const { Vec::new() }; 3];
    for (i, own) in piece.ranges.iter().enumerate() {
        let held_at =
            [&data.lower[i], &data.upper[i]].map(|bound| is_point(own) && own.0 == *bound);
        match (held_at, piece.signs[i]) {
            ([false, false], _) => inside.push(i),
            ([true, true], _) | (_, 1 | -1) => pushed.push(i),
            _ => degenerate.push(i),
        }
    }
    Some(Piece {
        x: piece.x.iter().map(double).collect::<Option<_>>()?,
        ranges: piece.ranges.iter().map(range).collect::<Option<_>>()?,
        i: inside,
        j: pushed,
        k: degenerate,
    })
}

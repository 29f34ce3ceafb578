//! The whole set of solutions: one polyhedron in doubles if M is sufficient, and else an enumeration.

use super::equilibrated::Equilibrated;
use super::face::{Role, partition};
use super::{Maximal, ranges};
use crate::postsolve::task::Task;
use crate::run::{Piece, Solution, SolutionSet, Status};

/// The work of the ranges or of an enumeration, in steps of about a nanosecond, if no time is set.
const WORK: u64 = 60_000_000_000;

pub(super) const STOPPED: &str = "a limit was reached first; a longer time limit may find more";
const NO_START: &str = "no solution was found, and the problem cannot be enumerated";
const ONE_PIECE: &str = "M is not known to be sufficient, and the problem cannot be enumerated, so \
    there may be other pieces";
const UNCLEAR: &str = "doubles cannot tell in which directions x can move, or how far";

impl Task<'_> {
    /// Gives `solution` its set. One that claims nothing takes what an enumeration proves.
    pub(in crate::postsolve) fn find_all(&self, solution: &mut Solution) {
        let set = match solution.status {
            Status::Infeasible | Status::NoSolution => SolutionSet::empty(),
            status if status == Status::Solved || solution.selected.is_some() => {
                self.set_around(solution)
            }
            _ => self
                .enumerate_all(self.work(), solution)
                .unwrap_or_else(|| SolutionSet::new(Vec::new(), false, self.or_stopped(NO_START))),
        };
        solution.solution_set = Some(set);
    }

    fn work(&self) -> u64 {
        if self.options.time_limit.is_some() { u64::MAX } else { WORK }
    }

    fn or_stopped(&self, caveat: &'static str) -> Option<&'static str> {
        Some(if self.instance.limits.poll().is_break() { STOPPED } else { caveat })
    }

    fn set_around(&self, solution: &mut Solution) -> SolutionSet {
        let on = Equilibrated::of(self.instance);
        if !self.is_tiny_and_exact() && on.as_ref().is_some_and(|on| self.is_sufficient(on)) {
            let (piece, caveat) = self.piece_around(on.as_ref(), solution);
            let enumerated = caveat.and(self.spare_work()).and_then(|work| {
                self.enumerate_all(work, solution)
                    .filter(|set| set.complete && !set.pieces.is_empty())
            });
            return enumerated.unwrap_or_else(|| SolutionSet::new(vec![piece], false, caveat));
        }
        let mut enumerated = self.enumerate_all(self.work(), solution);
        enumerated.iter_mut().for_each(SolutionSet::doubt_emptiness);
        enumerated.take_if(|set| !set.pieces.is_empty()).unwrap_or_else(|| {
            let caveat = enumerated.and_then(|set| set.caveat);
            let (piece, _) = self.piece_around(on.as_ref(), solution);
            SolutionSet::new(vec![piece], false, caveat.as_deref().or(self.or_stopped(ONE_PIECE)))
        })
    }

    /// The polyhedron that holds `solution`, or as much of it as was found, with the reason.
    fn piece_around(
        &self,
        on: Option<&Equilibrated<'_>>,
        solution: &Solution,
    ) -> (Piece, Option<&'static str>) {
        let maximal = on.and_then(|on| Some((on, self.maximal_face(on, solution)?)));
        let Some((on, Maximal { mut face, movable, caveat, .. })) = maximal else {
            let piece = point(solution.x.as_slice().into(), &self.roles_shown(solution));
            return (piece, self.or_stopped(UNCLEAR));
        };
        let mut piece = point(on.unscale(&face.x), &face.roles);
        let movable = movable.filter(|_| caveat.is_none() && face.is_accurate);
        let outcome = movable.ok_or(ranges::Failure::Unclear).and_then(|movable| {
            on.limits.with_budget(self.work(), |budget| {
                ranges::widen(&mut piece.ranges, on, &mut face, &movable, budget)
            })
        });
        let caveat = outcome.err().and_then(|failure| match failure {
            ranges::Failure::Unclear => self.or_stopped(UNCLEAR),
            ranges::Failure::Stopped => Some(STOPPED),
            ranges::Failure::TooLarge => {
                Some("x can move in too many directions to find its ranges")
            }
        });
        (piece, caveat)
    }
}

fn point(x: Vec<f64>, roles: &[Role]) -> Piece {
    let [i, j, k] = partition(roles);
    Piece { ranges: x.iter().map(|&x| [x, x]).collect(), x, i, j, k }
}

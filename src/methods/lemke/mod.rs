//! Complementary pivoting: the quickest for a few variables or a small support, and sound for
//! friction and for games. One loop follows every path. Only the sparse basis takes other bounds than x ≥ 0.

mod basis;
pub(crate) mod howson;
mod ratios;
mod revised;
pub(crate) mod sparse;
mod tableau;

use pulp::{Simd, WithSimd};

use crate::linalg::System;
use crate::linalg::kernels::instructions;
use crate::run::{FinishedBy, Flow, Limits, Monitor, Progress, Step};
use basis::{Basis, DenseBasis, Label};
use revised::Revised;
use tableau::Tableau;

/// The work between two looks at the clock, which costs as much as a small pivot.
const POLLED_WORK: usize = 20_000;

/// When to give up.
#[derive(Clone, Copy)]
pub(crate) struct PivotLimit {
    pub(crate) pivots: usize,
    /// In multiplications, roughly.
    pub(crate) work: usize,
}

/// The arguments of [`Basis::pivot`].
struct Pivot<'a, B>(&'a mut B, Label, Option<usize>);

impl<B: Basis> WithSimd for Pivot<'_, B> {
    type Output = Option<Label>;

    #[inline(always)]
    fn with_simd<S: Simd>(self, simd: S) -> Self::Output {
        self.0.pivot(simd, self.1, self.2)
    }
}

/// Lemke's method for x ≥ 0. Returns the point where its path ends in a solution, if it does so within `limit`.
pub(crate) fn pivot(
    system: System<'_>,
    limit: PivotLimit,
    monitor: &mut dyn Monitor,
) -> Flow<Option<Vec<f64>>> {
    monitor.begin_iteration()?;
    let (n, d) = (system.n(), system.d);
    let first = (0..n).reduce(|best, i| if d[i] < d[best] { i } else { best });
    let mut path = PivotPath { missing: n, first, limit };
    // Up to these sizes, the regular loops over a whole tableau beat the short ones over a block.
    match n {
        0..=8 => path.solve(Tableau::<8, 9>::empty().load(system), monitor),
        9..=16 => path.solve(Tableau::<16, 17>::empty().load(system), monitor),
        17..=24 => path.solve(Tableau::<24, 25>::empty().load(system), monitor),
        25..=32 => path.solve(Tableau::<32, 33>::empty().load(system), monitor),
        33..=48 => path.solve(Tableau::<48, 49>::empty().load(system), monitor),
        _ => path.solve(&mut Revised::new(system), monitor),
    }
}

/// It starts where x of index `missing` enters, in the `first` row if that is given.
struct PivotPath {
    missing: usize,
    first: Option<usize>,
    limit: PivotLimit,
}

impl PivotPath {
    fn solve(
        &mut self,
        basis: &mut impl DenseBasis,
        monitor: &mut dyn Monitor,
    ) -> Flow<Option<Vec<f64>>> {
        if !self.follow(basis, monitor.limits())? {
            return Flow::Continue(None);
        }
        let x = basis.point();
        monitor.show(Progress::off_path(Step::Pivoting), &x)?;
        monitor.offer_factored(&x, FinishedBy::Pivoting, &mut |rhs| {
            basis.invert(rhs);
            true
        })?;
        Flow::Continue(Some(x))
    }

    /// Lets the complement of each variable that leaves enter. Returns whether one of the missing
    /// index has left.
    fn follow(&mut self, basis: &mut impl Basis, limits: &Limits<'_>) -> Flow<bool> {
        let (mut entering, mut unpolled) = (Label::X(self.missing), 0);
        while self.limit.pivots > 0 {
            self.limit.pivots -= 1;
            let work = basis.work();
            unpolled += work;
            if unpolled >= POLLED_WORK {
                unpolled = 0;
                limits.poll()?;
            }
            self.limit.work = self.limit.work.saturating_sub(work);
            if self.limit.work == 0 {
                break;
            }
            match instructions(work).dispatch(Pivot(basis, entering, self.first.take())) {
                None => break,
                Some(left) if left.index() == self.missing => return Flow::Continue(true),
                Some(left) => entering = left.complement(),
            }
        }
        Flow::Continue(false)
    }
}

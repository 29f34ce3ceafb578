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
pub(crate) use tableau::{LARGEST_TABLEAU, OnTableau, Tableau, on_tableau};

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
    let mut path = PivotPath::of_lemke(system.d, limit);
    match system.n() {
        ..=LARGEST_TABLEAU => on_tableau(system.n(), Watched { path, system, monitor }),
        _ => path.solve(&mut Revised::new(system), monitor),
    }
}

/// Lemke's method on a `tableau` that is loaded with `d`, which is too brief to need a monitor.
pub(crate) fn reaches_solution<const N: usize, const WIDTH: usize>(
    tableau: &mut Tableau<N, WIDTH>,
    d: &[f64],
    limit: PivotLimit,
) -> bool {
    PivotPath::of_lemke(d, limit).follow(tableau, None) == Flow::Continue(true)
}

struct Watched<'a> {
    path: PivotPath,
    system: System<'a>,
    monitor: &'a mut dyn Monitor,
}

impl OnTableau for Watched<'_> {
    type Output = Flow<Option<Vec<f64>>>;

    fn run<const N: usize, const WIDTH: usize>(
        mut self,
        tableau: &mut Tableau<N, WIDTH>,
    ) -> Self::Output {
        tableau.load(self.system.columns().padded(&mut None), self.system.d);
        self.path.solve(tableau, self.monitor)
    }
}

/// It starts where x of index `missing` enters, in the `first` row if that is given.
struct PivotPath {
    missing: usize,
    first: Option<usize>,
    limit: PivotLimit,
}

impl PivotPath {
    fn of_lemke(d: &[f64], limit: PivotLimit) -> Self {
        let lower = |least: (usize, f64), (i, &d): (usize, &f64)| {
            std::hint::select_unpredictable(d < least.1, (i, d), least)
        };
        let first = d.iter().enumerate().fold((0, f64::INFINITY), lower).0;
        Self { missing: d.len(), first: (!d.is_empty()).then_some(first), limit }
    }

    fn solve(
        &mut self,
        basis: &mut impl DenseBasis,
        monitor: &mut dyn Monitor,
    ) -> Flow<Option<Vec<f64>>> {
        if !self.follow(basis, Some(monitor.limits()))? {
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
    fn follow(&mut self, basis: &mut impl Basis, limits: Option<&Limits<'_>>) -> Flow<bool> {
        let (mut entering, mut unpolled) = (Label::X(self.missing), 0);
        while self.limit.pivots > 0 {
            self.limit.pivots -= 1;
            let work = basis.work();
            unpolled += work;
            if let Some(limits) = limits.filter(|_| unpolled >= POLLED_WORK) {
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

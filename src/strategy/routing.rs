//! What the choice of a stage rests on. Every threshold of that choice stands here.

use std::cell::OnceCell;

use crate::linalg::coarsening::is_diffusive;
use crate::linalg::{System, is_dense};
use crate::methods::active_set::Patience;
use crate::methods::lemke::sparse::Tolerances;
use crate::methods::lemke::{PivotLimit, howson};
use crate::methods::smoothing_path::Course;
use crate::problem::Lcp;
use crate::structure;

/// Up to this size, Lemke's method is over before any other has been set up.
const SMALL: usize = 128;

/// Up to this size it beats even the sweeps on a dominant diagonal.
const TINY: usize = 16;

/// Below this size, and with one entry in this many stored, it is worth a short try where sweeps cannot run.
const COMPACT: (usize, usize) = (600, 50);

/// That try may do this much work for each entry of M: a tenth of what interior-point steps cost.
const PIVOT_WORK: usize = 150;

/// The work that pivoting may do on a game, and on sparse factors at each precision: some seconds.
pub(super) const GAME_WORK: usize = 20_000_000_000;
const SPARSE_PIVOT_WORK: usize = 10_000_000_000;

/// For pivoting on sparse factors: in doubles, and then in double-double, with a shift that makes a
/// rounded singular block definite again, and without, as a large x magnifies it.
pub(super) const PIVOTING: Tolerances = Tolerances { shift: 0.0, pivot: 1e-10, tie: 1e-13 };
pub(super) const SHIFTED_PIVOTING: Tolerances = Tolerances { shift: 1e-15, ..PRECISE_PIVOTING };
pub(super) const PRECISE_PIVOTING: Tolerances = Tolerances { shift: 0.0, pivot: 1e-22, tie: 1e-24 };

/// Blocks that each have at most one variable in this many are quicker to solve in turn.
pub(super) const SMALL_BLOCK_ONE_IN: usize = 128;

/// Scattered starts may take this many variables in all, and be this many.
const SCATTERED: (usize, usize) = (2000, 20);

/// Sweeps skip a variable without a positive diagonal entry, so at most one in this many may lack it.
const SKIPPED_ONE_IN: usize = 10;

/// Sweeps converge fast if the average column's absolute sum is below this many diagonal entries.
const DOMINANT: f64 = 1.9;

/// A start is used only if its misfit is at most this share of the origin's: a stale one costs more
/// than it saves.
const PROMISING: f64 = 0.3;

/// Within this many tolerances of the origin's misfit, a start may be the answer as it is.
const NEARLY_SOLVED: f64 = 1e3;

/// Until a ray has been sought, a point with a larger residual may be running away, and more digits
/// would be wasted on it.
pub(super) const REFINED_EARLY: f64 = 1e-4;

/// For a guess that rests on little.
pub(super) const GUESS: Patience =
    Patience { steps: 12, shrink: 0.8, setbacks: 1, descends: false };

/// For a guess on a dense M, on which one interior-point step costs as much as several of these.
pub(super) const DENSE_GUESS: Patience = Patience { steps: 20, setbacks: 4, ..GUESS };

/// For a start that is the answer to a similar problem.
pub(super) const WARM: Patience = Patience { steps: 24, shrink: 0.9, setbacks: 0, descends: true };

/// For a diffusion problem, whose free boundary moves by about one layer in a step: on the caller's
/// grid, on it from a start before the coarse grids are built, and on those.
pub(super) const FINE: Patience =
    Patience { steps: 16, shrink: 0.95, setbacks: 3, descends: false };
pub(super) const FINE_WARM: Patience = Patience { steps: 4, ..FINE };
pub(super) const COARSE: Patience =
    Patience { steps: 20, shrink: 1.0, setbacks: 3, descends: false };

/// For the active set of an interior point. If it is not nearly right, another step is cheaper.
pub(super) const CROSSOVER: Patience =
    Patience { steps: 6, shrink: 0.5, setbacks: 0, descends: false };

/// The interior starts, in multiples of the solution's likely size: each after the last was outgrown.
pub(super) const INITIAL_SCALES: [f64; 4] = [1.0, 1e2, 1e4, 1e6];

/// The interior starts with one step length, each after the last has stalled far from feasibility.
pub(super) const CONSERVATIVE_INITIAL_SCALES: [f64; 3] = [1e2, 1e5, 1e8];

/// The starts for a ray, and whether each has two step lengths. A problem that is only just infeasible
/// needs the last digits, which one run may miss.
pub(super) const RAY_STARTS: [(f64, bool); 3] = [(1.0, true), (1.0, false), (10.0, false)];

/// A run of the safeguarded path. It has stalled once `patience` iterations have not halved μ.
#[derive(Clone, Copy)]
pub(super) struct Attempt {
    pub(super) bits: u32,
    pub(super) course: Course,
    pub(super) patience: usize,
}

const fn attempt(bits: u32, initial_scale: f64, first_theta: f64, patience: usize) -> Attempt {
    Attempt { bits, course: Course { initial_scale, first_theta, p: 1, tries: 20 }, patience }
}

/// The path is smooth if its start is larger than the solution, and θx is small beside d. Each
/// precision spends part of its digits on that. The last run never gives up.
pub(super) const PATHS: [Attempt; 4] = [
    attempt(53, 1e3, 1e-10, 50),
    attempt(104, 1e10, 1e-22, 50),
    attempt(256, 1e25, 1e-55, 100),
    attempt(1024, 1e60, 1e-130, usize::MAX),
];

/// Above 53 bits, the path may do this much work for each iteration that is left: seconds by default.
pub(super) const RAISED_WORK: usize = 2_000_000;

/// Facts about the caller's M, each computed when it is first needed.
pub(super) struct Facts<'a> {
    pub(super) system: System<'a>,
    diagonal: OnceCell<(Vec<f64>, usize)>,
    is_dense: OnceCell<bool>,
    is_dominant: OnceCell<bool>,
    is_diffusive: OnceCell<bool>,
    is_outside_p0: OnceCell<bool>,
    players: OnceCell<Option<Vec<bool>>>,
}

impl<'a> Facts<'a> {
    pub(super) fn of(system: System<'a>) -> Self {
        let [is_dense, is_dominant, is_diffusive, is_outside_p0] = Default::default();
        let (diagonal, players) = Default::default();
        Self { system, diagonal, is_dense, is_dominant, is_diffusive, is_outside_p0, players }
    }

    /// The diagonal, and how many of its entries are not positive.
    fn counted_diagonal(&self) -> &(Vec<f64>, usize) {
        self.diagonal.get_or_init(|| {
            let diagonal = self.system.columns().diagonal();
            let others = diagonal.iter().filter(|&&entry| entry <= 0.0).count();
            (diagonal, others)
        })
    }

    pub(super) fn diagonal(&self) -> &[f64] {
        &self.counted_diagonal().0
    }

    /// Then the diagonal can stand in for a scaling.
    pub(super) fn has_positive_diagonal(&self) -> bool {
        self.counted_diagonal().1 == 0
    }

    pub(super) fn may_sweep(&self) -> bool {
        self.counted_diagonal().1 * SKIPPED_ONE_IN <= self.system.n()
    }

    pub(super) fn is_dense(&self) -> bool {
        *self.is_dense.get_or_init(|| is_dense(self.system.m))
    }

    pub(super) fn is_diffusive(&self) -> bool {
        *self.is_diffusive.get_or_init(|| is_diffusive(self.system.columns(), self.diagonal()))
    }

    /// Whether a negative principal minor shows that no theorem on the path applies.
    pub(super) fn is_outside_p0(&self) -> bool {
        *self.is_outside_p0.get_or_init(|| structure::negative_minor(self.system.m).is_some())
    }

    /// The player of each variable, if the problem is a game.
    pub(super) fn players(&self) -> Option<&[bool]> {
        self.players.get_or_init(|| howson::players(self.system)).as_deref()
    }

    fn is_dominant(&self) -> bool {
        *self.is_dominant.get_or_init(|| {
            let mut room = DOMINANT * self.system.n() as f64;
            self.diagonal().iter().enumerate().all(|(j, own)| {
                let mut sum = 0.0;
                self.system.columns().column(j).for_each(|_, value| sum += value.abs());
                room -= sum / own;
                room > 0.0
            })
        })
    }

    /// Whether a start gains from sweeps. Elsewhere they would spread its support over redundant variables.
    pub(super) fn sweeps_help_start(&self) -> bool {
        !(self.system.n() <= SMALL || self.is_dense())
            && (self.is_dominant() || self.is_diffusive())
    }

    /// The number of sweeps that cost as much as the method after them would.
    pub(super) fn sweep_budget(&self) -> usize {
        let (n, stored) = (self.system.n(), self.system.columns().stored());
        if stored > n * n / 4 {
            return 10 + n / 100;
        }
        // A cut across M fills in, and costs the cube of its size: √n sweeps on a plane grid. One
        // long row makes a wide level with no fill, hence the cap.
        let breadth = structure::breadth(self.system.columns()) as f64;
        60 + ((10.0 * breadth.powi(3) / stored as f64) as usize).min(20 * n.isqrt())
    }

    /// The sweeps that may go into a guess for active-set steps on a dense M: the cost of two of those.
    pub(super) fn guessing_sweeps(&self) -> usize {
        let is_next = self.has_positive_diagonal() && self.is_dense();
        if is_next { (5 + self.system.n() / 8).min(50) } else { 0 }
    }

    /// How far Lemke's method may go before anything else, if at all.
    pub(super) fn first_pivots(&self) -> Option<PivotLimit> {
        let (n, stored) = (self.system.n(), self.system.columns().stored());
        let suits_sweeps = || n > TINY && self.has_positive_diagonal() && self.is_dominant();
        let work = if n <= SMALL && !suits_sweeps() {
            usize::MAX
        } else if n < COMPACT.0 && stored >= n * n / COMPACT.1 && !self.may_sweep() {
            PIVOT_WORK * stored
        } else {
            return None;
        };
        self.system.bounds.is_nonnegative().then_some(PivotLimit { pivots: 3 * n + 10, work })
    }

    /// How far Lemke's method may go on sparse factors.
    pub(super) fn last_pivots(&self) -> PivotLimit {
        PivotLimit { pivots: 20 * self.system.n() + 1000, work: SPARSE_PIVOT_WORK }
    }

    pub(super) fn scattered_starts(&self) -> usize {
        (SCATTERED.0 / self.system.n().max(1)).min(SCATTERED.1)
    }

    /// Whether `start` may be the answer, and whether it is worth going on from.
    pub(super) fn rate_start(&self, start: &[f64], tolerance: f64) -> (bool, bool) {
        let (own, cold) = (self.misfit(start), self.misfit(&self.system.bounds.origin()));
        (own <= NEARLY_SOLVED * tolerance * cold, own <= PROMISING * cold)
    }

    /// The size of a projected Jacobi step from `x`, in the norm of the diagonal.
    fn misfit(&self, x: &[f64]) -> f64 {
        let (y, diagonal) = (self.system.y(x), self.diagonal());
        let square = |i: usize| {
            let weight = if diagonal[i] > 0.0 { diagonal[i] } else { 1.0 };
            self.system.bounds.violation(i, x[i], y[i] / weight).powi(2) * weight
        };
        (0..x.len()).map(square).sum::<f64>().sqrt()
    }
}

/// False only if d alone shows that the origin misses the tolerance by far.
pub(super) fn may_end_at_origin(problem: &Lcp, tolerance: f64) -> bool {
    let allowed = 2.0 * tolerance * problem.residual_scale();
    let (bounds, d) = (problem.bounds(), problem.d());
    (0..d.len()).all(|i| bounds.violation(i, 0.0, d[i]).abs() <= allowed)
        || (!bounds.is_nonnegative() && (0..d.len()).any(|i| bounds.clamp(i, 0.0) != 0.0))
}

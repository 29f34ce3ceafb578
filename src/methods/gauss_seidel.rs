//! Projected Gauss-Seidel sweeps, for as long as they promise to beat a factorization.

use std::cell::LazyCell;
use std::ops::Range;

use crate::face::Place;
use crate::linalg::System;
use crate::linalg::kernels::vectorized;
use crate::linalg::pool::on_pool;
use crate::linalg::products::{Column, Columns};
use crate::number::max_abs;
use crate::problem::Bounds;
use crate::run::{FinishedBy, Step};
use crate::run::{Flow, Limits, Monitor, Progress};

/// The sweeps that are always allowed, and over which the rate is measured.
const WINDOW: usize = 4;

/// The last move over the first, in units of the tolerance, at which a point is likely to meet it.
const CONVERGED: f64 = 1e-3;

/// The share of each right-hand side that sweeps leave when they stand in for a factorization.
const INVERTED: f64 = 1e-6;

/// Sweeps that are over-relaxed by a factor ω show their rate after this many over 2 − ω,
/// and ω stays while that rate is below this power of ω − 1, the best that it can be.
const SETTLING: f64 = 5.0;
const NEARLY_BEST: f64 = 0.7;

/// This many times √n over-relaxed sweeps solve diffusion, however slow the plain ones are.
const AMPLE: usize = 10;

const SMOOTHING_SWEEPS: usize = 8;

/// The factors by which steps are shortened where sweeps diverge, and where they ring: where a move
/// is above this share of the last, at an angle to it with a cosine below this.
const AFTER_DIVERGENCE: f64 = 0.3;
const AFTER_RINGING: f64 = 0.6;
const RINGING: (f64, f64) = (0.25, 0.3);

/// Sweeps that diverge with steps this short do so for another reason than a skew part of M.
const LEAST_RELAXATION: f64 = 0.02;

/// A dense M with this many entries is swept in blocks of this many variables.
const BLOCKED_FROM: usize = 1_000_000;
const BLOCK: usize = 256;

struct Sweeper<'a> {
    system: System<'a>,
    diagonal: &'a [f64],
    inverses: Vec<f64>,
    /// The multiple of its own step that each variable takes.
    relaxation: f64,
    x: Vec<f64>,
    y: Vec<f64>,
}

impl<'a> Sweeper<'a> {
    fn new(system: System<'a>, diagonal: &'a [f64], x: Vec<f64>) -> Self {
        let invert = |&entry: &f64| if entry > 0.0 { 1.0 / entry } else { 0.0 };
        let inverses = diagonal.iter().map(invert).collect();
        Self { system, diagonal, inverses, relaxation: 1.0, y: system.y(&x), x }
    }

    /// One sweep. Returns the size of its move, squared, in the norm of the diagonal.
    fn pass(&mut self, is_backward: bool) -> f64 {
        let (m, n) = (self.system.columns(), self.system.n());
        if m.contiguous() < BLOCKED_FROM {
            let mut y = std::mem::take(&mut self.y);
            let moved = self.pass_over(
                0..n,
                &mut y,
                is_backward,
                #[inline(always)]
                move |j| m.column(j),
            );
            self.y = y;
            return moved;
        }
        // Only a block's own rows must be updated in turn. The others wait for one product.
        let blocks = n.div_ceil(BLOCK);
        let pass_block = |k: usize| {
            let first = BLOCK * if is_backward { blocks - 1 - k } else { k };
            let block = first..n.min(first + BLOCK);
            let (mut steps, mut y) =
                (self.x[block.clone()].to_vec(), self.y[block.clone()].to_vec());
            let part = |j: usize| m.dense_part(j, block.clone());
            let moved = self.pass_over(block.clone(), &mut y, is_backward, part);
            steps.iter_mut().zip(&self.x[block]).for_each(|(step, x)| *step = x - *step);
            m.accumulate(first, &steps, &mut self.y, |value, step| value * step);
            moved
        };
        on_pool(m.threads(), |_| (0..blocks).map(pass_block).sum())
    }

    /// Sweeps the variables in `range`. `y` and each `column` hold just their rows.
    fn pass_over<'m>(
        &mut self,
        range: Range<usize>,
        y: &mut [f64],
        is_backward: bool,
        column: impl Fn(usize) -> Column<'m>,
    ) -> f64 {
        let (Bounds { lower, upper }, first, n) = (self.system.bounds, range.start, range.len());
        let part = |values: &'a [f64]| &values[first..][..n];
        let (lower, upper, diagonal) = (part(lower), part(upper), part(self.diagonal));
        let (x, y, inverses) =
            (&mut self.x[first..][..n], &mut y[..n], &self.inverses[first..][..n]);
        let relaxation = self.relaxation;
        vectorized(
            self.system.columns().contiguous(),
            #[inline(always)]
            || {
                let mut moved = 0.0;
                for k in 0..n {
                    let j = if is_backward { n - 1 - k } else { k };
                    // Taking the step before the clamp shortens the chain from one row to the next.
                    let mut step = -y[j] * (relaxation * inverses[j]);
                    let mut next = x[j] + step;
                    if next <= lower[j] || next >= upper[j] {
                        next = if next <= lower[j] { lower[j] } else { upper[j] };
                        step = next - x[j];
                    }
                    if next != x[j] {
                        column(first + j).add_to(y, step);
                        moved += step * step * diagonal[j];
                        x[j] = next;
                    }
                }
                moved
            },
        )
    }

    /// Solves for the variables that are off their bounds, by at most `sweeps` linear sweeps. A slow
    /// mode, which no residual of x would show, makes this fail.
    fn invert(&self, rhs: &mut [f64], is_backward: bool, sweeps: usize) -> bool {
        let (m, bounds) = (self.system.columns(), self.system.bounds);
        let mut free: Vec<usize> = (0..m.n()).filter(|&j| bounds.is_inside(j, self.x[j])).collect();
        if is_backward {
            free.reverse();
        }
        // Each row is measured against its own right-hand side, so that a large one hides no other.
        let weight = |&j: &usize| Some(rhs[j].recip()).filter(|w| w.is_finite()).unwrap_or(0.0);
        let weights: Vec<f64> = free.iter().map(weight).collect();
        let size =
            |rest: &[f64]| max_abs(free.iter().zip(&weights).map(|(&j, weight)| rest[j] * weight));
        let (largest, mut rest) = (max_abs(rhs.iter().copied()), rhs.to_vec());
        rhs.fill(0.0);
        free.iter().all(|&j| self.inverses[j] > 0.0)
            && vectorized(
                m.contiguous(),
                #[inline(always)]
                || {
                    for _ in 0..sweeps {
                        for &j in &free {
                            let step = rest[j] * self.inverses[j] * self.relaxation;
                            rhs[j] += step;
                            m.column(j).add_to(&mut rest, -step);
                        }
                        if size(&rest) <= INVERTED {
                            return true;
                        }
                    }
                    // A residual has entries near 0, beside which no rest is small.
                    max_abs(free.iter().map(|&j| rest[j])) <= INVERTED.sqrt() * largest
                },
            )
    }

    /// Takes at most `sweeps` plain sweeps, until each row holds to this `share` of its own terms.
    /// Where x decays by many orders no norm shows its tails, over-relaxation keeps them ringing, and
    /// a factorization would mend only one layer of them. Returns whether there were such tails.
    fn settle_tails(
        &mut self,
        is_backward: bool,
        share: f64,
        sweeps: usize,
        limits: &Limits<'_>,
    ) -> Flow<bool> {
        let (relaxation, mut has_tails) = (std::mem::replace(&mut self.relaxation, 1.0), false);
        for _ in 0..sweeps / SMOOTHING_SWEEPS {
            let Self { system, diagonal, x, y, .. } = &*self;
            let holds = |j: usize| {
                let terms = system.d[j].abs() + (diagonal[j] * x[j]).abs();
                system.bounds.wrong_part(j, x[j], y[j]).abs() <= share * terms
            };
            if (0..x.len()).all(holds) {
                break;
            }
            limits.poll()?;
            has_tails = true;
            // The running y keeps the rounding of earlier, larger moves.
            self.y = self.system.y(&self.x);
            for _ in 0..SMOOTHING_SWEEPS {
                self.pass(is_backward);
            }
        }
        self.relaxation = relaxation;
        Flow::Continue(has_tails)
    }

    /// Stops over-relaxing the variables that carry the next move, if they are few. Young's factor
    /// assumes real eigenvalues, and rows in which convection prevails ring for ever under it.
    fn damp_ringing(&mut self) -> bool {
        let n = self.x.len();
        let mean = self.pending() / n as f64;
        let ringing: Vec<usize> = (0..n).filter(|&j| self.pending_of(j) > mean).collect();
        let is_local = (1..n.isqrt()).contains(&ringing.len());
        if is_local {
            ringing
                .into_iter()
                .for_each(|j| self.inverses[j] = 1.0 / (self.relaxation * self.diagonal[j]));
        }
        is_local
    }

    /// Whether a variable has reached or left a bound since x was `before`.
    fn has_new_places(&self, before: &[f64]) -> bool {
        let place = |j: usize, x: &[f64]| Place::of(self.system.bounds, j, x[j]);
        (0..before.len()).any(|j| place(j, before) != place(j, &self.x))
    }

    /// Takes at most `sweeps`, until one leaves every variable in its place, and returns the point
    /// unless they diverged. Short steps converge however large the skew part of a definite M is.
    fn seek_places(
        mut self,
        is_backward: bool,
        sweeps: usize,
        monitor: &mut dyn Monitor,
    ) -> Flow<Option<Vec<f64>>> {
        let (mut steps, mut moves) = (vec![0.0; self.x.len()], Vec::new());
        for _ in 0..sweeps {
            monitor.limits().poll()?;
            let (before, moved) = (self.x.clone(), self.pass(is_backward));
            let (mut overlap, last) = (0.0, moves.last().copied().unwrap_or(f64::INFINITY));
            for (j, step) in steps.iter_mut().enumerate() {
                overlap += *step * (self.x[j] - before[j]) * self.diagonal[j];
                *step = self.x[j] - before[j];
            }
            moves.push(moved);
            if self.has_diverged(&moves) {
                self.start_again();
                moves.clear();
            } else if moves.len() > 1 && !self.has_new_places(&before) {
                break;
            } else if moved > RINGING.0 * last && overlap < RINGING.1 * (moved * last).sqrt() {
                self.relaxation *= AFTER_RINGING;
            }
            if self.relaxation < LEAST_RELAXATION {
                return Flow::Continue(None);
            }
        }
        monitor.show(Progress::off_path(Step::Sweep), &self.x)?;
        Flow::Continue((moves.last() < moves.first() || moves.len() == 1).then_some(self.x))
    }

    fn has_diverged(&self, moves: &[f64]) -> bool {
        let stretch = (self.relaxation / (2.0 - self.relaxation)).powi(2).max(1.0);
        moves.last().is_some_and(|&moved| !moved.is_finite() || moved > 4.0 * stretch * moves[0])
    }

    /// From the origin, with shorter steps.
    fn start_again(&mut self) {
        self.x = self.system.bounds.origin();
        self.y = self.system.y(&self.x);
        self.relaxation *= AFTER_DIVERGENCE;
    }

    fn pending_of(&self, j: usize) -> f64 {
        self.system.bounds.wrong_part(j, self.x[j], self.y[j]).powi(2) * self.inverses[j]
    }

    /// About the size of the next move.
    fn pending(&self) -> f64 {
        (0..self.x.len()).map(|j| self.pending_of(j)).sum()
    }
}

/// How long to sweep, and how.
pub(crate) struct Plan<'a> {
    /// The number of sweeps that cost as much as the next method would. Finding it costs a few.
    pub(crate) budget: &'a dyn Fn() -> usize,
    /// How many more are worth a better guess at the active set.
    pub(crate) guesses: &'a dyn Fn() -> usize,
    pub(crate) over_relaxes: &'a dyn Fn() -> bool,
}

/// Sweeps from `x`, and returns the last point unless they diverged.
pub(crate) fn sweep(
    system: System<'_>,
    diagonal: &[f64],
    x: Vec<f64>,
    Plan { budget, guesses, over_relaxes: relaxes }: Plan<'_>,
    tolerance: f64,
    monitor: &mut dyn Monitor,
) -> Flow<Option<Vec<f64>>> {
    monitor.begin_iteration()?;
    let m = system.columns();
    let is_backward = is_heavier_above(m, diagonal);
    let mut sweeper = Sweeper::new(system, diagonal, x);
    let mut moves: Vec<f64> = Vec::with_capacity(WINDOW);
    let (mut changed, budget) = (0, LazyCell::new(budget));
    let mut goal = (CONVERGED * tolerance).powi(2);
    loop {
        let before = (moves.len() + 1 >= WINDOW && guesses() > 0).then(|| sweeper.x.clone());
        let moved = sweeper.pass(is_backward);
        moves.push(moved);
        if sweeper.has_diverged(&moves) {
            if guesses() == 0 {
                return Flow::Continue(None);
            }
            sweeper.start_again();
            return sweeper.seek_places(is_backward, guesses(), monitor);
        }
        // A triangular matrix needs just one sweep, which its next move would be too costly to show.
        let left = if moves.len() == 1 { sweeper.pending() } else { moved };
        if left <= goal * moves[0] {
            let has_tails = sweeper.relaxation > 1.0
                && sweeper.settle_tails(is_backward, tolerance, *budget, monitor.limits())?;
            monitor.show(Progress::off_path(Step::Sweep), &sweeper.x)?;
            let sweeps = 2 * moves.len() + WINDOW;
            // Each right-hand side would have those tails too, so factors are then cheaper.
            let inverse =
                &mut |rhs: &mut [f64]| !has_tails && sweeper.invert(rhs, is_backward, sweeps);
            monitor.offer_factored(&sweeper.x, FinishedBy::Sweeps, inverse)?;
            goal *= CONVERGED;
            if moved == 0.0 || goal < f64::EPSILON.powi(2) || monitor.has_answer() {
                return Flow::Continue(Some(sweeper.x));
            }
        }
        let is_settling =
            sweeper.relaxation > 1.0 && !has_settled(sweeper.relaxation, moves.len() - changed);
        let awaits_relaxation =
            || moves.len() as f64 <= SETTLING && *budget > AMPLE * m.n().isqrt() && relaxes();
        let is_hopeful = is_settling
            || is_promising(&moves[changed..], goal * moves[0], *budget)
            || awaits_relaxation();
        let has_budget = moves.len() <= 2 * *budget;
        if has_budget && !is_hopeful && sweeper.relaxation > 1.0 && sweeper.damp_ringing() {
            changed = moves.len();
        } else if !(is_hopeful && has_budget) {
            if before.is_some_and(|before| sweeper.has_new_places(&before)) {
                return sweeper.seek_places(is_backward, guesses(), monitor);
            }
            monitor.show(Progress::off_path(Step::Sweep), &sweeper.x)?;
            return Flow::Continue(Some(sweeper.x));
        }
        if let Some(next) = relaxation(sweeper.relaxation, &moves[changed..]).filter(|_| relaxes())
        {
            (sweeper.relaxation, changed) = (next, moves.len());
        }
        monitor.limits().poll()?;
    }
}

/// Whether `count` sweeps with this `relaxation` show their rate.
fn has_settled(relaxation: f64, count: usize) -> bool {
    count as f64 >= SETTLING / (2.0 - relaxation)
}

/// Young's best factor, from the rate that the `moves` since the last change have shown with the `current`
/// one (Hageman and Young). `None` until they can show it.
fn relaxation(current: f64, moves: &[f64]) -> Option<f64> {
    let count = moves.len();
    has_settled(current, count).then_some(())?;
    let rate = (moves[count - 1] / moves[count / 2]).powf(0.5 / (count - 1 - count / 2) as f64);
    let jacobi = (rate + current - 1.0) / (current * rate.sqrt());
    (rate < 1.0 && rate > (current - 1.0).powf(NEARLY_BEST))
        .then(|| 2.0 / (1.0 + (1.0 - jacobi * jacobi).sqrt()))
}

/// Whether the `moves` fall fast enough to reach `goal` within `budget` more sweeps.
fn is_promising(moves: &[f64], goal: f64, budget: usize) -> bool {
    let (count, last) = (moves.len(), moves[moves.len() - 1]);
    count < WINDOW || {
        let span = (count / 2).min(4 * WINDOW);
        let rate = (last / moves[count - 1 - span]).ln() / span as f64;
        rate < 0.0 && (goal / last).ln() / rate <= budget as f64
    }
}

/// A few symmetric sweeps from `x`, which damp its rough errors.
pub(crate) fn smooth(system: System<'_>, diagonal: &[f64], x: Vec<f64>) -> Vec<f64> {
    let mut sweeper = Sweeper::new(system, diagonal, x);
    for pass in 0..SMOOTHING_SWEEPS {
        sweeper.pass(pass % 2 == 1);
    }
    sweeper.x
}

/// Whether the last column outweighs the first, off the diagonal: then sweeping backward is closer
/// to a substitution. It is not if the last row is the same.
fn is_heavier_above(m: Columns<'_>, diagonal: &[f64]) -> bool {
    let weight = |j: usize| {
        let mut sum = 0.0;
        m.column(j).for_each(|i, value| {
            sum += if i == j { 0.0 } else { value * value / (diagonal[i] * diagonal[j]).abs() }
        });
        sum
    };
    let last = m.n() - 1;
    let entries = || (0..).map_while(|k| m.column(last).stored_entry(k));
    weight(last) > 2.0 * weight(0) && entries().any(|(i, value)| value != m.column(i).entry(last))
}

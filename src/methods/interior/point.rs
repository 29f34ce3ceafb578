//! An interior point, and the directions in which it can move.

use std::hint::select_unpredictable;
use std::ops::Range;

use crate::face::Place;
use crate::linalg::System;
use crate::linalg::kernels::{dot, sum_of, vectorized};
use crate::problem::slack;

/// A number for the primal unknowns, and one for the dual ones.
///
/// In a linear or quadratic program, the multipliers are dual. A variable's gaps are of its own kind,
/// and their duals of the other. Elsewhere all variables are primal.
pub(super) type PrimalDual = [f64; 2];

/// One finite bound: gap = sign (x − bound) in the limit, and gap × dual = μ.
#[derive(Clone, Copy)]
pub(crate) struct Side {
    pub(crate) index: usize,
    pub(super) is_dual: bool,
    pub(crate) sign: f64,
    pub(crate) bound: f64,
    pub(crate) gap: f64,
    pub(crate) dual: f64,
}

/// The sides field by field, for vector instructions. Those of primal variables come first.
#[derive(Default)]
pub(super) struct Sides {
    primal: usize,
    index: Vec<usize>,
    sign: Vec<f64>,
    bound: Vec<f64>,
    pub(super) gap: Vec<f64>,
    pub(super) dual: Vec<f64>,
}

impl Sides {
    fn new(mut sides: Vec<Side>) -> Self {
        sides.sort_by_key(|side| side.is_dual);
        let field = |of: fn(&Side) -> f64| sides.iter().map(of).collect();
        Self {
            primal: sides.partition_point(|side| !side.is_dual),
            index: sides.iter().map(|side| side.index).collect(),
            sign: field(|side| side.sign),
            bound: field(|side| side.bound),
            gap: field(|side| side.gap),
            dual: field(|side| side.dual),
        }
    }

    pub(super) fn len(&self) -> usize {
        self.index.len()
    }

    pub(super) fn get(&self, k: usize) -> Side {
        let (index, sign, bound) = (self.index[k], self.sign[k], self.bound[k]);
        Side { index, is_dual: k >= self.primal, sign, bound, gap: self.gap[k], dual: self.dual[k] }
    }

    /// The sides of each kind, with those of `lengths` that move their gaps and their duals.
    #[inline(always)]
    fn by_kind(&self, [primal, dual]: PrimalDual) -> [(Range<usize>, f64, f64); 2] {
        [(0..self.primal, primal, dual), (self.primal..self.len(), dual, primal)]
    }
}

#[derive(Clone, Default)]
pub(super) struct Direction {
    pub(super) x: Vec<f64>,
    /// The changes in each side's gap and dual.
    pub(super) gap: Vec<f64>,
    pub(super) dual: Vec<f64>,
    /// The longest steps that keep them all positive.
    pub(super) reach: PrimalDual,
}

impl Direction {
    pub(super) fn shortest_reach(&self) -> f64 {
        self.reach[0].min(self.reach[1])
    }
}

pub(super) struct Point<'a> {
    pub(super) system: System<'a>,
    pub(super) x: Vec<f64>,
    /// 1 for a dual variable and 0 for a primal one.
    duality: Vec<f64>,
    fixed: Vec<usize>,
    pub(super) sides: Sides,
    /// Whether the primal and the dual step have lengths of their own.
    pub(super) steps_apart: bool,
    /// Whether Mx + d is summed in twice the precision.
    pub(super) is_compensated: bool,
    /// Mx + d less the duals.
    pub(super) infeasibility: Vec<f64>,
    /// For each side: what its gap lacks, and the reciprocals of its gap and its dual.
    offset: Vec<f64>,
    by_gap: Vec<f64>,
    by_dual: Vec<f64>,
}

impl<'a> Point<'a> {
    pub(super) fn new(
        system: System<'a>,
        x: Vec<f64>,
        are_dual: Vec<bool>,
        sides: Vec<Side>,
    ) -> Self {
        Self {
            system,
            duality: are_dual.iter().map(|&is_dual| f64::from(u8::from(is_dual))).collect(),
            fixed: (0..x.len()).filter(|&i| system.bounds.is_fixed(i)).collect(),
            steps_apart: are_dual.contains(&true),
            is_compensated: false,
            infeasibility: Vec::new(),
            offset: vec![0.0; sides.len()],
            by_gap: vec![0.0; sides.len()],
            by_dual: vec![0.0; sides.len()],
            sides: Sides::new(sides),
            x,
        }
    }

    /// The work of a pass over the point, by which it takes vector instructions.
    #[inline(always)]
    pub(super) fn work(&self) -> usize {
        4 * self.x.len()
    }

    /// Each variable's one of two `values`.
    #[inline(always)]
    pub(super) fn by_kind(&self, [primal, dual]: PrimalDual) -> impl Iterator<Item = f64> + '_ {
        self.duality.iter().map(move |&duality| if duality > 0.0 { dual } else { primal })
    }

    pub(super) fn mu(&self) -> f64 {
        let Sides { gap, dual, .. } = &self.sides;
        if gap.is_empty() { 1.0 } else { dot(gap, dual) / gap.len() as f64 }
    }

    /// Adds to each of the `targets` the `change` for its product after a step of these `lengths`.
    pub(super) fn retarget(
        &self,
        direction: &Direction,
        lengths: PrimalDual,
        targets: &mut [f64],
        change: impl Fn(f64) -> f64,
    ) {
        vectorized(
            self.work(),
            #[inline(always)]
            || {
                for (range, own, other) in self.sides.by_kind(lengths) {
                    let [gap, dual, d_gap, d_dual] = self.pairs(direction, range.clone());
                    for (k, target) in targets[range].iter_mut().enumerate() {
                        *target +=
                            change((gap[k] + own * d_gap[k]) * (dual[k] + other * d_dual[k]));
                    }
                }
            },
        );
    }

    /// The gaps and duals of these sides, and their changes.
    #[inline(always)]
    pub(super) fn pairs<'b>(
        &'b self,
        direction: &'b Direction,
        range: Range<usize>,
    ) -> [&'b [f64]; 4] {
        let part = |all: &'b [f64]| &all[range.clone()];
        [part(&self.sides.gap), part(&self.sides.dual), part(&direction.gap), part(&direction.dual)]
    }

    pub(super) fn mu_after(&self, direction: &Direction, lengths: PrimalDual) -> f64 {
        vectorized(
            self.work(),
            #[inline(always)]
            || {
                let mut sum = 0.0;
                for (range, own, other) in self.sides.by_kind(lengths) {
                    sum += sum_of(self.pairs(direction, range), |[gap, dual, d_gap, d_dual]| {
                        (gap + own * d_gap) * (dual + other * d_dual)
                    });
                }
                sum / self.sides.len().max(1) as f64
            },
        )
    }

    /// The norms of the primal and of the dual variables.
    #[inline(always)]
    pub(super) fn sizes(&self) -> PrimalDual {
        let columns = [&self.x[..], &self.duality];
        let own = sum_of(columns, |[x, duality]| x * (1.0 - duality) * x);
        [own.sqrt(), sum_of(columns, |[x, duality]| x * duality * x).sqrt()]
    }

    /// Prepares for directions from here, and puts dual / gap into `barrier`.
    pub(super) fn linearize(&mut self, barrier: &mut Vec<f64>) {
        let (work, count) = (self.work(), self.sides.len());
        let Self { system, x, fixed, sides, infeasibility, offset, by_gap, by_dual, .. } = self;
        if self.is_compensated {
            *infeasibility = slack(system.m, x, system.d, f64::INFINITY);
        } else {
            infeasibility.clear();
            infeasibility.extend_from_slice(system.d);
            system.columns().add_product(x, infeasibility);
        }
        barrier.clear();
        barrier.resize(x.len(), 0.0);
        fixed.iter().for_each(|&i| (barrier[i], infeasibility[i]) = (f64::INFINITY, 0.0));
        let [sign, bound, gap, dual] =
            [&sides.sign, &sides.bound, &sides.gap, &sides.dual].map(|all| &all[..count]);
        let [offset, by_gap, by_dual] = [offset, by_gap, by_dual].map(|all| &mut all[..count]);
        vectorized(
            work,
            #[inline(always)]
            || {
                by_gap.iter_mut().zip(gap).for_each(|(by_gap, gap)| *by_gap = 1.0 / gap);
                by_dual.iter_mut().zip(dual).for_each(|(by_dual, dual)| *by_dual = 1.0 / dual);
            },
        );
        let (infeasibility, barrier) = (&mut infeasibility[..x.len()], &mut barrier[..x.len()]);
        for (k, &i) in sides.index.iter().enumerate() {
            offset[k] = sign[k] * (x[i] - bound[k]) - gap[k];
            infeasibility[i] -= sign[k] * dual[k];
            barrier[i] += dual[k] * by_gap[k];
        }
    }

    /// The Newton direction that removes `share` of the infeasibility and changes each product by
    /// its target.
    pub(super) fn aim(
        &self,
        solve: impl FnOnce(&mut [f64]),
        share: f64,
        targets: &[f64],
        direction: &mut Direction,
    ) {
        let (Self { sides, offset, by_gap, by_dual, .. }, count) = (self, self.sides.len());
        let Direction { x: dx, gap: d_gap, dual: d_dual, reach } = direction;
        d_gap.resize(count, 0.0);
        d_dual.resize(count, 0.0);
        dx.resize(self.x.len(), 0.0);
        let (dx, d_gap, d_dual) = (&mut dx[..], &mut d_gap[..], &mut d_dual[..]);
        vectorized(
            self.work(),
            #[inline(always)]
            || {
                dx.iter_mut().zip(&self.infeasibility).for_each(|(dx, entry)| *dx = -share * entry);
                let lines = sides.sign.iter().zip(&sides.dual).zip(offset.iter().zip(by_gap));
                for ((push, target), ((sign, dual), (offset, by_gap))) in
                    d_gap.iter_mut().zip(targets).zip(lines)
                {
                    *push = sign * (target - dual * share * offset) * by_gap;
                }
            },
        );
        sides.index.iter().zip(&*d_gap).for_each(|(&i, push)| dx[i] += push);
        solve(dx);
        sides.index.iter().zip(&mut *d_gap).for_each(|(&i, d_gap)| *d_gap = dx[i]);
        let [[a, b], [c, d]] = vectorized(
            self.work(),
            #[inline(always)]
            || {
                let mut falls = [[0; 2]; 2];
                for ((range, ..), falls) in sides.by_kind([0.0; 2]).into_iter().zip(&mut falls) {
                    let at = || range.clone();
                    let given =
                        [&sides.sign[at()], &sides.dual[at()], &offset[at()], &targets[at()]];
                    let inverses = [&by_gap[at()], &by_dual[at()]];
                    *falls = complete(given, inverses, share, &mut d_gap[at()], &mut d_dual[at()]);
                }
                falls
            },
        );
        *reach = [a.max(d), b.max(c)].map(|fall| f64::from_bits(fall as u64).recip());
        if !self.steps_apart {
            direction.reach = [direction.shortest_reach(); 2];
        }
    }

    pub(super) fn advance(&mut self, direction: &Direction, lengths: PrimalDual) {
        let mut x = std::mem::take(&mut self.x);
        vectorized(
            4 * x.len(),
            #[inline(always)]
            || {
                for ((x, dx), length) in x.iter_mut().zip(&direction.x).zip(self.by_kind(lengths)) {
                    *x += length * dx;
                }
                for (range, own, other) in self.sides.by_kind(lengths) {
                    let gaps =
                        self.sides.gap[range.clone()].iter_mut().zip(&direction.gap[range.clone()]);
                    gaps.for_each(|(gap, change)| *gap += own * change);
                    let duals =
                        self.sides.dual[range.clone()].iter_mut().zip(&direction.dual[range]);
                    duals.for_each(|(dual, change)| *dual += other * change);
                }
            },
        );
        self.x = x;
    }

    /// A bound is taken as active if Newton's step shrinks its gap by a larger factor than its dual.
    pub(super) fn places(&self, newton: &Direction) -> Vec<Place> {
        let mut places = vec![Place::Between; self.x.len()];
        self.fixed.iter().for_each(|&i| places[i] = Place::Lower);
        let [gap, dual, d_gap, d_dual] = self.pairs(newton, 0..self.sides.len());
        for (k, (&i, &sign)) in self.sides.index.iter().zip(&self.sides.sign).enumerate() {
            let own = select_unpredictable(sign > 0.0, Place::Lower, Place::Upper);
            places[i] =
                select_unpredictable(d_gap[k] * dual[k] < d_dual[k] * gap[k], own, places[i]);
        }
        places
    }

    /// The most that is left, after Newton's step, of a gap or dual that should vanish, if that is
    /// below the `limit`.
    pub(super) fn shortfall(&self, newton: &Direction, limit: f64) -> Option<f64> {
        let [gap, dual, d_gap, d_dual] = self.pairs(newton, 0..self.sides.len());
        (0..gap.len()).try_fold(0.0, |most: f64, k| {
            let is_active = d_gap[k] * dual[k] < d_dual[k] * gap[k];
            let left =
                select_unpredictable(is_active, gap[k] + d_gap[k], dual[k] + d_dual[k]).abs();
            (left <= limit).then_some(most.max(left))
        })
    }

    /// The end of Newton's step, with each variable in its place.
    pub(super) fn newton_point(&self, newton: &Direction, places: &[Place]) -> Vec<f64> {
        let end = |i: usize| places[i].snap(self.system.bounds, i, self.x[i] + newton.x[i]);
        (0..self.x.len()).map(end).collect()
    }
}

/// Turns the changes of their variables into those of some sides' gaps and duals. Returns the bits of
/// the largest share by which a gap falls, and a dual: positive doubles are ordered as their bits are.
#[inline(always)]
fn complete(
    [sign, dual, offset, target]: [&[f64]; 4],
    [by_gap, by_dual]: [&[f64]; 2],
    share: f64,
    d_gap: &mut [f64],
    d_dual: &mut [f64],
) -> [i64; 2] {
    let (mut own, mut other) = (0, 0);
    let given = sign.iter().zip(dual).zip(offset.iter().zip(target));
    let found = d_gap.iter_mut().zip(d_dual).zip(by_gap.iter().zip(by_dual));
    for (((sign, dual), (offset, target)), ((d_gap, d_dual), (by_gap, by_dual))) in given.zip(found)
    {
        let change = sign * *d_gap + share * offset;
        (*d_gap, *d_dual) = (change, (target - dual * change) * by_gap);
        own = own.max((-change * by_gap).to_bits() as i64);
        other = other.max((-*d_dual * by_dual).to_bits() as i64);
    }
    [own, other]
}

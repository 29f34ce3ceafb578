//! The least and greatest entries of z = origin + Nt within bounds, by a dense simplex method in doubles.
//!
//! One walk serves all entries, since a vertex or an endless edge settles many of them at once.

use crate::budget::{Budget, GaveUp};
use crate::number::{irregular, max_abs};

/// The rounding that pivots leave, relative to a column's length or to the terms of a value.
const NOISE: f64 = 1e-12;

/// A rate is 0 within so many times the error of N, and surely not 0 from so many times that.
const ZERO: f64 = 20.0;
const MARGIN: f64 = 100.0;

/// The error that is allowed in an end, relative to the solution.
const ACCURACY: f64 = 1e-6;

/// After so many steps of length 0 the column is drawn at random, which ends any cycle.
const MAX_STALLS: usize = 30;

/// The steps that one end may take, for each entry of z.
const STEPS_PER_ENTRY: usize = 100;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Failure {
    /// The noise of the data, or rounding, decides the outcome.
    Unclear,
    Stopped,
    TooLarge,
}

impl From<GaveUp> for Failure {
    fn from(_: GaveUp) -> Self {
        Self::Stopped
    }
}

/// An entry of z. It is measured from its origin, in the `unit` that gives its row of N the length 1.
struct Entry {
    origin: f64,
    bounds: [f64; 2],
    unit: f64,
    room: [f64; 2],
    /// Its value for one random t, which every tableau must reproduce.
    probe: f64,
    value: f64,
    /// The sum of the sizes of the terms of `value`.
    terms: f64,
}

pub(super) struct Polyhedron<'a> {
    /// The columns of N.
    basis: Vec<Vec<f64>>,
    entries: Vec<Entry>,
    /// By rows: the rate of each entry by each of those `held`.
    rates: Vec<f64>,
    /// For each column, an entry and its value.
    held: Vec<(usize, f64)>,
    lengths: Vec<f64>,
    /// The relative error of a row of N.
    error: f64,
    draws: usize,
    budget: &'a Budget<'a>,
}

/// An entry, and 0 for its low end or 1 for its high one.
type End = (usize, usize);

const SIGNS: [f64; 2] = [-1.0, 1.0];

impl<'a> Polyhedron<'a> {
    /// Each entry has an origin strictly within its bounds, and an error in the `basis`.
    pub(super) fn new(
        origins: Vec<(f64, [f64; 2])>,
        basis: Vec<Vec<f64>>,
        errors: &[f64],
        budget: &'a Budget<'a>,
    ) -> Result<Self, Failure> {
        let entry = |(i, (origin, bounds)): (usize, (f64, [f64; 2]))| {
            let unit = basis.iter().map(|column| column[i] * column[i]).sum::<f64>().sqrt();
            let terms = basis.iter().enumerate().map(|(c, it)| it[i] * (irregular(c) - 1.5));
            let (room, probe) =
                (bounds.map(|end| (end - origin) / unit), terms.sum::<f64>() / unit);
            Entry { origin, bounds, unit, room, probe, value: 0.0, terms: 0.0 }
        };
        let entries: Vec<Entry> = origins.into_iter().enumerate().map(entry).collect();
        let error = max_abs(errors.iter().zip(&entries).map(|(error, entry)| error / entry.unit));
        if !(error <= ACCURACY && entries.iter().all(|entry| entry.unit.is_normal())) {
            return Err(Failure::Unclear);
        }
        let (rates, held, lengths, error) = (vec![], vec![], vec![], error.max(f64::EPSILON));
        let mut polyhedron = Self { basis, entries, rates, held, lengths, error, draws: 0, budget };
        polyhedron.rebuild((0..errors.len()).map(|i| (i, 0.0)).collect())?;
        Ok(polyhedron)
    }

    /// Widens the `ranges` of the first entries to their ends. The solution has about this `size`.
    pub(super) fn widen(&mut self, ranges: &mut [[f64; 2]], size: f64) -> Result<(), Failure> {
        let mut open: Vec<End> = (0..ranges.len()).flat_map(|i| [(i, 0), (i, 1)]).collect();
        while let Some(&end) = open.first() {
            let edge = self.climb(end).or_else(|_| {
                self.rebuild(self.held.clone())?;
                self.climb(end)
            })?;
            let growth = max_abs(self.lengths.iter().copied());
            open.retain(|&(i, side)| {
                let Entry { origin, bounds, unit, room, value, terms, .. } = self.entries[i];
                let is_at_bound = room[side].is_finite()
                    && SIGNS[side] * (room[side] - value) <= self.tolerance(i, side);
                let found = match edge {
                    Some((c, way)) if self.is_clear(SIGNS[side] * way * self.row(i)[c], c) => {
                        bounds[side]
                    }
                    _ if is_at_bound => bounds[side],
                    _ if self.moves((i, side)).next().is_some() => return true,
                    _ => origin + value * unit,
                };
                let error = (self.error * growth).max(NOISE) * terms * unit;
                let is_accurate = error <= ACCURACY * size.max(found.abs());
                if is_accurate {
                    ranges[i][side] = found;
                }
                !is_accurate
            });
            if open.first() == Some(&end) {
                return Err(Failure::Unclear);
            }
        }
        Ok(())
    }

    /// Walks to the `end`. If there is none, returns the column and the way of an endless edge.
    fn climb(&mut self, end: End) -> Result<Option<(usize, f64)>, Failure> {
        let mut stalls = 0;
        for _ in 0..STEPS_PER_ENTRY * self.entries.len() {
            self.draws += self.held.len();
            let merit = |&(c, _): &(usize, f64)| {
                let steepness = self.row(end.0)[c].abs() / self.lengths[c];
                let is_drawn = stalls > MAX_STALLS && self.is_clear(self.row(end.0)[c].abs(), c);
                if is_drawn { irregular(self.draws + c) } else { steepness }
            };
            let Some((c, way)) = self.moves(end).max_by(|a, b| merit(a).total_cmp(&merit(b)))
            else {
                return self.check().map(|()| None);
            };
            let Some(((i, side), step)) = self.obstacle(c, way) else {
                return self.check().map(|()| Some((c, way)));
            };
            if !self.is_clear(self.row(i)[c].abs(), c) {
                break;
            }
            stalls = if step <= self.tolerance(i, side) { stalls + 1 } else { 0 };
            self.pivot(i, c)?;
            self.held[c] = (i, self.entries[i].room[side]);
            self.update();
        }
        Err(Failure::Unclear)
    }

    fn row(&self, i: usize) -> &[f64] {
        &self.rates[i * self.basis.len()..][..self.basis.len()]
    }

    fn noise(&self) -> f64 {
        (ZERO * self.error).max(NOISE)
    }

    /// Whether a `rate` in column `c` is positive beyond doubt.
    fn is_clear(&self, rate: f64, c: usize) -> bool {
        rate > MARGIN * self.noise() * self.lengths[c]
    }

    /// How far rounding may put an entry from its bound.
    fn tolerance(&self, i: usize, side: usize) -> f64 {
        NOISE * (self.entries[i].terms + self.entries[i].room[side].abs())
    }

    /// The columns that can move an entry towards its end, each with its way.
    fn moves(&self, (i, side): End) -> impl Iterator<Item = (usize, f64)> {
        let rates = self.row(i).iter().enumerate().filter(|(_, rate)| **rate != 0.0);
        rates.map(move |(c, rate)| (c, SIGNS[side] * rate.signum())).filter(|&(c, way)| {
            self.held[c].1 != self.entries[self.held[c].0].room[usize::from(way > 0.0)]
        })
    }

    /// The bound that column `c` meets, and the step to it. Harris's test takes the largest rate among
    /// those that are first to rounding.
    fn obstacle(&self, c: usize, way: f64) -> Option<(End, f64)> {
        let ahead = self.entries.iter().enumerate().filter_map(|(i, entry)| {
            let rate = way * self.row(i)[c];
            let side = usize::from(rate > 0.0);
            let gap = (SIGNS[side] * (entry.room[side] - entry.value)).max(0.0);
            (rate != 0.0 && gap.is_finite()).then_some(((i, side), gap, rate.abs()))
        });
        let steps =
            ahead.clone().map(|((i, side), gap, rate)| (gap + self.tolerance(i, side)) / rate);
        let longest = steps.fold(f64::INFINITY, f64::min);
        let first = ahead.filter(|(_, gap, rate)| gap / rate <= longest);
        first.max_by(|a, b| a.2.total_cmp(&b.2)).map(|(end, gap, rate)| (end, gap / rate))
    }

    /// Makes entry `i` the variable of column `c`.
    fn pivot(&mut self, i: usize, c: usize) -> Result<(), GaveUp> {
        self.budget.spend(4 * self.rates.len() as u64 + 30 * self.entries.len() as u64)?;
        let top = self.row(i).to_vec();
        for row in self.rates.chunks_mut(top.len()).filter(|row| row[c] != 0.0) {
            let factor = row[c] / top[c];
            row.iter_mut().zip(&top).for_each(|(rate, top)| *rate -= factor * top);
            row[c] = factor;
        }
        Ok(())
    }

    /// Forms the tableau from N, with the best of the `candidates` held at their values.
    fn rebuild(&mut self, mut candidates: Vec<(usize, f64)>) -> Result<(), Failure> {
        self.rates.clear();
        for (i, entry) in self.entries.iter().enumerate() {
            self.rates.extend(self.basis.iter().map(|column| column[i] / entry.unit));
        }
        let mut held = Vec::new();
        for c in 0..self.basis.len() {
            let size = |k: &usize| self.row(candidates[*k].0)[c].abs();
            let best = (0..candidates.len()).max_by(|a, b| size(a).total_cmp(&size(b)));
            held.push(candidates.swap_remove(best.ok_or(Failure::Unclear)?));
            self.pivot(held[c].0, c)?;
        }
        self.held = held;
        self.update();
        Ok(())
    }

    /// Clears the rates that are only noise, and finds the point that those held give.
    fn update(&mut self) {
        let (width, noise) = (self.held.len(), self.noise());
        self.lengths = vec![0.0; width];
        for row in self.rates.chunks(width) {
            self.lengths.iter_mut().zip(row).for_each(|(square, rate)| *square += rate * rate);
        }
        self.lengths.iter_mut().for_each(|square| *square = square.sqrt());
        for (row, entry) in self.rates.chunks_mut(width).zip(&mut self.entries) {
            let (mut value, mut terms) = (0.0, 0.0);
            for ((rate, length), (_, held)) in row.iter_mut().zip(&self.lengths).zip(&self.held) {
                *rate = if rate.abs() <= noise * length { 0.0 } else { *rate };
                (value, terms) = (value + *rate * held, terms + (*rate * held).abs());
            }
            (entry.value, entry.terms) = (value, terms);
        }
    }

    /// Whether the tableau is still that of N, and its point within the bounds.
    fn check(&self) -> Result<(), Failure> {
        let probe: Vec<f64> = self.held.iter().map(|&(i, _)| self.entries[i].probe).collect();
        let allowed = MARGIN * self.noise() * max_abs(self.lengths.iter().copied());
        let holds = self.entries.iter().enumerate().all(|(i, entry)| {
            let found: f64 = self.row(i).iter().zip(&probe).map(|(rate, t)| rate * t).sum();
            let excess = (entry.room[0] - entry.value).max(entry.value - entry.room[1]);
            (found - entry.probe).abs() <= allowed.min(ACCURACY) && excess <= ACCURACY * entry.terms
        });
        if holds { Ok(()) } else { Err(Failure::Unclear) }
    }
}

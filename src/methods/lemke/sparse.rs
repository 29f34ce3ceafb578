//! A basis of y − Mx + sr = d on sparse factors, for any bounds and at any precision.
//!
//! The artificial variable s falls to 0 along a path. The factors take each pivot in product form, and
//! are renewed when that has cost as much as they did, which also clears the rounding.

use std::collections::HashSet;
use std::hash::{DefaultHasher, Hash, Hasher};

use pulp::Simd;

use super::basis::{Basis, Label};
use super::{PivotLimit, PivotPath};
use crate::face::Place;
use crate::linalg::{BasisLu, System};
use crate::number::{Real, irregular, max_abs};
use crate::run::{FinishedBy, Flow, Limits, Monitor, Progress, Step};

const MAX_UPDATES: usize = 200;

/// A path from the origin is given up after so many pivots with no new least s.
const PATIENCE: usize = 50;

/// A start that lies on a bound is moved off it by about this share of the way that there is to go.
const NUDGE: f64 = 1e-3;

/// What counts as nothing in an equilibrated problem.
#[derive(Clone, Copy)]
pub(crate) struct Tolerances {
    /// Added to M's diagonal. It must outweigh the rounding of the data, which leaves a singular
    /// matrix slightly indefinite, or else `pivot` must.
    pub(crate) shift: f64,
    /// An entry below this fraction of its column is no pivot.
    pub(crate) pivot: f64,
    /// A value may leave its range by this fraction of the largest.
    pub(crate) tie: f64,
}

/// Where a path begins.
#[derive(Clone, Copy)]
pub(crate) enum Start {
    /// At x = 0, as in PATH (Dirkse and Ferris). The path is short if a solution is near, but may loop.
    Origin,
    /// Far out on a ray, as Lemke's does, so that it cannot come back.
    Ray,
}

/// The column that has entered, in the basis before it.
struct Update<T> {
    slot: usize,
    inverse: T,
    others: Vec<(u32, T)>,
}

pub(crate) struct SparseBasis<'a, T> {
    system: System<'a>,
    tolerances: Tolerances,
    factors: &'a mut BasisLu<T>,
    limits: &'a Limits<'a>,
    /// Where each x is. It is basic if that is between its bounds.
    pub(crate) places: Vec<Place>,
    /// The variable in each slot, and its value.
    labels: Vec<Label>,
    values: Vec<T>,
    /// r, and s at the start.
    cover: (Vec<T>, f64),
    updates: Vec<Update<T>>,
    /// The entries of the factors and of the updates, and the work that those have caused.
    sizes: (usize, usize),
    overhead: usize,
    /// A hash of the places, and each that has occurred with its entering variable.
    visited: (u64, HashSet<(u64, usize)>),
    /// The least s so far, with its x.
    nearest: (f64, Vec<f64>),
    /// The pivots since then, and the most that are allowed.
    idle: (usize, usize),
}

/// Lemke's method. Returns the point where its path ends in a solution, if it does so within `limit`.
/// Otherwise it offers the point that came nearest.
pub(crate) fn pivot<T: Real>(
    system: System<'_>,
    zero: T,
    tolerances: Tolerances,
    limit: PivotLimit,
    monitor: &mut dyn Monitor,
) -> Flow<Option<Vec<f64>>> {
    monitor.begin_iteration()?;
    let (factors, places) = (&mut BasisLu::new(system.n(), zero, 1), on_bounds(system));
    let Some(mut basis) = SparseBasis::new(system, places, tolerances, factors, monitor.limits())
    else {
        return Flow::Continue(None);
    };
    let has_ended = basis.follow(Start::Ray, limit);
    let x = basis.nearest.1;
    if has_ended == Flow::Continue(true) {
        monitor.show(Progress::off_path(Step::Pivoting), &x)?;
    }
    monitor.offer(&x, FinishedBy::Pivoting)?;
    Flow::Continue(has_ended?.then_some(x))
}

/// Each variable on its bound nearest to 0, unless it has none.
pub(crate) fn on_bounds(system: System<'_>) -> Vec<Place> {
    let place = |(lower, upper): (&f64, &f64)| match () {
        () if lower.is_infinite() && upper.is_infinite() => Place::Between,
        () if lower.abs() <= upper.abs() => Place::Lower,
        () => Place::Upper,
    };
    system.bounds.lower.iter().zip(&system.bounds.upper).map(place).collect()
}

impl<'a, T: Real> SparseBasis<'a, T> {
    /// The complementary basis of these `places`, unless it is singular.
    pub(crate) fn new(
        system: System<'a>,
        places: Vec<Place>,
        tolerances: Tolerances,
        factors: &'a mut BasisLu<T>,
        limits: &'a Limits<'a>,
    ) -> Option<Self> {
        let label = |i: usize| if places[i] == Place::Between { Label::X(i) } else { Label::Y(i) };
        let mut basis = Self {
            labels: (0..system.n()).map(label).collect(),
            system,
            tolerances,
            factors,
            limits,
            places,
            values: Vec::new(),
            cover: (Vec::new(), 0.0),
            updates: Vec::new(),
            sizes: (0, 0),
            overhead: 0,
            visited: Default::default(),
            nearest: (f64::INFINITY, Vec::new()),
            idle: (0, usize::MAX),
        };
        basis.factor().map(|()| basis)
    }

    /// The basic solution, which may lie outside the bounds.
    pub(crate) fn x(&self) -> Vec<f64> {
        let on_bound = |(j, place): (usize, &Place)| place.snap(self.system.bounds, j, 0.0);
        let mut x: Vec<f64> = self.places.iter().enumerate().map(on_bound).collect();
        for (label, value) in self.labels.iter().zip(&self.values) {
            if let Some(x) = x.get_mut(label.index()).filter(|_| label.is_x()) {
                *x = value.to_f64();
            }
        }
        x
    }

    /// The point of a path from the origin that came nearest to a solution, and the share of s left there.
    pub(crate) fn nearest(&self) -> (&[f64], f64) {
        (&self.nearest.1, self.nearest.0 / self.cover.1)
    }

    /// The pairs of a complementary basis that are out of their range by more than `slack`, each with
    /// the place that it calls for.
    pub(crate) fn wrong_signs(&self, slack: f64) -> Vec<(usize, Place)> {
        let wrong = |(&label, value): (&Label, &T)| {
            let ((low, high), value) = (self.range(label), value.to_f64());
            let bound = if value < low { Place::Lower } else { Place::Upper };
            let place = if label.is_x() { bound } else { Place::Between };
            (value < low - slack || value > high + slack).then_some((label.index(), place))
        };
        self.labels.iter().zip(&self.values).filter_map(wrong).collect()
    }

    /// Follows a path from a complementary basis. Returns whether it has ended in a solution.
    pub(crate) fn follow(&mut self, start: Start, limit: PivotLimit) -> Flow<bool> {
        let (n, solution) = (self.system.n(), self.values.clone());
        let beyond = |(&label, value): (&Label, &T)| {
            let (low, high) = self.range(label);
            (low - value.to_f64()).max(value.to_f64() - high).max(0.0)
        };
        let distance = max_abs(self.labels.iter().zip(&solution).map(beyond));
        self.nearest = (distance, self.x());
        if distance == 0.0 {
            return Flow::Continue(true);
        }
        // Irregular factors keep the pivots from ties.
        let (mut cover, first) = (vec![self.lift(0.0); n], 2.0 * distance);
        for (i, label) in self.labels.iter().copied().enumerate() {
            let ((low, high), value) = (self.range(label), solution[i].to_f64());
            let change = match start {
                Start::Ray if low.is_finite() => first * irregular(i),
                Start::Ray if high.is_finite() => -first * irregular(i),
                Start::Ray => continue,
                Start::Origin => {
                    let room = (NUDGE * distance).min(0.25 * (high - low)) * irregular(i);
                    let at_origin = if label.is_x() { 0.0 } else { self.system.d[i] };
                    at_origin.min(high - room).max(low + room) - value
                }
            };
            let rate = self.lift(change / first);
            self.values[i] = rate.clone() * first + &solution[i];
            self.for_each_entry(label, |row, entry| cover[row].sub_mul(&entry, &rate));
        }
        self.cover = (cover, first);
        if let Start::Origin = start {
            (self.nearest.0, self.idle.1) = (first, PATIENCE);
        }
        PivotPath { missing: n, first: None, limit }.follow(self, Some(self.limits))
    }

    fn lift(&self, value: f64) -> T {
        self.factors.zero().like(value)
    }

    fn range(&self, label: Label) -> (f64, f64) {
        let bounds = self.system.bounds;
        match label {
            Label::X(j) if j == self.system.n() => (0.0, f64::INFINITY),
            Label::X(j) => (bounds.lower[j], bounds.upper[j]),
            Label::Y(i) if bounds.is_fixed(i) => (f64::NEG_INFINITY, f64::INFINITY),
            Label::Y(i) if self.places[i] == Place::Upper => (f64::NEG_INFINITY, 0.0),
            Label::Y(_) => (0.0, f64::INFINITY),
        }
    }

    fn for_each_entry(&self, label: Label, visit: impl FnMut(usize, T)) {
        let (shift, zero) = (self.tolerances.shift, self.factors.zero());
        for_each_entry(self.system, shift, (&self.cover.0, zero), label, visit);
    }

    /// Factors the basis anew. s is 0 unless it is basic.
    fn factor(&mut self) -> Option<()> {
        self.limits.count_factorizations(1);
        let Self { system, tolerances, factors, labels, cover, .. } = self;
        let zero = factors.zero().clone();
        let fill = |k: usize, entries: &mut Vec<(u32, T)>| {
            let append = |i: usize, entry: T| entries.push((i as u32, entry));
            for_each_entry(*system, tolerances.shift, (&cover.0, &zero), labels[k], append);
        };
        factors.factor(fill).ok()?;
        self.updates.clear();
        (self.sizes, self.overhead) = ((self.factors.size(), 0), 0);
        let mut rhs: Vec<T> = self.system.d.iter().map(|&d| self.lift(d)).collect();
        for (j, place) in self.places.iter().enumerate() {
            let bound = self.lift(place.snap(self.system.bounds, j, 0.0));
            if bound != 0.0 {
                self.for_each_entry(Label::X(j), |i, entry| rhs[i].sub_mul(&entry, &bound));
            }
        }
        self.values = self.factors.solve(rhs);
        self.values.iter().all(T::is_finite).then_some(())
    }

    fn is_stale(&self) -> bool {
        self.updates.len() >= MAX_UPDATES || self.overhead > 4 * self.factors.work
    }

    /// The slot of the variable that reaches the end of its range first, as each falls at its rate,
    /// and the length of that step. Of those that nearly do, the fastest leaves (Harris).
    fn blocking_slot(&self, rates: &[T]) -> Option<(usize, T)> {
        let Tolerances { pivot, tie, .. } = self.tolerances;
        let least_rate = pivot * max_abs(rates.iter().map(T::to_f64));
        let slack = self.lift(tie * max_abs(self.values.iter().map(T::to_f64)).min(1.0));
        let room = |(k, rate): (usize, &T)| {
            let speed = Some(rate.to_f64().abs()).filter(|&speed| speed > least_rate)?;
            let (low, high) = self.range(self.labels[k]);
            let end = Some(if *rate > 0.0 { low } else { high }).filter(|end| end.is_finite())?;
            let length = (self.values[k].clone() - &self.lift(end)) / rate;
            Some((k, if length > 0.0 { length } else { self.lift(0.0) }, speed))
        };
        let blocking: Vec<(usize, T, f64)> = rates.iter().enumerate().filter_map(room).collect();
        let reaches =
            blocking.iter().map(|(_, length, speed)| slack.clone() * speed.recip() + length);
        let reach = reaches.reduce(|least, reach| if reach < least { reach } else { least })?;
        let rank = |(k, _, speed): &(usize, T, f64)| match self.labels[*k].index() == rates.len() {
            true => f64::INFINITY,
            false => *speed,
        };
        let tied = blocking.into_iter().filter(|it| it.1 <= reach);
        tied.max_by(|a, b| rank(a).total_cmp(&rank(b))).map(|(k, length, _)| (k, length))
    }

    /// Moves xⱼ, unless it is the artificial variable.
    fn put(&mut self, j: usize, place: Place) {
        let key = |place: Place| {
            let mut hasher = DefaultHasher::new();
            (j, place as u8).hash(&mut hasher);
            hasher.finish()
        };
        if let Some(own) = self.places.get_mut(j) {
            self.visited.0 ^= key(std::mem::replace(own, place)) ^ key(place);
        }
    }

    /// Lets `entering` move until it or a basic variable reaches the end of its range. Returns that one.
    fn exchange(&mut self, entering: Label) -> Option<Label> {
        let (n, j) = (self.system.n(), entering.index());
        let mut column = vec![self.lift(0.0); n];
        self.for_each_entry(entering, |i, entry| column[i] = entry);
        let mut column = self.factors.solve(column);
        self.updates.iter().for_each(|update| update.apply(&mut column));
        self.overhead += self.sizes.1;

        let falls = j == n || self.places[j] == Place::Upper;
        let (sign, (low, high)) = (if falls { -1.0 } else { 1.0 }, self.range(entering));
        let from = if j == n { self.cover.1 } else { [low, high][usize::from(falls)] };
        let own_room = if falls { from - low } else { high - from };
        let rates: Vec<T> = column.iter().map(|entry| entry.clone() * sign).collect();
        let blocking = self.blocking_slot(&rates).filter(|(_, length)| *length < own_room);
        let to_own_end = || own_room.is_finite().then(|| self.lift(own_room));
        let length = blocking.as_ref().map(|it| it.1.clone()).or_else(to_own_end)?;
        self.values.iter_mut().zip(&rates).for_each(|(value, rate)| value.sub_mul(rate, &length));
        let Some((slot, _)) = blocking else {
            self.put(j, if falls { Place::Lower } else { Place::Upper });
            return Some(entering);
        };

        let leaving = std::mem::replace(&mut self.labels[slot], entering);
        self.values[slot] = length * sign + &self.lift(from);
        if entering.is_x() {
            self.put(j, Place::Between);
        }
        if leaving.is_x() {
            self.put(leaving.index(), if rates[slot] > 0.0 { Place::Lower } else { Place::Upper });
        }
        let inverse = self.lift(1.0) / &column[slot];
        let noise = inverse.epsilon().to_f64() * max_abs(column.iter().map(T::to_f64));
        let is_kept = |(k, rate): &(u32, T)| *k as usize != slot && rate.to_f64().abs() > noise;
        let others: Vec<(u32, T)> = (0..).zip(column).filter(is_kept).collect();
        self.sizes.1 += others.len();
        self.updates.push(Update { slot, inverse, others });
        Some(leaving)
    }
}

impl<T: Real> Basis for SparseBasis<'_, T> {
    fn work(&self) -> usize {
        let renewal = if self.is_stale() { self.factors.work } else { 0 };
        (self.sizes.0 + self.sizes.1 + 20 * self.system.n() + renewal) * self.factors.zero().cost()
    }

    fn pivot(&mut self, _: impl Simd, entering: Label, _: Option<usize>) -> Option<Label> {
        let artificial = Label::X(self.system.n());
        self.visited.1.insert((self.visited.0, entering.index())).then_some(())?;
        if self.is_stale() {
            self.factor()?;
        }
        let leaving = self.exchange(entering)?;
        let slot = self.labels.iter().position(|&label| label == artificial);
        let s = slot.map_or(0.0, |slot| self.values[slot].to_f64());
        if s < self.nearest.0 {
            (self.nearest, self.idle.0) = ((s, self.x()), 0);
        }
        self.idle.0 += 1;
        (self.idle.0 <= self.idle.1).then_some(())?;
        Some(if s <= self.tolerances.tie * self.cover.1.min(1.0) { artificial } else { leaving })
    }
}

/// Visits the nonzeros in the column of a variable.
fn for_each_entry<T: Real>(
    system: System<'_>,
    shift: f64,
    (cover, zero): (&[T], &T),
    label: Label,
    mut visit: impl FnMut(usize, T),
) {
    let mut nonzero = |i: usize, entry: T| {
        if entry != 0.0 {
            visit(i, entry);
        }
    };
    match label {
        Label::Y(i) => nonzero(i, zero.like(1.0)),
        Label::X(j) if j == system.n() => {
            cover.iter().enumerate().for_each(|(i, entry)| nonzero(i, entry.clone()));
        }
        Label::X(j) => {
            let mut diagonal = 0.0;
            system.columns().column(j).for_each(|i, value| match i == j {
                true => diagonal = value,
                false => nonzero(i, zero.like(-value)),
            });
            nonzero(j, zero.like(-diagonal) - &zero.like(shift));
        }
    }
}

impl<T: Real> Update<T> {
    /// Turns a vector in the old basis into the same in the new one.
    fn apply(&self, vector: &mut [T]) {
        if vector[self.slot] != 0.0 {
            let step = vector[self.slot].clone() * &self.inverse;
            self.others.iter().for_each(|(k, rate)| vector[*k as usize].sub_mul(rate, &step));
            vector[self.slot] = step;
        }
    }
}

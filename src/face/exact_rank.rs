//! Solves a face by elimination that knows which results are exactly 0, at any precision.
//!
//! Rounded factors cannot tell a singular face from an ill-conditioned one, nor a degenerate pair from
//! one that is wrong by 10⁻¹⁰⁰. The residues of the data can.

use super::factors::Factors;
use super::instance::DATA_ROUNDING;
use super::numbers::Wide;
use super::place::Place;
use super::point::Face;
use super::probe::{Probe, RISK};
use super::settle::{Finding, Setbacks};
use crate::budget::{Budget, GaveUp};
use crate::linalg::markowitz::{self, Sparse};
use crate::number::{Field, Real, Residue, Tracked, round};

/// Why a face was not confirmed.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Failure {
    /// Not even the first face could be factored with the work allowed.
    TooCostly,
    TooFewBits,
    /// No face nearby holds a solution, or a limit was reached.
    Lost,
}

/// The factors of a largest block that is exactly nonsingular, with its rows times `weights`.
pub(super) struct ExactRank<T> {
    factors: markowitz::Factors<Tracked<T>>,
    weights: Vec<f64>,
    /// What multiplies each column.
    units: Vec<f64>,
}

impl<T: Real> ExactRank<T> {
    /// A column that `is_spare` is taken only for rank that the others cannot give. One that is all but
    /// dependent is taken last if that `takes_weak` ones, and otherwise not at all.
    pub(super) fn new(
        mut columns: Vec<Sparse<Tracked<T>>>,
        weights: Vec<f64>,
        is_spare: &dyn Fn(usize) -> bool,
        takes_weak: bool,
        budget: &Budget<'_>,
    ) -> Result<Self, GaveUp> {
        let scale = |column: &mut Sparse<Tracked<T>>| {
            column.retain(|(_, entry)| !entry.is_zero());
            let sizes = column.iter().map(|(i, entry)| entry.value.to_f64() * weights[*i]);
            let unit = crate::number::max_abs(sizes).clamp(f64::MIN_POSITIVE, f64::MAX).recip();
            column.iter_mut().for_each(|(i, it)| it.value = it.value.clone() * weights[*i] * unit);
            unit
        };
        let units = columns
            .iter_mut()
            .map(|it| budget.spend(1 + it.len() as u64).map(|()| scale(it)))
            .collect::<Result<_, _>>()?;
        let factors =
            markowitz::Factors::by_strength(weights.len(), columns, is_spare, takes_weak, budget)?;
        Ok(Self { factors, weights, units })
    }

    /// The change in the pivots' variables that changes their rows by `change`.
    pub(super) fn solve_tracked(&self, mut change: Vec<Tracked<T>>) -> Vec<Tracked<T>> {
        let Some(zero) = change.first().map(Field::zero) else { return Vec::new() };
        change.iter_mut().zip(&self.weights).for_each(|(it, &w)| it.value = it.value.clone() * w);
        let mut step = self.factors.solve(change, &zero);
        step.iter_mut().zip(&self.units).for_each(|(it, &unit)| it.value = it.value.clone() * unit);
        step
    }

    /// Whether each row has a pivot.
    pub(super) fn pivot_rows(&self) -> Vec<bool> {
        let mut has_pivot = vec![false; self.weights.len()];
        self.factors.pivots().for_each(|(i, _)| has_pivot[i] = true);
        has_pivot
    }
}

impl<T: Real> Factors<T> for ExactRank<T> {
    fn solve(&mut self, change: &[T], _: &[f64], _: f64) -> Option<Vec<T>> {
        let untracked = |value: &T| Tracked { value: value.clone(), residue: Residue(0) };
        let step = self.solve_tracked(change.iter().map(untracked).collect());
        step.into_iter().map(|it| it.value.is_finite().then_some(it.value)).collect()
    }
}

impl<T: Real> Face<'_, T> {
    /// Moves x to an exact solution of the `data`, as far as this precision can hold it.
    pub(super) fn settle_exactly(&mut self, data: &Wide<'_, T>) -> Result<Finding, Failure> {
        // A row that all but holds as an equation joins them. Its variable moves only if it must.
        let joined = |share: f64| -> Vec<Place> {
            let (bounds, nearly) = (self.instance.problem.bounds(), self.epsilon.like(share));
            let joins = |i: usize| {
                let is_small = self.y[i].clone().abs() <= nearly.clone() * self.terms[i];
                !bounds.is_fixed(i) && (self.error(i) > 0.0 || is_small)
            };
            (0..self.n()).map(|i| if joins(i) { Place::Between } else { self.places[i] }).collect()
        };
        let (most, fewest, x) =
            (joined(DATA_ROUNDING / RISK.sqrt()), joined(DATA_ROUNDING), self.x.clone());
        let has_choice = most != fewest;
        self.places = most;
        match self.search_exactly(data) {
            // Beside a large x a y may be that small and yet not 0. Its row then contradicts the others.
            Err(Failure::Lost) if has_choice => {
                (self.x, self.places) = (x, fewest);
                self.evaluate().ok_or(Failure::Lost)?;
                self.search_exactly(data).map_err(|failure| match failure {
                    Failure::TooCostly => Failure::Lost,
                    failure => failure,
                })
            }
            outcome => outcome,
        }
    }

    /// Goes from face to face until one holds an exact solution.
    fn search_exactly(&mut self, data: &Wide<'_, T>) -> Result<Finding, Failure> {
        let (mut setbacks, mut failure) = (Setbacks::new(), Failure::TooCostly);
        loop {
            let factors = &mut self.factor_exactly(data).map_err(|reason| match reason {
                GaveUp::WorkLimit => failure,
                _ => Failure::Lost,
            })?;
            failure = Failure::Lost;
            let changes = match self.try_exactly(data, factors)? {
                Ok(finding) => return Ok(finding),
                Err(changes) => changes,
            };
            setbacks.allows(changes.len()).then_some(()).ok_or(Failure::Lost)?;
            changes.into_iter().for_each(|(i, place)| self.places[i] = place);
            self.project().and_then(|_| self.move_to_places()).ok_or(Failure::Lost)?;
        }
    }

    fn factor_exactly(&self, data: &Wide<'_, T>) -> Result<ExactRank<T>, GaveUp> {
        let (is_free, bounds) = (self.is_free(), self.instance.problem.bounds());
        let mut lengths = vec![0; self.n()];
        data.values
            .entries()
            .for_each(|(i, j, _)| lengths[j] += usize::from(is_free[i] & is_free[j]));
        let entry = Tracked { value: data.zero.clone(), residue: Residue(0) };
        markowitz::check_room(lengths.iter().sum(), &entry)?;
        let mut columns: Vec<_> = lengths.into_iter().map(Vec::with_capacity).collect();
        for ((i, j, value), (.., &residue)) in
            data.values.entries().zip(data.residues.get().entries())
        {
            if is_free[i] && is_free[j] {
                data.budget.spend(1)?;
                columns[j].push((i, Tracked { value: value.clone(), residue }));
            }
        }
        let weights = self.scales(&is_free, true).into_iter().map(f64::recip).collect();
        let is_on_bound = |j: usize| !bounds.is_inside(j, self.x[j].to_f64());
        self.instance.limits.count_factorizations(1);
        ExactRank::new(columns, weights, &is_on_bound, true, data.budget)
    }

    /// The residues of the exact x and y that the factors give from here. It rounds x to doubles first,
    /// since the variables without a pivot keep their values.
    fn residues(&mut self, data: &Wide<'_, T>, factors: &ExactRank<T>) -> [Vec<Residue>; 2] {
        let (residues, bounds) = (data.residues.get(), self.instance.problem.bounds());
        let mut x = Vec::with_capacity(self.n());
        for (j, rounded) in round(&self.x).into_iter().enumerate() {
            let place = Place::of(bounds, j, rounded);
            self.x[j] = self.numbers.bound(j, place).unwrap_or_else(|| data.zero.like(rounded));
            x.push(
                place.bound_in(residues, j).copied().unwrap_or_else(|| Residue::of_double(rounded)),
            );
        }
        let rows = |x: &[Residue]| {
            let mut y = residues.d.clone();
            residues.entries().for_each(|(i, j, m)| y[i].subtract_product(&m.negated(), &x[j]));
            y
        };
        let change =
            rows(&x).into_iter().map(|residue| Tracked { value: data.zero.clone(), residue });
        for (x, step) in x.iter_mut().zip(factors.solve_tracked(change.collect())) {
            x.subtract_product(&step.residue, &Residue(1));
        }
        let y = rows(&x);
        [x, y]
    }

    fn try_exactly(
        &mut self,
        data: &Wide<'_, T>,
        factors: &mut ExactRank<T>,
    ) -> Result<Result<Finding, Vec<(usize, Place)>>, Failure> {
        let (has_pivot, residues) = (factors.pivot_rows(), data.residues.get());
        let [x, y] = self.residues(data, factors);
        let is_at = |j: usize, place: Place| place.bound_in(residues, j) == Some(&x[j]);
        let spent =
            || if data.budget.spend(0).is_ok() { Failure::TooFewBits } else { Failure::Lost };
        self.evaluate().and_then(|()| self.refine(factors, &has_pivot, true)).ok_or_else(spent)?;
        let unrounded = self.x.clone();
        for (j, value) in self.x.iter_mut().enumerate() {
            let place = [Place::Lower, Place::Upper].into_iter().find(|&place| is_at(j, place));
            let exact = place.and_then(|place| self.numbers.bound(j, place));
            exact
                .or(x[j].is_zero().then(|| data.zero.clone()))
                .into_iter()
                .for_each(|it| *value = it);
        }
        if self.x != unrounded {
            self.evaluate().ok_or_else(spent)?;
        }
        let mut probe = Probe::new(self, factors, &has_pivot).ok_or_else(spent)?;
        probe.sample(self, factors).ok_or_else(spent)?;
        let factor = probe.factor(self, self.level(&probe.weights));
        let finding = self.accurate(&probe, &factor, true).ok_or(Failure::TooFewBits)?;

        let (mut changes, mut is_isolated, mut is_undecided) = (Vec::new(), true, false);
        for i in (0..self.n()).filter(|&i| !(is_at(i, Place::Lower) && is_at(i, Place::Upper))) {
            is_isolated &= has_pivot[i] || !y[i].is_zero();
            let mut is_clear =
                y[i].is_zero() || self.y[i].clone().abs() > probe.of_y(self, i, &factor);
            let mut change = None;
            for (place, sign) in [(Place::Lower, 1.0), (Place::Upper, -1.0)] {
                let Some(bound) = self.numbers.bound(i, place).filter(|_| !is_at(i, place)) else {
                    continue;
                };
                let gap = (self.x[i].clone() - &bound) * sign;
                is_clear &= gap.clone().abs() > probe.dx[i].clone() * &factor;
                change = change.or((gap < 0.0).then_some(place));
            }
            let pushed_to = if self.y[i] > 0.0 { Place::Lower } else { Place::Upper };
            if change.is_none() && !y[i].is_zero() && !is_at(i, pushed_to) {
                // A free variable without a pivot in its row: that row contradicts the others.
                let is_free = self.places[i] == Place::Between;
                change = Some(if is_free { pushed_to } else { Place::Between });
                if is_clear && is_free && self.numbers.bound(i, pushed_to).is_none() {
                    return Err(Failure::Lost);
                }
            }
            is_undecided |= !is_clear;
            changes.extend(change.filter(|_| is_clear).map(|place| (i, place)));
        }
        match () {
            () if !changes.is_empty() => Ok(Err(changes)),
            () if is_undecided => Err(Failure::TooFewBits),
            () => Ok(Ok(if is_isolated { finding } else { Finding::Singular })),
        }
    }
}

//! A point on a face, at any precision, and its refinement.

use std::cell::{Cell, OnceCell};

use super::factors::{Factors, largest};
use super::instance::{Instance, ROUNDINGS};
use super::numbers::Numbers;
use super::place::Place;
use super::rows::Rows;
use super::scales::fill_void_rows;
use crate::number::{Real, larger, lift, zero_unless};

/// Refinement goes on while each step gains this factor, which bounds its steps by the precision.
const GAIN: f64 = 8.0;

/// Cutting noise from one row may show it in the next, but not through more rows than this.
const MAX_CUTS: usize = 8;

pub(super) struct Face<'a, T> {
    pub(super) instance: Instance<'a>,
    pub(super) numbers: &'a dyn Numbers<T>,
    pub(super) epsilon: T,
    pub(super) places: Vec<Place>,
    pub(super) x: Vec<T>,
    pub(super) y: Vec<T>,
    pub(super) terms: Vec<f64>,
    /// The share by which one rounding of the data moves x, if a singular face has shown that.
    pub(super) sensitivity: Cell<f64>,
    /// The other half of each split variable, once a degenerate pair has called for it.
    pub(super) opposites: OnceCell<Vec<Option<usize>>>,
    /// The equation that each repeats and their sign, if the face is taken as regular but for those.
    pub(super) repeats: Option<Vec<(usize, f64)>>,
}

impl<'a> Face<'a, f64> {
    pub(super) fn of_rows(instance: &'a Instance<'a>, Rows { x, y, terms, .. }: Rows) -> Self {
        let places = (0..x.len()).map(|i| Place::of(instance.problem.bounds(), i, x[i])).collect();
        Self {
            instance: *instance,
            numbers: instance,
            epsilon: f64::EPSILON,
            places,
            x,
            y,
            terms,
            sensitivity: Cell::new(0.0),
            opposites: OnceCell::new(),
            repeats: None,
        }
    }

    pub(super) fn into_rows(self) -> Option<Rows> {
        Rows::of(self.instance, self.x, self.y, self.terms)
    }

    /// An interior point leaves x just off the bounds that y pushes it onto.
    pub(super) fn pin_what_is_pushed(&mut self) -> Option<()> {
        let (problem, mut has_pinned) = (self.instance.problem, false);
        let is_pushed: Vec<bool> =
            (0..self.n()).map(|i| self.is_wrong(i, &self.epsilon.sqrt())).collect();
        for i in (0..self.n()).filter(|&i| is_pushed[i]) {
            let scaling = self.instance.analysis.scaling(problem);
            let target = self.x[i] - self.y[i] * scaling.rows[i] * scaling.columns[i];
            if self.places[i] == Place::Between {
                self.places[i] = Place::of(problem.bounds(), i, target);
                has_pinned |= self.places[i] != Place::Between;
            }
        }
        if has_pinned { self.move_to_places() } else { Some(()) }
    }
}

impl<'a, T: Real> Face<'a, T> {
    /// The point `x` of doubles, at the precision of the `numbers`.
    pub(super) fn new(
        instance: Instance<'a>,
        numbers: &'a dyn Numbers<T>,
        x: &[f64],
        places: Vec<Place>,
    ) -> Option<Self> {
        let zero = numbers.zero();
        let (epsilon, x) = (zero.epsilon(), lift(zero.bits(), x));
        let mut face = Self {
            instance,
            numbers,
            epsilon,
            places,
            x,
            y: vec![],
            terms: vec![],
            sensitivity: Cell::new(0.0),
            opposites: OnceCell::new(),
            repeats: None,
        };
        face.move_to_places().map(|()| face)
    }

    pub(super) fn n(&self) -> usize {
        self.x.len()
    }

    pub(super) fn is_free(&self) -> Vec<bool> {
        self.places.iter().map(|&place| place == Place::Between).collect()
    }

    /// The share of its terms below which the error of a row is noise at this precision.
    pub(super) fn noise(&self) -> T {
        self.epsilon.clone() * ROUNDINGS
    }

    pub(super) fn evaluate(&mut self) -> Option<()> {
        (self.y, self.terms) = self.numbers.rows(&self.x)?;
        self.terms.iter().all(|terms| terms.is_finite()).then_some(())
    }

    pub(super) fn move_to_places(&mut self) -> Option<()> {
        for (i, x) in self.x.iter_mut().enumerate() {
            self.numbers.bound(i, self.places[i]).into_iter().for_each(|bound| *x = bound);
        }
        self.evaluate()
    }

    /// The size of yᵢ if xᵢ does not allow its sign, and otherwise 0.
    #[inline]
    pub(super) fn error(&self, i: usize) -> T {
        let sign = f64::from(2 * i8::from(self.y[i] > 0.0) - 1);
        let wrong = self.instance.problem.bounds().wrong_part(i, self.x[i].to_f64(), sign);
        self.y[i].clone().abs() * wrong.abs()
    }

    /// Whether row `i` has no constant, and its terms cancel to less than half the digits. After
    /// refinement that shows them to be the noise of variables that should be 0.
    fn is_noisy(&self, i: usize, error: T, half_the_digits: &T) -> bool {
        (self.instance.problem.d()[i] == 0.0) & (error > half_the_digits.clone() * self.terms[i])
    }

    /// The size of each row: its terms, unless they vanish or, if that is `presumed`, are noise.
    pub(super) fn scales(&self, is_free: &[bool], presumes_noise: bool) -> Vec<f64> {
        let (mut scales, root) = (self.terms.clone(), self.epsilon.clone().sqrt());
        let is_void = |i: usize| {
            let is_noisy = || is_free[i] && self.is_noisy(i, self.y[i].clone().abs(), &root);
            self.terms[i] < f64::MIN_POSITIVE || (presumes_noise && is_noisy())
        };
        if (0..self.n()).any(is_void) {
            fill_void_rows(self.instance, &mut scales, is_void, |i| is_free[i]);
        }
        scales
    }

    /// The largest share of its size that a row of this weight is from 0.
    pub(super) fn level(&self, weights: &[f64]) -> T {
        largest(self.numbers.zero(), self.y.iter().zip(weights).map(|(y, &w)| y.clone() * w))
    }

    /// Takes Newton steps until the rows that are equations are down to rounding, or stop falling.
    pub(super) fn refine(
        &mut self,
        factors: &mut dyn Factors<T>,
        is_equation: &[bool],
        presumes_noise: bool,
    ) -> Option<()> {
        let goal = self.noise() * 0.125;
        let mut previous: Option<T> = None;
        for step in 0.. {
            let weights = weights(&self.scales(is_equation, presumes_noise), is_equation);
            let level = self.level(&weights);
            // The first step may start from a residual that is small only by luck.
            let is_stuck = step > 1 && previous.is_some_and(|then| level.clone() * GAIN > then);
            if level <= goal || is_stuck || !level.is_finite() {
                break;
            }
            let share = (self.epsilon.clone() / &level).to_f64();
            let small = self.small_errors(&weights, &goal);
            let Some(change) = factors.solve(small.as_ref().unwrap_or(&self.y), &weights, share)
            else {
                break;
            };
            self.x.iter_mut().zip(change).for_each(|(x, change)| *x = x.clone() - &change);
            self.evaluate()?;
            previous = Some(level);
        }
        Some(())
    }

    /// y in the rows that miss the `goal`, and 0 in the others, if the rounding of those is the larger. On
    /// a singular face, a step against that rounding would swamp the small rows.
    fn small_errors(&self, weights: &[f64], goal: &T) -> Option<Vec<T>> {
        let Instance { problem, analysis, .. } = self.instance;
        let (units, mut sizes) = (&analysis.scaling(problem).rows, [0.0; 2]);
        let misses = |i: usize| self.y[i].clone().abs() * weights[i] > *goal;
        for i in (0..self.n()).filter(|&i| weights[i] > 0.0) {
            let most = &mut sizes[usize::from(misses(i))];
            *most = larger(*most, self.y[i].to_f64().abs() * units[i]);
        }
        let kept = |i: usize| if misses(i) { self.y[i].clone() } else { goal.like(0.0) };
        (sizes[0] > sizes[1]).then(|| (0..self.n()).map(kept).collect())
    }

    /// Moves each variable that has left its bounds back. Returns which, where to, and by how much.
    pub(super) fn project(&mut self) -> Option<Vec<(usize, Place, T)>> {
        let mut moves = Vec::new();
        for (i, x) in self.x.iter_mut().enumerate() {
            let place = Place::of(self.instance.problem.bounds(), i, x.to_f64());
            let may_be_out = place != Place::Between && self.places[i] == Place::Between;
            let Some(bound) = may_be_out.then(|| self.numbers.bound(i, place)).flatten() else {
                continue;
            };
            if if place == Place::Lower { *x < bound } else { *x > bound } {
                moves.push((i, place, (x.clone() - &bound).abs()));
                *x = bound;
            }
        }
        if moves.is_empty() { Some(moves) } else { self.evaluate().map(|()| moves) }
    }

    pub(super) fn has_noisy_rows(&self) -> bool {
        let root = self.epsilon.clone().sqrt();
        (0..self.n()).any(|i| self.is_noisy(i, self.error(i), &root))
    }

    /// Sets the variables of the noisy rows to 0, if every row then holds to half the digits. A row
    /// whose terms should all vanish has no small backward error until they do.
    pub(super) fn cut_noise(&mut self) -> bool {
        let (problem, root) = (self.instance.problem, self.epsilon.clone().sqrt());
        let before = (self.x.clone(), self.y.clone(), self.terms.clone());
        let was_wrong: Vec<bool> = (0..self.n()).map(|i| self.is_wrong(i, &root)).collect();
        for _ in 0..MAX_CUTS {
            let is_noisy: Vec<bool> =
                (0..self.n()).map(|i| self.is_noisy(i, self.error(i), &root)).collect();
            if (0..self.n()).any(|i| !(is_noisy[i] || was_wrong[i]) && self.is_wrong(i, &root)) {
                break;
            }
            if !is_noisy.contains(&true) {
                return true;
            }
            let mut has_cut = false;
            for (j, x) in self.x.iter_mut().enumerate() {
                let mut is_noise = false;
                if *x != 0.0 && problem.bounds().clamp(j, 0.0) == 0.0 {
                    problem.m().for_each_in_column(j, |i, _| is_noise |= is_noisy[i]);
                }
                if is_noise {
                    (*x, has_cut) = (x.like(0.0), true);
                }
            }
            if !has_cut || self.evaluate().is_none() {
                break;
            }
        }
        (self.x, self.y, self.terms) = before;
        false
    }

    /// Whether the error of row `i` is above this `share` of its terms.
    pub(super) fn is_wrong(&self, i: usize, share: &T) -> bool {
        self.error(i) > share.clone() * self.terms[i]
    }
}

/// The reciprocals of the `scales` of the rows that are equations, and 0 for the others.
pub(super) fn weights(scales: &[f64], is_equation: &[bool]) -> Vec<f64> {
    let weight = |(scale, &counts): (&f64, &bool)| zero_unless(counts, scale.recip());
    scales.iter().zip(is_equation).map(weight).collect()
}

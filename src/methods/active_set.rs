//! Newton steps on a guessed active set: pin those variables, and solve for y = 0 in the others.

use crate::face::Place;
use crate::linalg::{Factorizer, System, multiply, refine};
use crate::number::{max_abs, zero_unless};
use crate::run::{FinishedBy, Step};
use crate::run::{Flow, Limits, Monitor, Progress};

/// An error below this fraction of its row's terms is rounding, and changes no guess.
const NOISE: f64 = 1e-13;

/// Before refinement, the added diagonal may leave an error of this fraction.
const COARSE_NOISE: f64 = 1e-6;

/// A step this many times longer than Jacobi's runs along the kernel of its block.
const KERNEL: f64 = 1e9;

/// The most solves with one factorization.
const MAX_REFINEMENTS: usize = 20;

/// How long to go on.
#[derive(Clone, Copy)]
pub(crate) struct Patience {
    pub(crate) steps: usize,
    /// Each step must leave at most this fraction of the wrong guesses of the best one before it,
    pub(crate) shrink: f64,
    /// except for this many steps.
    pub(crate) setbacks: usize,
    /// Whether to go on after those, with steps that end at the first bound. For a symmetric
    /// positive semidefinite M they lower the energy, and so cannot cycle.
    pub(crate) descends: bool,
}

pub(crate) struct ActiveSet<'a> {
    pub(crate) system: System<'a>,
    pub(crate) factorizer: &'a mut Factorizer,
    /// The size of M's entries in each row and column; `None` if M is equilibrated.
    pub(crate) weights: Option<&'a [f64]>,
}

impl ActiveSet<'_> {
    /// Takes steps from the places that one projected step from `x` points to.
    pub(crate) fn run_from(
        &mut self,
        x: Vec<f64>,
        patience: Patience,
        monitor: &mut dyn Monitor,
    ) -> Flow<Vec<f64>> {
        let (bounds, y) = (self.system.bounds, self.system.y(&x));
        let place = |i: usize| Place::of(bounds, i, x[i] - y[i] / self.weight(i));
        let places = (0..x.len()).map(place).collect();
        self.run(x, places, patience, monitor)
    }

    /// Takes steps from the places that `x` has. After a small change in the data they are a better
    /// guess than y is, as y is small in every redundant row.
    pub(crate) fn run_on_support(
        &mut self,
        x: Vec<f64>,
        patience: Patience,
        monitor: &mut dyn Monitor,
    ) -> Flow<Vec<f64>> {
        let places = (0..x.len()).map(|i| Place::of(self.system.bounds, i, x[i])).collect();
        self.run(x, places, patience, monitor)
    }

    /// Takes steps from `x`, and returns where they end. A singular block keeps the part of x that it does not determine.
    pub(crate) fn run(
        &mut self,
        mut x: Vec<f64>,
        mut places: Vec<Place>,
        mut patience: Patience,
        monitor: &mut dyn Monitor,
    ) -> Flow<Vec<f64>> {
        let bounds = self.system.bounds;
        let (mut fewest, mut is_descending) = (usize::MAX, false);
        for _ in 0..patience.steps {
            monitor.begin_iteration()?;
            for (i, place) in places.iter().enumerate() {
                x[i] = place.snap(bounds, i, x[i]);
            }
            if !self.factor(&places, monitor.limits()) {
                break;
            }
            let (from, y) = (x.clone(), self.system.y(&x));
            self.correct(&mut x, &y, &places);
            let is_cut = is_descending || self.is_along_kernel(&from, &x, &y, &places);
            if is_cut && self.stop_at_bound(&from, &mut x, &mut places) {
                monitor.show(Progress::off_path(Step::ActiveSet), &x)?;
                continue;
            }
            let (y, sizes) = self.system.columns().affine_with_sizes(&x, self.system.d);
            let mut revised = self.revise(&x, &y, &sizes, &places, COARSE_NOISE);
            if revised == places {
                let has_moved = self.refine(&mut x, &y, &sizes, &places);
                monitor.show(Progress::off_path(Step::ActiveSet), &x)?;
                monitor.offer_factored(
                    &x,
                    FinishedBy::ActiveSet,
                    &mut self.factorizer.inverse(),
                )?;
                let y = if has_moved { self.system.y(&x) } else { y };
                revised = self.revise(&x, &y, &sizes, &places, NOISE);
            } else {
                monitor.show(Progress::off_path(Step::ActiveSet), &x)?;
                revised = self.revise(&x, &y, &sizes, &places, NOISE);
            }
            let wrong = places.iter().zip(&revised).filter(|(old, new)| old != new).count();
            let is_setback = wrong as f64 > patience.shrink * fewest as f64;
            is_descending |= is_setback && patience.setbacks == 0;
            if wrong == 0 || (is_descending && !patience.descends) {
                break;
            }
            patience.setbacks -= usize::from(is_setback && !is_descending);
            fewest = fewest.min(wrong);
            places = revised;
        }
        Flow::Continue(x)
    }

    /// Offers `x` as it is. Its free block is factored only if that is asked for.
    pub(crate) fn offer(
        &mut self,
        x: &[f64],
        limits: &Limits<'_>,
        monitor: &mut dyn Monitor,
    ) -> Flow {
        let places: Vec<Place> =
            (0..x.len()).map(|i| Place::of(self.system.bounds, i, x[i])).collect();
        let mut is_factored = None;
        monitor.offer_factored(x, FinishedBy::Start, &mut |rhs| {
            *is_factored.get_or_insert_with(|| self.factor(&places, limits))
                && self.factorizer.inverse()(rhs)
        })
    }

    fn weight(&self, i: usize) -> f64 {
        self.weights.map_or(1.0, |weights| weights[i])
    }

    /// Factors the free block, with the least diagonal that lets it be factored.
    fn factor(&mut self, places: &[Place], limits: &Limits<'_>) -> bool {
        self.factorizer.shifts(self.system.m).iter().any(|shift| {
            let entry = |(i, &place): (usize, &Place)| {
                [f64::INFINITY, shift * self.weight(i)][usize::from(place == Place::Between)]
            };
            let diagonal: Vec<f64> = places.iter().enumerate().map(entry).collect();
            limits.count_factorizations(1);
            self.factorizer.factor_fast(self.system.m, &diagonal).is_ok()
        })
    }

    fn correct(&mut self, x: &mut [f64], y: &[f64], places: &[Place]) {
        let mut step: Vec<f64> = y
            .iter()
            .zip(places)
            .map(|(&y, &place)| zero_unless(place == Place::Between, y))
            .collect();
        self.factorizer.solve(&mut step);
        (0..x.len()).for_each(|i| x[i] -= zero_unless(places[i] == Place::Between, step[i]));
    }

    /// Whether the step from `from` to `x` is huge: the free block is singular, and its equations conflict.
    fn is_along_kernel(&self, from: &[f64], x: &[f64], y: &[f64], places: &[Place]) -> bool {
        let Some(weights) = self.weights else { return false };
        let free = || (0..y.len()).filter(|&i| places[i] == Place::Between);
        let moved = max_abs(free().map(|i| (x[i] - from[i]).powi(2) * weights[i]));
        moved > KERNEL * KERNEL * max_abs(free().map(|i| y[i] * y[i] / weights[i]))
    }

    /// Ends the step from `from` to `x` at the first bound, as a pivot would, and says whether it met one.
    fn stop_at_bound(&self, from: &[f64], x: &mut [f64], places: &mut [Place]) -> bool {
        let bounds = self.system.bounds;
        let size = |i: usize| (x[i] - from[i]).powi(2) * self.weight(i);
        let rounding = 1e-12 * max_abs((0..x.len()).map(size));
        let reach = |i: usize| ((bounds.clamp(i, x[i]) - from[i]) / (x[i] - from[i])).max(0.0);
        let leaving = (0..x.len()).filter(|&i| size(i) > rounding && bounds.clamp(i, x[i]) != x[i]);
        let Some(first) = leaving.min_by(|&a, &b| reach(a).total_cmp(&reach(b))) else {
            return false;
        };
        let length = reach(first);
        places[first] = Place::of(bounds, first, x[first]);
        x.iter_mut().zip(from).for_each(|(x, from)| *x = from + length * (*x - from));
        true
    }

    /// Takes out the added diagonal as well as rounding. Returns whether x has moved.
    fn refine(&mut self, x: &mut [f64], y: &[f64], sizes: &[f64], places: &[Place]) -> bool {
        let weight = |(size, &place): (&f64, &Place)| {
            let weight = 1.0 / (size + self.floor());
            zero_unless((place == Place::Between) & weight.is_finite(), weight)
        };
        let weights: Vec<f64> = sizes.iter().zip(places).map(weight).collect();
        let (m, residual) = (self.system.m, y.iter().map(|y| -y).collect());
        let goal = (f64::EPSILON * (x.len() as f64).sqrt(), MAX_REFINEMENTS);
        let inverse = &mut self.factorizer.inverse();
        let has_moved = refine(x, residual, &weights, goal, |v| multiply(m, v), inverse);
        (0..x.len()).for_each(|i| x[i] = places[i].snap(self.system.bounds, i, x[i]));
        has_moved
    }

    /// The least size that a row is taken to have.
    fn floor(&self) -> f64 {
        if self.weights.is_some() { 0.0 } else { 1e-3 }
    }

    /// The next guess: pin what left its bounds, and free what is pushed off them.
    fn revise(
        &self,
        x: &[f64],
        y: &[f64],
        sizes: &[f64],
        places: &[Place],
        noise: f64,
    ) -> Vec<Place> {
        let bounds = self.system.bounds;
        let place = |i: usize| {
            let noise = noise * (sizes[i] + self.floor());
            // Few places change, but which kind each has is as good as random.
            let is_free = places[i] == Place::Between;
            match () {
                () if is_free & ((bounds.lower[i] - x[i]) * self.weight(i) > noise) => Place::Lower,
                () if is_free & ((x[i] - bounds.upper[i]) * self.weight(i) > noise) => Place::Upper,
                () if !is_free & (bounds.wrong_part(i, x[i], y[i]).abs() > noise) => Place::Between,
                () => places[i],
            }
        };
        (0..x.len()).map(place).collect()
    }
}

//! Refines a point with factors in doubles, changes its face where a sign is surely wrong, and bounds
//! what is left of its error.

use std::cell::Cell;

use super::factors::{Doubles, Factors, largest, own_inverse};
use super::instance::ROUNDINGS;
use super::place::Place;
use super::point::Face;
use super::probe::{Probe, SINGULAR, graded_sensitivity};
use crate::number::{Real, round};
use crate::presolve::find_split_variables;
use crate::problem::Uncertainty;
use crate::run::Inverse;
use crate::structure::{is_dominant_by_blocks, principal};

/// The search for a face ends after so many that have had no fewer wrong signs than the best.
pub(super) const SETBACKS: usize = 4;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Finding {
    /// x is within `error` of the one solution of a regular face. Unless it `is_strict`, some pair is
    /// degenerate as far as this precision can tell, and that face includes it, or some entry is
    /// accurate only beside its block. There is no error if
    /// the halves of a split variable can grow together, or rows repeat, though a solution is as near.
    Regular { error: Option<f64>, sensitivity: f64, is_strict: bool },
    /// The face may be regular, but this precision does not bound the error.
    IllConditioned,
    /// The face is singular to the factors, and the rows are down to rounding.
    Singular,
    /// The rows could not be brought down.
    Unsettled,
}

impl Finding {
    /// No rounding of exact data can move x.
    pub(super) fn of_exact_data(mut self) -> Self {
        if let Self::Regular { sensitivity, .. } = &mut self {
            *sensitivity = 0.0;
        }
        self
    }
}

/// Counts the wrong signs of one face after another.
pub(super) struct Setbacks {
    fewest: usize,
    count: usize,
}

impl Setbacks {
    pub(super) fn new() -> Self {
        Self { fewest: usize::MAX, count: 0 }
    }

    /// Whether a face with so many `wrong` signs is worth another.
    pub(super) fn allows(&mut self, wrong: usize) -> bool {
        self.count += usize::from(wrong >= self.fewest);
        self.fewest = self.fewest.min(wrong);
        self.count <= SETBACKS
    }
}

type Changes = Vec<(usize, Place)>;

impl<T: Real> Face<'_, T> {
    /// Works with the `given` inverse of the present face, if any. Only if it `may_factor` does it
    /// go on to other faces.
    pub(super) fn settle(
        &mut self,
        mut given: Option<&mut Inverse<'_>>,
        may_factor: bool,
    ) -> Finding {
        let (instance, mut setbacks) = (self.instance, Setbacks::new());
        let mut may_damp = true;
        loop {
            let (is_free, has_damped) = (&self.is_free(), &Cell::new(false));
            let mut own;
            let inverse: &mut Inverse<'_> = match &mut given {
                Some(given) => given,
                None => {
                    let point = [round(&self.x), self.terms.clone()];
                    own = own_inverse(instance, is_free, point, may_damp.then_some(has_damped));
                    &mut own
                }
            };
            let factors = &mut Doubles { instance, is_free, inverse };
            match self.try_face(factors) {
                Some(Ok(Finding::Singular)) if has_damped.get() => may_damp = false,
                Some(Ok(Finding::Singular)) => {
                    self.note_sensitivity(factors);
                    return Finding::Singular;
                }
                Some(Ok(finding)) => return finding,
                // A step on a singular face that goes astray runs along its kernel, and does not return.
                Some(Err((changes, is_singular)))
                    if may_factor
                        && setbacks.allows(changes.len())
                        && !(is_singular && setbacks.count > 0) =>
                {
                    changes.into_iter().for_each(|(i, place)| self.places[i] = place);
                    given = None;
                    if self.move_to_places().is_none() {
                        return Finding::Unsettled;
                    }
                }
                _ => return Finding::Unsettled,
            }
        }
    }

    fn note_sensitivity(&self, factors: &mut Doubles<'_, '_>) {
        let share = graded_sensitivity(self, factors).unwrap_or(0.0);
        self.sensitivity.set(share.max(self.sensitivity.get()));
    }

    /// An error holds the changes to the face, and whether it is singular.
    fn try_face(
        &mut self,
        factors: &mut Doubles<'_, '_>,
    ) -> Option<Result<Finding, (Changes, bool)>> {
        let (is_free, mut probe) = (factors.is_free, None);
        let tolerance = self.epsilon.like(self.instance.tolerance);
        // Most points need no refinement.
        let is_double = self.epsilon.bits() == f64::MANTISSA_DIGITS;
        if is_double && !(0..self.n()).any(|i| self.is_wrong(i, &tolerance)) {
            let first = probe.insert(Probe::new(self, factors, is_free)?);
            if let Some(finding) = self.strictly_regular(first) {
                return Some(Ok(finding));
            }
            if first.misfit > SINGULAR && self.is_at_rounding() {
                return Some(Ok(Finding::Singular));
            }
        }
        let projected = self.polish(factors)?;
        let mut probe = probe.or_else(|| Probe::new(self, factors, is_free))?;
        let changes = self.wrong_signs(&probe, projected);
        if !changes.is_empty() {
            // Signs that are wrong by next to nothing are no reason to leave a face among many.
            let is_among_many =
                is_double && self.is_at_rounding() && self.degenerate(&probe) == Finding::Singular;
            return Some(if is_among_many {
                Ok(Finding::Singular)
            } else {
                Err((changes, probe.misfit > SINGULAR))
            });
        }
        if probe.is_regular() {
            if let Some(finding) = self.strictly_regular(&probe) {
                return Some(Ok(finding));
            }
            probe.sample(self, factors)?;
        }
        Some(Ok(self.strictly_regular(&probe).unwrap_or_else(|| self.degenerate(&probe))))
    }

    /// Refines x, and leaves it within its bounds and without noise. Returns what it has projected.
    fn polish(&mut self, factors: &mut Doubles<'_, '_>) -> Option<Vec<(usize, Place, T)>> {
        let (is_free, mut presumes_noise) = (factors.is_free, true);
        let mut rounds_left = 2;
        loop {
            self.refine(factors as &mut dyn Factors<T>, is_free, presumes_noise)?;
            let projected = self.project()?;
            if !self.has_noisy_rows() {
                return Some(projected);
            }
            // What cannot be cut is no noise, but a part of x that is far smaller than the rest.
            presumes_noise = self.cut_noise();
            if rounds_left == 0 || (presumes_noise && self.is_at(&self.noise())) {
                return Some(projected);
            }
            rounds_left -= 1;
        }
    }

    /// Whether no row has an error above this `share` of its terms.
    pub(super) fn is_at(&self, share: &T) -> bool {
        !(0..self.n()).any(|i| self.is_wrong(i, share))
    }

    /// Whether the rows are down to rounding. In doubles that grows with the tolerance, and data that
    /// are themselves results of arithmetic may have its noise in each of their terms.
    fn is_at_rounding(&self) -> bool {
        if self.epsilon.bits() > f64::MANTISSA_DIGITS {
            return self.is_at(&self.noise());
        }
        let allowed = self.noise() * self.instance.looseness();
        self.is_at(&allowed)
            || (self.is_at(&(allowed * ROUNDINGS))
                && Uncertainty::of_problem(self.instance.problem) == Uncertainty::Rounded)
    }

    /// The variables that have left their bounds, or are pushed off them, by more than noise explains.
    fn wrong_signs(&self, probe: &Probe<T>, projected: Vec<(usize, Place, T)>) -> Changes {
        let noise = self.noise();
        let is_nearly_regular = probe.misfit <= SINGULAR;
        if !is_nearly_regular && self.is_at_rounding() {
            return Vec::new();
        }
        let is_out = |j: usize, by: &T| !is_nearly_regular || *by > probe.dx[j].clone() * &noise;
        let is_pushed = |&i: &usize| match is_nearly_regular {
            _ if self.places[i] == Place::Between => false,
            true => {
                self.error(i) > probe.of_y(self, i, &noise)
                    || self.is_wrong(i, &noise.clone().sqrt())
            }
            false => self.is_wrong(i, &noise),
        };
        let pinned = projected.iter().filter(|(j, _, by)| is_out(*j, by)).map(|it| (it.0, it.1));
        pinned.chain((0..self.n()).filter(is_pushed).map(|i| (i, Place::Between))).collect()
    }

    /// The bound on the error of x for this `factor`, if it is as small as promised.
    pub(super) fn accurate(
        &self,
        probe: &Probe<T>,
        factor: &T,
        is_strict: bool,
    ) -> Option<Finding> {
        let accuracy = self.instance.accuracy();
        let [by_entry, error, strictest] = probe.relative(self, factor, accuracy);
        (probe.is_regular() && strictest <= accuracy).then(|| {
            // A factor above ε has bounded the sensitivity too.
            let sensitivity = if *factor >= f64::EPSILON { 0.0 } else { probe.sensitivity(self) };
            let is_strict = is_strict && by_entry <= accuracy;
            let is_split = self.opposites.get().is_some_and(|it| it.iter().any(Option::is_some));
            let is_isolated = !is_split && self.repeats.is_none();
            Finding::Regular { error: is_isolated.then_some(error), sensitivity, is_strict }
        })
    }

    /// Whether variable `i` is one half of a split variable whose other half `holds`. Its row then says
    /// nothing new.
    fn mirrors(&self, i: usize, holds: impl Fn(usize) -> bool) -> bool {
        let opposites = self.opposites.get_or_init(|| find_split_variables(self.instance.problem));
        opposites[i].is_some_and(holds)
    }

    /// Whether the bound for this `factor` leaves pair `i` on its side.
    fn is_decided(&self, probe: &Probe<T>, factor: &T, i: usize) -> bool {
        if self.places[i] != Place::Between {
            let is_sure =
                || self.error(i) == 0.0 && self.y[i].clone().abs() > probe.of_y(self, i, factor);
            return is_sure()
                || self.instance.problem.bounds().is_fixed(i)
                || self.mirrors(i, |j| self.places[j] == Place::Between);
        }
        let (bounds, x) = (self.instance.problem.bounds(), self.x[i].to_f64());
        probe.dx[i].clone() * factor < (x - bounds.lower[i]).min(bounds.upper[i] - x)
    }

    fn strictly_regular(&self, probe: &Probe<T>) -> Option<Finding> {
        let factor = probe.is_regular().then(|| probe.factor(self, self.level(&probe.weights)))?;
        (0..self.n()).all(|i| self.is_decided(probe, &factor, i)).then_some(())?;
        self.accurate(probe, &factor, true)
    }

    fn is_explained(&self, probe: &Probe<T>) -> bool {
        (0..self.n()).all(|i| self.error(i) <= probe.of_y(self, i, &self.noise()))
    }

    /// Whether these rows have no terms, whatever the face's variables are, and form a P matrix. Their
    /// y is then exactly 0, and none of their variables can move.
    fn are_at_rest(&self, probe: &Probe<T>, rows: &[usize]) -> bool {
        !rows.is_empty()
            && rows.iter().all(|&i| self.terms[i] == 0.0 && probe.dy[i] == 0.0)
            && is_dominant_by_blocks(&principal(self.instance.problem.m(), rows))
    }

    /// Judges the face together with the pairs whose side is in doubt. Where that larger face is
    /// ill-conditioned, a y that is wrong by next to nothing puts x far from the solution.
    fn degenerate(&self, probe: &Probe<T>) -> Finding {
        let singular =
            || if self.is_at_rounding() { Finding::Singular } else { Finding::Unsettled };
        if probe.misfit > SINGULAR {
            return singular();
        }
        let factor = probe.factor(self, self.level(&probe.weights));
        let is_accurate = self.accurate(probe, &factor, false).is_some();
        let is_doubtful = |i: usize| match is_accurate {
            _ if self.instance.problem.bounds().is_fixed(i) => false,
            _ if self.mirrors(i, |j| j < i || self.places[j] == Place::Between) => false,
            true => !self.is_decided(probe, &factor, i),
            false => self.y[i].clone().abs() <= self.noise() * (ROUNDINGS * self.terms[i]),
        };
        let is_free = &self.is_free();
        let larger: Vec<bool> = (0..self.n()).map(|i| is_free[i] || is_doubtful(i)).collect();
        let (instance, mut joint) = (self.instance, None);
        let doubtful: Vec<usize> = (0..self.n()).filter(|&i| larger[i] && !is_free[i]).collect();
        if is_accurate
            && self.are_at_rest(probe, &doubtful)
            && (0..self.n()).all(|i| !is_free[i] || self.is_decided(probe, &factor, i))
        {
            return self.accurate(probe, &factor, true).unwrap_or(Finding::IllConditioned);
        }
        if larger != *is_free {
            let inverse =
                &mut own_inverse(instance, &larger, [round(&self.x), self.terms.clone()], None);
            let factors = &mut Doubles { instance, is_free: &larger, inverse };
            joint = Probe::new(self, factors, &larger);
            match &mut joint {
                Some(it) if it.is_regular() => drop(it.sample(self, factors)),
                Some(it) if it.misfit <= SINGULAR => {}
                Some(_) => {
                    self.note_sensitivity(factors);
                    // On a regular face, noise in its rows explains what is wrong in the others.
                    let is_explained = is_accurate && self.is_explained(probe);
                    return if is_explained { Finding::Singular } else { singular() };
                }
                None => return Finding::Unsettled,
            }
        }
        let probe = joint.as_ref().unwrap_or(probe);
        let errors = (0..self.n()).map(|i| self.error(i) * probe.weights[i]);
        let factor = probe.factor(self, largest(self.numbers.zero(), errors));
        self.accurate(probe, &factor, false).unwrap_or(Finding::IllConditioned)
    }
}

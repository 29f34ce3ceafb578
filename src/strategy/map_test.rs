//! The test of a nonlinear problem's points: `face` looks at their rows, Newton's method refines them,
//! and `accept` judges what they find.

use std::cell::{Cell, OnceCell, RefCell};

use super::linear_test::Purpose;
use crate::accept::{Assessment, MapEvidence, Test, judge_map_point};
use crate::face::{DATA_ROUNDING, Nearby, ROUNDINGS, Reach, accuracy, random_factor};
use crate::linalg::products::Columns;
use crate::linalg::{BasisLu, Map, Source};
use crate::methods::newton::Linearized;
use crate::number::{irregular, max_abs};
use crate::presolve::{ScaledMap, Units, defined_near};
use crate::run::{Inverse, Limits};

/// Refinement ends after so many steps, or once they no longer shrink.
const STEPS: usize = 12;

/// The default tolerance. No tighter one changes how far x may be from a solution.
const TOLERANCE: f64 = 1e-8;

/// The diagonal that holds a step on a singular face near its start. At √ε it damps the rounding along
/// the kernel as much as it slows the rest.
const SHIFT: f64 = 1e-7;

/// A step of more than this share of x is no last correction.
const LONG: f64 = 1e-3;

/// x, and f there.
type Found = (Vec<f64>, Vec<f64>);

pub(crate) struct MapTest<'a> {
    map: &'a dyn Source,
    limits: &'a Limits<'a>,
    tolerance: f64,
    purpose: Purpose,
    /// The size of the start, up to 1. Where all of x tends to 0, nothing else gives it a scale.
    unit: f64,
    /// The start, and points of other sizes.
    landmarks: Vec<Vec<f64>>,
    /// |f| at 0, or else at an ordinary point: what d is to an LCP.
    constants: OnceCell<Vec<f64>>,
    /// The last point with a small residual, and the length of the step to it.
    last: RefCell<(Vec<f64>, f64)>,
    /// Whether such points have followed each other at steps that do not shrink, as on a plateau.
    has_slid: Cell<bool>,
}

impl<'a> MapTest<'a> {
    pub(crate) fn new(
        map: &'a dyn Source,
        start: Option<&[f64]>,
        limits: &'a Limits<'a>,
        tolerance: f64,
        purpose: Purpose,
    ) -> Self {
        let n = map.bounds().lower.len();
        let of_size = |size: f64| (0..n).map(|j| size * irregular(j)).collect::<Vec<f64>>();
        let landmarks = [0.0, 1.0, 1e-9].map(of_size).into_iter().chain(start.map(Vec::from));
        let landmarks = landmarks.map(|x| map.bounds().project(&x)).collect();
        let unit = start.map_or(1.0, |start| max_abs(start.iter().copied()).min(1.0));
        let (constants, last, has_slid) = (OnceCell::new(), Default::default(), Cell::new(false));
        Self { map, limits, tolerance, purpose, unit, landmarks, constants, last, has_slid }
    }

    /// Whether the rows vanish within the rounding of arithmetic, whatever the residual.
    pub(super) fn is_at_rounding(&self, x: &[f64], f: &[f64]) -> bool {
        self.rows_vanish(x, f, Reach::relative(ROUNDINGS * DATA_ROUNDING)).is_some()
    }

    fn rows_vanish(&self, x: &[f64], f: &[f64], reach: Reach) -> Option<Vec<f64>> {
        Nearby { map: self.map, x, f }.rows_vanish(reach, &self.landmarks)
    }

    /// Whether the `changes` of the rows within this `share` of x show that x has not run away. If it
    /// has, its rounding hides the constants.
    fn is_modest(&self, changes: &[f64], share: f64) -> bool {
        let constants = self.constants.get_or_init(|| {
            let at_origin = self.map.evaluate(&self.landmarks[0]);
            let ordinary = || self.map.evaluate(&defined_near(self.map, &self.landmarks[1])?);
            let f = at_origin.filter(|f| f.iter().any(|&f| f != 0.0)).or_else(ordinary);
            f.into_iter().flatten().map(f64::abs).collect()
        });
        let (tolerance, largest) =
            (self.tolerance.max(TOLERANCE), max_abs(constants.iter().copied()));
        let hides = |(change, &own): (&f64, &f64)| {
            let (rounding, has_own) =
                (change * (DATA_ROUNDING / share), own > DATA_ROUNDING * largest);
            rounding > tolerance * largest || (has_own && rounding > accuracy(tolerance) * own)
        };
        !(self.has_slid.get() || changes.iter().zip(constants).any(hides))
    }

    /// The same point if its rows vanish within `share` of it, or else that with exact zeros for the
    /// entries below one of the `cuts`, as shares of the largest.
    fn at_rounding(&self, x: &[f64], f: &[f64], share: f64, cuts: &[f64]) -> Option<Found> {
        let holds = |(x, f): &Found| {
            let changes = self.rows_vanish(x, f, Reach::relative(share));
            changes.is_some_and(|changes| self.is_modest(&changes, share))
        };
        let (bounds, largest) = (self.map.bounds(), max_abs(x.iter().copied()).max(self.unit));
        let cut = |&below: &f64| {
            let is_cut = |j: usize| x[j].abs() <= below * largest && bounds.clamp(j, 0.0) == 0.0;
            let cut: Vec<f64> = (0..x.len()).map(|j| if is_cut(j) { 0.0 } else { x[j] }).collect();
            let f = (cut != x).then(|| self.map.evaluate(&cut))??;
            Some((cut, f))
        };
        std::iter::once((x.into(), f.into())).chain(cuts.iter().filter_map(cut)).find(holds)
    }

    fn note_step(&self, x: &[f64]) {
        let (last, before) = &mut *self.last.borrow_mut();
        let step = max_abs(x.iter().zip(&*last).map(|(x, last)| x - last));
        let is_long = *before > LONG * max_abs(x.iter().copied());
        self.has_slid.set(self.has_slid.get() || (is_long && step >= 0.9 * *before));
        (*last, *before) = (x.into(), step);
    }

    /// Where Newton's step from `x` ends. With `noise`, each row is changed by that share of its terms.
    fn target(&self, x: &[f64], shift: f64, noise: f64) -> Option<Vec<f64>> {
        let map = &ScaledMap::new(self.map, x, Units::Linearized);
        let (x, bounds, limits) = (&map.scale(x), map.bounds(), self.limits);
        let (mut f, jacobian) = (map.evaluate(x)?, &map.jacobian(x)?);
        let (_, terms) = Columns::of(jacobian).affine_with_sizes(x, &f);
        (0..f.len()).for_each(|i| f[i] += noise * terms[i] * random_factor(0, i, x.len()));
        let factors = &BasisLu::new(x.len(), 0.0, 1).into();
        let problem = Linearized { bounds, x, f: &f, jacobian, factors, limits };
        let target = problem.solve(problem.places(), shift, &mut |_| false).continue_value()??;
        Some(map.unscale(&target.x))
    }

    /// What Newton's steps show of a point with a small residual, and the point that they show it of.
    fn examine(&self, point: Nearby<'_>) -> Option<(MapEvidence, Vec<f64>, Vec<f64>)> {
        let tolerance = self.tolerance.max(TOLERANCE);
        let allowed = Reach { relative: accuracy(tolerance), absolute: tolerance };
        let is_near = |x: &Vec<f64>| {
            (0..x.len()).all(|j| (x[j] - point.x[j]).abs() <= point.radius(j, allowed))
        };
        let rounding = ROUNDINGS * DATA_ROUNDING;
        let (mut x, mut f) = (point.x.to_vec(), point.f.to_vec());
        let (mut shift, mut is_regular, mut lengths) = (0.0, false, [f64::INFINITY; 2]);
        for step in 0..STEPS {
            if let Some((x, f)) = self.at_rounding(&x, &f, rounding, &[rounding, allowed.relative])
            {
                return Some((MapEvidence::AtRounding, x, f));
            }
            let mut target = self.target(&x, shift, 0.0).filter(is_near);
            if step == 0 && target.is_none() {
                shift = SHIFT;
                target = self.target(&x, shift, 0.0).filter(is_near);
            }
            is_regular = shift == 0.0 && target.is_some();
            let Some(next) = target.and_then(|x| Some((self.map.evaluate(&x)?, x))) else { break };
            let length = max_abs(next.1.iter().zip(&x).map(|(to, from)| to - from));
            if length == 0.0 || length >= lengths[0] {
                break;
            }
            ((f, x), lengths) = (next, [lengths[1], length]);
        }
        if self.residuals(Nearby { x: &x, f: &f, ..point }).0 > self.tolerance {
            (x, f) = (point.x.into(), point.f.into());
        }
        let reach = Reach { relative: tolerance, absolute: tolerance };
        let changes = is_regular.then(|| self.rows_vanish(&x, &f, reach))??;
        let is_stable = || self.target(&x, 0.0, f64::EPSILON).is_some_and(|x| is_near(&x));
        (self.is_modest(&changes, tolerance) || is_stable()).then_some((MapEvidence::Settled, x, f))
    }

    /// The documented residual, and that of the rows as they are.
    fn residuals(&self, point: Nearby<'_>) -> (f64, f64) {
        let unscaled = self.map.bounds().largest_violation(point.x, point.f);
        let is_decided = unscaled <= self.tolerance || point.is_far(self.tolerance);
        (if is_decided { unscaled } else { point.residual() }, unscaled)
    }
}

impl Test for MapTest<'_> {
    /// Only a point that comes without an `inverse` gets Newton steps of its own.
    fn assess(&self, x: &[f64], inverse: Option<&mut Inverse<'_>>) -> Option<Assessment> {
        let x = self.map.bounds().project(x);
        let f = self.map.evaluate(&x)?;
        let point = Nearby { map: self.map, x: &x, f: &f };
        let residuals = self.residuals(point);
        let found = match self.purpose {
            _ if residuals.0 > self.tolerance => None,
            Purpose::Answer if inverse.is_some() => {
                self.note_step(&x);
                let found = self.at_rounding(&x, &f, DATA_ROUNDING, &[DATA_ROUNDING]);
                found.map(|(x, f)| (MapEvidence::AtRounding, x, f))
            }
            Purpose::Answer => self.examine(point),
            Purpose::Iterate => self.examine(point).map(|it| (it.0, x.clone(), f.clone())),
        };
        let (evidence, found, y) =
            found.unwrap_or_else(|| (MapEvidence::None, x.clone(), f.clone()));
        let point = Nearby { x: &found, f: &y, ..point };
        let residuals = if found == x { residuals } else { self.residuals(point) };
        Some(judge_map_point((found, y), residuals, evidence, self.tolerance))
    }

    fn measure(&self, x: &[f64]) -> Option<(Vec<f64>, f64)> {
        let y = self.map.evaluate(x)?;
        let residual = self.map.bounds().largest_violation(x, &y);
        Some((y, residual))
    }
}

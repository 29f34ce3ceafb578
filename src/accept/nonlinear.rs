//! Decides whether a point solves a nonlinear problem, from f alone: a wrong Jacobian may cost an
//! answer, but cannot fake one.

use std::cell::{LazyCell, OnceCell};

use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;

use super::assessment::{Assessment, Grade, Test};
use super::claim::Errors;
use crate::face::DATA_ROUNDING;
use crate::linalg::Map;
use crate::number::max_abs;
use crate::presolve::defined_near;
use crate::run::Inverse;

/// A search stops at a point that is this much better than the tolerance. One that only just meets it
/// may belong to a problem that only just has no solution.
const CONVERGED: f64 = 1e-2;

/// A row with larger terms is scaled down to this size in the residual, or its rounding errors alone
/// would exceed the tolerance.
const LARGEST_ROW: f64 = 1e4;

/// But it is divided by no more than this many times 1 + |fᵢ(0)|. A huge x makes any terms large,
/// and must not excuse a problem that has no solution.
const EXCUSE: f64 = 1e2;

/// For the same reason, terms beyond this many times |fᵢ(0)| do not count in a row's own scale.
const CANCELLATION: f64 = 1e6;

/// An fᵢ(0) below this share of the largest one may be a rounded 0.
const NEGLIGIBLE: f64 = 1e-12;

/// The relative change of x by which the size of a row's terms is measured.
const NUDGE: f64 = 1e-4;

/// The directions of that change. In any one of them, the terms of a row may cancel.
const DIRECTIONS: u64 = 3;

/// A variable that is smaller than this share of 1, or of a narrower interval, may be a rounded 0.
const SMALL: f64 = 1e-2;

/// A point within the bounds, with f there.
struct Probe<'a> {
    map: &'a dyn Map,
    x: &'a [f64],
    f: &'a [f64],
    at_origin: &'a OnceCell<Vec<f64>>,
}

impl Probe<'_> {
    /// How fast each row changes as x moves by `length` times its own size, but at least `small`.
    fn rates(&self, direction: u64, length: f64, small: f64) -> Option<Vec<f64>> {
        let (bounds, mut rng) = (self.map.bounds(), ChaCha8Rng::seed_from_u64(direction));
        let moved = self.x.iter().enumerate().map(|(j, x)| {
            let size = x.abs().max(small * (bounds.upper[j] - bounds.lower[j]).min(1.0));
            let share = rng.random_range(0.5..1.0) * if rng.random() { 1.0 } else { -1.0 };
            bounds.clamp(j, x + length * share * size)
        });
        let there = self.map.evaluate(&moved.collect::<Vec<f64>>())?;
        let rates = there.iter().zip(self.f).map(|(there, f)| ((there - f) / length).abs());
        // An infinite rate would excuse any error.
        Some(rates.map(|rate| rate.min(f64::MAX)).collect())
    }

    /// An estimate of Σⱼ |xⱼ ∂fᵢ/∂xⱼ| for each row. `pick` chooses between the rates forth and back.
    fn sizes(&self, nudge: f64, small: f64, pick: fn(f64, f64) -> f64) -> Vec<f64> {
        let mut sizes = vec![0.0_f64; self.x.len()];
        for direction in 0..DIRECTIONS {
            // Near the edge of f's domain, only a shorter move may stay within it.
            let rates = |sign: f64| {
                [nudge, nudge * NUDGE]
                    .iter()
                    .find_map(|length| self.rates(direction, sign * length, small))
                    .unwrap_or_else(|| vec![0.0; self.x.len()])
            };
            for ((size, forth), back) in sizes.iter_mut().zip(rates(1.0)).zip(rates(-1.0)) {
                *size = size.max(pick(forth, back));
            }
        }
        sizes
    }

    /// |f| at the point nearest to 0 where it is defined: what d is to an LCP.
    fn constants(&self) -> &[f64] {
        self.at_origin.get_or_init(|| {
            let zero = vec![0.0; self.x.len()];
            let f = defined_near(self.map, &zero).and_then(|x| self.map.evaluate(&x));
            let f = f.unwrap_or(zero);
            let least = NEGLIGIBLE * max_abs(f.iter().copied());
            f.iter().map(|f| if f.abs() > least { f.abs() } else { 0.0 }).collect()
        })
    }

    fn residual(&self) -> f64 {
        // The smaller rate, so that a pole or a jump on one side excuses nothing.
        let sizes = self.sizes(NUDGE, 0.0, f64::min);
        let largest = LazyCell::new(|| max_abs(self.constants().iter().copied()));
        let weight = |i: usize| match sizes[i] / LARGEST_ROW {
            ..=1.0 => 1.0,
            // A row with no constant, such as a balance, is taken to be in the units of the others.
            excess if self.constants()[i] == 0.0 => excess.min(EXCUSE + *largest),
            excess => excess.min(EXCUSE * (1.0 + self.constants()[i])),
        };
        let scaled: Vec<f64> = (0..sizes.len()).map(|i| self.f[i] / weight(i)).collect();
        self.map.bounds().largest_violation(self.x, &scaled)
    }

    /// The largest error of a row, relative to its terms.
    fn row_error(&self, nudge: f64, small: f64) -> f64 {
        let mut sizes = self.sizes(nudge, small, f64::max);
        for (size, &constant) in sizes.iter_mut().zip(self.constants()) {
            *size = size.min(if constant > 0.0 { CANCELLATION * constant } else { f64::MAX });
        }
        let wrong = |i: usize| self.map.bounds().wrong_part(i, self.x[i], self.f[i]);
        max_abs((0..sizes.len()).filter(|&i| wrong(i) != 0.0).map(|i| wrong(i) / sizes[i]))
    }

    /// Whether one more value of f shows that no scaling of the rows can meet `tolerance`.
    fn is_far(&self, tolerance: f64) -> bool {
        self.rates(0, NUDGE, 0.0).is_some_and(|rates| {
            (0..rates.len()).any(|i| {
                let violation = self.map.bounds().violation(i, self.x[i], self.f[i]).abs();
                violation > tolerance && self.f[i].abs() > tolerance.max(NUDGE) * rates[i]
            })
        })
    }
}

/// ‖x − clamp(x − f)‖∞, with rows of huge terms scaled down. `f` is the value at `x`.
pub(crate) fn residual(map: &dyn Map, x: &[f64], f: &[f64]) -> f64 {
    Probe { map, x, f, at_origin: &OnceCell::new() }.residual()
}

/// Whether x is as good as rounding errors let it be.
pub(crate) fn is_at_rounding(map: &dyn Map, x: &[f64], f: &[f64]) -> bool {
    Probe { map, x, f, at_origin: &OnceCell::new() }.row_error(NUDGE, SMALL) <= 1e3 * DATA_ROUNDING
}

pub(crate) struct MapTest<'a> {
    map: &'a dyn Map,
    tolerance: f64,
    /// Whether each row must also be accurate on its own scale.
    by_rows: bool,
    at_origin: OnceCell<Vec<f64>>,
}

impl<'a> MapTest<'a> {
    pub(crate) fn new(map: &'a dyn Map, tolerance: f64, by_rows: bool) -> Self {
        Self { map, tolerance, by_rows, at_origin: OnceCell::new() }
    }

    /// The grade of a point whose residual is within the tolerance, and its rank in that grade.
    fn grade_rows(&self, probe: &Probe<'_>, residual: f64) -> (Grade, f64) {
        let tolerance = self.tolerance.max(DATA_ROUNDING / CONVERGED);
        let strict = probe.row_error(NUDGE, 0.0);
        if strict <= CONVERGED * tolerance {
            return (Grade::Converged, strict);
        }
        // A row whose terms all vanish at the solution never passes the strict test.
        let lenient = probe.row_error(tolerance.min(NUDGE), SMALL).min(strict);
        if lenient <= tolerance { (Grade::Acceptable, lenient) } else { (Grade::Wrong, residual) }
    }
}

impl Test for MapTest<'_> {
    fn assess(&self, x: &[f64], _: Option<&mut Inverse<'_>>) -> Option<Assessment> {
        let x = self.map.bounds().project(x);
        let (y, plain) = self.measure(&x)?;
        let probe = Probe { map: self.map, x: &x, f: &y, at_origin: &self.at_origin };
        let is_settled = plain <= self.tolerance || probe.is_far(self.tolerance);
        let residual = if is_settled { plain } else { probe.residual() };
        let (grade, error) = match (residual <= self.tolerance, self.by_rows) {
            (false, _) => (Grade::Wrong, plain),
            (true, false) => (Grade::Converged, residual),
            (true, true) => self.grade_rows(&probe, plain),
        };
        Some(Assessment {
            x,
            y,
            residual,
            error,
            grade,
            errors: Errors::default(),
            is_accurate: false,
        })
    }

    fn measure(&self, x: &[f64]) -> Option<(Vec<f64>, f64)> {
        let y = self.map.evaluate(x)?;
        let residual = self.map.bounds().largest_violation(x, &y);
        Some((y, residual))
    }
}

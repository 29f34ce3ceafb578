//! The problem in which the choice is made: the caller's, scaled by powers of 2 so that exact data
//! stay exact, with what is known of its accuracy.

use crate::face::Instance;
use crate::number::max_abs;
use crate::problem::{Lcp, Matrix, Uncertainty};
use crate::run::Limits;
use crate::structure;

/// An equilibrated entry below this many times the noise is a rounded 0.
const ROUNDED_ZERO: f64 = 4.0;

/// Decimals with so many digits were printed from longer numbers. Shorter ones are meant as written.
const PRINTED_DIGITS: u32 = 10;

#[derive(Clone, Copy, PartialEq)]
pub(super) struct Resolution {
    /// The uncertainty of a row, relative to its terms.
    pub(super) noise: f64,
    /// Singular values above this are resolved. Those between it and the noise fail the checks.
    pub(super) shift: f64,
}

impl Resolution {
    /// Exact data are limited by sums in twice the precision, and by factors in doubles.
    const EXACT: Self = Self { noise: 1e-27, shift: 1e-13 };
    /// A few roundings. With a smaller singular value they would move x by more than is promised.
    const ROUNDED: Self = Self { noise: 5e-16, shift: 1e-10 };
    /// For data that have lost an unknown number of digits. It proves nothing.
    pub(super) const COARSE: Self = Self { noise: 1e-11, shift: 1e-7 };

    fn of(problem: &Lcp) -> Self {
        match Uncertainty::of_problem(problem) {
            Uncertainty::Exact => Self::EXACT,
            Uncertainty::Decimal(digits @ PRINTED_DIGITS..) => {
                let noise = 10_f64.powi(1 - digits as i32);
                Self { noise, shift: 1e4 * noise }
            }
            Uncertainty::Decimal(_) | Uncertainty::Rounded => Self::ROUNDED,
        }
    }
}

pub(super) struct Equilibrated<'a> {
    pub(super) problem: Lcp,
    /// What counts as 1 in each of the caller's variables.
    pub(super) units: Vec<f64>,
    pub(super) resolution: Resolution,
    /// Whether M is known to be a P matrix, so that no block of it is singular.
    pub(super) is_p: bool,
    pub(super) limits: &'a Limits<'a>,
    pub(super) threads: usize,
    pub(super) parts: Vec<Vec<usize>>,
}

impl<'a> Equilibrated<'a> {
    /// `None` if the scaled numbers overflow, a whole row underflows, or a limit is reached.
    pub(super) fn of(instance: Instance<'a>) -> Option<Self> {
        let Instance { problem: given, analysis, limits, threads, .. } = instance;
        limits.poll().continue_value()?;
        let scaling = analysis.scaling(given);
        let [rows, units] = [&scaling.rows, &scaling.columns].map(|factors| {
            factors.iter().map(|factor| factor.log2().round().exp2()).collect::<Vec<f64>>()
        });
        let resolution = Resolution::of(given);
        let zero =
            if resolution == Resolution::EXACT { 0.0 } else { ROUNDED_ZERO * resolution.noise };
        let m = structure::map_entries(given.m(), |i, j, value| {
            let value = rows[i] * value * units[j];
            if value.abs() < zero { 0.0 } else { value }
        });
        (rows_in_use(&m) == rows_in_use(given.m())).then_some(())?;
        let d: Vec<f64> = given.d().iter().zip(&rows).map(|(d, row)| d * row).collect();
        let (mut problem, mut bounds) = (Lcp::new(m, &d).ok()?, given.bounds().clone());
        for ends in [&mut bounds.lower, &mut bounds.upper] {
            ends.iter_mut().zip(&units).for_each(|(end, unit)| *end /= unit);
        }
        problem.set_bounds(bounds);
        limits.poll().continue_value()?;
        let is_p = structure::is_dominant_by_blocks(given.m());
        let parts = structure::connected_parts(problem.m());
        limits.poll().continue_value()?;
        Some(Self { problem, units, resolution, is_p, limits, threads, parts })
    }

    pub(super) fn scale(&self, x: &[f64]) -> Vec<f64> {
        x.iter().zip(&self.units).map(|(x, unit)| x / unit).collect()
    }

    pub(super) fn unscale(&self, x: &[f64]) -> Vec<f64> {
        x.iter().zip(&self.units).map(|(x, unit)| x * unit).collect()
    }

    /// For each variable, the largest of the `values` in its connected part.
    pub(super) fn sizes(&self, values: impl Fn(usize) -> f64) -> Vec<f64> {
        largest_in_parts(&self.parts, values)
    }
}

fn rows_in_use(m: &Matrix) -> Vec<bool> {
    let mut is_used = vec![false; m.nrows()];
    m.for_each_nonzero(|i, _, _| is_used[i] = true);
    is_used
}

pub(super) fn largest_in_parts(parts: &[Vec<usize>], values: impl Fn(usize) -> f64) -> Vec<f64> {
    let mut all = vec![0.0; parts.iter().map(Vec::len).sum()];
    for part in parts {
        let largest = max_abs(part.iter().map(|&i| values(i)));
        part.iter().for_each(|&i| all[i] = largest);
    }
    all
}

//! Makes an approximate Farkas ray exact, on its own support.
//!
//! The entries of Mᵀu that nearly vanish become equations for u, which are solved with their exact
//! rank. So each entry of u and Mᵀu is then exactly 0, or has a bound on its error.

use super::exact_rank::ExactRank;
use super::instance::{DATA_ROUNDING, Instance};
use super::probe::{RISK, random_factor};
use crate::budget::Budget;
use crate::linalg::markowitz::Sparse;
use crate::number::{DoubleDouble, Field, Real, Residue, Tracked};
use crate::problem::{Lcp, Uncertainty};

/// An entry of Mᵀu below this share of its terms is meant to be 0: it is the rounding of a solve
/// whose condition number is 1/RISK.
const NEARLY_ZERO: f64 = DATA_ROUNDING / RISK;

/// The work for all the rays of one solve: some seconds.
const WORK: u64 = 10_000_000_000;

/// Noise in u may come out with the wrong sign. It is left out so many times.
const MAX_SUPPORTS: usize = 4;

/// An exact number lies within `error` of `value`. Both are 0 if it is.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) struct Enclosure {
    pub(crate) value: f64,
    pub(crate) error: f64,
}

/// One exact vector u, and Mᵀu.
pub(crate) struct EnclosedRay {
    pub(crate) u: Vec<Enclosure>,
    pub(crate) slopes: Vec<Enclosure>,
}

type Number = Tracked<DoubleDouble>;

/// The exact vector near `u`, unless `u` is far from a ray or the work allowed is used up.
pub(crate) fn enclose_ray(
    Instance { problem, limits, .. }: Instance<'_>,
    u: &[f64],
) -> Option<EnclosedRay> {
    let mut u = u.to_vec();
    for _ in 0..MAX_SUPPORTS {
        let is_tight = tight_columns(problem, &u)?;
        let ray =
            limits.with_shared_budget(WORK, |budget| solve(problem, &u, &is_tight, budget))?;
        let has_turned =
            |&i: &usize| u[i] != 0.0 && ray.u[i].error > ray.u[i].value * u[i].signum();
        let turned: Vec<usize> = (0..u.len()).filter(has_turned).collect();
        if turned.is_empty() {
            return Some(ray);
        }
        turned.into_iter().for_each(|i| u[i] = 0.0);
    }
    None
}

/// Which entries of Mᵀu nearly vanish. `None` if `u` is not nearly a ray.
fn tight_columns(problem: &Lcp, u: &[f64]) -> Option<Vec<bool>> {
    let mut highest: f64 = u.iter().zip(problem.d()).map(|(u, d)| u * d).sum();
    let is_tight = |j: usize| {
        let (mut slope, mut terms) = (0.0, 0.0);
        problem.m().for_each_in_column(j, |i, m| {
            (slope, terms) = (slope + m * u[i], terms + (m * u[i]).abs());
        });
        let is_tight = slope.abs() <= NEARLY_ZERO * terms;
        if !is_tight {
            highest += slope * if slope > 0.0 { problem.upper()[j] } else { problem.lower()[j] };
        }
        is_tight
    };
    let is_tight = (0..u.len()).map(is_tight).collect();
    (highest < 0.0 && u.iter().all(|u| u.is_finite())).then_some(is_tight)
}

fn solve(
    problem: &Lcp,
    start: &[f64],
    is_tight: &[bool],
    budget: &Budget<'_>,
) -> Option<EnclosedRay> {
    let (n, zero) = (start.len(), DoubleDouble::with_bits(DoubleDouble::BITS, 0.0));
    let mut entries = Vec::new();
    problem.m().for_each_nonzero(|i, j, m| entries.extend((start[i] != 0.0).then_some((i, j, m))));
    let reading = Uncertainty::of(entries.iter().map(|entry| entry.2));
    let read = |m: f64| Tracked { value: reading.value(m, &zero), residue: reading.residue(m) };
    let (mut rows, mut terms): (Vec<Sparse<Number>>, _) = (vec![Vec::new(); n], vec![0.0; n]);
    for &(i, j, m) in &entries {
        rows[i].push((j, read(m)));
        terms[j] += (m * start[i]).abs();
    }
    // A product that underflows would hide its sign.
    entries
        .iter()
        .all(|&(i, _, m)| (m * start[i] * f64::EPSILON.powi(2)).is_normal())
        .then_some(())?;
    let tight = |row: &Sparse<Number>| row.iter().filter(|(j, _)| is_tight[*j]).cloned().collect();
    let weights = terms.iter().map(|terms| terms.max(f64::MIN_POSITIVE).recip()).collect();
    let factors =
        ExactRank::new(rows.iter().map(tight).collect(), weights, &|_| false, false, budget)
            .ok()?;

    let number = |value: f64, residue: Residue| Tracked { value: zero.like(value), residue };
    let slopes_of = |u: &[Number]| {
        let mut slopes = vec![number(0.0, Residue(0)); n];
        for (row, u) in rows.iter().zip(u) {
            row.iter().for_each(|(j, m)| slopes[*j].add_product(m, u));
        }
        slopes
    };
    let (mut u, one): (Vec<Number>, _) = (
        start.iter().map(|&u| number(u, Residue::of_double(u))).collect(),
        number(1.0, Residue(1)),
    );
    let steps = factors.solve_tracked(slopes_of(&u));
    u.iter_mut().zip(&steps).for_each(|(u, step)| u.subtract_product(step, &one));
    let (slopes, has_pivot) = (slopes_of(&u), factors.pivot_rows());

    // The bound of `Probe`, from one sample. Twice the precision leaves room for its margin.
    let left = |j: usize| slopes[j].value.to_f64().abs() + zero.epsilon().to_f64() * terms[j];
    let change = |j: usize| if has_pivot[j] { left(j) * random_factor(0, j, n) } else { 0.0 };
    let du = factors.solve_tracked((0..n).map(|j| number(change(j), Residue(0))).collect());
    let enclose = |number: &Number, error: f64| match number.is_zero() {
        true => Enclosure::default(),
        false => Enclosure { value: number.value.to_f64(), error: error / RISK / RISK },
    };
    let of_slopes = slopes_of(&du).into_iter().map(|moved| moved.value.to_f64().abs());
    let rounding = terms.iter().map(|terms| zero.epsilon().to_f64() * terms);
    Some(EnclosedRay {
        u: u.iter().zip(&du).map(|(u, du)| enclose(u, du.value.to_f64().abs())).collect(),
        slopes: (slopes.iter().zip(of_slopes).zip(rounding))
            .map(|((slope, moved), rounding)| enclose(slope, moved + rounding))
            .collect(),
    })
}

//! The search for an enclosure. Each candidate is put to the checker.

mod comparison;
mod newton;

use rug::{Float, Rational};

use super::RationalLcp;
use super::enclosure::{Checked, Enclosure};
use crate::budget::Budget;
use crate::problem::Lcp;
pub(crate) use newton::{BITS, Newton};

/// A box that holds `x` and one solution of `exact`, of which `doubles` is the rounding.
pub(crate) fn of_lcp(
    exact: &RationalLcp,
    doubles: &Lcp,
    x: &[f64],
    budget: &Budget,
) -> Checked<Enclosure> {
    let data = &exact.0;
    let dominant = comparison::candidate(doubles, [&data.lower, &data.upper], x);
    if let Some(enclosure) = dominant.filter(|it| it.check(data, budget).is_ok()) {
        return Ok(enclosure);
    }
    let value = |x: &[Float]| {
        let mut y: Vec<Float> = data.d.iter().map(|d| Float::with_val(BITS, d)).collect();
        for (k, (i, j, entry)) in data.entries().filter(|it| !x[it.1].is_zero()).enumerate() {
            (k % 1024 > 0 || budget.check_limits().is_ok()).then_some(())?;
            y[i] += Float::with_val(BITS, &x[j] * entry);
        }
        Some(y)
    };
    let jacobian = |_: &[f64]| {
        let mut entries = Vec::new();
        doubles.m().for_each_nonzero(|i, j, slope| entries.push((i, j, slope)));
        Some(entries)
    };
    let newton = Newton {
        problem: data,
        bounds: doubles.bounds(),
        value: &value,
        jacobian: &jacobian,
        budget,
    };
    newton.enclose(x, true).map(|found| found.0)
}

/// The box of these centres and radii.
fn around(sides: impl Iterator<Item = (Rational, Rational)>) -> Enclosure {
    let ends = |(centre, radius): (Rational, Rational)| (centre.clone() - &radius, centre + radius);
    let (lower, upper) = sides.map(ends).unzip();
    Enclosure { lower, upper }
}

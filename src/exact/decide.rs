//! The exact decision of a small problem of any class, by branching on its complementary pairs.

use rug::Rational;

use super::Proof;
use super::check::{self, Hint, Place};
use super::simplex::{Found, Interval, Simplex};
use crate::budget::{Budget, GaveUp};
use crate::problem::LcpData;

/// Beyond this size not even the dense tableau is worth its memory.
const MAX_SIZE: usize = 200;

/// A solution, a ray, or `NoSolution`. The checker runs the enumeration, and this only advises it.
pub(crate) fn decide(data: &LcpData<Rational>, budget: &Budget) -> Result<Proof, GaveUp> {
    let n = data.n();
    if n > MAX_SIZE {
        return Err(GaveUp::Inconclusive);
    }
    let mut simplex = simplex_of(data);
    let mut outcome = Ok(Proof::NoSolution);
    let mut hint = |places: &[Place]| match simplex.find(&intervals(data, places), budget) {
        Ok(Found::Ray(u)) => {
            if places.iter().all(|place| *place == Place::Any) {
                outcome = Ok(Proof::Ray(u.clone()));
            }
            Some(Hint::Ray(u))
        }
        Ok(Found::Point(values)) => {
            let split = (0..n).find(|&i| {
                let y = values[n + i].clone() + &data.d[i];
                let bound = if y > 0 { &data.lower[i] } else { &data.upper[i] };
                y != 0 && bound.as_ref() != Some(&values[i])
            });
            if split.is_none() {
                outcome = Ok(Proof::Solution(values[..n].to_vec()));
            }
            split.map(Hint::Split)
        }
        Err(reason) => {
            outcome = Err(reason);
            None
        }
    };
    let verdict = check::no_solution(data, &vec![Place::Any; n], &mut hint);
    let proof = outcome?;
    let verdict = match &proof {
        Proof::Solution(x) => check::solution(data, x, &Rational::new()),
        _ => verdict,
    };
    verdict.map(|()| proof).map_err(|_| GaveUp::Inconclusive)
}

pub(super) fn simplex_of(data: &LcpData<Rational>) -> Simplex {
    let bounds = data.lower.iter().chain(&data.upper).flatten();
    Simplex::new(data.n(), data.entries(), bounds.chain(&data.d))
}

/// What `places` leave to x, and then to Mx.
pub(super) fn intervals(data: &LcpData<Rational>, places: &[Place]) -> Vec<Interval> {
    let of_variable = |(i, place): (usize, &Place)| {
        let (lower, upper) = (data.lower[i].clone(), data.upper[i].clone());
        let y_is_zero = |applies: bool| applies.then(|| -data.d[i].clone());
        let (y_low, y_high) = (y_is_zero(upper.is_none()), y_is_zero(lower.is_none()));
        match place {
            Place::Any => ((lower, upper), (y_low, y_high)),
            Place::Lower => ((lower.clone(), lower), (y_is_zero(true), None)),
            Place::Inside => ((lower, upper), (y_is_zero(true), y_is_zero(true))),
            Place::Upper => ((upper.clone(), upper), (None, y_is_zero(true))),
        }
    };
    let (of_x, of_mx): (Vec<_>, Vec<_>) = places.iter().enumerate().map(of_variable).unzip();
    [of_x, of_mx].concat()
}

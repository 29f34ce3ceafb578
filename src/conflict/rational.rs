//! The support of a ray that only rational arithmetic can confirm.

use crate::exact::convert::nearest;
use crate::exact::search::{Guess, prove};
use crate::exact::{Proof, RationalLcp};
use crate::face::{EnclosedRay, Enclosure};
use crate::problem::{Lcp, Uncertainty};
use crate::run::Limits;

/// Some seconds.
const WORK: u64 = 3_000_000_000;

/// An exact ray of `problem` near `u`, rounded, with Mᵀu. The numbers are read as the solver reads them.
pub(super) fn exact_ray(problem: &Lcp, u: &[f64], limits: &Limits<'_>) -> Option<EnclosedRay> {
    let exact = match Uncertainty::of(problem.m().values().iter().copied()) {
        Uncertainty::Decimal(_) => RationalLcp::from_decimals(problem),
        _ => RationalLcp::from_doubles(problem),
    };
    let origin = &vec![0.0; u.len()];
    let guess = &Guess { x: origin, y: origin, ray: Some(u) };
    let Proof::Ray(u) = limits.with_budget(WORK, |budget| prove(&exact, guess, budget)).ok()?
    else {
        return None;
    };
    let mut slopes = vec![rug::Rational::new(); u.len()];
    exact.0.entries().for_each(|(i, j, m)| slopes[j] += rug::Rational::from(m * &u[i]));
    let largest = u.iter().map(|u| u.clone().abs()).max()?;
    let round = |entry: &rug::Rational| {
        let value = nearest(&(entry.clone() / &largest));
        (*entry == 0 || value.is_normal()).then_some(Enclosure { value, error: 0.0 })
    };
    Some(EnclosedRay {
        u: u.iter().map(round).collect::<Option<_>>()?,
        slopes: slopes.iter().map(round).collect::<Option<_>>()?,
    })
}

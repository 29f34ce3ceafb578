//! Decides whether an exact vector shows that an LCP is infeasible.

use super::claim::{Claim, Evidence};
use crate::face::{DATA_ROUNDING, EnclosedRay, Enclosure};
use crate::problem::{Lcp, Sum};

/// The claim if uᵀy ≥ 0 at every solution, yet uᵀ(Mx + d) < 0 for every x within the bounds, and by
/// more than the rounding of d and the bounds explains.
pub(crate) fn judge_ray(problem: &Lcp, EnclosedRay { u, slopes }: &EnclosedRay) -> Option<Claim> {
    // The bounds that a number points to, for each sign that it may have.
    let ends = |i: usize, Enclosure { value, error }: Enclosure| {
        let upper = (value + error > 0.0).then(|| problem.upper()[i]);
        upper.into_iter().chain((value - error < 0.0).then(|| problem.lower()[i]))
    };
    let (mut highest, mut doubt) = (Sum::default(), 0.0);
    let mut add = |Enclosure { value, error }: Enclosure, factor: f64| {
        highest.add_product(value, factor);
        doubt += (error + DATA_ROUNDING * value.abs()) * factor.abs() + f64::MIN_POSITIVE;
    };
    for (i, (&u, &slope)) in u.iter().zip(slopes).enumerate() {
        let is_finite = [u, slope].iter().all(|it| (it.value + it.error).is_finite());
        (is_finite && ends(i, u).all(f64::is_infinite)).then_some(())?;
        add(u, problem.d()[i]);
        // Where the sign is in doubt, the value is within the error, so the larger bound covers both.
        let farthest = ends(i, slope).max_by(|a, b| a.abs().total_cmp(&b.abs()));
        add(Enclosure { error: 3.0 * slope.error, ..slope }, farthest.unwrap_or(0.0));
    }
    let u = u.iter().map(|u| u.value).collect();
    (highest.value() + doubt < 0.0)
        .then_some(Claim(Evidence::Ray { u, bits: f64::MANTISSA_DIGITS }))
}

//! The smoothing function φ of one variable, in forms that do not cancel.

use crate::number::Real;

/// φ and its derivatives by x and by y. The derivatives are ≥ 0 and add up to 2.
#[derive(Clone, Debug, PartialEq)]
pub struct Smoothed<T> {
    pub value: T,
    pub by_x: T,
    pub by_y: T,
}

/// φ = 2(x − P(x − y)), where P is the clamp to [`lower`, `upper`] smoothed by μ.
///
/// For x ≥ 0 this is x + y − √((x − y)² + 4μ), the first block of (2.4).
pub fn smooth<T: Real>(x: &T, y: &T, mu: &T, lower: Option<&T>, upper: Option<&T>) -> Smoothed<T> {
    let from_lower = |lower: &T| one_sided(x.clone() - lower, y.clone(), mu);
    let from_upper = |upper: &T| one_sided(upper.clone() - x, -y.clone(), mu);
    let mirrored = |phi: Smoothed<T>| Smoothed { value: -phi.value, ..phi };
    match (lower, upper) {
        (None, None) => Smoothed { value: y.clone() * 2.0, by_x: x.like(0.0), by_y: x.like(2.0) },
        (Some(lower), None) => from_lower(lower),
        (None, Some(upper)) => mirrored(from_upper(upper)),
        (Some(lower), Some(upper)) => {
            let above = x.clone() - y - lower;
            let below = upper.clone() - x + y;
            if above <= below {
                with_far_bound(from_lower(lower), below, mu)
            } else {
                mirrored(with_far_bound(from_upper(upper), above, mu))
            }
        }
    }
}

fn one_sided<T: Real>(x: T, y: T, mu: &T) -> Smoothed<T> {
    let gap = x.clone() - &y;
    let (root, small, large) = split(gap.clone().abs(), mu);
    let sum = x.clone() + &y;
    let value = if sum > 0.0 { (x * &y - mu) * 4.0 / &(sum + &root) } else { sum - &root };
    let (small, large) = slopes(&root, small, large);
    let (by_x, by_y) = if gap > 0.0 { (small, large) } else { (large, small) };
    Smoothed { value, by_x, by_y }
}

/// Adds the pull of a second bound, which lies `distance` beyond x − y.
fn with_far_bound<T: Real>(near: Smoothed<T>, distance: T, mu: &T) -> Smoothed<T> {
    let (root, small, large) = split(distance, mu);
    let (slope, _) = slopes(&root, small.clone(), large);
    let by_y = near.by_y - &slope;
    Smoothed {
        value: near.value + &small,
        by_x: near.by_x + &slope,
        by_y: if by_y > 0.0 { by_y } else { mu.like(0.0) },
    }
}

/// s = √(gap² + 4μ), s − gap and s + gap, for a gap ≥ 0.
fn split<T: Real>(gap: T, mu: &T) -> (T, T, T) {
    let root = (gap.clone() * &gap + &(mu.clone() * 4.0)).sqrt();
    let large = gap + &root;
    let small = if large == 0.0 { large.clone() } else { mu.clone() * 4.0 / &large };
    (root, small, large)
}

/// At the kink of φ, where s = 0, both slopes are taken as 1.
fn slopes<T: Real>(root: &T, small: T, large: T) -> (T, T) {
    if *root == 0.0 { (root.like(1.0), root.like(1.0)) } else { (small / root, large / root) }
}

#[cfg(test)]
mod tests;

//! Fitted orders.

/// The share of the theory's order that a fit must reach. The theory bounds an error by a constant
/// times a power of θ, and within a short run that constant still varies.
pub const SHARE: f64 = 0.5;

/// The least-squares slope through `points`. It is NaN for fewer than two abscissas.
pub fn slope(points: &[(f64, f64)]) -> f64 {
    let count = points.len() as f64;
    let (u, v) = points.iter().fold((0.0, 0.0), |(u, v), it| (u + it.0 / count, v + it.1 / count));
    if points.iter().all(|it| it.0 == points[0].0) {
        return f64::NAN;
    }
    let moment =
        |of: &dyn Fn(&(f64, f64)) -> f64| points.iter().map(|it| (it.0 - u) * of(it)).sum::<f64>();
    moment(&|it| it.1 - v) / moment(&|it| it.0 - u)
}

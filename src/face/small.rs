//! The rows and the probe of a few variables with x ≥ 0, in one go and in arrays of a fixed size.
//!
//! It decides only the usual case, a face that `settle` would find strictly regular with no refinement.
//! Its margins are those of `rows` and `probe`, and it declines wherever they would look closer.

use std::array::from_fn;

use super::confirm::ForwardError;
use super::instance::{ROUNDINGS, accuracy};
use super::probe::{RISK, margin, random_factor};
use super::rows::{Rows, UNDERFLOW};
use crate::number::larger;
use crate::problem::Lcp;

/// The rows and the error of the point nearest to `x` that is ≥ 0. `columns` are those of M, and zeros
/// fill them and `x` up. `inverse` is roughly that of the face, and is not trusted.
#[inline(always)]
pub(crate) fn confirm_small<const N: usize>(
    (problem, columns): (&Lcp, &[[f64; N]]),
    tolerance: f64,
    x: &[f64; N],
    inverse: impl Fn(&[f64; N]) -> [f64; N],
) -> Option<(Rows, ForwardError)> {
    let n = problem.n();
    let x: [f64; N] = from_fn(|i| if x[i] <= 0.0 { 0.0 } else { x[i] });
    // The rows that are left over say 1 ≥ 0.
    let mut y: [f64; N] = from_fn(|i| problem.d().get(i).copied().unwrap_or(1.0));
    let mut terms = y.map(f64::abs);
    for (column, &x) in columns.iter().zip(&x) {
        for i in 0..N {
            y[i] += column[i] * x;
            terms[i] += (column[i] * x).abs();
        }
    }
    // From here on no row is void, and nothing is NaN.
    all::<N>(|i| (terms[i] >= UNDERFLOW.sqrt()) & (terms[i] <= f64::MAX)).then_some(())?;
    let on_face = |i: usize, value: f64| if x[i] > 0.0 { value } else { 0.0 };
    let weights: [f64; N] = from_fn(|i| on_face(i, 1.0 / terms[i]));
    let shares: [f64; N] = from_fn(|i| on_face(i, y[i].abs() / terms[i]));
    let (level, scale) = (largest(shares), problem.residual_scale());
    let residual = largest::<N>(from_fn(|i| if y[i] < x[i] { y[i].abs() } else { x[i] })) / scale;
    let rounding = (x.iter().filter(|&&x| x > 0.0).count() + 1) as f64 * f64::EPSILON;
    let backward_error = level * (1.0 + rounding) + rounding;
    let is_clear = residual + rounding * largest(terms) / scale < tolerance
        && backward_error + 2.0 * rounding < tolerance.min(f64::EPSILON.sqrt());
    is_clear.then_some(())?;

    let (mut most_dx, mut most_dy) = ([0.0; N], [0.0; N]);
    for samples in 1..=2 {
        let change: [f64; N] = from_fn(|i| {
            let factor = random_factor(samples - 1, i, n);
            let is_own = (samples == 1) & (shares[i] > ROUNDINGS * f64::EPSILON);
            on_face(i, terms[i] * if is_own { factor.copysign(y[i]) } else { factor })
        });
        let step = inverse(&change);
        let (dx, mut dy): ([f64; N], _) = (from_fn(|i| on_face(i, step[i])), [0.0; N]);
        for (column, &dx) in columns.iter().zip(&dx) {
            (0..N).for_each(|i| dy[i] += column[i] * dx);
        }
        let misfits: [f64; N] = from_fn(|i| ((change[i] - dy[i]) * weights[i]).powi(2));
        // This fails too if any entry of dx or dy is not finite.
        (misfits.iter().sum::<f64>() <= RISK * RISK).then_some(())?;
        most_dx = from_fn(|i| larger(most_dx[i], dx[i].abs()));
        most_dy = from_fn(|i| larger(most_dy[i], dy[i].abs()));
        let factor = (level + f64::EPSILON) * margin(samples);
        let error = largest::<N>(from_fn(|i| on_face(i, most_dx[i] / x[i]))) * factor;
        let is_decided = all::<N>(|i| (x[i] > 0.0) | (y[i] > (terms[i] + most_dy[i]) * factor));
        if is_decided && error <= accuracy(tolerance) {
            let (x, y, terms) = (x[..n].to_vec(), y[..n].to_vec(), terms[..n].to_vec());
            let bound = Some(error + f64::EPSILON);
            let rows = Rows { x, y, terms, residual, backward_error };
            return Some((rows, ForwardError::Bounded { bound, sensitivity: 0.0 }));
        }
    }
    None
}

#[inline(always)]
fn all<const N: usize>(holds: impl Fn(usize) -> bool) -> bool {
    (0..N).fold(true, |all, i| all & holds(i))
}

/// Of `values` that are at least 0. `N` is a multiple of 4.
#[inline(always)]
fn largest<const N: usize>(values: [f64; N]) -> f64 {
    let mut most = [0.0; 4];
    for group in values.as_chunks::<4>().0 {
        most = from_fn(|i| larger(most[i], group[i]));
    }
    larger(larger(most[0], most[2]), larger(most[1], most[3]))
}

#[cfg(test)]
mod tests {
    use nalgebra::{DMatrix, Matrix2, Vector2};

    use super::*;

    /// Whether `x` is confirmed, given the inverse of the whole of `m` times `gain`.
    fn confirms(m: [[f64; 2]; 2], d: [f64; 2], x: [f64; 2], gain: f64) -> bool {
        let problem = Lcp::new(DMatrix::from_fn(2, 2, |i, j| m[i][j]), &d).unwrap();
        let columns = [0, 1].map(|j| [m[0][j], m[1][j], 0.0, 0.0]);
        let inverse = Matrix2::from_fn(|i, j| m[i][j]).try_inverse().unwrap_or(Matrix2::identity());
        confirm_small((&problem, &columns), 1e-8, &[x[0], x[1], 0.0, 0.0], |change| {
            let step = inverse * Vector2::new(change[0], change[1]) * gain;
            [step[0], step[1], 0.0, 0.0]
        })
        .is_some()
    }

    #[test]
    fn a_solution_is_confirmed_only_as_it_is_and_with_a_true_inverse() {
        let (m, d) = ([[2.0, 1.0], [1.0, 2.0]], [-4.0, -5.0]);
        assert!(confirms(m, d, [1.0, 2.0], 1.0));
        for x in [[1.0 + 1e-7, 2.0], [0.0, 2.5], [f64::NAN, 2.0], [f64::INFINITY, 2.0]] {
            assert!(!confirms(m, d, x, 1.0), "{x:?}");
        }
        for gain in [0.0, 0.99, -1.0, f64::NAN, f64::INFINITY] {
            assert!(!confirms(m, d, [1.0, 2.0], gain), "{gain}");
        }
    }

    #[test]
    fn a_small_residual_is_not_enough() {
        let nearly_singular = [[1.0, 1.0], [1.0, 1.0 + 1e-11]];
        assert!(!confirms(nearly_singular, [-2.0, -2.0 - 1e-11], [1.001, 0.999], 1.0));
        assert!(!confirms([[1.0, 1.0], [1.0, 1.0]], [-2.0, -2.0], [1.0, 1.0], 1.0));
        let identity = [[1.0, 0.0], [0.0, 1.0]];
        assert!(confirms(identity, [-1.0, 1e-12], [1.0, 0.0], 1.0));
        assert!(!confirms(identity, [-1.0, -1e-12], [1.0, 0.0], 1.0));
        assert!(!confirms(identity, [-1.0, 0.0], [1.0, 0.0], 1.0));
    }
}

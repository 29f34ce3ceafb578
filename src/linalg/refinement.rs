//! Iterative refinement by the generalized conjugate residual method. It makes up for rounding in the
//! factors, and for a diagonal that was added to them.

use super::kernels::{dot, vectorized};
use super::products::Column;
use crate::number::zero_unless;

/// A step that leaves more than this share of the residual is not taken: the equations conflict, and
/// it would run along their kernel.
const STAGNANT: f64 = 0.95;

/// Improves `x` as a solution of Ax = b until the norm of `weights` times its `residual`, b − Ax, is at
/// most `goal`, or for `max_steps`. A row of weight 0 does not count. `inverse` is roughly A⁻¹. Returns whether x has moved.
pub(crate) fn refine(
    x: &mut [f64],
    mut residual: Vec<f64>,
    weights: &[f64],
    (goal, max_steps): (f64, usize),
    multiply: impl Fn(&[f64]) -> Vec<f64>,
    inverse: &mut dyn FnMut(&mut [f64]) -> bool,
) -> bool {
    weigh(&mut residual, weights, |row, weight| row * weight);
    // Each step, its image, and the square of that.
    let mut basis: Vec<(Vec<f64>, Vec<f64>, f64)> = Vec::new();
    let mut size = dot(&residual, &residual).sqrt();
    while size > goal && basis.len() < max_steps {
        let mut step = residual.clone();
        weigh(&mut step, weights, |row, weight| row / weight);
        if !inverse(&mut step) {
            break;
        }
        let mut image = multiply(&step);
        weigh(&mut image, weights, |row, weight| row * weight);
        let previous = size;
        let (square, length) = vectorized(
            4 * x.len(),
            #[inline(always)]
            || {
                for (earlier_step, earlier_image, square) in &basis {
                    let overlap = dot(&image, earlier_image) / square;
                    Column::Dense(earlier_step).add_to(&mut step, -overlap);
                    Column::Dense(earlier_image).add_to(&mut image, -overlap);
                }
                let square = dot(&image, &image);
                let length = dot(&residual, &image) / square;
                Column::Dense(&image).add_to(&mut residual, -length);
                size = dot(&residual, &residual).sqrt();
                (square, length)
            },
        );
        if size.is_nan() || size > STAGNANT * previous {
            break;
        }
        Column::Dense(&step).add_to(x, length);
        basis.push((step, image, square));
    }
    !basis.is_empty()
}

/// Combines each row with its weight, and clears it if that is 0.
fn weigh(rows: &mut [f64], weights: &[f64], combine: impl Fn(f64, f64) -> f64) {
    for (row, &weight) in rows.iter_mut().zip(weights) {
        *row = zero_unless(weight > 0.0, combine(*row, weight));
    }
}

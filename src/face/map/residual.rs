//! The residual of a nonlinear problem.

use super::nearby::{Nearby, Reach};

/// A row with larger terms is scaled down to this size, or its rounding errors alone would exceed the
/// tolerance.
const LARGEST_ROW: f64 = 1e4;

/// The relative change of x by which the size of a row's terms is measured.
const NUDGE: f64 = 1e-4;

/// The directions of that change. In any one of them, the terms of a row may cancel.
const DIRECTIONS: usize = 3;

impl Nearby<'_> {
    /// ‖x − clamp(x − f)‖∞, with rows of huge terms scaled down.
    pub(crate) fn residual(&self) -> f64 {
        let mut sizes = vec![LARGEST_ROW; self.x.len()];
        for direction in 0..DIRECTIONS {
            let [forth, back] = [1.0, -1.0].map(|sign| self.rates(direction, sign));
            // The smaller rate, so that a pole or a jump on one side excuses nothing.
            (0..sizes.len()).for_each(|i| sizes[i] = sizes[i].max(forth[i].min(back[i])));
        }
        let scaled = self.f.iter().zip(sizes).map(|(f, size)| f * (LARGEST_ROW / size));
        self.map.bounds().largest_violation(self.x, &scaled.collect::<Vec<f64>>())
    }

    /// Whether one more value of f shows that no scaling of the rows can meet `tolerance`.
    pub(crate) fn is_far(&self, tolerance: f64) -> bool {
        let rates = self.rates(0, 1.0);
        (0..rates.len()).any(|i| {
            let violation = self.map.bounds().violation(i, self.x[i], self.f[i]).abs();
            violation > tolerance && self.f[i].abs() > tolerance.max(NUDGE) * rates[i]
        })
    }

    /// An estimate of Σⱼ |xⱼ ∂fᵢ/∂xⱼ| for each row.
    fn rates(&self, direction: usize, sign: f64) -> Vec<f64> {
        // Near the edge of f's domain, only a shorter move may stay within it.
        let rates = [1, 2, 3].map(|k| NUDGE.powi(k)).into_iter().find_map(|length| {
            let there = self.after(direction, sign, Reach::relative(length))?;
            // An infinite rate would excuse any error.
            let rate = |(there, f): (&f64, &f64)| ((there - f) / length).abs().min(f64::MAX);
            Some(there.iter().zip(self.f).map(rate).collect())
        });
        rates.unwrap_or_else(|| vec![0.0; self.x.len()])
    }
}

//! The factors of a face's equations whatever their rank, for selection and for derivatives.

use nalgebra_sparse::{CooMatrix, CscMatrix};

use super::probe::random_factor;
use crate::linalg::Factorizer;
use crate::number::max_abs;
use crate::problem::Matrix;

/// The inverse of an equilibrated matrix A, or else its damped pseudoinverse.
#[derive(Debug)]
pub(crate) struct LeastSquares {
    factorizer: Factorizer,
    /// The number of columns of A, if it is damped.
    damped_width: Option<usize>,
}

impl LeastSquares {
    /// The inverse, unless two steps of inverse iteration show a singular value below `least`.
    pub(crate) fn regular(a: &Matrix, least: f64, threads: usize) -> Option<Self> {
        let (n, mut factorizer) = (a.nrows(), Factorizer::new(threads));
        factorizer.factor(a, &vec![0.0; n]).ok()?;
        let mut v: Vec<f64> = (0..n).map(|k| random_factor(0, k, n)).collect();
        for _ in 0..2 {
            let size = max_abs(v.iter().copied());
            v.iter_mut().for_each(|v| *v /= size);
            factorizer.solve(&mut v);
            (max_abs(v.iter().copied()) * least < 1.0).then_some(())?;
        }
        Some(Self { factorizer, damped_width: None })
    }

    /// Factors [αI, −Aᵀ; A, αI], whose solution minimizes ‖Ax − b‖² + α²‖x‖². That resolves singular
    /// values down to α, the `damping`, where the normal equations would square them.
    pub(crate) fn damped(
        a: &CscMatrix<f64>,
        factors: [&[f64]; 2],
        damping: f64,
        threads: usize,
    ) -> Option<Self> {
        let (saddle, mut factorizer) = (saddle_matrix(a, factors, 0.0), Factorizer::new(threads));
        factorizer.factor(&saddle, &vec![damping; saddle.nrows()]).ok()?;
        Some(Self { factorizer, damped_width: Some(a.ncols()) })
    }

    pub(crate) fn is_regular(&self) -> bool {
        self.damped_width.is_none()
    }

    /// The shortest x with Ax near `b`.
    pub(crate) fn solve(&mut self, b: impl Iterator<Item = f64>) -> Vec<f64> {
        let mut x = vec![0.0; self.damped_width.unwrap_or(0)];
        x.extend(b);
        self.factorizer.solve(&mut x);
        x.truncate(self.damped_width.unwrap_or(x.len()));
        x
    }
}

/// [`weight` I, −Aᵀ; A, 0], where A is `a` with these row and column factors.
pub(crate) fn saddle_matrix(
    a: &CscMatrix<f64>,
    [rows, columns]: [&[f64]; 2],
    weight: f64,
) -> Matrix {
    let (width, n) = (columns.len(), columns.len() + rows.len());
    let mut m = CooMatrix::new(n, n);
    (0..width).for_each(|j| m.push(j, j, weight));
    for (i, j, value) in a.triplet_iter() {
        let value = rows[i] * value * columns[j];
        m.push(width + i, j, value);
        m.push(j, width + i, -value);
    }
    m.into()
}

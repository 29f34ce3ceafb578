//! Solves in doubles, for the parts of a proof that may be wrong.

use crate::linalg::equilibration::equilibrate;
use crate::linalg::products::Columns;
use crate::linalg::{Factorizer, symmetrizer};
use crate::problem::{Matrix, compress};

/// The factors of a square matrix, after equilibration.
pub(super) struct Approximate {
    factorizer: Factorizer,
    /// The factors of the rows and of the columns.
    scales: [Vec<f64>; 2],
}

type Entry = (usize, usize, f64);

fn matrix(n: usize, entries: &[Entry]) -> Matrix {
    compress(n, n, entries).into()
}

impl Approximate {
    /// Powers of 2 for the rows and the columns, which bring the largest entry of each near 1.
    pub fn scales(n: usize, entries: &[Entry]) -> [Vec<f64>; 2] {
        let (matrix, mut rows, mut columns) = (matrix(n, entries), vec![1.0; n], vec![1.0; n]);
        equilibrate(&mut rows, &mut columns, |j| Columns::of(&matrix).column(j));
        [rows, columns].map(|it| it.iter().map(|scale| scale.log2().round().exp2()).collect())
    }

    /// Factors for the rows that make the matrix symmetric.
    pub fn symmetrizer(n: usize, entries: &[Entry]) -> Option<Vec<f64>> {
        symmetrizer(Columns::of(&matrix(n, entries)))
    }

    /// `None` if the matrix is singular, or the time is up.
    pub fn new(n: usize, entries: &[Entry]) -> Option<Self> {
        let [rows, columns] = Self::scales(n, entries);
        let scaled = entries.iter().map(|&(i, j, value)| (i, j, rows[i] * value * columns[j]));
        let (matrix, mut factorizer) = (matrix(n, &scaled.collect::<Vec<_>>()), Factorizer::new(1));
        matrix.check_finite("").ok()?;
        if n > 0 {
            factorizer.factor(&matrix, &vec![0.0; n]).ok()?;
        }
        Some(Self { factorizer, scales: [rows, columns] })
    }

    /// Overwrites `rhs` with the solution.
    pub fn solve(&mut self, rhs: &mut [f64]) {
        if rhs.is_empty() {
            return;
        }
        rhs.iter_mut().zip(&self.scales[0]).for_each(|(entry, scale)| *entry *= scale);
        self.factorizer.solve(rhs);
        rhs.iter_mut().zip(&self.scales[1]).for_each(|(entry, scale)| *entry *= scale);
    }
}

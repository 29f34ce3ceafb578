//! Adds up entries into a dense or a sparse matrix.

use nalgebra::DMatrix;
use nalgebra_sparse::{CooMatrix, CscMatrix};

use crate::problem::Matrix;

pub(super) enum Assembly {
    Dense(DMatrix<f64>),
    Sparse(CooMatrix<f64>),
}

impl Assembly {
    pub fn new(n: usize, sparse: bool) -> Self {
        if sparse { Self::Sparse(CooMatrix::new(n, n)) } else { Self::Dense(DMatrix::zeros(n, n)) }
    }

    pub fn add(&mut self, i: usize, j: usize, value: f64) {
        match self {
            Self::Dense(m) => m[(i, j)] += value,
            Self::Sparse(m) => m.push(i, j, value),
        }
    }

    pub fn finish(self) -> Matrix {
        match self {
            Self::Dense(m) => m.into(),
            Self::Sparse(m) => CscMatrix::from(&m).filter(|_, _, value| *value != 0.0).into(),
        }
    }
}

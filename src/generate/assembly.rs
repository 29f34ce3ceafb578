//! Adds up entries into a dense or a sparse matrix.

use nalgebra::DMatrix;
use nalgebra_sparse::{CooMatrix, CscMatrix};

use crate::error::{Error, Result};
use crate::memory;
use crate::problem::Matrix;

/// About what a row of a sparse matrix takes while it is assembled, with its vectors.
const SPARSE_ROW_BYTES: usize = 400;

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

/// Refuses a size for which `copies` of the matrix would not fit in memory.
pub(super) fn check_memory(n: usize, sparse: bool, copies: usize) -> Result<()> {
    let bytes = copies * n * if sparse { SPARSE_ROW_BYTES } else { n * size_of::<f64>() };
    let message =
        || format!("n = {n} needs {} MB, which does not fit in memory", bytes / 1_000_000);
    if memory::fits(bytes) { Ok(()) } else { Err(Error::Unsupported(message())) }
}

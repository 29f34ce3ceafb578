//! What the matrix of a program's conditions knows of itself, so that no step has to find it again.

use std::sync::Arc;

use nalgebra_sparse::CscMatrix;

/// A sparse M is [Q, −Aᵀ; A, 0] with a symmetric Q.
#[derive(Clone, Debug)]
pub(crate) struct Saddle {
    /// The size of Q.
    pub(crate) variables: usize,
    /// The column of each entry. A program's columns are short and uneven, so one loop over all entries
    /// takes half the time of a loop for each.
    pub(crate) columns: Arc<Vec<u32>>,
}

impl Saddle {
    pub(super) fn new(m: &CscMatrix<f64>, variables: usize) -> Option<Self> {
        u32::try_from(m.ncols()).ok()?;
        let (mut columns, mut column) = (vec![0; m.nnz() + 1], 0);
        m.col_offsets()[1..].iter().for_each(|&end| columns[end] += 1);
        columns.pop();
        for begun in &mut columns {
            column += *begun;
            *begun = column;
        }
        Some(Self { variables, columns: columns.into() })
    }

    /// The factor of row `i` that makes M symmetric.
    #[inline]
    pub(crate) fn sign(&self, i: usize) -> f64 {
        if i < self.variables { 1.0 } else { -1.0 }
    }
}

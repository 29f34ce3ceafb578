//! A direction in which the data move.

use crate::error::{Result, check_size, check_vector};
use crate::linalg::products::Columns;
use crate::problem::Matrix;

/// A direction in which the data move. Start from `Change::default()`, in which nothing does.
#[derive(Clone, Copy, Debug, Default)]
#[non_exhaustive]
pub struct Change<'a> {
    /// That of M.
    pub m: Option<&'a Matrix>,
    /// That of d. For a nonlinear problem, the rate at which f moves at a fixed x.
    pub d: Option<&'a [f64]>,
    /// That of the lower bounds.
    pub lower: Option<&'a [f64]>,
    /// That of the upper bounds.
    pub upper: Option<&'a [f64]>,
}

impl Change<'_> {
    pub(super) fn check(&self, n: usize) -> Result<()> {
        for (name, vector) in [("dd", self.d), ("dlower", self.lower), ("dupper", self.upper)] {
            vector.map_or(Ok(()), |vector| check_vector(name, vector, n))?;
        }
        let Some(dm) = self.m else { return Ok(()) };
        check_size("the number of rows of dM", dm.nrows(), n)?;
        dm.check("dM")
    }

    /// dM x + dd, and the sizes of its terms.
    pub(super) fn of_rows(&self, x: &[f64]) -> (Vec<f64>, Vec<f64>) {
        let dd = self.d.map_or_else(|| vec![0.0; x.len()], <[f64]>::to_vec);
        match self.m {
            Some(dm) => Columns::of(dm).affine_with_sizes(x, &dd),
            None => (dd.clone(), dd.into_iter().map(f64::abs).collect()),
        }
    }

    pub(super) fn of_lower(&self, i: usize) -> f64 {
        self.lower.map_or(0.0, |lower| lower[i])
    }

    pub(super) fn of_upper(&self, i: usize) -> f64 {
        self.upper.map_or(0.0, |upper| upper[i])
    }
}

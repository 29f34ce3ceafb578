//! Some of a program's arrays: new values for them, or the rates at which they move.

use super::model::Program;
use crate::error::{Result, check_size};
use crate::problem::Matrix;

/// Some of the arrays of a [`Program`]. Start from `Arrays::default()`, which has none.
#[derive(Clone, Copy, Debug, Default)]
#[non_exhaustive]
pub struct Arrays<'a> {
    /// Q, whole.
    pub q: Option<&'a Matrix>,
    /// c.
    pub c: Option<&'a [f64]>,
    /// A.
    pub a: Option<&'a Matrix>,
    /// The lower limits of Av.
    pub row_lower: Option<&'a [f64]>,
    /// The upper limits of Av.
    pub row_upper: Option<&'a [f64]>,
    /// The lower bounds of v.
    pub lower: Option<&'a [f64]>,
    /// The upper bounds of v.
    pub upper: Option<&'a [f64]>,
}

impl Program {
    /// The same program with these `arrays` in place of its own, which have the same sizes.
    pub fn with_arrays(mut self, arrays: &Arrays<'_>) -> Result<Self> {
        if let Some(q) = arrays.q {
            self = self.with_quadratic(q.clone())?;
        }
        if let Some(c) = arrays.c {
            self.set_c(c)?;
        }
        if let Some(a) = arrays.a {
            check_size("the number of rows of A", a.nrows(), self.constraints())?;
            self.set_a(a)?;
        }
        if arrays.row_lower.or(arrays.row_upper).is_some() {
            let [lower, upper] = self.row_limits();
            let (lower, upper) =
                (arrays.row_lower.unwrap_or(&lower), arrays.row_upper.unwrap_or(&upper));
            self.set_row_limits(self.constraints(), lower, upper)?;
        }
        if arrays.lower.or(arrays.upper).is_some() {
            let [lower, upper] = self.bounds();
            self =
                self.with_bounds(arrays.lower.unwrap_or(&lower), arrays.upper.unwrap_or(&upper))?;
        }
        Ok(self)
    }
}

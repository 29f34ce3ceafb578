//! What is added to each pivot, and what becomes of one that is not sound.

use crate::linalg::Singular;
use crate::linalg::diagonal::PINNED;

/// A pivot of the wrong sign is rounding if it is below this fraction of its terms.
const CANCELLATION: f64 = 1e-7;

/// Such a pivot shows the size of the rounding, and gives way to this many times its size.
const REPAIR: f64 = 10.0;

/// In the order of elimination.
#[derive(Clone, Copy)]
pub(in crate::linalg::sparse) struct Given<'a> {
    pub(in crate::linalg::sparse) added: &'a [f64],
    /// The sign that each pivot must have; `None` if the matrix is not symmetric.
    pub(in crate::linalg::sparse) signs: Option<&'a [i8]>,
    /// Whether a sign that was lost to rounding is put right.
    pub(in crate::linalg::sparse) may_repair: bool,
}

impl Given<'_> {
    /// The pivot of column `j` and its inverse, or zeros if it is pinned. Its `entry` is what is left of
    /// the diagonal after updates of the size `terms`.
    #[inline(always)]
    pub(super) fn pivot(
        self,
        j: usize,
        entry: f64,
        terms: impl FnOnce() -> f64,
    ) -> Result<(f64, f64), Singular> {
        let mut pivot = entry + self.added[j];
        let sign = self.signs.map_or(pivot.signum(), |signs| f64::from(signs[j]));
        if !(pivot.is_normal() && sign * pivot > 0.0) {
            let terms = (self.may_repair && self.signs.is_some()).then(terms);
            let terms = terms.filter(|terms| pivot.abs() < CANCELLATION * terms).ok_or(Singular)?;
            pivot = sign * REPAIR * pivot.abs().max(f64::EPSILON * terms);
        }
        Ok(if self.added[j].abs() >= PINNED { (0.0, 0.0) } else { (pivot, 1.0 / pivot) })
    }
}

//! Whether a symmetric matrix is positive definite, by LDLᵀ with shifts.

use std::cell::RefCell;

use nalgebra_sparse::CscMatrix;

use crate::alarm::Alarm;
use crate::linalg::{Ldu, PINNED};
use crate::problem::compress;

/// No test of a class is worth a larger factor.
const MAX_FACTOR: usize = 20_000_000;

/// An eigenvalue above minus this counts as rounding.
const NEARLY: f64 = 1e-10;

/// A symmetric matrix, scaled to a unit diagonal where its own is positive.
pub(crate) struct Symmetric {
    upper: CscMatrix<f64>,
    /// What divides each row and column.
    roots: Vec<f64>,
    /// Whether some row has entries, and no positive diagonal.
    lacks_diagonal: bool,
    factors: RefCell<Ldu>,
}

impl Symmetric {
    /// The matrix with these nonzeros in its upper triangle, unless it is too large to factor. An
    /// empty row gets a 1 on the diagonal, so that it counts for nothing.
    pub(crate) fn new(n: usize, entries: &[(usize, usize, f64)]) -> Option<Self> {
        Self::within(n, entries, MAX_FACTOR)
    }

    pub(super) fn within(
        n: usize,
        entries: &[(usize, usize, f64)],
        max_factor: usize,
    ) -> Option<Self> {
        let (mut diagonal, mut is_used) = (vec![0.0; n], vec![false; n]);
        for &(i, j, value) in entries {
            (is_used[i], is_used[j]) = (true, true);
            diagonal[i] += if i == j { value } else { 0.0 };
        }
        let is_positive = |i: usize| diagonal[i] > 0.0 && diagonal[i].is_normal();
        let roots: Vec<f64> =
            (0..n).map(|i| if is_positive(i) { diagonal[i].sqrt() } else { 1.0 }).collect();
        let mut scaled: Vec<_> =
            entries.iter().map(|&(i, j, value)| (i, j, value / roots[i] / roots[j])).collect();
        scaled.extend((0..n).filter(|&i| !is_used[i]).map(|i| (i, i, 1.0)));
        let upper = compress(n, n, &scaled);
        if n == 0 || !upper.values().iter().all(|value| value.is_finite()) {
            return None;
        }
        let factors = uninterrupted(|| Ldu::of_triangle(&upper, max_factor))?.into();
        let lacks_diagonal = (0..n).any(|i| is_used[i] && !is_positive(i));
        Some(Self { upper, roots, lacks_diagonal, factors })
    }

    pub(crate) fn is_nearly_semidefinite(&self) -> bool {
        !self.lacks_diagonal && self.is_definite_with(|_| NEARLY)
    }

    /// Whether a change of each entry by this `share` of it may leave the matrix semidefinite. By
    /// Gershgorin's theorem, that share of each row's sum on the diagonal outweighs any such change.
    pub(super) fn is_semidefinite_to(&self, share: f64) -> bool {
        let mut sums = vec![0.0; self.roots.len()];
        self.upper.triplet_iter().for_each(|(i, j, value)| {
            sums[i] += value.abs();
            sums[j] += if i == j { 0.0 } else { value.abs() };
        });
        self.is_definite_with(|i| share * sums[i])
    }

    /// Whether the matrix has factors with positive pivots, once `shift` is added to its diagonal.
    fn is_definite_with(&self, shift: impl Fn(usize) -> f64) -> bool {
        let diagonal: Vec<f64> = (0..self.roots.len()).map(shift).collect();
        uninterrupted(|| self.factors.borrow_mut().factor(&diagonal, false)).is_ok()
    }
}

/// Factors that were cut short would pass for those of an indefinite matrix.
fn uninterrupted<R>(work: impl FnOnce() -> R) -> R {
    let _silent = Alarm { deadline: None, flag: None, watch: None }.set();
    work()
}

#[cfg_attr(not(feature = "exact"), expect(dead_code))]
impl Symmetric {
    /// Whether it is positive definite by more than all rounding errors, which is a proof.
    ///
    /// With a unit diagonal, a factorization that succeeds is exact for a matrix within about
    /// n(n + 4)ε/2 in norm, and rounding the entries moves it by a few nε.
    pub(crate) fn is_surely_definite(&self) -> bool {
        let n = self.roots.len() as f64;
        !self.lacks_diagonal && self.is_definite_with(|_| -4.0 * n * (n + 8.0) * f64::EPSILON)
    }

    /// A rough eigenvector of the least eigenvalue, if that is negative beyond rounding.
    pub(crate) fn negative_direction(&self) -> Option<Vec<f64>> {
        let n = self.roots.len();
        let mut low = 1e-14;
        let mut high = 1.0 + 2.0 * self.upper.values().iter().map(|v| v.abs()).sum::<f64>();
        (!self.is_definite_with(|_| low) && high < PINNED).then_some(())?;
        while high > 1.5 * low {
            let shift = low.sqrt() * high.sqrt();
            *if self.is_definite_with(|_| shift) { &mut high } else { &mut low } = shift;
        }
        self.is_definite_with(|_| high).then_some(())?;
        let mut x: Vec<f64> = (1..=n).map(|i| (i as f64).sin()).collect();
        for _ in 0..30 {
            self.factors.borrow_mut().solve(&mut x);
            let size = crate::number::max_abs(x.iter().copied());
            x.iter_mut().for_each(|x| *x /= size);
        }
        x.iter_mut().zip(&self.roots).for_each(|(x, root)| *x /= root);
        x.iter().all(|x| x.is_finite()).then_some(x)
    }
}

//! Whether a symmetric matrix is positive definite, by Cholesky factorizations with shifts.

use faer::dyn_stack::{MemBuffer, MemStack};
use faer::sparse::linalg::cholesky::{
    SymbolicCholesky, SymmetricOrdering, factorize_symbolic_cholesky,
};
use faer::sparse::{SparseColMatRef, SymbolicSparseColMatRef};
use faer::{Par, Side};
use nalgebra_sparse::{CooMatrix, CscMatrix};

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
    symbolic: SymbolicCholesky<usize>,
}

/// There is no memory for a factor, which says nothing of the matrix.
struct NoMemory;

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
        let mut scaled = CooMatrix::new(n, n);
        (0..n).for_each(|i| scaled.push(i, i, if is_used[i] { 0.0 } else { 1.0 }));
        entries.iter().for_each(|&(i, j, value)| scaled.push(i, j, value / roots[i] / roots[j]));
        let upper = CscMatrix::from(&scaled);
        if n == 0 || !upper.values().iter().all(|value| value.is_finite()) {
            return None;
        }
        let ordering = SymmetricOrdering::Amd;
        let symbolic =
            factorize_symbolic_cholesky(pattern(&upper), Side::Upper, ordering, Default::default())
                .ok()
                .filter(|symbolic| symbolic.len_val() <= max_factor)?;
        let lacks_diagonal = (0..n).any(|i| is_used[i] && !is_positive(i));
        Some(Self { upper, roots, lacks_diagonal, symbolic })
    }

    pub(crate) fn is_nearly_semidefinite(&self) -> bool {
        !self.lacks_diagonal && self.factor(NEARLY).is_some()
    }

    /// Whether a change of each entry by this `share` of it may leave the matrix semidefinite. By
    /// Gershgorin's theorem, that share of each row's sum on the diagonal outweighs any such change.
    pub(super) fn is_semidefinite_to(&self, share: f64) -> Option<bool> {
        let mut sums = vec![0.0; self.roots.len()];
        self.upper.triplet_iter().for_each(|(i, j, value)| {
            sums[i] += value.abs();
            sums[j] += if i == j { 0.0 } else { value.abs() };
        });
        self.try_factor(|i| share * sums[i]).ok().map(|factor| factor.is_some())
    }

    /// The Cholesky factor of the matrix plus `shift` times the identity, if there is one.
    fn factor(&self, shift: f64) -> Option<Vec<f64>> {
        self.try_factor(|_| shift).ok().flatten()
    }

    fn try_factor(&self, shift: impl Fn(usize) -> f64) -> Result<Option<Vec<f64>>, NoMemory> {
        let mut values = self.upper.values().to_vec();
        self.upper.col_offsets()[1..]
            .iter()
            .zip(0..)
            .for_each(|(end, i)| values[end - 1] += shift(i));
        let mut factor = Vec::new();
        factor.try_reserve_exact(self.symbolic.len_val()).map_err(|_| NoMemory)?;
        factor.resize(self.symbolic.len_val(), 0.0);
        let request =
            self.symbolic.factorize_numeric_llt_scratch::<f64>(Par::Seq, Default::default());
        let outcome = self.symbolic.factorize_numeric_llt(
            &mut factor,
            SparseColMatRef::new(pattern(&self.upper), &values),
            Side::Upper,
            Default::default(),
            Par::Seq,
            MemStack::new(&mut MemBuffer::try_new(request).map_err(|_| NoMemory)?),
            Default::default(),
        );
        Ok((outcome.is_ok() && factor.iter().all(|value| value.is_finite())).then_some(factor))
    }
}

#[cfg_attr(not(feature = "exact"), expect(dead_code))]
impl Symmetric {
    /// Whether it is positive definite by more than all rounding errors, which is a proof.
    ///
    /// With a unit diagonal, a factorization that succeeds is exact for a matrix within about
    /// n(n + 1)ε/2 in norm, and rounding the entries moves it by a few nε.
    pub(crate) fn is_surely_definite(&self) -> bool {
        let n = self.roots.len() as f64;
        !self.lacks_diagonal && self.factor(-4.0 * n * (n + 8.0) * f64::EPSILON).is_some()
    }

    /// A rough eigenvector of the least eigenvalue, if that is negative beyond rounding.
    pub(crate) fn negative_direction(&self) -> Option<Vec<f64>> {
        let n = self.roots.len();
        let mut low = 1e-14;
        if !matches!(self.try_factor(|_| low), Ok(None)) {
            return None;
        }
        let mut high = 1.0 + 2.0 * self.upper.values().iter().map(|v| v.abs()).sum::<f64>();
        let mut factor = self.factor(high)?;
        while high > 1.5 * low {
            let shift = low.sqrt() * high.sqrt();
            match self.factor(shift) {
                Some(found) => (high, factor) = (shift, found),
                None => low = shift,
            }
        }
        let llt = faer::sparse::linalg::cholesky::LltRef::new(&self.symbolic, &factor);
        let mut scratch = MemBuffer::new(self.symbolic.solve_in_place_scratch::<f64>(1, Par::Seq));
        let mut x: Vec<f64> = (1..=n).map(|i| (i as f64).sin()).collect();
        for _ in 0..30 {
            let rhs = faer::MatMut::from_column_major_slice_mut(&mut x, n, 1);
            llt.solve_in_place_with_conj(
                faer::Conj::No,
                rhs,
                Par::Seq,
                MemStack::new(&mut scratch),
            );
            let size = crate::number::max_abs(x.iter().copied());
            x.iter_mut().for_each(|x| *x /= size);
        }
        x.iter_mut().zip(&self.roots).for_each(|(x, root)| *x /= root);
        x.iter().all(|x| x.is_finite()).then_some(x)
    }
}

fn pattern(m: &CscMatrix<f64>) -> SymbolicSparseColMatRef<'_, usize> {
    SymbolicSparseColMatRef::new_checked(
        m.nrows(),
        m.ncols(),
        m.col_offsets(),
        None,
        m.row_indices(),
    )
}

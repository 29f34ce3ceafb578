//! A smaller matrix that acts on smooth vectors as M does, as in algebraic multigrid.

use faer::Par;
use faer::sparse::linalg::matmul::sparse_sparse_matmul;
use faer::sparse::{SparseColMatRef, SymbolicSparseColMatRef};
use nalgebra_sparse::CscMatrix;

use super::products::Columns;

/// A negative entry is strong from this fraction of the most negative one in its row.
const STRONG: f64 = 0.25;

/// Positive entries off the diagonal may add up to this fraction of the negative ones.
const POSITIVE_SHARE: f64 = 0.2;

/// Whether `m` looks like diffusion: each variable is pulled towards its neighbours.
pub(crate) fn is_diffusive(m: Columns<'_>, diagonal: &[f64]) -> bool {
    let inverses: Vec<f64> = diagonal.iter().map(|entry| 1.0 / entry).collect();
    let (mut sum, mut size) = (0.0, 0.0);
    m.for_each(|i, _, value| {
        sum += value * inverses[i];
        size += (value * inverses[i]).abs();
    });
    let (pulls, pushes) = ((size - sum) / 2.0, (size + sum) / 2.0 - m.n() as f64);
    pushes <= POSITIVE_SHARE * pulls && (0.5..1.3).contains(&(pulls / m.n() as f64))
}

pub(crate) struct Coarsening {
    /// The variables that remain. No two are strongly tied.
    pub(crate) kept: Vec<usize>,
    /// P, which interpolates all variables from those, and its transpose.
    interpolation: CscMatrix<f64>,
    restriction: CscMatrix<f64>,
}

impl Coarsening {
    /// `m` must have a positive diagonal.
    pub(crate) fn of(m: &CscMatrix<f64>) -> Option<Self> {
        let (by_rows, n) = (m.transpose(), m.ncols());
        let rows = Columns::of_sparse(&by_rows);
        let threshold = |i: usize| {
            let mut least = 0.0_f64;
            rows.column(i).for_each(|_, value| least = least.min(value));
            (STRONG * least).min(-f64::MIN_POSITIVE)
        };
        let thresholds: Vec<f64> = (0..n).map(threshold).collect();
        let (mut kept, mut places) = (Vec::new(), vec![None; n]);
        for i in (0..n).filter(|&i| thresholds[i] < -f64::MIN_POSITIVE) {
            let mut has_source = false;
            rows.column(i)
                .for_each(|j, value| has_source |= value <= thresholds[i] && places[j].is_some());
            if !has_source {
                places[i] = Some(kept.len());
                kept.push(i);
            }
        }

        // Direct interpolation: the kept neighbours stand for all of them.
        let (mut starts, mut sources, mut weights) = (vec![0], Vec::new(), Vec::new());
        for i in 0..n {
            let start = sources.len();
            if let Some(place) = places[i] {
                sources.push(place);
                weights.push(1.0);
            } else {
                let (mut own, mut all) = (0.0, 0.0);
                rows.column(i).for_each(|j, value| {
                    own += value.max(0.0);
                    all -= value.min(0.0);
                    if let Some(place) = places[j].filter(|_| value <= thresholds[i]) {
                        sources.push(place);
                        weights.push(value);
                    }
                });
                let factor = all / own / weights[start..].iter().sum::<f64>();
                weights[start..].iter_mut().for_each(|weight| *weight *= factor);
            }
            starts.push(sources.len());
        }
        let restriction =
            CscMatrix::try_from_csc_data(kept.len(), n, starts, sources, weights).ok()?;
        Some(Self { kept, interpolation: restriction.transpose(), restriction })
    }

    /// PᵀMP.
    pub(crate) fn matrix(&self, m: &CscMatrix<f64>) -> Option<CscMatrix<f64>> {
        let right = sparse_sparse_matmul(view(m), view(&self.interpolation), 1.0, Par::Seq).ok()?;
        let product = sparse_sparse_matmul(view(&self.restriction), right.as_ref(), 1.0, Par::Seq);
        let (pattern, values) = product.ok()?.into_parts();
        let (height, width, starts, _, rows) = pattern.into_parts();
        CscMatrix::try_from_csc_data(height, width, starts, rows, values).ok()
    }

    /// Pᵀy.
    pub(crate) fn restrict(&self, y: &[f64]) -> Vec<f64> {
        let mut coarse = vec![0.0; self.kept.len()];
        self.restriction.triplet_iter().for_each(|(k, i, weight)| coarse[k] += weight * y[i]);
        coarse
    }

    /// Adds P `coarse` to `x`.
    pub(crate) fn interpolate(&self, coarse: &[f64], x: &mut [f64]) {
        self.restriction.triplet_iter().for_each(|(k, i, weight)| x[i] += weight * coarse[k]);
    }
}

fn view(m: &CscMatrix<f64>) -> SparseColMatRef<'_, usize, f64> {
    let (starts, rows, values) = m.csc_data();
    let pattern = SymbolicSparseColMatRef::new_checked(m.nrows(), m.ncols(), starts, None, rows);
    SparseColMatRef::new(pattern, values)
}

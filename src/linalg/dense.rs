//! Dense Cholesky and LU of the block of variables that are not pinned.

use faer::dyn_stack::{MemBuffer, MemStack};
use faer::linalg::cholesky::llt;
use faer::linalg::lu::partial_pivoting;
use faer::{MatMut, Par};

use super::Singular;
use super::factorizer::row_weight;
use super::products::{Column, Columns, vectorized};
use super::symmetry::ROUNDING;

/// Below this size a plain loop beats the blocked kernels, and needs no set-up.
const BLOCKED_FROM: usize = 64;

/// Below this size a second thread costs more than it gains.
const THREADED_FROM: usize = 400;

/// The side of the squares in which symmetry is tested, so that both triangles stay in cache.
const TILE: usize = 32;

#[derive(Debug, Default)]
pub(super) struct Dense {
    /// The variables that are not pinned.
    free: Vec<usize>,
    /// The block, then its factors, by columns.
    factors: Vec<f64>,
    /// For LU: the row that stands in each place, and each row's weight. Empty for Cholesky.
    order: Vec<usize>,
    weights: Vec<f64>,
    /// Whether M is symmetric, once a block has shown it.
    is_symmetric: Option<bool>,
}

impl Dense {
    /// Forgets what is known of M.
    pub(super) fn renew(&mut self) {
        self.is_symmetric = None;
    }

    pub(super) fn factor(
        &mut self,
        m: Columns<'_>,
        diagonal: &[f64],
        par: Par,
    ) -> Result<(), Singular> {
        self.free.clear();
        self.free.extend((0..m.n()).filter(|&i| diagonal[i] < f64::INFINITY));
        let k = self.free.len();
        let par = if k < THREADED_FROM { Par::Seq } else { par };
        self.gather(m, diagonal);
        if k >= BLOCKED_FROM && self.block_is_symmetric(m.n()) {
            if self.cholesky(par).is_ok() {
                return Ok(());
            }
            self.gather(m, diagonal);
        }
        self.lu(diagonal, par)
    }

    fn gather(&mut self, m: Columns<'_>, diagonal: &[f64]) {
        let Self { free, factors, .. } = self;
        factors.clear();
        // Room for any block, so that a growing one is never moved. Untouched pages cost nothing.
        factors.reserve(m.n() * m.n());
        let mut scattered = Vec::new();
        for (place, &j) in free.iter().enumerate() {
            let column = match m.column(j) {
                Column::Dense(values) => values,
                sparse => {
                    scattered.clear();
                    scattered.resize(m.n(), 0.0);
                    sparse.add_to(&mut scattered, 1.0);
                    &scattered
                }
            };
            if free.len() == m.n() {
                factors.extend_from_slice(column);
            } else {
                factors.extend(free.iter().map(|&i| column[i]));
            }
            factors[place * (free.len() + 1)] += diagonal[j];
        }
    }

    fn block_is_symmetric(&mut self, n: usize) -> bool {
        if let Some(known) = self.is_symmetric {
            return known;
        }
        let (k, block) = (self.free.len(), &self.factors);
        let tile_is_symmetric = |top: usize, left: usize| {
            (left..k.min(left + TILE)).all(|j| {
                (top.max(j + 1)..k.min(top + TILE)).all(|i| {
                    let (here, there) = (block[j * k + i], block[i * k + j]);
                    here == there
                        || (here - there).powi(2)
                            <= ROUNDING * ROUNDING * (block[i * k + i] * block[j * k + j]).abs()
                })
            })
        };
        let holds = (0..k)
            .step_by(TILE)
            .all(|left| (left..k).step_by(TILE).all(|top| tile_is_symmetric(top, left)));
        if !holds || k == n {
            self.is_symmetric = Some(holds);
        }
        holds
    }

    fn cholesky(&mut self, par: Par) -> Result<(), Singular> {
        let k = self.free.len();
        self.order.clear();
        let mut scratch = MemBuffer::new(llt::factor::cholesky_in_place_scratch::<f64>(
            k,
            par,
            Default::default(),
        ));
        let block = MatMut::from_column_major_slice_mut(&mut self.factors, k, k);
        llt::factor::cholesky_in_place(
            block,
            Default::default(),
            par,
            MemStack::new(&mut scratch),
            Default::default(),
        )
        .map(drop)
        .map_err(|_| Singular)
    }

    fn lu(&mut self, diagonal: &[f64], par: Par) -> Result<(), Singular> {
        let Self { free, factors, order, weights, .. } = self;
        let k = free.len();
        weights.clear();
        weights.extend(free.iter().map(|&i| row_weight(diagonal[i])));
        if weights.iter().any(|&weight| weight != 1.0) {
            for column in factors.chunks_exact_mut(k) {
                column.iter_mut().zip(&*weights).for_each(|(entry, weight)| *entry *= weight);
            }
        }
        order.clear();
        order.extend(0..k);
        if k < BLOCKED_FROM {
            eliminate(factors, order);
        } else {
            let request = partial_pivoting::factor::lu_in_place_scratch::<usize, f64>(
                k,
                k,
                par,
                Default::default(),
            );
            let block = MatMut::from_column_major_slice_mut(factors, k, k);
            partial_pivoting::factor::lu_in_place(
                block,
                order,
                &mut vec![0; k],
                par,
                MemStack::new(&mut MemBuffer::new(request)),
                Default::default(),
            );
        }
        let is_regular =
            factors.iter().step_by(k + 1).all(|pivot| pivot.is_finite() && *pivot != 0.0);
        if is_regular { Ok(()) } else { Err(Singular) }
    }

    pub(super) fn solve(&self, rhs: &mut [f64]) {
        let k = self.free.len();
        let is_cholesky = self.order.is_empty();
        let mut x: Vec<f64> = if is_cholesky {
            self.free.iter().map(|&i| rhs[i]).collect()
        } else {
            self.order.iter().map(|&row| self.weights[row] * rhs[self.free[row]]).collect()
        };
        vectorized(
            k * k,
            #[inline(always)]
            || {
                for j in 0..k {
                    let column = &self.factors[j * k..][..k];
                    if is_cholesky {
                        x[j] /= column[j];
                    }
                    let known = x[j];
                    Column::Dense(&column[j + 1..]).add_to(&mut x[j + 1..], -known);
                }
                for j in (0..k).rev() {
                    let column = &self.factors[j * k..][..k];
                    if is_cholesky {
                        x[j] = (x[j] - dot(&column[j + 1..], &x[j + 1..])) / column[j];
                    } else {
                        x[j] /= column[j];
                        let known = x[j];
                        Column::Dense(&column[..j]).add_to(&mut x[..j], -known);
                    }
                }
            },
        );
        rhs.fill(0.0);
        self.free.iter().zip(x).for_each(|(&i, x)| rhs[i] = x);
    }
}

/// LU with partial pivoting, in place. A zero pivot stays on the diagonal.
fn eliminate(block: &mut [f64], order: &mut [usize]) {
    let k = order.len();
    for j in 0..k {
        let column = &block[j * k..][..k];
        let pivot =
            (j..k).fold(j, |best, i| if column[i].abs() > column[best].abs() { i } else { best });
        if pivot != j {
            order.swap(j, pivot);
            block.chunks_exact_mut(k).for_each(|column| column.swap(j, pivot));
        }
        let (column, rest) = block[j * k..].split_at_mut(k);
        let (pivot, below) = (column[j], &mut column[j + 1..]);
        below.iter_mut().for_each(|entry| *entry /= pivot);
        for other in rest.chunks_exact_mut(k).filter(|other| other[j] != 0.0) {
            let factor = -other[j];
            Column::Dense(below).add_to(&mut other[j + 1..], factor);
        }
    }
}

/// Separate partial sums let the compiler use vector instructions.
#[inline(always)]
fn dot(a: &[f64], b: &[f64]) -> f64 {
    let ((a_chunks, a_rest), (b_chunks, b_rest)) = (a.as_chunks::<16>(), b.as_chunks::<16>());
    let mut sums = [0.0; 16];
    for (a, b) in a_chunks.iter().zip(b_chunks) {
        for lane in 0..16 {
            sums[lane] += a[lane] * b[lane];
        }
    }
    sums.iter().sum::<f64>() + a_rest.iter().zip(b_rest).map(|(a, b)| a * b).sum::<f64>()
}

//! Dense Cholesky and LU of the block of variables that are not pinned.

mod small;
mod strips;

use faer::dyn_stack::{MemBuffer, MemStack};
use faer::linalg::cholesky::llt;
use faer::linalg::lu::partial_pivoting;
use faer::{MatMut, Par};

use super::Singular;
use super::diagonal::row_weight;
use super::kernels::{TILE_ROWS, dot, vectorized};
use super::pool::{in_parallel, on_each};
use super::products::{Column, Columns};
use super::symmetry::ASYMMETRY;
use crate::memory::{has_room, map_pages};

/// Below this size the test for symmetry costs what Cholesky would save.
const CHOLESKY_FROM: usize = 24;

/// From this size faer's kernels repay their set-up.
const BLOCKED_FROM: usize = 384;

/// Below this size a second thread costs more than it gains.
const THREADED_FROM: usize = 400;

/// Below this size one call of faer is over in well under a second.
const STOPPABLE_FROM: usize = 2500;

/// The side of the squares in which symmetry is tested, so that both triangles stay in cache.
const TILE: usize = 32;

#[derive(Debug, Default)]
pub(super) struct Dense {
    /// The variables that are not pinned.
    free: Vec<usize>,
    /// The block, then its factors, by columns.
    factors: Vec<f64>,
    stride: usize,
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
        threads: usize,
    ) -> Result<(), Singular> {
        self.free.clear();
        self.free.extend((0..m.n()).filter(|&i| diagonal[i] < f64::INFINITY));
        let k = self.free.len();
        let threads = if k < THREADED_FROM { 1 } else { threads };
        self.gather(m, diagonal, threads)?;
        if k >= CHOLESKY_FROM && self.block_is_symmetric(m.n(), threads) {
            if self.cholesky(threads).is_ok() {
                return Ok(());
            }
            self.gather(m, diagonal, threads)?;
        }
        self.lu(diagonal, threads)
    }

    fn gather(&mut self, m: Columns<'_>, diagonal: &[f64], threads: usize) -> Result<(), Singular> {
        let (n, k) = (m.n(), self.free.len());
        // An odd number of cache lines spreads a row over the whole cache.
        let stride = (k.div_ceil(TILE_ROWS) | 1) * TILE_ROWS;
        self.stride = stride;
        let Self { free, factors, .. } = self;
        if factors.len() < k * stride {
            // Room for a growing block, so that it is seldom moved. Untouched pages cost nothing.
            let room = n.min(2 * k) * (n.min(2 * k) + 2 * TILE_ROWS);
            if factors.capacity() < k * stride {
                *factors = Vec::new();
                has_room(room * size_of::<f64>()).then_some(()).ok_or(Singular)?;
                factors.reserve(room);
            }
            if threads == 1 {
                let more = k * stride - factors.len();
                map_pages(&mut factors.spare_capacity_mut()[..more]);
                factors.resize(k * stride, 0.0);
            } else {
                // The threads share the work of faulting these pages in.
                let room = std::mem::take(factors).capacity();
                *factors = vec![0.0; room];
            }
        }
        let width = k.div_ceil(threads);
        in_parallel(threads, &mut factors[..k * stride], width * stride, |part, block| {
            let mut scattered = Vec::new();
            for (place, target) in (part * width..).zip(block.chunks_exact_mut(stride)) {
                let column = match m.column(free[place]) {
                    Column::Dense(values) => values,
                    sparse => {
                        scattered.clear();
                        scattered.resize(n, 0.0);
                        sparse.add_to(&mut scattered, 1.0);
                        &scattered
                    }
                };
                if k == n {
                    target[..k].copy_from_slice(column);
                } else {
                    target.iter_mut().zip(&*free).for_each(|(entry, &i)| *entry = column[i]);
                }
                target[k..].fill(0.0);
                target[place] += diagonal[free[place]];
            }
        });
        Ok(())
    }

    fn block_is_symmetric(&mut self, n: usize, threads: usize) -> bool {
        if let Some(known) = self.is_symmetric {
            return known;
        }
        let (k, block, stride) = (self.free.len(), &self.factors, self.stride);
        let tile_is_symmetric = |top: usize, left: usize| {
            (left..k.min(left + TILE)).all(|j| {
                (top.max(j + 1)..k.min(top + TILE)).all(|i| {
                    let (here, there) = (block[j * stride + i], block[i * stride + j]);
                    here == there
                        || (here - there).powi(2)
                            <= ASYMMETRY
                                * ASYMMETRY
                                * (block[i * stride + i] * block[j * stride + j]).abs()
                })
            })
        };
        let strip_is_symmetric =
            |left: usize| (left..k).step_by(TILE).all(|top| tile_is_symmetric(top, left));
        let strips = |part: usize| (part * TILE..k).step_by(threads * TILE);
        let holds = !on_each(threads, |part| strips(part).all(strip_is_symmetric)).contains(&false);
        if !holds || k == n {
            self.is_symmetric = Some(holds);
        }
        holds
    }

    fn cholesky(&mut self, threads: usize) -> Result<(), Singular> {
        let k = self.free.len();
        self.order.clear();
        if k < BLOCKED_FROM {
            return small::cholesky(&mut self.factors, self.stride, k);
        }
        let block =
            MatMut::from_column_major_slice_with_stride_mut(&mut self.factors, k, k, self.stride);
        match threads {
            1 if k < STOPPABLE_FROM => blocked_cholesky(block),
            threads => strips::cholesky(block, threads),
        }
    }

    fn lu(&mut self, diagonal: &[f64], threads: usize) -> Result<(), Singular> {
        let stride = self.stride;
        let Self { free, factors, order, weights, .. } = self;
        let k = free.len();
        let factors = &mut factors[..k * stride];
        weights.clear();
        weights.extend(free.iter().map(|&i| row_weight(diagonal[i])));
        if weights.iter().any(|&weight| weight != 1.0) {
            for column in factors.chunks_exact_mut(stride) {
                column.iter_mut().zip(&*weights).for_each(|(entry, weight)| *entry *= weight);
            }
        }
        order.clear();
        order.extend(0..k);
        if k < BLOCKED_FROM {
            small::lu(factors, stride, order);
        } else {
            let block = MatMut::from_column_major_slice_with_stride_mut(factors, k, k, stride);
            match threads {
                1 if k < STOPPABLE_FROM => blocked_lu(block, order),
                threads => strips::lu(block, order, threads)?,
            }
        }
        let is_regular =
            factors.iter().step_by(stride + 1).all(|pivot| pivot.is_finite() && *pivot != 0.0);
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
                    let column = &self.factors[j * self.stride..][..k];
                    if is_cholesky {
                        x[j] /= column[j];
                    }
                    let known = x[j];
                    Column::Dense(&column[j + 1..]).add_to(&mut x[j + 1..], -known);
                }
                for j in (0..k).rev() {
                    let column = &self.factors[j * self.stride..][..k];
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

fn blocked_cholesky(block: MatMut<'_, f64>) -> Result<(), Singular> {
    let request =
        llt::factor::cholesky_in_place_scratch::<f64>(block.nrows(), Par::Seq, Default::default());
    let mut scratch = MemBuffer::new(request);
    let stack = MemStack::new(&mut scratch);
    let outcome = llt::factor::cholesky_in_place(
        block,
        Default::default(),
        Par::Seq,
        stack,
        Default::default(),
    );
    outcome.map(drop).map_err(|_| Singular)
}

/// Sets `order` to the row that stands in each place.
fn blocked_lu(block: MatMut<'_, f64>, order: &mut [usize]) {
    let (height, width) = block.shape();
    let request = partial_pivoting::factor::lu_in_place_scratch::<usize, f64>(
        height,
        width,
        Par::Seq,
        Default::default(),
    );
    let mut scratch = MemBuffer::new(request);
    let (places, stack) = (&mut vec![0; height], MemStack::new(&mut scratch));
    partial_pivoting::factor::lu_in_place(
        block,
        order,
        places,
        Par::Seq,
        stack,
        Default::default(),
    );
}

//! The search for a negative principal minor.

use nalgebra::DMatrix;
use rand::SeedableRng;
use rand::seq::SliceRandom;
use rand_chacha::ChaCha8Rng;

use super::{irreducible_blocks, principal};
use crate::linalg::equilibration::equilibrate;
use crate::linalg::products::Columns;
use crate::problem::Matrix;

/// A minor must stay negative with this on the diagonal of the equilibrated matrix, so that rounding
/// is not its cause.
const MARGIN: f64 = 1e-6;

/// The most rows that one elimination takes, and the most in a witness that is worth shortening.
const WINDOW: usize = 200;
const SHORTEN: usize = 40;

const MAX_ORDERS: usize = 300;

/// The multiplications of the whole search.
const WORK: usize = 100_000_000;

/// The indices of a principal minor that is clearly negative, if a short search finds one.
pub(crate) fn negative_minor(m: &Matrix) -> Option<Vec<usize>> {
    let diagonal = Columns::of(m).diagonal();
    if let Some(i) = diagonal.iter().position(|&entry| entry < 0.0) {
        return Some(vec![i]);
    }
    let mut pair = None;
    m.for_each_nonzero(|i, j, value| {
        let across = value * Columns::of(m).column(i).entry(j);
        if i < j && across > (1.0 + MARGIN) * diagonal[i] * diagonal[j] {
            pair.get_or_insert_with(|| vec![i, j]);
        }
    });
    pair.or_else(|| {
        let blocks: Vec<_> = irreducible_blocks(m).into_iter().filter(|b| b.len() > 2).collect();
        blocks.iter().find_map(|block| in_block(m, block, WORK / blocks.len()))
    })
}

/// Eliminates in random orders, within windows of consecutive rows of `block`.
fn in_block(m: &Matrix, block: &[usize], work: usize) -> Option<Vec<usize>> {
    let size = block.len().min(WINDOW);
    let windows = (block.len() - size).div_ceil(size / 2) + 1;
    let orders = (work / size.pow(3) / windows).clamp(1, MAX_ORDERS);
    let mut random = ChaCha8Rng::seed_from_u64(0);
    (0..windows.min(work / size.pow(3) + 1)).find_map(|k| {
        let window = &block[(k * (size / 2)).min(block.len() - size)..][..size];
        let dense = equilibrated(principal(m, window));
        let shifted = &dense + DMatrix::identity(size, size) * MARGIN;
        let mut order: Vec<usize> = (0..size).collect();
        (0..orders).find_map(|_| {
            order.shuffle(&mut random);
            let found = shortened(&shifted, first_negative_pivot(&shifted, &order)?);
            let holds = is_negative(&shifted, &found) && is_negative(&dense, &found);
            let mut indices: Vec<usize> = found.iter().map(|&k| window[k]).collect();
            indices.sort_unstable();
            holds.then_some(indices)
        })
    })
}

fn equilibrated(m: Matrix) -> DMatrix<f64> {
    let (mut rows, mut columns) = (vec![1.0; m.nrows()], vec![1.0; m.nrows()]);
    equilibrate(&mut rows, &mut columns, |j| Columns::of(&m).column(j));
    m.to_dense().map_with_location(|i, j, value| rows[i] * value * columns[j])
}

/// The pivots so far, and the first index whose own has turned negative.
fn first_negative_pivot(m: &DMatrix<f64>, order: &[usize]) -> Option<Vec<usize>> {
    let size = order.len();
    let mut rest = m.select_rows(order).select_columns(order);
    for k in 0..size {
        let (done, later) = rest.as_mut_slice().split_at_mut((k + 1) * size);
        let pivot = &done[k * size + k..];
        for (j, column) in (k + 1..).zip(later.chunks_mut(size)) {
            let factor = column[k] / pivot[0];
            column[k..].iter_mut().zip(pivot).for_each(|(entry, by)| *entry -= factor * by);
            if column[j] < 0.0 {
                return Some([&order[..=k], &[order[j]]].concat());
            }
        }
    }
    None
}

/// Drops indices for as long as the minor stays negative.
fn shortened(m: &DMatrix<f64>, mut indices: Vec<usize>) -> Vec<usize> {
    while indices.len() <= SHORTEN {
        let mut shorter = (0..indices.len()).map(|k| [&indices[..k], &indices[k + 1..]].concat());
        let Some(found) = shorter.find(|shorter| is_negative(m, shorter)) else { break };
        indices = found;
    }
    indices
}

fn is_negative(m: &DMatrix<f64>, indices: &[usize]) -> bool {
    let lu = m.select_rows(indices).select_columns(indices).lu();
    let sign = |pivot: &f64| if pivot.abs() > 1e-10 { pivot.signum() } else { 0.0 };
    lu.u().diagonal().iter().map(sign).product::<f64>() * lu.p().determinant::<f64>() < 0.0
}

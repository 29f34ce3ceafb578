//! The large updates of a heavy factorization, by faer's matrix product.

use faer::linalg::matmul::matmul;
use faer::{Accum, MatMut, MatRef, Par};

use super::WIDE;

/// A finished panel.
#[derive(Clone, Copy)]
pub(super) struct Source<'a> {
    pub(super) width: usize,
    pub(super) rows: &'a [u32],
    /// The factor whose columns are updated, and the other one.
    pub(super) values: &'a [f64],
    pub(super) across: &'a [f64],
}

pub(super) struct Products {
    /// D times the rows that are columns of the target, and the product before it is scattered.
    right: Vec<f64>,
    product: Vec<f64>,
    /// The places of its rows in the target.
    places: Vec<u32>,
}

impl Products {
    pub(super) fn new(tallest: usize) -> Self {
        Self {
            places: Vec::new(),
            right: vec![0.0; WIDE * WIDE],
            product: vec![0.0; WIDE * tallest],
        }
    }

    /// Subtracts from `target` what `source` adds to the columns that are its rows `from..to`. The
    /// columns of `target` have `height` rows and begin at `first`; a row's place in them is in `places`.
    pub(super) fn apply(
        &mut self,
        source: Source<'_>,
        (from, to): (usize, usize),
        target: &mut [f64],
        (first, height): (usize, usize),
        places: &[u32],
    ) {
        let Source { width, rows, values, across } = source;
        let (stride, count, below) = (rows.len(), to - from, &rows[from..]);
        for (k, right) in self.right.chunks_exact_mut(count).take(width).enumerate() {
            let (pivot, row) = (values[k * stride + k], &across[k * stride + from..]);
            right.iter_mut().zip(row).for_each(|(right, entry)| *right = entry * pivot);
        }
        let left = MatRef::from_column_major_slice(&values[..width * stride], stride, width);
        let right = MatRef::from_row_major_slice(&self.right[..width * count], width, count);
        let multiply = |product: MatMut<'_, f64>, accumulate: Accum| {
            matmul(product, accumulate, left.get(from.., ..), right, -1.0, Par::Seq);
        };
        let place = |i: u32| places[i as usize] as usize;
        let top = place(below[0]);
        if place(below[below.len() - 1]) == top + below.len() - 1 {
            let columns = &mut target[(below[0] as usize - first) * height..][..count * height];
            let columns = MatMut::from_column_major_slice_mut(columns, height, count);
            return multiply(columns.subrows_mut(top, below.len()), Accum::Add);
        }
        let product = &mut self.product[..below.len() * count];
        multiply(MatMut::from_column_major_slice_mut(product, below.len(), count), Accum::Replace);
        self.places.clear();
        self.places.extend(below.iter().map(|&i| places[i as usize]));
        for (j, product) in product.chunks_exact(below.len()).enumerate() {
            let column = &mut target[(below[j] as usize - first) * height..][..height];
            for (&i, entry) in self.places[j..].iter().zip(&product[j..]) {
                column[i as usize] += entry;
            }
        }
    }
}

//! Sparse factors of M plus a changing diagonal, each on one symbolic analysis.

mod basis_lu;
mod ldu;
mod lu;
mod ordering;
mod panels;

use std::cmp::Ordering;

use faer::sparse::SymbolicSparseColMatRef;

use super::products::Columns;
pub(crate) use basis_lu::BasisLu;
use ordering::Order;
pub(super) use {ldu::Ldu, lu::SparseLu};

/// M or its upper triangle, with a place for every diagonal entry.
#[derive(Default)]
struct Assembly {
    starts: Vec<usize>,
    rows: Vec<usize>,
    base: Vec<f64>,
    diagonal_places: Vec<usize>,
    /// For a triangle of an unsymmetric M, the mirror image of each entry of `base`.
    mirror: Vec<f64>,
}

impl Assembly {
    /// Holds `entry(row, column, value)` wherever that is `Some`. It must keep the diagonal.
    /// About `room` entries are expected.
    fn new(m: Columns<'_>, room: usize, entry: impl Fn(usize, usize, f64) -> Option<f64>) -> Self {
        let mut this = Self::default();
        this.starts.reserve(m.n() + 1);
        this.starts.push(0);
        this.diagonal_places.reserve(m.n());
        this.rows.reserve(room);
        this.base.reserve(room);
        for j in 0..m.n() {
            let start = this.rows.len();
            m.column(j).for_each(|i, value| {
                if let Some(value) = entry(i, j, value) {
                    this.rows.push(i);
                    this.base.push(value);
                }
            });
            let place = start + this.rows[start..].partition_point(|&i| i < j);
            if this.rows.get(place) != Some(&j) {
                this.rows.insert(place, j);
                this.base.insert(place, 0.0);
            }
            this.diagonal_places.push(place);
            this.starts.push(this.rows.len());
        }
        this
    }

    /// The upper triangle of the pattern of M + Mᵀ, with the values of both triangles.
    fn folded(m: Columns<'_>) -> Self {
        let mut entries =
            Vec::with_capacity(m.n() + if m.is_structural(0.0) { m.stored() } else { 0 });
        entries.extend((0..m.n()).map(|j| (j, j, 0.0, 0.0)));
        m.for_each(|i, j, value| match i.cmp(&j) {
            _ if !m.is_structural(value) => {}
            Ordering::Less => entries.push((j, i, value, 0.0)),
            Ordering::Equal => entries[j] = (j, j, value, value),
            Ordering::Greater => entries.push((i, j, 0.0, value)),
        });
        entries.sort_unstable_by_key(|&(j, i, ..)| (j, i));
        let mut this = Self { starts: vec![0], ..Self::default() };
        for pair in entries.chunk_by(|a, b| (a.0, a.1) == (b.0, b.1)) {
            let (j, i, ..) = pair[0];
            this.rows.push(i);
            this.base.push(pair.iter().map(|entry| entry.2).sum());
            this.mirror.push(pair.iter().map(|entry| entry.3).sum());
            if i == j {
                this.diagonal_places.push(this.rows.len() - 1);
                this.starts.push(this.rows.len());
            }
        }
        this
    }

    /// The upper triangle again, with variable i at `places[i]`.
    /// Its rows are unsorted, and `diagonal_places` keeps the variables' own order.
    fn permuted(&self, places: &[usize]) -> Self {
        let n = places.len();
        let for_each = |visit: &mut dyn FnMut(usize, usize, usize)| {
            for j in 0..n {
                for k in self.starts[j]..self.starts[j + 1] {
                    let (a, b) = (places[self.rows[k]], places[j]);
                    visit(k, a.min(b), a.max(b));
                }
            }
        };
        let mut starts = vec![0; n + 1];
        for_each(&mut |_, _, column| starts[column + 1] += 1);
        (0..n).for_each(|j| starts[j + 1] += starts[j]);
        let (mut next, mut rows, mut base) =
            (starts.clone(), vec![0; self.rows.len()], vec![0.0; self.rows.len()]);
        let (mut diagonal_places, mut mirror) = (Vec::with_capacity(n), self.mirror.clone());
        for_each(&mut |k, row, column| {
            (rows[next[column]], base[next[column]]) = (row, self.base[k]);
            if let Some(&image) = self.mirror.get(k) {
                mirror[next[column]] = image;
                if row != places[self.rows[k]] {
                    std::mem::swap(&mut base[next[column]], &mut mirror[next[column]]);
                }
            }
            if row == column {
                diagonal_places.push(next[column]);
            }
            next[column] += 1;
        });
        Self { starts, rows, base, diagonal_places, mirror }
    }

    fn has_pattern_of(&self, other: &Self) -> bool {
        self.starts == other.starts && self.rows == other.rows
    }

    fn pattern(&self) -> SymbolicSparseColMatRef<'_, usize> {
        let n = self.diagonal_places.len();
        SymbolicSparseColMatRef::new_unsorted_checked(n, n, &self.starts, None, &self.rows)
    }
}

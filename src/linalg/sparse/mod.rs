//! Sparse factors of M plus a changing diagonal, each on one symbolic analysis.

mod basis_lu;
mod ldu;
mod least_fill;
mod lu;
mod panels;
mod tree;

use std::cmp::Ordering;

use faer::sparse::SymbolicSparseColMatRef;

use super::products::Columns;
pub(crate) use basis_lu::BasisLu;
pub(crate) use ldu::Ldu;
pub(super) use lu::SparseLu;

/// M or its upper triangle, with a place for every diagonal entry.
#[derive(Default)]
struct Assembly {
    starts: Vec<usize>,
    rows: Vec<usize>,
    base: Vec<f64>,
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
                this.starts.push(this.rows.len());
            }
        }
        this
    }

    /// The upper triangle again, with variable i at `places[i]`.
    /// Its rows are unsorted.
    fn permuted(&self, places: &[usize]) -> Self {
        let n = places.len();
        let mut starts = vec![0; n + 2];
        for (&b, ends) in places.iter().zip(self.starts.windows(2)) {
            self.rows[ends[0]..ends[1]].iter().for_each(|&i| starts[places[i].max(b) + 2] += 1);
        }
        (2..n + 2).for_each(|j| starts[j] += starts[j - 1]);
        let (mut rows, mut base) = (vec![0; self.rows.len()], vec![0.0; self.rows.len()]);
        let mut mirror = self.mirror.clone();
        for (&b, ends) in places.iter().zip(self.starts.windows(2)) {
            for k in ends[0]..ends[1] {
                let a = places[self.rows[k]];
                let at = starts[a.max(b) + 1];
                (rows[at], base[at], starts[a.max(b) + 1]) = (a.min(b), self.base[k], at + 1);
                if let Some(&image) = self.mirror.get(k) {
                    (base[at], mirror[at]) =
                        if a > b { (image, base[at]) } else { (base[at], image) };
                }
            }
        }
        starts.pop();
        Self { starts, rows, base, mirror }
    }

    fn n(&self) -> usize {
        self.starts.len() - 1
    }

    fn has_pattern_of(&self, other: &Self) -> bool {
        self.starts == other.starts && self.rows == other.rows
    }

    fn pattern(&self) -> SymbolicSparseColMatRef<'_, usize> {
        let n = self.n();
        SymbolicSparseColMatRef::new_unsorted_checked(n, n, &self.starts, None, &self.rows)
    }
}

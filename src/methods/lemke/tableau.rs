//! A basis as a whole tableau of a fixed size, which needs no allocation and whose loops are unrolled.

use pulp::Simd;

use super::basis::{Basis, DenseBasis, Label};
use super::ratios::blocking_place;
use crate::linalg::System;
use crate::linalg::products::Column;
use crate::number::irregular;

/// For up to `N` variables, with zeros in the rows that are left over. `WIDTH` is `N + 1`.
// A store across two cache lines would take twice as long.
#[repr(C, align(64))]
pub(super) struct Tableau<const N: usize, const WIDTH: usize> {
    /// For each nonbasic variable, the rates at which it moves the basic ones.
    columns: [[f64; N]; WIDTH],
    values: [f64; N],
    /// A perturbation of the values that breaks ties.
    perturbation: [f64; N],
    basic: [Label; N],
    /// The columns of yᵢ and xᵢ, while they are nonbasic.
    places: [[usize; 2]; WIDTH],
    n: usize,
}

impl<const N: usize, const WIDTH: usize> Tableau<N, WIDTH> {
    #[inline(always)]
    pub(super) fn empty() -> Self {
        Self {
            columns: [[0.0; N]; WIDTH],
            values: [0.0; N],
            perturbation: std::array::from_fn(irregular),
            basic: std::array::from_fn(Label::Y),
            places: std::array::from_fn(|j| [j; 2]),
            n: 0,
        }
    }

    pub(super) fn load(&mut self, system: System<'_>) -> &mut Self {
        let (n, m) = (system.n(), system.columns());
        self.n = n;
        self.values[..n].copy_from_slice(system.d);
        for (j, target) in self.columns[..n].iter_mut().enumerate() {
            match m.column(j) {
                Column::Dense(column) => target[..n].copy_from_slice(column),
                sparse => sparse.add_to(target, 1.0),
            }
        }
        self.columns[n][..n].fill(1.0);
        self
    }

    /// Writes into `x` those of the rows' `entries` that belong to it. Each pair has one row.
    fn scatter(&self, entries: &[f64; N], x: &mut [f64]) {
        for (label, &entry) in self.basic[..self.n].iter().zip(entries) {
            x[label.index()] = std::hint::select_unpredictable(label.is_x(), entry, 0.0);
        }
    }
}

impl<const N: usize, const WIDTH: usize> Basis for Tableau<N, WIDTH> {
    fn work(&self) -> usize {
        N * (self.n + 12)
    }

    #[inline(always)]
    fn pivot(&mut self, simd: impl Simd, entering: Label, row: Option<usize>) -> Option<Label> {
        let Self { columns, values, perturbation, basic, places, n } = self;
        let column = places[entering.index()][usize::from(entering.is_x())];
        let rates = columns[column];
        let row = match row {
            Some(row) => row,
            None => {
                blocking_place(simd, values, perturbation, &rates, |i| basic[i] == Label::X(*n))?
            }
        };
        let by_pivot = 1.0 / rates[row];
        // This makes the entering column that of the leaving variable.
        columns[column] = std::array::from_fn(|i| if i == row { -1.0 } else { 0.0 });
        for column in &mut columns[..=*n] {
            eliminate(column, &rates, row, by_pivot);
        }
        eliminate(values, &rates, row, by_pivot);
        eliminate(perturbation, &rates, row, by_pivot);
        let leaving = std::mem::replace(&mut basic[row], entering);
        places[leaving.index()][usize::from(leaving.is_x())] = column;
        Some(leaving)
    }
}

impl<const N: usize, const WIDTH: usize> DenseBasis for Tableau<N, WIDTH> {
    fn point(&self) -> Vec<f64> {
        let mut x = self.values[..self.n].to_vec();
        self.scatter(&self.values, &mut x);
        x
    }

    fn invert(&self, rhs: &mut [f64]) {
        let mut step = [0.0; N];
        for label in &self.basic[..self.n] {
            let change = std::hint::select_unpredictable(label.is_x(), rhs[label.index()], 0.0);
            Column::Dense(&self.columns[self.places[label.index()][0]]).add_to(&mut step, change);
        }
        self.scatter(&step, rhs);
    }
}

/// Lets the entering variable make up for the entry `row` of `column`, and take its place.
#[inline(always)]
fn eliminate<const N: usize>(column: &mut [f64; N], rates: &[f64; N], row: usize, by_pivot: f64) {
    let step = -column[row] * by_pivot;
    for i in 0..N {
        column[i] += step * rates[i];
    }
    column[row] = step;
}

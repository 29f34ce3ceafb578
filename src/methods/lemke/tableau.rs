//! A basis as a whole tableau of a fixed size, which needs no allocation and whose loops are unrolled.

use pulp::Simd;

use super::basis::{Basis, DenseBasis, Label};
use super::ratios::blocking_place;
use crate::number::{irregular, zero_unless};

/// Up to this size, the regular loops over a whole tableau beat the short ones over a block.
pub(crate) const LARGEST_TABLEAU: usize = 48;

/// Work on a tableau of any size.
pub(crate) trait OnTableau {
    type Output;

    fn run<const N: usize, const WIDTH: usize>(
        self,
        tableau: &mut Tableau<N, WIDTH>,
    ) -> Self::Output;
}

/// Runs `work` on an empty tableau with room for `n` variables, at most [`LARGEST_TABLEAU`].
#[inline(always)]
pub(crate) fn on_tableau<W: OnTableau>(n: usize, work: W) -> W::Output {
    // Otherwise the smallest would probe the stack of the largest.
    #[inline(never)]
    fn sized<const N: usize, const WIDTH: usize, W: OnTableau>(work: W) -> W::Output {
        work.run(&mut Tableau::<N, WIDTH>::empty())
    }
    match n {
        0..=8 => sized::<8, 9, W>(work),
        9..=16 => sized::<16, 17, W>(work),
        17..=24 => sized::<24, 25, W>(work),
        25..=32 => sized::<32, 33, W>(work),
        _ => sized::<48, 49, W>(work),
    }
}

/// For up to `N` variables, with zeros in the rows that are left over. `WIDTH` is `N + 1`.
// A store across two cache lines would take twice as long.
#[repr(C, align(64))]
pub(crate) struct Tableau<const N: usize, const WIDTH: usize> {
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
    fn empty() -> Self {
        Self {
            columns: [[0.0; N]; WIDTH],
            values: [0.0; N],
            perturbation: std::array::from_fn(irregular),
            basic: std::array::from_fn(Label::Y),
            places: std::array::from_fn(|j| [j; 2]),
            n: 0,
        }
    }

    #[inline(always)]
    pub(crate) fn load(&mut self, columns: &[[f64; N]], d: &[f64]) {
        self.n = d.len();
        self.values = std::array::from_fn(|i| d.get(i).copied().unwrap_or(0.0));
        self.columns[..self.n].copy_from_slice(columns);
        self.columns[self.n] = std::array::from_fn(|i| f64::from(u8::from(i < d.len())));
    }

    /// x, once the artificial variable has left.
    #[inline(always)]
    pub(crate) fn x(&self) -> [f64; N] {
        self.scatter(&self.values)
    }

    /// The change in x that causes this `change` in y, once the artificial variable has left.
    #[inline(always)]
    pub(crate) fn cause(&self, change: &[f64; N]) -> [f64; N] {
        let mut step = [0.0; N];
        for label in &self.basic[..self.n] {
            let change = zero_unless(label.is_x(), change[label.index()]);
            let column = &self.columns[self.places[label.index()][0]];
            (0..N).for_each(|i| step[i] += change * column[i]);
        }
        self.scatter(&step)
    }

    /// Those of the rows' `entries` that belong to x. Each pair has one row.
    #[inline(always)]
    fn scatter(&self, entries: &[f64; N]) -> [f64; N] {
        let mut x = [0.0; N];
        for (label, &entry) in self.basic[..self.n].iter().zip(entries) {
            x[label.index()] = zero_unless(label.is_x(), entry);
        }
        x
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
        self.x()[..self.n].to_vec()
    }

    fn invert(&self, rhs: &mut [f64]) {
        let change = std::array::from_fn(|i| rhs.get(i).copied().unwrap_or(0.0));
        rhs.copy_from_slice(&self.cause(&change)[..self.n]);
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

//! Exact answers in rationals. Nothing here calls the solver or `p0lcp::exact`.
//!
//! Enumeration takes milliseconds at n = 4, and about ten times more for each further variable.
//! A [`Face`] needs only elimination and pivots.

pub mod algebra;
mod bounds;
mod class;
mod cone;
mod face;
mod handicap;
mod pieces;
mod polyhedron;
mod selection;
mod solutions;

use p0lcp::Lcp;
use p0lcp::problem::{Entries, LcpData};
use rug::Rational;

use algebra::{Vector, dot, rationals};
pub use bounds::Bound;
pub use class::Class;
pub use face::Face;
pub use handicap::Handicap;
pub use pieces::Pieces;
pub use solutions::{Partition, SolutionSet};

/// The problem x ≥ 0, y = Mx + d ≥ 0, xᵀy = 0 in rationals.
#[derive(Clone, Debug, PartialEq)]
pub struct Exact {
    /// The rows of M.
    pub m: Vec<Vector>,
    pub d: Vector,
}

impl Exact {
    /// The problem with these rows of M and this d. Each double is taken at its exact value.
    pub fn new(rows: &[impl AsRef<[f64]>], d: &[f64]) -> Self {
        assert!(rows.len() == d.len() && rows.iter().all(|row| row.as_ref().len() == d.len()));
        Self { m: rows.iter().map(|row| rationals(row.as_ref())).collect(), d: rationals(d) }
    }

    /// The M and d of `problem`, whose bounds are ignored.
    pub fn of(problem: &Lcp) -> Self {
        let mut rows = vec![vec![0.0; problem.n()]; problem.n()];
        problem.m().for_each_nonzero(|i, j, value| rows[i][j] = value);
        Self::new(&rows, problem.d())
    }

    pub fn n(&self) -> usize {
        self.d.len()
    }

    /// Mx.
    pub fn times(&self, x: &[Rational]) -> Vector {
        self.m.iter().map(|row| dot(row, x)).collect()
    }

    /// Mx + d.
    pub fn y(&self, x: &[Rational]) -> Vector {
        self.times(x).into_iter().zip(&self.d).map(|(product, d)| product + d).collect()
    }

    /// The products xᵢ(Mx)ᵢ, whose signs define the classes.
    pub fn products(&self, x: &[Rational]) -> Vector {
        self.times(x).into_iter().zip(x).map(|(product, x)| product * x).collect()
    }

    pub fn is_solution(&self, x: &[Rational]) -> bool {
        let y = self.y(x);
        x.iter().chain(&y).all(|entry| *entry >= 0) && dot(x, &y) == 0
    }

    /// The problem as the library takes it.
    pub fn data(&self) -> LcpData<Rational> {
        self.data_within(&vec![Bound::nonnegative(); self.n()])
    }

    pub fn data_within(&self, bounds: &[Bound]) -> LcpData<Rational> {
        let n = self.n();
        let places = (0..n).flat_map(|i| (0..n).map(move |j| (i, j)));
        let nonzero = places.filter(|&(i, j)| self.m[i][j] != 0);
        LcpData {
            m: Entries::Sparse(nonzero.map(|(i, j)| (i, j, self.m[i][j].clone())).collect()),
            d: self.d.clone(),
            lower: bounds.iter().map(|bound| bound.lower.clone()).collect(),
            upper: bounds.iter().map(|bound| bound.upper.clone()).collect(),
        }
    }

    /// The problem of Mᵀ and d.
    pub fn transposed(&self) -> Self {
        let column = |j: usize| self.m.iter().map(|row| row[j].clone()).collect();
        Self { m: (0..self.n()).map(column).collect(), d: self.d.clone() }
    }

    /// The 2n linear forms x and Mx.
    fn forms(&self) -> Vec<Vector> {
        (0..self.n()).map(|i| algebra::unit(self.n(), i)).chain(self.m.iter().cloned()).collect()
    }
}

//! Derivatives of a solution with respect to M, d and the bounds.
//!
//! Near a regular solution the same variables stay on their bounds, and the others, F, keep yᵢ = 0.
//! So the rows F of dM x + M dx + dd vanish, which is a linear system in the block M_FF.

mod inverse;
mod roles;

use nalgebra::{DMatrix, DVector};

use crate::error::{Error, Result, check_size, check_vector};
use crate::linalg::products::Columns;
use crate::presolve::{Block, Scaling};
use crate::problem::{Lcp, Matrix};
use crate::run::{Solution, Status};
use inverse::Inverse;
use roles::{Role, roles};

/// A direction in which the data move. Start from `Change::default()`, in which nothing does.
#[derive(Clone, Copy, Debug, Default)]
#[non_exhaustive]
pub struct Change<'a> {
    /// That of M.
    pub m: Option<&'a Matrix>,
    /// That of d.
    pub d: Option<&'a [f64]>,
    /// That of the lower bounds.
    pub lower: Option<&'a [f64]>,
    /// That of the upper bounds.
    pub upper: Option<&'a [f64]>,
}

/// The gradient of gᵀx with respect to the data.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Gradient {
    /// With respect to d.
    pub d: DVector<f64>,
    /// With respect to the lower bounds.
    pub lower: DVector<f64>,
    /// With respect to the upper bounds.
    pub upper: DVector<f64>,
    x: DVector<f64>,
}

impl Gradient {
    /// With respect to one entry of M, counted from 0. Panics if M has no such entry.
    pub fn m_entry(&self, row: usize, column: usize) -> f64 {
        self.d[row] * self.x[column]
    }

    /// With respect to all n² entries of M.
    pub fn m(&self) -> DMatrix<f64> {
        DMatrix::from_fn(self.x.len(), self.x.len(), |i, j| self.m_entry(i, j))
    }
}

/// The derivative of one solution. It keeps its factors, so each further direction is cheap.
#[derive(Debug)]
pub struct Derivative {
    m: Matrix,
    x: DVector<f64>,
    roles: Vec<Role>,
    degenerate: Vec<usize>,
    /// None if bounds hold every variable.
    free: Option<FreeBlock>,
}

#[derive(Debug)]
struct FreeBlock {
    indices: Vec<usize>,
    scaling: Scaling,
    inverse: Inverse,
    /// Factored by the first reverse derivative. None within if the block is symmetric.
    transposed: Option<Option<Inverse>>,
}

impl Derivative {
    /// Factors the block of the variables that lie between their bounds. `solution` must be a solved
    /// answer to `problem`.
    pub fn new(problem: &Lcp, solution: &Solution) -> Result<Self> {
        if solution.status != Status::Solved {
            return Err(Error::value("the status", solution.status, "solved for a derivative"));
        }
        check_vector("x", solution.x.as_slice(), problem.n())?;
        let (roles, degenerate) = roles(problem, solution.x.as_slice());
        let indices: Vec<usize> = (0..roles.len()).filter(|&i| roles[i] == Role::Free).collect();
        let free =
            (!indices.is_empty()).then(|| FreeBlock::new(problem, indices).ok_or_else(overflow));
        let (m, x) = (problem.m().clone(), solution.x.clone());
        Ok(Self { m, x, roles, degenerate, free: free.transpose()? })
    }

    /// The variables, counted from 0, that are on a bound with yᵢ = 0. There x may have a kink or
    /// not be unique. The derivatives are those of the side on which they stay on their bounds.
    pub fn degenerate(&self) -> &[usize] {
        &self.degenerate
    }

    /// Whether the block is singular as far as doubles can tell, so that x is not unique. The
    /// derivatives then use the pseudoinverse of the equilibrated block.
    pub fn is_singular(&self) -> bool {
        self.free.as_ref().is_some_and(|free| free.inverse.is_singular())
    }

    /// Whether neither holds. Then no other solution is near, and x is smooth in the data.
    pub fn is_regular(&self) -> bool {
        self.degenerate.is_empty() && !self.is_singular()
    }

    /// The rate at which x moves as the data move by `change`.
    pub fn forward(&mut self, change: &Change<'_>) -> Result<DVector<f64>> {
        let n = self.x.len();
        for (name, vector) in [("dd", change.d), ("dlower", change.lower), ("dupper", change.upper)]
        {
            vector.map_or(Ok(()), |vector| check_vector(name, vector, n))?;
        }
        let mut dy = change.d.map_or_else(|| vec![0.0; n], <[f64]>::to_vec);
        if let Some(dm) = change.m {
            check_size("the number of rows of dM", dm.nrows(), n)?;
            dm.check("dM")?;
            Columns::of(dm).add_product(self.x.as_slice(), &mut dy);
        }
        let with_bound = |i: usize| match self.roles[i] {
            Role::AtLower => change.lower.map_or(0.0, |lower| lower[i]),
            Role::AtUpper => change.upper.map_or(0.0, |upper| upper[i]),
            Role::Free => 0.0,
        };
        let mut dx: Vec<f64> = (0..n).map(with_bound).collect();
        Columns::of(&self.m).add_product(&dx, &mut dy);
        if let Some(FreeBlock { indices, scaling, inverse, .. }) = &mut self.free {
            cancel(inverse, indices, [&scaling.rows, &scaling.columns], &dy, &mut dx);
        }
        finite(dx)
    }

    /// The gradient of gᵀx, which takes that of a loss back through the solve.
    pub fn reverse<'a>(&mut self, g: impl IntoIterator<Item = &'a f64>) -> Result<Gradient> {
        let (mut g, n): (Vec<f64>, usize) = (g.into_iter().copied().collect(), self.x.len());
        check_vector("g", &g, n)?;
        let mut by_d = vec![0.0; n];
        if let Some(FreeBlock { indices, scaling, inverse, transposed }) = &mut self.free {
            if transposed.is_none() {
                let transpose = Matrix::from(inverse.block.to_sparse().transpose());
                let differs = transpose != inverse.block;
                let own = differs.then(|| inverse.of_transpose(transpose).ok_or_else(overflow));
                *transposed = Some(own.transpose()?);
            }
            let inverse = transposed.as_mut().and_then(Option::as_mut).unwrap_or(inverse);
            cancel(inverse, indices, [&scaling.columns, &scaling.rows], &g, &mut by_d);
        }
        let is_held = |j: usize| self.roles[j] != Role::Free;
        self.m.for_each_nonzero_in(is_held, |i, j, value| g[j] += value * by_d[i]);
        let of =
            |role: Role| (0..n).map(|i| if self.roles[i] == role { g[i] } else { 0.0 }).collect();
        let (lower, upper) = (finite(of(Role::AtLower))?, finite(of(Role::AtUpper))?);
        Ok(Gradient { d: finite(by_d)?, lower, upper, x: self.x.clone() })
    }
}

impl FreeBlock {
    fn new(problem: &Lcp, indices: Vec<usize>) -> Option<Self> {
        let Block { m, scaling, .. } = Block::new(problem, &indices, 1)?;
        Some(Self { indices, scaling, inverse: Inverse::of(m)?, transposed: None })
    }
}

/// Writes into the entries `indices` of `target` the step that cancels those of `source`.
fn cancel(
    inverse: &mut Inverse,
    indices: &[usize],
    [rows, columns]: [&Vec<f64>; 2],
    source: &[f64],
    target: &mut [f64],
) {
    let b: Vec<f64> = indices.iter().zip(rows).map(|(&i, row)| -source[i] * row).collect();
    for ((&i, column), step) in indices.iter().zip(columns).zip(inverse.apply(&b)) {
        target[i] = step * column;
    }
}

fn finite(vector: Vec<f64>) -> Result<DVector<f64>> {
    if vector.iter().all(|entry| entry.is_finite()) { Ok(vector.into()) } else { Err(overflow()) }
}

fn overflow() -> Error {
    Error::Unsupported("the derivative is beyond the range of doubles; rescale the problem".into())
}

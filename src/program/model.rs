//! A program as the caller states it.

use std::sync::OnceLock;

use nalgebra_sparse::CscMatrix;

use super::{Interval, ProgramData};
use crate::error::{Error, Result, check_size, check_vector};
use crate::linalg::products::Columns;
use crate::problem::{Bounds, Lcp, Matrix, compress};

/// Entries of Q that differ by this fraction of their scale count as equal.
const ASYMMETRY: f64 = 1e-10;

/// Minimize or maximize constant + cᵀv + ½vᵀQv, with bounds on v and limits on Av.
///
/// A new program has v ≥ 0 and no constraints. A bound or limit of size 1e20 or more stands for
/// none.
#[derive(Clone, Debug)]
pub struct Program {
    pub(crate) data: ProgramData<f64>,
    /// Kept until Q changes, or the set of fixed variables.
    pub(super) convexity: OnceLock<bool>,
}

impl PartialEq for Program {
    fn eq(&self, other: &Self) -> bool {
        self.data == other.data
    }
}

impl Program {
    /// The program that minimizes cᵀv.
    pub fn minimize<'a>(c: impl IntoIterator<Item = &'a f64>) -> Result<Self> {
        let c: Vec<f64> = c.into_iter().copied().collect();
        check_vector("c", &c, c.len())?;
        Ok(Self::of(ProgramData::linear(c)))
    }

    /// The program that maximizes cᵀv.
    pub fn maximize<'a>(c: impl IntoIterator<Item = &'a f64>) -> Result<Self> {
        let mut program = Self::minimize(c)?;
        program.data.maximize = true;
        Ok(program)
    }

    /// The program of a reader's numbers.
    #[doc(hidden)]
    pub fn of(data: ProgramData<f64>) -> Self {
        Self { data, convexity: OnceLock::new() }
    }

    /// Sets the objective's constant.
    pub fn with_constant(mut self, constant: f64) -> Result<Self> {
        if !constant.is_finite() {
            return Err(Error::value("the constant", constant, "a finite number"));
        }
        self.data.constant = constant;
        Ok(self)
    }

    /// Sets Q, which is symmetric and is given whole, not as a triangle.
    pub fn with_quadratic(mut self, q: impl Into<Matrix>) -> Result<Self> {
        let q: Matrix = q.into();
        check_size("the number of rows of Q", q.nrows(), self.variables())?;
        q.check("Q")?;
        let is_symmetric = Columns::of(&q).all_mirrored(|_, _, value, mirrored| value == mirrored);
        self.data.q = triplets(&if is_symmetric { q } else { averaged(q.to_sparse())? });
        self.convexity.take();
        Ok(self)
    }

    /// Sets the constraints `lower` ≤ Av ≤ `upper`. Equal limits make a row an equality.
    pub fn with_constraints<'a>(
        mut self,
        a: impl Into<Matrix>,
        lower: impl IntoIterator<Item = &'a f64>,
        upper: impl IntoIterator<Item = &'a f64>,
    ) -> Result<Self> {
        let a: Matrix = a.into();
        self.set_a(&a)?;
        self.set_row_limits(a.nrows(), lower, upper)?;
        self.data.row_names.clear();
        Ok(self)
    }

    /// Replaces v ≥ 0 by `lower` ≤ v ≤ `upper`.
    pub fn with_bounds<'a>(
        mut self,
        lower: impl IntoIterator<Item = &'a f64>,
        upper: impl IntoIterator<Item = &'a f64>,
    ) -> Result<Self> {
        let bounds = intervals(&Bounds::new(self.variables(), lower, upper)?);
        if !bounds.iter().map(Interval::is_point).eq(self
            .data
            .bounds
            .iter()
            .map(Interval::is_point))
        {
            self.convexity.take();
        }
        self.data.bounds = bounds;
        Ok(self)
    }

    pub(super) fn set_c(&mut self, c: &[f64]) -> Result<()> {
        check_vector("c", c, self.variables())?;
        self.data.c = c.into();
        Ok(())
    }

    pub(super) fn set_a(&mut self, a: &Matrix) -> Result<()> {
        check_size("the number of columns of A", a.ncols(), self.variables())?;
        a.check_finite("A")?;
        self.data.a = triplets(a);
        Ok(())
    }

    pub(super) fn set_row_limits<'a>(
        &mut self,
        rows: usize,
        lower: impl IntoIterator<Item = &'a f64>,
        upper: impl IntoIterator<Item = &'a f64>,
    ) -> Result<()> {
        let of_rows =
            |text: String| text.replace("lower", "row_lower").replace("upper", "row_upper");
        let limits = Bounds::new(rows, lower, upper).map_err(|error| match error {
            Error::Size { what, expected, found } => {
                Error::Size { what: of_rows(what), expected, found }
            }
            Error::Value { place, value, allowed } => {
                Error::value(of_rows(place), value, of_rows(allowed))
            }
            error => error,
        });
        self.data.rows = intervals(&limits?);
        Ok(())
    }

    /// The linear part of the objective.
    pub fn c(&self) -> &[f64] {
        &self.data.c
    }

    /// A copy of Q.
    pub fn q(&self) -> CscMatrix<f64> {
        compress(self.variables(), self.variables(), &self.data.q)
    }

    /// A copy of A.
    pub fn a(&self) -> CscMatrix<f64> {
        compress(self.constraints(), self.variables(), &self.data.a)
    }

    /// The lower and the upper limits of Av, with infinities for none.
    pub fn row_limits(&self) -> [Vec<f64>; 2] {
        ends(&self.data.rows)
    }

    /// The lower and the upper bounds of v, with infinities for none.
    pub fn bounds(&self) -> [Vec<f64>; 2] {
        ends(&self.data.bounds)
    }

    /// The number of variables.
    pub fn variables(&self) -> usize {
        self.data.variables()
    }

    /// The number of rows of A.
    pub fn constraints(&self) -> usize {
        self.data.rows.len()
    }

    /// The names that a file gave the variables; empty for any other program.
    pub fn variable_names(&self) -> &[String] {
        &self.data.variable_names
    }

    /// The names that a file gave the rows of A; empty for any other program.
    pub fn constraint_names(&self) -> &[String] {
        &self.data.row_names
    }

    /// The optimality conditions: an LCP in the variables, followed by the multipliers.
    pub fn conditions(&self) -> Result<Lcp> {
        Ok(self.data.conditions().into_lcp()?.of_program(self.variables()))
    }
}

fn ends(intervals: &[Interval<f64>]) -> [Vec<f64>; 2] {
    let lower = intervals.iter().map(|it| it.lower.unwrap_or(f64::NEG_INFINITY));
    [lower.collect(), intervals.iter().map(|it| it.upper.unwrap_or(f64::INFINITY)).collect()]
}

fn triplets(m: &Matrix) -> Vec<(usize, usize, f64)> {
    let mut triplets = Vec::with_capacity(m.values().iter().filter(|&&it| it != 0.0).count());
    m.for_each_nonzero(|i, j, value| triplets.push((i, j, value)));
    triplets
}

fn intervals(Bounds { lower, upper }: &Bounds) -> Vec<Interval<f64>> {
    let finite = |limit: f64| limit.is_finite().then_some(limit);
    let interval = |(&lower, &upper)| Interval { lower: finite(lower), upper: finite(upper) };
    lower.iter().zip(upper).map(interval).collect()
}

/// The mean of `q` and its transpose, if they differ by rounding. Other solvers take one triangle, and
/// to average that with the other would silently halve it.
fn averaged(q: CscMatrix<f64>) -> Result<Matrix> {
    let entry = |i: usize, j: usize| q.index_entry(i, j).into_value();
    for (i, j, &value) in q.triplet_iter() {
        let scale = value.abs().max(entry(i, i).abs().sqrt() * entry(j, j).abs().sqrt());
        if (value - entry(j, i)).abs() > ASYMMETRY * scale {
            let allowed = format!("equal to Q[{}, {}] = {}", j + 1, i + 1, entry(j, i));
            return Err(Error::value(format!("Q[{}, {}]", i + 1, j + 1), value, allowed));
        }
    }
    let half = q * 0.5;
    Ok((&half + half.transpose()).into())
}

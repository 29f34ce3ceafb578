//! Derivatives of a program's answer with respect to its own arrays.

use nalgebra::DVector;

use super::answer::ProgramSolution;
use super::arrays::Arrays;
use super::conditions::Interval;
use super::model::Program;
use crate::derivative::{Change, Derivative, Gradient, check_status};
use crate::error::{Result, check_size, check_vector};

/// The [`Derivative`] of a program's conditions, in the program's terms.
#[derive(Debug)]
pub struct ProgramDerivative {
    program: Program,
    conditions: Derivative,
    /// For each multiplier: its row, and whether it stands for the lower limit.
    limits: Vec<(usize, bool)>,
}

/// The rates at which an answer moves. They are NaN where there is none.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct ProgramRates {
    /// Those of the variables.
    pub values: DVector<f64>,
    /// Those of the duals.
    pub duals: DVector<f64>,
}

/// The gradient of gᵀv with respect to a program's arrays. It is NaN where there is none.
///
/// That of an equality goes to the limit which holds it, and the other limit gets 0.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct ProgramGradient {
    /// With respect to c.
    pub c: DVector<f64>,
    /// With respect to the lower limits of Av.
    pub row_lower: DVector<f64>,
    /// With respect to the upper limits of Av.
    pub row_upper: DVector<f64>,
    /// With respect to the lower bounds.
    pub lower: DVector<f64>,
    /// With respect to the upper bounds.
    pub upper: DVector<f64>,
    conditions: Gradient,
    multiplier_starts: Vec<usize>,
    /// −1 if the objective is maximized.
    sense: f64,
}

impl ProgramGradient {
    /// With respect to one entry of Q, which shares it evenly with its mirror image. Panics if Q
    /// has no such entry.
    pub fn q_entry(&self, row: usize, column: usize) -> f64 {
        assert!(row.max(column) < self.c.len(), "Q has no such entry");
        let sum = self.conditions.m_entry(row, column) + self.conditions.m_entry(column, row);
        0.5 * self.sense * sum
    }

    /// With respect to one entry of A. Panics if A has no such entry.
    pub fn a_entry(&self, row: usize, column: usize) -> f64 {
        assert!(column < self.c.len(), "A has no such entry");
        let of = |k: usize| self.conditions.m_entry(k, column) - self.conditions.m_entry(column, k);
        (self.multiplier_starts[row]..self.multiplier_starts[row + 1])
            .map(of)
            .fold(0.0, |a, b| a + b)
    }
}

impl ProgramDerivative {
    /// `solution` must be a solved or stationary answer to `program`.
    pub fn new(program: &Program, solution: &ProgramSolution) -> Result<Self> {
        check_status(solution.status)?;
        Self::at(program, solution.conditions.x.as_slice())
    }

    /// As [`new`](Self::new), for an `x` that is known to solve the conditions.
    #[doc(hidden)]
    pub fn at(program: &Program, x: &[f64]) -> Result<Self> {
        let conditions = Derivative::at(&program.conditions()?, x)?;
        let (starts, mut limits) = (program.data.multiplier_starts(), Vec::new());
        for (i, row @ Interval { lower, upper }) in program.data.rows.iter().enumerate() {
            if row.is_point() {
                limits.push((i, x[starts[i]] >= 0.0));
            } else {
                limits
                    .extend(lower.map(|_| (i, true)).into_iter().chain(upper.map(|_| (i, false))));
            }
        }
        Ok(Self { program: program.clone(), conditions, limits })
    }

    /// The rates at which the answer moves as the arrays begin to move at these `rates`.
    pub fn forward(&mut self, rates: &Arrays<'_>) -> Result<ProgramRates> {
        let (program, n) = (&self.program, self.conditions.problem().n());
        let (variables, rows) = (program.variables(), program.constraints());
        for (name, vector, length) in [
            ("dc", rates.c, variables),
            ("drow_lower", rates.row_lower, rows),
            ("drow_upper", rates.row_upper, rows),
            ("dlower", rates.lower, variables),
            ("dupper", rates.upper, variables),
        ] {
            vector.map_or(Ok(()), |vector| check_vector(name, vector, length))?;
        }
        let entry =
            |vector: Option<&[f64]>, i: usize| vector.and_then(|it| it.get(i)).map_or(0.0, |v| *v);
        let of_limit = |&(i, is_lower): &(usize, bool)| {
            -entry(if is_lower { rates.row_lower } else { rates.row_upper }, i)
        };
        let of_c = (0..variables).map(|j| program.oriented(entry(rates.c, j)));
        let dd: Vec<f64> = of_c.chain(self.limits.iter().map(of_limit)).collect();
        let [lower, upper]: [Vec<f64>; 2] =
            [rates.lower, rates.upper].map(|side| (0..n).map(|j| entry(side, j)).collect());
        let moving = rates.q.or(rates.a).map(|_| self.rates_of_matrices(rates)).transpose()?;
        let moving = moving.map(|it| it.conditions()).transpose()?;
        let (m, d) = (moving.as_ref().map(|it| it.m()), Some(&dd[..]));
        let dx =
            self.conditions.forward(&Change { m, d, lower: Some(&lower), upper: Some(&upper) })?;
        Ok(ProgramRates {
            values: dx.rows(0, variables).into(),
            duals: self.program.duals(dx.as_slice()).into(),
        })
    }

    /// The program whose Q and A are the rates of this one's, so that its M is dM.
    fn rates_of_matrices(&self, rates: &Arrays<'_>) -> Result<Program> {
        if let Some(a) = rates.a {
            check_size("the number of rows of dA", a.nrows(), self.program.constraints())?;
        }
        let mut moving = self.program.clone();
        (moving.data.q, moving.data.a) = Default::default();
        moving.with_arrays(&Arrays { q: rates.q, a: rates.a, ..Arrays::default() })
    }

    /// The gradient of gᵀv.
    pub fn reverse<'a>(&mut self, g: impl IntoIterator<Item = &'a f64>) -> Result<ProgramGradient> {
        let (mut g, variables): (Vec<f64>, _) =
            (g.into_iter().copied().collect(), self.program.variables());
        check_vector("g", &g, variables)?;
        g.resize(self.conditions.problem().n(), 0.0);
        let conditions = self.conditions.reverse(&g)?;
        let [mut row_lower, mut row_upper] =
            [(); 2].map(|()| DVector::zeros(self.program.constraints()));
        for (&(i, is_lower), by_d) in self.limits.iter().zip(&conditions.d.as_slice()[variables..])
        {
            let side = if is_lower { &mut row_lower } else { &mut row_upper };
            side[i] = 0.0 - by_d;
            if by_d.is_nan() && self.program.data.rows[i].is_point() {
                (row_lower[i], row_upper[i]) = (f64::NAN, f64::NAN);
            }
        }
        Ok(ProgramGradient {
            c: conditions.d.rows(0, variables).map(|by_d| self.program.oriented(by_d)),
            row_lower,
            row_upper,
            lower: conditions.lower.rows(0, variables).into(),
            upper: conditions.upper.rows(0, variables).into(),
            multiplier_starts: self.program.data.multiplier_starts(),
            sense: self.program.oriented(1.0),
            conditions,
        })
    }
}

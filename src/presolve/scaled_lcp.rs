//! The problem that the fast method works on: scaled, and with split variables joined again.

use nalgebra::DMatrix;

use super::Scaling;
use super::split_variables::{find_split_variables, may_be_split};
use crate::linalg::products::Columns;
use crate::linalg::{System, is_dense};
use crate::problem::{Bounds, Lcp, Matrix};
use crate::structure::principal;

/// Far below what even compensated sums can tell from 0.
const NEARLY_ZERO: f64 = 1e-40;

/// A variable of the scaled problem.
#[derive(Clone, Copy, Debug)]
struct Variable {
    index: usize,
    /// The caller's variable that stands for this one's negative part.
    opposite: Option<usize>,
    row_factor: f64,
    column_factor: f64,
}

/// The scaled problem, and the way back from it.
#[derive(Debug)]
pub(crate) struct ScaledLcp {
    m: Matrix,
    d: Vec<f64>,
    bounds: Bounds,
    variables: Vec<Variable>,
    /// What divides d, and so x, on top of the factors.
    unit: f64,
    original_n: usize,
}

impl ScaledLcp {
    pub(crate) fn new(problem: &Lcp, scaling: &Scaling) -> Self {
        Self::joining(problem, scaling, &find_split_variables(problem))
    }

    /// Scaled by powers of 2, which round nothing. Split variables stay apart unless it `joins` them.
    pub(crate) fn without_rounding(problem: &Lcp, scaling: &Scaling, joins: bool) -> Self {
        let binary = |factors: &[f64]| factors.iter().copied().map(power_of_two).collect();
        let scaling =
            &Scaling { rows: binary(&scaling.rows), columns: binary(&scaling.columns), ..*scaling };
        let opposites = if joins { find_split_variables(problem) } else { vec![None; problem.n()] };
        let mut this = Self::joining(problem, scaling, &opposites);
        this.load_in_unit(problem, power_of_two(this.unit));
        this
    }

    fn joining(problem: &Lcp, scaling: &Scaling, opposites: &[Option<usize>]) -> Self {
        let m = Columns::of(problem.m());
        let mut variables = Vec::with_capacity(m.n());
        variables.extend(
            (0..m.n()).filter(|&i| opposites[i].is_none_or(|opposite| i < opposite)).map(|i| {
                Variable {
                    index: i,
                    opposite: opposites[i],
                    row_factor: scaling.rows[i],
                    column_factor: scaling.columns[i],
                }
            }),
        );
        let n = variables.len();
        let scaled: Matrix =
            if is_dense(problem.m()) {
                let mut values = Vec::with_capacity(n * n);
                for right in &variables {
                    let column = m.column(right.index);
                    values.extend(variables.iter().map(|left| {
                        left.row_factor * column.entry(left.index) * right.column_factor
                    }));
                }
                DMatrix::from_vec(n, n, values).into()
            } else {
                sparse_block(problem.m(), &variables)
            };
        let mut this = Self {
            m: scaled,
            d: Vec::new(),
            bounds: Bounds::nonnegative(0),
            variables,
            unit: 1.0,
            original_n: m.n(),
        };
        this.load_vectors(problem, scaling);
        this
    }

    /// Whether the variables that were joined may still be under the d and bounds of `problem`.
    pub(crate) fn fits(&self, problem: &Lcp) -> bool {
        self.variables
            .iter()
            .all(|v| v.opposite.is_none_or(|opposite| may_be_split(problem, v.index, opposite)))
    }

    /// Takes d and the bounds from `problem`, whose matrix has not changed.
    pub(crate) fn load_vectors(&mut self, problem: &Lcp, scaling: &Scaling) {
        self.load_in_unit(problem, scaling.unit(problem));
    }

    fn load_in_unit(&mut self, problem: &Lcp, unit: f64) {
        self.unit = unit;
        self.d =
            self.variables.iter().map(|v| v.row_factor * problem.d()[v.index] / unit).collect();
        let scale = |v: &Variable, bounds: &[f64]| bounds[v.index] / v.column_factor / unit;
        self.bounds = Bounds {
            lower: self
                .variables
                .iter()
                .map(|v| {
                    if v.opposite.is_some() { f64::NEG_INFINITY } else { scale(v, problem.lower()) }
                })
                .collect(),
            upper: self.variables.iter().map(|v| scale(v, problem.upper())).collect(),
        };
    }

    pub(crate) fn system(&self) -> System<'_> {
        System::new(&self.m, &self.d, &self.bounds)
    }

    /// The scaled form of the caller's `x`.
    pub(crate) fn scale_point(&self, x: &[f64]) -> Vec<f64> {
        self.variables
            .iter()
            .map(|v| {
                (x[v.index] - v.opposite.map_or(0.0, |opposite| x[opposite]))
                    / v.column_factor
                    / self.unit
            })
            .collect()
    }

    /// Those of the caller's `values` that belong to the variables here.
    pub(crate) fn of_variables<T: Copy>(&self, values: &[T]) -> Vec<T> {
        self.variables.iter().map(|v| values[v.index]).collect()
    }

    /// The caller's form of `x`. A variable on a bound stays exactly on it.
    pub(crate) fn unscale_point(&self, x: &[f64], original: &Bounds) -> Vec<f64> {
        self.spread(|k, v| {
            // With both parts at 0, the test of accuracy would not see an equation in their rows.
            let inside = if v.opposite.is_some() && x[k] == 0.0 { NEARLY_ZERO } else { x[k] };
            let [on_lower, on_upper] =
                [&self.bounds.lower, &self.bounds.upper].map(|it| x[k] == it[k]);
            let inside = inside * self.unit * v.column_factor;
            let values =
                [inside, original.upper[v.index], original.lower[v.index], original.lower[v.index]];
            values[2 * usize::from(on_lower) + usize::from(on_upper)]
        })
    }

    /// The caller's form of `u`, a weight for each row.
    pub(crate) fn unscale_ray(&self, u: &[f64]) -> Vec<f64> {
        self.spread(|k, v| u[k] * v.row_factor)
    }

    /// Applies `inverse`, which belongs to the scaled M, to a vector in the caller's terms.
    pub(crate) fn unscale_inverse(
        &self,
        rhs: &mut [f64],
        inverse: impl FnOnce(&mut [f64]) -> bool,
    ) -> bool {
        let row = |v: &Variable| v.row_factor * (rhs[v.index] - v.opposite.map_or(0.0, |i| rhs[i]));
        let mut step: Vec<f64> = self.variables.iter().map(row).collect();
        let is_solved = inverse(&mut step);
        for (v, step) in self.variables.iter().zip(step) {
            rhs[v.index] = step * v.column_factor;
            v.opposite.into_iter().for_each(|i| rhs[i] = -step * v.column_factor);
        }
        is_solved
    }

    fn spread(&self, value: impl Fn(usize, &Variable) -> f64) -> Vec<f64> {
        let mut original = vec![0.0; self.original_n];
        for (k, variable) in self.variables.iter().enumerate() {
            match (value(k, variable), variable.opposite) {
                (value, Some(opposite)) if value < 0.0 => original[opposite] = -value,
                (value, _) => original[variable.index] = value,
            }
        }
        original
    }
}

fn power_of_two(value: f64) -> f64 {
    2_f64.powi(value.log2().round().clamp(-1022.0, 1023.0) as i32)
}

fn sparse_block(m: &Matrix, variables: &[Variable]) -> Matrix {
    // Stored zeros stay where they can, so that the pattern outlasts a change of the values.
    let block = match variables.len() == m.nrows() && Columns::of(m).is_structural(0.0) {
        true => m.clone(),
        false => principal(m, &variables.iter().map(|v| v.index).collect::<Vec<_>>()),
    };
    let (rows, columns): (Vec<f64>, Vec<f64>) =
        variables.iter().map(|v| (v.row_factor, v.column_factor)).unzip();
    block.scaled(&rows, &columns)
}

//! The problem that the fast method works on: scaled, and with split variables joined again.

use nalgebra::DMatrix;
use nalgebra_sparse::CscMatrix;

use super::twins::{find_twins, may_be_twins};
use crate::linalg::is_dense;
use crate::linalg::products::Columns;
use crate::problem::{Bounds, Lcp, Matrix};
use crate::solver::FinishedBy;
use crate::solver::run::{Flow, Referee, Stride, Tally};
use crate::solver::scaling::Scaling;

/// An LCP as a method sees it.
#[derive(Clone, Copy)]
pub(super) struct System<'a> {
    pub(super) m: &'a Matrix,
    pub(super) d: &'a [f64],
    pub(super) bounds: &'a Bounds,
    threads: usize,
}

impl<'a> System<'a> {
    pub(super) fn of(problem: &'a Lcp) -> Self {
        Self::new(problem.m(), problem.d(), problem.bounds())
    }

    pub(super) fn new(m: &'a Matrix, d: &'a [f64], bounds: &'a Bounds) -> Self {
        Self { m, d, bounds, threads: 1 }
    }

    /// Lets products with M use `threads`.
    pub(super) fn on(self, threads: usize) -> Self {
        Self { threads, ..self }
    }

    pub(super) fn n(self) -> usize {
        self.d.len()
    }

    pub(super) fn columns(self) -> Columns<'a> {
        Columns::of(self.m).on(self.threads)
    }

    pub(super) fn y(self, x: &[f64]) -> Vec<f64> {
        self.columns().affine(x, self.d)
    }
}

/// A variable of the scaled problem.
#[derive(Clone, Copy, Debug)]
struct Variable {
    index: usize,
    /// The caller's variable that stands for this one's negative part.
    twin: Option<usize>,
    row_factor: f64,
    column_factor: f64,
}

/// The scaled problem, and the way back from it.
#[derive(Debug)]
pub(super) struct Scaled {
    m: Matrix,
    d: Vec<f64>,
    bounds: Bounds,
    variables: Vec<Variable>,
    /// What divides d, and so x, on top of the factors.
    unit: f64,
    original_n: usize,
}

impl Scaled {
    pub(super) fn new(problem: &Lcp, scaling: &Scaling) -> Self {
        let m = Columns::of(problem.m());
        let twins = find_twins(problem);
        let mut variables = Vec::with_capacity(m.n());
        variables.extend((0..m.n()).filter(|&i| twins[i].is_none_or(|twin| i < twin)).map(|i| {
            Variable {
                index: i,
                twin: twins[i],
                row_factor: scaling.rows[i],
                column_factor: scaling.columns[i],
            }
        }));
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
                sparse_block(m, &variables).into()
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

    /// Whether the variables that were joined are still twins under the d and bounds of `problem`.
    pub(super) fn fits(&self, problem: &Lcp) -> bool {
        self.variables
            .iter()
            .all(|v| v.twin.is_none_or(|twin| may_be_twins(problem, v.index, twin)))
    }

    /// Takes d and the bounds from `problem`, whose matrix has not changed.
    pub(super) fn load_vectors(&mut self, problem: &Lcp, scaling: &Scaling) {
        let unit = scaling.unit(problem);
        self.unit = unit;
        self.d =
            self.variables.iter().map(|v| v.row_factor * problem.d()[v.index] / unit).collect();
        let scale = |v: &Variable, bounds: &[f64]| bounds[v.index] / v.column_factor / unit;
        self.bounds =
            Bounds {
                lower: self
                    .variables
                    .iter()
                    .map(|v| {
                        if v.twin.is_some() { f64::NEG_INFINITY } else { scale(v, problem.lower()) }
                    })
                    .collect(),
                upper: self.variables.iter().map(|v| scale(v, problem.upper())).collect(),
            };
    }

    pub(super) fn system(&self) -> System<'_> {
        System::new(&self.m, &self.d, &self.bounds)
    }

    /// The scaled form of the caller's `x`.
    pub(super) fn scale_point(&self, x: &[f64]) -> Vec<f64> {
        self.variables
            .iter()
            .map(|v| {
                (x[v.index] - v.twin.map_or(0.0, |twin| x[twin])) / v.column_factor / self.unit
            })
            .collect()
    }

    /// The caller's form of `x`. A variable on a bound stays exactly on it.
    fn unscale_point(&self, x: &[f64], original: &Bounds) -> Vec<f64> {
        self.spread(|k, v| match x[k] {
            x if x == self.bounds.lower[k] => original.lower[v.index],
            x if x == self.bounds.upper[k] => original.upper[v.index],
            x => x * self.unit * v.column_factor,
        })
    }

    /// The caller's form of `u`, a weight for each row.
    pub(super) fn unscale_ray(&self, u: &[f64]) -> Vec<f64> {
        self.spread(|k, v| u[k] * v.row_factor)
    }

    fn spread(&self, value: impl Fn(usize, &Variable) -> f64) -> Vec<f64> {
        let mut original = vec![0.0; self.original_n];
        for (k, variable) in self.variables.iter().enumerate() {
            match (value(k, variable), variable.twin) {
                (value, Some(twin)) if value < 0.0 => original[twin] = -value,
                (value, _) => original[variable.index] = value,
            }
        }
        original
    }
}

fn sparse_block(m: Columns<'_>, variables: &[Variable]) -> CscMatrix<f64> {
    let mut places = vec![None; m.n()];
    variables.iter().enumerate().for_each(|(k, v)| places[v.index] = Some(k));
    let room = if m.is_structural(0.0) { m.stored() } else { 0 };
    let (mut rows, mut values) = (Vec::with_capacity(room), Vec::with_capacity(room));
    let mut starts = Vec::with_capacity(variables.len() + 1);
    starts.push(0);
    for right in variables {
        m.column(right.index).for_each(|i, value| {
            if let Some(k) = places[i].filter(|_| m.is_structural(value)) {
                rows.push(k);
                values.push(variables[k].row_factor * value * right.column_factor);
            }
        });
        starts.push(rows.len());
    }
    CscMatrix::try_from_csc_data(variables.len(), variables.len(), starts, rows, values)
        .expect("a block of a valid matrix is valid")
}

/// Lets a method that works on the scaled problem talk to the caller's referee.
pub(super) struct Unscaling<'a> {
    pub(super) scaled: &'a Scaled,
    pub(super) original: &'a Bounds,
    pub(super) referee: &'a mut dyn Referee,
}

impl Referee for Unscaling<'_> {
    fn offer(&mut self, x: &[f64], by: FinishedBy) -> Flow {
        self.referee
            .offer(&self.scaled.unscale_point(&self.scaled.bounds.project(x), self.original), by)
    }

    fn show(&mut self, stride: Stride, x: &[f64]) -> Flow {
        self.referee.show(stride, &self.scaled.unscale_point(x, self.original))
    }

    fn begin_iteration(&mut self) -> Flow {
        self.referee.begin_iteration()
    }

    fn poll(&mut self) -> Flow {
        self.referee.poll()
    }

    fn has_answer(&self) -> bool {
        self.referee.has_answer()
    }

    fn tally(&mut self) -> &mut Tally {
        self.referee.tally()
    }
}

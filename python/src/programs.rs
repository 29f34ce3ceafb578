//! The program that keeps its set-up.

use std::sync::{Arc, Mutex};

use p0lcp::program::{self, Program};
use p0lcp::{Matrix, Options};
use pyo3::prelude::*;

use crate::answer::Answer;
use crate::arrays::{Object, copied, doubles, matrix, optional};
use crate::errors::bad_input;
use crate::model::Model;
use crate::settings::Settings;
use crate::waiting::{is_small, lock, solving};

/// From a tuple of Q, c, A, the rows' limits and the bounds, each of which may be None.
#[derive(FromPyObject)]
pub struct Arrays(
    #[pyo3(from_py_with = any_matrix)] Option<Matrix>,
    #[pyo3(from_py_with = any_vector)] Option<Vec<f64>>,
    #[pyo3(from_py_with = any_matrix)] Option<Matrix>,
    #[pyo3(from_py_with = any_vector)] Option<Vec<f64>>,
    #[pyo3(from_py_with = any_vector)] Option<Vec<f64>>,
    #[pyo3(from_py_with = any_vector)] Option<Vec<f64>>,
    #[pyo3(from_py_with = any_vector)] Option<Vec<f64>>,
);

fn any_matrix(object: &Object<'_>) -> PyResult<Option<Matrix>> {
    (!object.is_none()).then(|| matrix(object)).transpose()
}

fn any_vector(object: &Object<'_>) -> PyResult<Option<Vec<f64>>> {
    optional((!object.is_none()).then_some(object))
}

impl Arrays {
    pub fn borrowed(&self) -> program::Arrays<'_> {
        let (mut arrays, Self(q, c, a, row_lower, row_upper, lower, upper)) =
            (program::Arrays::default(), self);
        (arrays.q, arrays.c, arrays.a) = (q.as_ref(), c.as_deref(), a.as_ref());
        (arrays.row_lower, arrays.row_upper) = (row_lower.as_deref(), row_upper.as_deref());
        (arrays.lower, arrays.upper) = (lower.as_deref(), upper.as_deref());
        arrays
    }

    fn program(mut self, maximize: bool) -> p0lcp::Result<Program> {
        let c = self.1.take().unwrap_or_default();
        let mut program = if maximize { Program::maximize(&c) } else { Program::minimize(&c) }?;
        if let Some(a) = self.2.take() {
            let lower = self.3.take().unwrap_or_else(|| vec![f64::NEG_INFINITY; a.nrows()]);
            let upper = self.4.take().unwrap_or_else(|| vec![f64::INFINITY; a.nrows()]);
            program = program.with_constraints(a, &lower, &upper)?;
        }
        if let Some(q) = self.0.take() {
            program = program.with_quadratic(q)?;
        }
        program.with_arrays(&self.borrowed())
    }
}

/// The program of c, the rows' limits and the bounds, if each of these `vectors` that is given is just
/// an `array` of doubles. Otherwise None, and the package converts them or says what is wrong.
#[pyfunction]
pub fn plain_program(
    q: Object<'_>,
    a: Object<'_>,
    vectors: [Object<'_>; 5],
    array: Object<'_>,
    maximize: bool,
) -> PyResult<Option<Model>> {
    let mut read = [const { None }; 5];
    for (vector, read) in vectors.iter().zip(&mut read).filter(|(it, _)| !it.is_none()) {
        let buffer = vector.get_type().is(&array).then(|| doubles(vector, 1));
        let Some(buffer) = buffer.flatten() else { return Ok(None) };
        *read = Some(copied(vector.py(), &buffer)?);
    }
    let [c, row_lower, row_upper, lower, upper] = read;
    if c.is_none() || (a.is_none() && (row_lower.is_some() || row_upper.is_some())) {
        return Ok(None);
    }
    let arrays = Arrays(any_matrix(&q)?, c, any_matrix(&a)?, row_lower, row_upper, lower, upper);
    let model = arrays.program(maximize).and_then(p0lcp::Model::try_from);
    Ok(Some(Model(model.map_err(bad_input)?)))
}

#[pyclass(frozen, module = "p0lcp._native")]
pub struct ProgramSolver {
    kept: Arc<Mutex<program::ProgramSolver>>,
    options: Options,
}

#[pymethods]
impl ProgramSolver {
    #[new]
    fn new(arrays: Arrays, maximize: bool, settings: &Settings) -> PyResult<Self> {
        let (program, options) = (arrays.program(maximize).map_err(bad_input)?, settings.0.clone());
        let solver = program::ProgramSolver::new(program, options.clone()).map_err(bad_input)?;
        Ok(Self { kept: Arc::new(solver.into()), options })
    }

    fn update(&self, py: Python<'_>, arrays: Arrays) -> PyResult<()> {
        py.detach(|| lock(&self.kept).update(&arrays.borrowed())).map_err(bad_input)
    }

    /// The program as it stands.
    fn model(&self, py: Python<'_>) -> Model {
        Model(py.detach(|| (&*lock(&self.kept)).into()))
    }

    /// `start` holds values if there are `duals`, and may otherwise be a whole x.
    fn solve(
        &self,
        py: Python<'_>,
        start: Option<Object<'_>>,
        duals: Option<Object<'_>>,
    ) -> PyResult<(Answer, Model)> {
        let (start, duals) = (optional(start.as_ref())?, optional(duals.as_ref())?);
        let (kept, model) = (self.kept.clone(), self.model(py).0);
        let answer = solving(py, &self.options, is_small(model.n()), move |options| {
            let mut solver = lock(&kept);
            solver.set_options(options.clone())?;
            let found = match (&start, &duals) {
                (Some(values), Some(duals)) => solver.solve_from_pair(values, duals),
                (Some(start), None) => solver.solve_from(start),
                (None, _) => solver.solve(),
            }?;
            let model = p0lcp::Model::from(&*solver);
            let mut answer = p0lcp::answer::Answer::of_program(found, options);
            model.explain(&mut answer, options);
            Ok((Answer(answer), Model(model)))
        })?;
        answer.map_err(bad_input)
    }
}

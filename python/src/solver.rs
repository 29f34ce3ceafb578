//! The solver that keeps its set-up.

use std::sync::{Arc, Mutex};

use p0lcp::Options;
use pyo3::prelude::*;

use crate::answer::Answer;
use crate::arrays::{Object, entries, matrix, optional};
use crate::errors::bad_input;
use crate::model::Model;
use crate::settings::Settings;
use crate::waiting::{is_small, lock, solving};

#[pyclass(frozen, module = "p0lcp._native")]
pub struct Solver {
    kept: Arc<Mutex<p0lcp::Solver>>,
    options: Options,
}

#[pymethods]
impl Solver {
    #[new]
    fn new(model: &Model, settings: &Settings) -> PyResult<Self> {
        let options = settings.0.clone();
        let solver =
            p0lcp::Solver::new(model.lcp()?.clone(), options.clone()).map_err(bad_input)?;
        Ok(Self { kept: Arc::new(solver.into()), options })
    }

    fn set_m(&self, py: Python<'_>, m: Object<'_>) -> PyResult<()> {
        let m = matrix(&m)?;
        py.detach(|| lock(&self.kept).set_m(m)).map_err(bad_input)
    }

    fn set_d(&self, py: Python<'_>, d: Object<'_>) -> PyResult<()> {
        let d = entries::<f64>(&d)?;
        py.detach(|| lock(&self.kept).set_d(&d)).map_err(bad_input)
    }

    fn set_bounds(&self, py: Python<'_>, lower: Object<'_>, upper: Object<'_>) -> PyResult<()> {
        let (lower, upper) = (entries::<f64>(&lower)?, entries::<f64>(&upper)?);
        py.detach(|| lock(&self.kept).set_bounds(&lower, &upper)).map_err(bad_input)
    }

    fn solve(&self, py: Python<'_>, start: Option<Object<'_>>) -> PyResult<Answer> {
        let (kept, start) = (self.kept.clone(), optional(start.as_ref())?);
        let is_small = kept.try_lock().is_ok_and(|solver| is_small(solver.problem().n()));
        let answer = solving(py, &self.options, is_small, move |options| {
            let mut solver = lock(&kept);
            solver.set_options(options.clone())?;
            let solution = match &start {
                Some(start) => solver.solve_from(start),
                None => solver.solve(),
            };
            Answer::explained(solution?, || Ok(solver.problem().clone()), options)
        })?;
        answer.map_err(bad_input)
    }
}

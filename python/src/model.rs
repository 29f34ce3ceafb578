//! A problem from arrays or from files: solving it, proving and verifying.

use std::path::PathBuf;

use p0lcp::program::Program;
use p0lcp::{Cancel, Lcp};
use pyo3::prelude::*;

use crate::answer::Answer;
use crate::arrays::{
    Bytes, Object, Stored, bytes, copied, dense, doubles, entries, matrix, optional, stored,
};
use crate::derivatives::all_bytes;
use crate::errors::{bad_input, invalid};
use crate::settings::Settings;
use crate::waiting::{interruptible, is_small, solving};

/// The lower and the upper ones.
pub type Limits<'py> = (Object<'py>, Object<'py>);

#[pyclass(frozen, module = "p0lcp._native")]
pub struct Model(pub p0lcp::Model);

impl Model {
    pub fn lcp(&self) -> PyResult<&Lcp> {
        self.0.lcp().ok_or_else(|| invalid("the problem is not linear"))
    }

    pub fn as_program(&self) -> PyResult<&Program> {
        self.0.program().ok_or_else(|| invalid("the problem is no program"))
    }
}

#[pymethods]
impl Model {
    #[new]
    fn new(m: Object<'_>, d: Object<'_>, bounds: Option<Limits<'_>>) -> PyResult<Self> {
        let mut lcp = Lcp::new(matrix(&m)?, &entries::<f64>(&d)?).map_err(bad_input)?;
        if let Some((lower, upper)) = bounds {
            let (lower, upper) = (entries::<f64>(&lower)?, entries::<f64>(&upper)?);
            lcp = lcp.with_bounds(&lower, &upper).map_err(bad_input)?;
        }
        Ok(Self(lcp.into()))
    }

    /// The short way for a matrix and a vector of doubles. None for any other arrays.
    #[staticmethod]
    fn of_doubles(py: Python<'_>, m: Object<'_>, d: Object<'_>) -> PyResult<Option<Self>> {
        let (Some(m), Some(d)) = (doubles(&m, 2), doubles(&d, 1)) else { return Ok(None) };
        let lcp = Lcp::new(dense(py, &m)?, &copied(py, &d)?).map_err(bad_input)?;
        Ok(Some(Self(lcp.into())))
    }

    #[staticmethod]
    fn read(py: Python<'_>, paths: Vec<PathBuf>) -> PyResult<Self> {
        let read = move || p0lcp::Model::read(&paths);
        interruptible(py, &Cancel::default(), read)?.map(Self).map_err(invalid)
    }

    /// The content of the files that were read, if any were.
    fn files(&self) -> PyResult<Option<String>> {
        self.0.files().map(serde_json::to_string).transpose().map_err(invalid)
    }

    #[staticmethod]
    fn of_files(py: Python<'_>, files: &str) -> PyResult<Self> {
        let files = serde_json::from_str(files).map_err(invalid)?;
        py.detach(|| p0lcp::Model::from_files(files)).map(Self).map_err(invalid)
    }

    /// That of a program's A.
    fn shape(&self) -> Option<(usize, usize)> {
        self.0.program().map(|program| (program.constraints(), program.variables()))
    }

    /// A program's Q and A; and its c, the limits of its rows and its bounds.
    fn arrays<'py>(&self, py: Python<'py>) -> PyResult<([Stored<'py>; 2], Vec<Bytes<'py>>)> {
        let program = self.as_program()?;
        let ([row_lower, row_upper], [lower, upper]) = (program.row_limits(), program.bounds());
        let matrices = [stored(py, &program.q().into())?, stored(py, &program.a().into())?];
        Ok((matrices, all_bytes(py, &[program.c(), &row_lower, &row_upper, &lower, &upper])?))
    }

    fn n(&self) -> usize {
        self.0.n()
    }

    fn m<'py>(&self, py: Python<'py>) -> PyResult<Stored<'py>> {
        stored(py, self.lcp()?.m())
    }

    /// d, the lower bounds and the upper bounds, one after another.
    fn vectors<'py>(&self, py: Python<'py>) -> PyResult<Bytes<'py>> {
        let lcp = self.lcp()?;
        bytes(py, &[lcp.d(), lcp.lower(), lcp.upper()].concat())
    }

    fn names(&self) -> Vec<String> {
        self.0.names().to_vec()
    }

    fn notes(&self) -> Vec<String> {
        self.0.notes().to_vec()
    }

    fn solve(
        &self,
        py: Python<'_>,
        settings: &Settings,
        start: Option<Object<'_>>,
    ) -> PyResult<Answer> {
        let (model, start) = (self.0.clone(), optional(start.as_ref())?);
        let is_small = is_small(model.n());
        let answer = solving(py, &settings.0, is_small, move |options| {
            model.solve_with(options, start.as_deref(), None)
        })?;
        answer.map(Answer).map_err(bad_input)
    }

    #[cfg(feature = "exact")]
    fn certify(
        &self,
        py: Python<'_>,
        answer: &Answer,
        settings: &Settings,
        time: f64,
    ) -> PyResult<Answer> {
        let time = crate::settings::seconds("certify_limit", time)?;
        let (model, mut answer) = (self.0.clone(), answer.0.clone());
        let answer = solving(py, &settings.0, false, move |options| {
            model.certify(&mut answer, options, time).map(|()| answer)
        })?;
        answer.map(Answer).map_err(bad_input)
    }

    /// The verdict on a saved answer, in JSON.
    #[cfg(feature = "exact")]
    fn verify(
        &self,
        py: Python<'_>,
        saved: String,
        tol: Option<f64>,
        time: f64,
    ) -> PyResult<String> {
        let (model, time) = (self.0.clone(), crate::settings::seconds("time_limit", time)?);
        let claim: p0lcp::answer::Claim = saved.parse().map_err(invalid)?;
        let verdict =
            interruptible(py, &Cancel::default(), move || model.verify(&claim, tol, time))?;
        Ok(verdict.map_err(bad_input)?.to_json())
    }
}

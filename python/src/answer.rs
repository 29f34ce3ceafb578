//! An answer.

use p0lcp::{Lcp, Options, Solution, Status};
use pyo3::prelude::*;
use pyo3::types::PyString;

use crate::arrays::{Bytes, bytes};

#[pyclass(frozen, module = "p0lcp._native")]
pub struct Answer(pub p0lcp::answer::Answer);

impl Answer {
    /// The answer of a solve that had no model. Only a conflict needs a copy of the `problem`.
    pub fn explained(
        solution: Solution,
        problem: impl FnOnce() -> p0lcp::Result<Lcp>,
        options: &Options,
    ) -> p0lcp::Result<Self> {
        let mut answer = p0lcp::answer::Answer::of(solution, options);
        if answer.solution().status == Status::Infeasible {
            p0lcp::Model::from(problem()?).explain(&mut answer, options);
        }
        Ok(Self(answer))
    }
}

#[pymethods]
impl Answer {
    fn status<'py>(&self, py: Python<'py>) -> Bound<'py, PyString> {
        match self.0.solution().status {
            Status::Solved => pyo3::intern!(py, "solved").clone(),
            status => PyString::intern(py, status.name()),
        }
    }

    fn x<'py>(&self, py: Python<'py>) -> PyResult<Bytes<'py>> {
        bytes(py, self.0.solution().x.as_slice())
    }

    /// It may be infinite, which JSON cannot say.
    fn residual(&self) -> f64 {
        self.0.solution().residual
    }

    fn vector<'py>(&self, py: Python<'py>, name: &str) -> PyResult<Option<Bytes<'py>>> {
        self.0.vector(name).map(|vector| bytes(py, vector)).transpose()
    }

    fn field(&self, name: &str) -> Option<String> {
        self.0.field(name)
    }

    fn to_json(&self) -> String {
        self.0.to_json()
    }

    fn to_csv(&self) -> String {
        self.0.to_csv()
    }
}

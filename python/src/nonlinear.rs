//! Nonlinear problems with Python's functions, which run on the calling thread.

use p0lcp::Matrix;
use p0lcp::nalgebra_sparse::CscMatrix;
use p0lcp::nonlinear::Ncp;
use pyo3::prelude::*;

use crate::answer::Answer;
use crate::arrays::{Object, bytes, entries, matrix};
use crate::derivatives::Derivative;
use crate::errors::bad_input;
use crate::model::Limits;
use crate::settings::Settings;
use crate::waiting::{call, here};

/// None once there has been an exception, which ends the solve.
fn evaluate<T>(
    function: &Py<PyAny>,
    x: &[f64],
    convert: impl FnOnce(&Object<'_>) -> PyResult<T>,
) -> Option<T> {
    call(|py| convert(&function.bind(py).call1((bytes(py, x)?,))?))
}

/// It is made anew for each call, since Python's collector could not see functions that it kept.
#[pyclass(frozen, module = "p0lcp._native")]
pub struct Nonlinear {
    n: usize,
    f: Py<PyAny>,
    jacobian: Option<Py<PyAny>>,
    sparsity: Option<Vec<(usize, usize)>>,
    bounds: Option<(Vec<f64>, Vec<f64>)>,
}

impl Nonlinear {
    fn with<T: Send>(
        &self,
        py: Python<'_>,
        work: impl FnOnce(&Ncp<'_>) -> p0lcp::Result<T> + Send,
    ) -> PyResult<T> {
        let n = self.n;
        let outcome = here(py, || {
            let mut problem = Ncp::new::<Vec<f64>>(n, |x| {
                evaluate(&self.f, x, entries::<f64>).unwrap_or_else(|| vec![f64::NAN; n])
            });
            if let Some(jacobian) = &self.jacobian {
                let nothing = move || Matrix::from(CscMatrix::<f64>::zeros(n, n));
                problem = problem
                    .with_jacobian(move |x| evaluate(jacobian, x, matrix).unwrap_or_else(nothing));
            }
            if let Some(sparsity) = &self.sparsity {
                problem = problem.with_sparsity(sparsity.iter().copied())?;
            }
            if let Some((lower, upper)) = &self.bounds {
                problem = problem.with_bounds(lower, upper)?;
            }
            work(&problem)
        });
        outcome?.map_err(bad_input)
    }
}

#[pymethods]
impl Nonlinear {
    #[new]
    fn new(
        n: usize,
        f: Py<PyAny>,
        jacobian: Option<Py<PyAny>>,
        sparsity: Option<Vec<(usize, usize)>>,
        bounds: Option<Limits<'_>>,
    ) -> PyResult<Self> {
        let bounds = match bounds {
            Some((lower, upper)) => Some((entries::<f64>(&lower)?, entries::<f64>(&upper)?)),
            None => None,
        };
        Ok(Self { n, f, jacobian, sparsity, bounds })
    }

    fn solve(&self, py: Python<'_>, start: Object<'_>, settings: &Settings) -> PyResult<Answer> {
        let (start, options) = (entries::<f64>(&start)?, &settings.0);
        let solution = self.with(py, |problem| problem.solve_from(options, &start))?;
        Ok(Answer(p0lcp::answer::Answer::of(solution, options)))
    }

    fn derivative(&self, py: Python<'_>, answer: &Answer) -> PyResult<Derivative> {
        Ok(Derivative(self.with(py, |problem| problem.derivative(answer.0.solution()))?.into()))
    }

    /// The row, the column, the given value and the estimate of each wrong entry.
    fn check_jacobian(
        &self,
        py: Python<'_>,
        x: Object<'_>,
    ) -> PyResult<Vec<(usize, usize, f64, f64)>> {
        let x = entries::<f64>(&x)?;
        let wrong = self.with(py, |problem| problem.check_jacobian(&x))?;
        Ok(wrong.iter().map(|it| (it.row, it.column, it.given, it.estimate)).collect())
    }
}

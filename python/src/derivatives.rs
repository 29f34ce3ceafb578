//! The derivative of an answer, in the terms of an LCP and in those of a program.

use std::sync::Mutex;

use p0lcp::derivative::{self, Change};
use p0lcp::program;
use pyo3::prelude::*;

use crate::arrays::{Bytes, Object, Stored, bytes, entries, matrix, optional, stored};
use crate::errors::{bad_input, invalid};
use crate::model::Model;
use crate::programs::Arrays;
use crate::waiting::lock;

/// The rows and the columns of the entries of a matrix at which a gradient is wanted.
pub struct Places(Option<[Vec<usize>; 2]>, (usize, usize));

impl Places {
    /// Without `listed` ones, all entries of this `shape`, row by row.
    pub fn new(listed: Option<(Object<'_>, Object<'_>)>, shape: (usize, usize)) -> PyResult<Self> {
        let Some((rows, columns)) = listed else { return Ok(Self(None, shape)) };
        let (rows, columns) = (entries::<usize>(&rows)?, entries::<usize>(&columns)?);
        if rows.iter().any(|&i| i >= shape.0) || columns.iter().any(|&j| j >= shape.1) {
            return Err(invalid("an entry lies outside its matrix"));
        }
        Ok(Self(Some([rows, columns]), shape))
    }

    pub fn map(&self, entry: impl Fn(usize, usize) -> f64) -> Vec<f64> {
        match self {
            Self(Some([rows, columns]), _) => {
                rows.iter().zip(columns).map(|(&i, &j)| entry(i, j)).collect()
            }
            &Self(None, (rows, columns)) => {
                (0..rows * columns).map(|k| entry(k / columns, k % columns)).collect()
            }
        }
    }
}

pub fn all_bytes<'py>(py: Python<'py>, vectors: &[&[f64]]) -> PyResult<Vec<Bytes<'py>>> {
    vectors.iter().map(|vector| bytes(py, vector)).collect()
}

#[pyclass(frozen, module = "p0lcp._native")]
pub struct Derivative(pub Mutex<derivative::Derivative>);

#[pymethods]
impl Derivative {
    /// The package has checked that `x` is solved.
    #[new]
    fn new(py: Python<'_>, model: &Model, x: Object<'_>) -> PyResult<Self> {
        let (lcp, x) = (model.lcp()?, entries::<f64>(&x)?);
        Ok(Self(py.detach(|| derivative::Derivative::at(lcp, &x)).map_err(bad_input)?.into()))
    }

    /// The degenerate variables, and whether the block is singular.
    fn flaws(&self, py: Python<'_>) -> (Vec<usize>, bool) {
        py.detach(|| {
            let derivative = lock(&self.0);
            (derivative.degenerate().to_vec(), derivative.is_singular())
        })
    }

    fn m<'py>(&self, py: Python<'py>) -> PyResult<Stored<'py>> {
        stored(py, &py.detach(|| lock(&self.0).problem().m().clone()))
    }

    fn forward<'py>(
        &self,
        py: Python<'py>,
        dm: Option<Object<'py>>,
        dd: Option<Object<'py>>,
        dlower: Option<Object<'py>>,
        dupper: Option<Object<'py>>,
    ) -> PyResult<Bytes<'py>> {
        let (dm, dd) = (dm.as_ref().map(matrix).transpose()?, optional(dd.as_ref())?);
        let (dlower, dupper) = (optional(dlower.as_ref())?, optional(dupper.as_ref())?);
        let mut change = Change::default();
        (change.m, change.d) = (dm.as_ref(), dd.as_deref());
        (change.lower, change.upper) = (dlower.as_deref(), dupper.as_deref());
        bytes(py, py.detach(|| lock(&self.0).forward(&change)).map_err(bad_input)?.as_slice())
    }

    /// The gradients by the entries of M at `places`, by d, and by the lower and the upper bounds.
    fn reverse<'py>(
        &self,
        py: Python<'py>,
        g: Object<'py>,
        places: Option<(Object<'py>, Object<'py>)>,
    ) -> PyResult<Vec<Bytes<'py>>> {
        let g = entries::<f64>(&g)?;
        let by = py.detach(|| lock(&self.0).reverse(&g)).map_err(bad_input)?;
        let by_m = Places::new(places, (g.len(), g.len()))?.map(|i, j| by.m_entry(i, j));
        all_bytes(py, &[&by_m, by.d.as_slice(), by.lower.as_slice(), by.upper.as_slice()])
    }
}

#[pyclass(frozen, module = "p0lcp._native")]
pub struct ProgramDerivative(Mutex<program::ProgramDerivative>);

#[pymethods]
impl ProgramDerivative {
    #[new]
    fn new(py: Python<'_>, model: &Model, x: Object<'_>) -> PyResult<Self> {
        let (program, x) = (model.as_program()?, entries::<f64>(&x)?);
        let derivative = py.detach(|| program::ProgramDerivative::at(program, &x));
        Ok(Self(derivative.map_err(bad_input)?.into()))
    }

    /// The rates of the values.
    fn forward<'py>(&self, py: Python<'py>, rates: Arrays) -> PyResult<Bytes<'py>> {
        let rates = py.detach(|| lock(&self.0).forward(&rates.borrowed())).map_err(bad_input)?;
        bytes(py, rates.values.as_slice())
    }

    /// The gradients in the order of a program's arrays.
    fn reverse<'py>(
        &self,
        py: Python<'py>,
        g: Object<'py>,
        in_q: Option<(Object<'py>, Object<'py>)>,
        in_a: Option<(Object<'py>, Object<'py>)>,
    ) -> PyResult<Vec<Bytes<'py>>> {
        let g = entries::<f64>(&g)?;
        let by = py.detach(|| lock(&self.0).reverse(&g)).map_err(bad_input)?;
        let by_q = Places::new(in_q, (g.len(), g.len()))?.map(|i, j| by.q_entry(i, j));
        let by_a = Places::new(in_a, (by.row_lower.len(), g.len()))?.map(|i, j| by.a_entry(i, j));
        let [c, row_lower, row_upper, lower, upper] =
            [&by.c, &by.row_lower, &by.row_upper, &by.lower, &by.upper].map(|it| it.as_slice());
        all_bytes(py, &[&by_q, c, &by_a, row_lower, row_upper, lower, upper])
    }
}

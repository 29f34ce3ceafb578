//! SciPy's compressed matrices, read as they are. Its own conversions take longer than a small solve.

use p0lcp::Matrix;
use p0lcp::problem::from_columns;
use pyo3::buffer::{Element, PyBuffer};
use pyo3::prelude::*;
use pyo3::types::PyTuple;

use crate::arrays::{Object, copied, entries};
use crate::errors::invalid;

/// From the rows, columns, offsets, indices and values, and whether they go row by row.
pub fn compressed(parts: &Bound<'_, PyTuple>) -> PyResult<Matrix> {
    let (rows, columns, offsets, indices, values, by_rows): (_, _, Object, Object, Object, bool) =
        parts.extract()?;
    let (offsets, mut indices, mut values) =
        (positions(&offsets)?, positions(&indices)?, entries(&values)?);
    let (length, lanes): (usize, usize) = if by_rows { (columns, rows) } else { (rows, columns) };
    let stored = offsets.last().copied().unwrap_or(0);
    indices.truncate(stored);
    values.truncate(stored);
    let m = from_columns(length, offsets, indices, values).filter(|m| m.ncols() == lanes);
    let m =
        m.ok_or_else(|| invalid("the indptr or indices of a sparse matrix do not fit its shape"))?;
    Ok(if by_rows { m.transpose() } else { m }.into())
}

/// A negative one becomes too large for any matrix.
fn positions(array: &Object<'_>) -> PyResult<Vec<usize>> {
    fn read<T: Element + Default + TryInto<usize>>(
        py: Python<'_>,
        buffer: &PyBuffer<T>,
    ) -> PyResult<Vec<usize>> {
        let position = |index: T| index.try_into().unwrap_or(usize::MAX);
        Ok(copied(py, buffer)?.into_iter().map(position).collect())
    }
    match PyBuffer::<i32>::get(array) {
        Ok(buffer) => read(array.py(), &buffer),
        Err(_) => read(array.py(), &PyBuffer::<i64>::get(array)?),
    }
}

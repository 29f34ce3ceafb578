//! Buffers in, bytes out. Everything is copied, so no Python thread can change a running solve.

use std::sync::Mutex;

use p0lcp::Matrix;
use p0lcp::nalgebra::DMatrix;
use p0lcp::problem::Storage;
use pyo3::buffer::{Element, PyBuffer};
use pyo3::exceptions::PyMemoryError;
use pyo3::prelude::*;
use pyo3::types::{PyByteArray, PySlice, PyTuple};

use crate::errors::invalid;
use crate::waiting::lock;

pub type Object<'py> = Bound<'py, PyAny>;
pub type Bytes<'py> = Bound<'py, PyByteArray>;

/// The rows of a matrix that are transposed together, so that they stay in cache.
const TILE: usize = 32;

/// Copying so many numbers repays a thread.
const COPIED_BY_THREAD: usize = 1 << 18;

/// The buffer of `array`, if it has so many `dimensions` and holds aligned, native doubles.
pub fn doubles(array: &Object<'_>, dimensions: usize) -> Option<PyBuffer<f64>> {
    let fits = |it: &PyBuffer<f64>| it.dimensions() == dimensions && it.format() == c"d";
    PyBuffer::get(array).ok().filter(fits)
}

/// An empty vector with room for `length` entries, if that can be had.
pub fn hoped_for<T>(length: usize) -> Vec<T> {
    let mut room = Vec::new();
    let _ = room.try_reserve_exact(length);
    p0lcp::ask_for_huge_pages(room.spare_capacity_mut());
    room
}

/// Room for the entries of `buffer`. A broadcast array may claim more than there is memory.
fn room<T: Element>(buffer: &PyBuffer<T>) -> PyResult<Vec<T>> {
    let length = buffer.item_count();
    let room = Some(hoped_for(length)).filter(|room| room.capacity() >= length);
    room.ok_or_else(|| PyMemoryError::new_err(format!("there is no room for {length} numbers")))
}

/// The entries of a buffer of any shape, in C's order.
pub fn copied<T: Element + Default>(py: Python<'_>, buffer: &PyBuffer<T>) -> PyResult<Vec<T>> {
    let mut entries = room(buffer)?;
    entries.resize(buffer.item_count(), T::default());
    buffer.copy_to_slice(py, &mut entries)?;
    Ok(entries)
}

/// As [`entries`], on several `threads`. Two would otherwise spend a sixth of a batch of small problems on it.
pub fn entries_on(threads: usize, array: &Object<'_>) -> PyResult<Vec<f64>> {
    let buffer = PyBuffer::<f64>::get(array)?;
    let Some(source) = buffer.as_slice_ptr() else { return copied(array.py(), &buffer) };
    // SAFETY: the buffer holds aligned doubles while it lives, and this thread keeps the GIL.
    let (source, mut entries) = (unsafe { source.as_ref() }, room(&buffer)?);
    let length = source.len().div_ceil(threads.max(1)).max(COPIED_BY_THREAD);
    let targets = entries.spare_capacity_mut()[..source.len()].chunks_mut(length);
    let parts: Vec<_> = targets.zip(source.chunks(length)).map(Mutex::new).collect();
    p0lcp::in_parts(parts.len(), threads, |_: &mut Option<()>, k| {
        let (target, source) = &mut *lock(&parts[k]);
        target.write_copy_of_slice(source);
    });
    // SAFETY: the parts cover that length, and each has been written.
    unsafe { entries.set_len(source.len()) };
    Ok(entries)
}

/// Writes `parts` one after another into a flat `array` of doubles.
pub fn fill<'a>(array: &Object<'_>, parts: impl Iterator<Item = &'a [f64]>) -> PyResult<()> {
    let (py, mut first) = (array.py(), 0);
    for part in parts {
        let end = first + part.len().cast_signed();
        let target = array.get_item(PySlice::new(py, first, end, 1))?;
        PyBuffer::get(&target)?.copy_from_slice(py, part)?;
        first = end;
    }
    Ok(())
}

pub fn entries<T: Element + Default>(array: &Object<'_>) -> PyResult<Vec<T>> {
    copied(array.py(), &PyBuffer::get(array)?)
}

pub fn optional(array: Option<&Object<'_>>) -> PyResult<Option<Vec<f64>>> {
    array.map(entries).transpose()
}

/// From an array, or from the parts of a sparse matrix.
pub fn matrix(object: &Object<'_>) -> PyResult<Matrix> {
    if let Ok(parts) = object.cast::<PyTuple>() {
        return crate::sparse::compressed(parts);
    }
    dense(object.py(), &PyBuffer::get(object)?)
}

pub fn dense(py: Python<'_>, buffer: &PyBuffer<f64>) -> PyResult<Matrix> {
    let &[rows, columns] = buffer.shape() else {
        return Err(invalid("a matrix must have two dimensions"));
    };
    if rows == columns && buffer.is_c_contiguous() {
        // Python would transpose it with a call for each entry.
        return Ok(from_rows(rows, copied(py, buffer)?));
    }
    let mut entries = room(buffer)?;
    entries.resize(buffer.item_count(), 0.0);
    buffer.copy_to_fortran_slice(py, &mut entries)?;
    Ok(DMatrix::from_vec(rows, columns, entries).into())
}

/// The square matrix whose `entries` come row by row.
pub fn from_rows(n: usize, mut entries: Vec<f64>) -> Matrix {
    for top in (0..n).step_by(TILE) {
        for j in top + 1..n {
            let (before, column) = entries.split_at_mut(j * n);
            for (entry, i) in column[top..j.min(top + TILE)].iter_mut().zip(top..) {
                std::mem::swap(entry, &mut before[i * n + j]);
            }
        }
    }
    DMatrix::from_vec(n, n, entries).into()
}

pub fn bytes<'py>(py: Python<'py>, values: &[f64]) -> PyResult<Bytes<'py>> {
    packed(py, values, f64::to_ne_bytes)
}

fn packed<'py, T: Copy, const N: usize>(
    py: Python<'py>,
    values: &[T],
    encode: impl Fn(T) -> [u8; N],
) -> PyResult<Bytes<'py>> {
    PyByteArray::new_with(py, N * values.len(), |target| {
        for (place, &value) in target.as_chunks_mut::<N>().0.iter_mut().zip(values) {
            *place = encode(value);
        }
        Ok(())
    })
}

/// The values column by column, and the row indices and offsets of a sparse matrix.
pub type Stored<'py> = (Bytes<'py>, Option<(Bytes<'py>, Bytes<'py>)>);

pub fn stored<'py>(py: Python<'py>, m: &Matrix) -> PyResult<Stored<'py>> {
    let indices = |values: &[usize]| packed(py, values, usize::to_ne_bytes);
    Ok(match m.storage() {
        Storage::Dense(m) => (bytes(py, m.as_slice())?, None),
        Storage::Sparse(m) => {
            (bytes(py, m.values())?, Some((indices(m.row_indices())?, indices(m.col_offsets())?)))
        }
    })
}

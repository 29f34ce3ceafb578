"""Gradients in the form of the caller's matrices, and the warning where some are missing."""

import warnings
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

from . import _arrays
from ._arrays import Form

Places: TypeAlias = tuple[NDArray[np.uintp], NDArray[np.uintp]] | None

NO_PLACES = (np.zeros(0, np.uintp), np.zeros(0, np.uintp))
LISTED = 5


class DerivativeWarning(RuntimeWarning):
    """Some entries have no derivative, or none that could be found, and are NaN."""


def _diagonals(form: Any) -> tuple[Any, Any, Any]:
    """The rows and columns of a DIA matrix's data, and which of them lie within it."""
    columns = np.broadcast_to(np.arange(form.data.shape[1]), form.data.shape)
    rows = columns - form.offsets[:, None]
    return rows, columns, (rows >= 0) & (rows < form.shape[0]) & (columns < form.shape[1])


def places(form: Form) -> Places:
    """The stored entries of a sparse matrix, in its own order. None for all of a dense one."""
    if form is None:
        return None
    if form.format == "dia":
        rows, columns, is_inside = _diagonals(form)
        rows, columns = rows[is_inside], columns[is_inside]
    else:
        entries = form.tocoo()
        rows, columns = entries.row, entries.col
    return rows.astype(np.uintp), columns.astype(np.uintp)


def filled(form: Form, shape: tuple[int, int], numbers: bytearray) -> Any:
    """A matrix of this form, with these numbers at its `places`."""
    values = np.frombuffer(numbers)
    if form is None:
        return values.reshape(shape)
    is_listed = form.format in ("lil", "dok")
    matrix = form.tocoo() if is_listed else form.copy()
    if form.format == "dia":
        matrix.data = np.zeros(form.data.shape)
        matrix.data[_diagonals(form)[2]] = values
    else:
        matrix.data = values.reshape(matrix.data.shape)
    return matrix.asformat(form.format)


def warn_of_nan(depth: int = 3, **arrays: Any) -> None:
    """Names the first few entries that are NaN in each of the arrays."""
    lacking = []
    for name, array in arrays.items():
        entries = _nan_entries(array)
        more = f" and {len(entries) - LISTED} more" if len(entries) > LISTED else ""
        if len(entries):
            lacking.append(", ".join(_arrays.place(name, it) for it in entries[:LISTED]) + more)
    if lacking:
        message = (
            f"no derivative was found for {'; '.join(lacking)}, which are NaN: x has a kink, is "
            "not unique, or has no solution nearby"
        )
        warnings.warn(message, DerivativeWarning, stacklevel=depth)


def _nan_entries(array: Any) -> Any:
    if not _arrays.is_sparse(array):
        return np.argwhere(np.isnan(array))
    entries = array.tocoo()
    return np.column_stack([entries.row, entries.col])[np.isnan(entries.data)]

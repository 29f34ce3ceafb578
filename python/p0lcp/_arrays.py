"""The caller's objects as arrays of doubles, which is all that the native module takes."""

import sys
from collections.abc import Sequence
from typing import Any, Protocol, TypeAlias, TypeGuard

import numpy as np
from numpy.typing import ArrayLike, NDArray


class Sparse(Protocol):
    """Any sparse array or matrix of SciPy."""

    def tocsc(self) -> Any: ...


Array: TypeAlias = NDArray[np.float64]
MatrixLike: TypeAlias = ArrayLike | Sparse
# An array, or the rows, columns, offsets, indices and values of a CSC matrix, or of a CSR one if the
# last is true.
Packed: TypeAlias = Array | tuple[int, int, NDArray[np.integer], NDArray[np.integer], Array, bool]
# A copy of the caller's sparse matrix, for its class and the order of its entries. None if dense.
Form: TypeAlias = Any

DOUBLE = np.dtype(np.float64)
INDICES = (np.dtype(np.int32), np.dtype(np.int64))

# Those that have been met. SciPy's own test is slow.
_sparse_classes: set[type] = set()


def is_sparse(value: object) -> bool:
    # Nothing can be sparse before SciPy is imported, and importing it is slow.
    if type(value) in _sparse_classes:
        return True
    sparse = sys.modules.get("scipy.sparse")
    if sparse is None or not sparse.issparse(value):
        return False
    _sparse_classes.add(type(value))
    return True


def _is_plain(value: object) -> TypeGuard[Array]:
    return type(value) is np.ndarray and value.dtype is DOUBLE and value.flags.aligned


def doubles(name: str, value: Any) -> Array:
    """`value` in any shape, with no copy if it is an array of doubles already."""
    if _is_plain(value):
        return value
    if type(value) is np.ndarray and value.dtype == DOUBLE and value.flags.aligned:
        # Unpickled, or with its byte order spelled out, which the native module would refuse.
        return value.view(DOUBLE)
    if is_sparse(value):
        value = value.toarray()
    if (index := _first_masked(value)) is not None:
        raise ValueError(f"{place(name, index)} is masked, but must be a number")
    try:
        array = np.asarray(value)
    except ValueError as error:
        raise ValueError(f"the rows of {name} must have one length: {error}") from None
    if array.dtype.kind in "biuf":
        with np.errstate(over="ignore"):
            return array.astype(DOUBLE)
    if array.dtype.kind not in "OUS":
        raise TypeError(f"{name} holds {array.dtype}, but must hold real numbers")
    # As objects, so that one string does not turn its neighbours into strings.
    entries = np.ndenumerate(np.asarray(value, dtype=object))
    numbers = [_number(name, index, entry) for index, entry in entries]
    return np.array(numbers, dtype=DOUBLE).reshape(array.shape)


def _first_masked(value: Any, depth: int = 3) -> tuple[int, ...] | None:
    """NumPy drops the masks of arrays within a list."""
    if isinstance(value, np.ma.MaskedArray):
        mask = np.ma.getmaskarray(value)
        return tuple(np.argwhere(mask)[0]) if mask.any() else None
    is_array = isinstance(value, np.ndarray) and value.dtype == object and value.ndim > 0
    is_list = isinstance(value, Sequence) and not isinstance(value, str | bytes | memoryview)
    if depth == 0 or not (is_array or is_list) or set(map(type, value)) <= {float, int}:
        return None
    for k, entry in enumerate(value):
        if (index := _first_masked(entry, depth - 1)) is not None:
            return (k, *index)
    return None


def place(name: str, index: Any) -> str:
    return f"{name}[{', '.join(map(str, index))}]" if len(index) else name


def _number(name: str, index: tuple[int, ...], entry: Any) -> float:
    try:
        if not isinstance(entry, str | bytes | complex | np.complexfloating):
            return float(entry)
    except OverflowError:
        raise ValueError(f"{place(name, index)} is beyond the range of doubles") from None
    except (TypeError, ValueError):
        pass
    raise TypeError(f"{place(name, index)} is {entry!r:.60}, but must be a real number")


def vector(name: str, value: Any) -> Array:
    """A single row or column counts as a vector."""
    if _is_plain(value) and value.ndim == 1:
        return value
    if is_sparse(value) and value.ndim > 1 and 1 not in value.shape:
        raise ValueError(f"{name} has the shape {value.shape}, but must be a vector")
    array = doubles(name, value)
    if array.ndim == 1:
        return array
    if array.ndim == 2 and 1 in array.shape:
        return array.reshape(-1)
    raise ValueError(f"{name} has the shape {array.shape}, but must be a vector")


def optional(name: str, value: Any) -> Array | None:
    return None if value is None else vector(name, value)


def spread(name: str, value: Any, n: int) -> Array:
    """A vector, or one number for all `n` entries."""
    if _is_plain(value) and value.ndim == 1:
        return value
    array = doubles(name, value)
    return np.full(n, array) if array.ndim == 0 else vector(name, array)


def bounds(lower: Any, upper: Any, n: int) -> tuple[Array, Array]:
    return (
        spread("lower", 0.0 if lower is None else lower, n),
        spread("upper", np.inf if upper is None else upper, n),
    )


def any_bounds(lower: Any, upper: Any, n: int) -> tuple[Array, Array] | None:
    return None if lower is None and upper is None else bounds(lower, upper, n)


def matrix(name: str, value: Any) -> tuple[Packed, Form]:
    """`value`, and its form."""
    if type(value) is not np.ndarray:
        if is_sparse(value):
            form = _copied(value)
            return _compressed(name, form), form
        if _is_sparse_frame(value):
            return matrix(name, _sparse_columns(value))
    array = doubles(name, value)
    if array.shape == (0,):
        return array.reshape(0, 0), None
    if array.ndim != 2:
        raise ValueError(f"{name} has the shape {array.shape}, but must be a matrix")
    return array, None


def pack(name: str, value: Any) -> Packed:
    """`value` for the native module. What is sparse stays sparse."""
    return _compressed(name, value) if is_sparse(value) else matrix(name, value)[0]


def count_rows(packed: Packed) -> int:
    return packed[0] if isinstance(packed, tuple) else len(packed)


def sparse_form(m: Any) -> Form:
    from scipy.sparse import csc_array

    return csc_array(m)


def _is_sparse_frame(value: Any) -> bool:
    if not hasattr(value, "columns") or not hasattr(value, "sparse"):
        return False
    fills = [getattr(dtype, "fill_value", None) for dtype in value.dtypes]
    return bool(fills) and all(isinstance(fill, int | float) and fill == 0 for fill in fills)


def _sparse_columns(frame: Any) -> Any:
    """pandas has its own conversion, which refuses any SciPy but a recent one."""
    import scipy.sparse

    columns = [column.array for _, column in frame.items()]
    values = np.concatenate([column.sp_values for column in columns])
    rows = np.concatenate([column.sp_index.to_int_index().indices for column in columns])
    starts = np.cumsum([0, *(len(column.sp_values) for column in columns)])
    return scipy.sparse.csc_array((values, rows, starts), shape=frame.shape)


def _copied(sparse: Any) -> Any:
    if sparse.format not in ("csc", "csr"):
        return sparse.copy()
    # SciPy's own copy checks the arrays again, which takes longer than a small solve.
    own = object.__new__(type(sparse))
    own.__dict__ = sparse.__dict__.copy()
    own.data, own.indices, own.indptr = own.data.copy(), own.indices.copy(), own.indptr.copy()
    return own


def _indices(array: NDArray[np.integer]) -> NDArray[np.integer]:
    is_plain = array.dtype in INDICES and array.dtype.byteorder == "=" and array.flags.aligned
    return array if is_plain else array.astype(np.int64)


def _compressed(name: str, value: Any) -> Packed:
    shape, layout = value.shape, value.format
    if len(shape) != 2:
        raise ValueError(f"{name} has the shape {shape}, but must be a matrix")
    if layout in ("csc", "csr") and value.data.dtype == DOUBLE:
        offsets, indices = _indices(value.indptr), _indices(value.indices)
        return shape[0], shape[1], offsets, indices, doubles(name, value.data), layout == "csr"
    if value.dtype.kind not in "biuf":
        raise TypeError(f"{name} holds {value.dtype}, but must hold real numbers")
    csc = value.tocsc(copy=True)
    csc.sum_duplicates()
    offsets, indices = _indices(csc.indptr), _indices(csc.indices)
    return shape[0], shape[1], offsets, indices, doubles(name, csc.data), False


def unpack(
    shape: tuple[int, int], stored: tuple[bytearray, tuple[bytearray, bytearray] | None]
) -> Any:
    """The native module's matrix, as an array or a CSC array."""
    values, pattern = stored
    if pattern is None:
        return np.frombuffer(values).reshape(shape[::-1]).T
    from scipy.sparse import csc_array

    indices, offsets = (np.frombuffer(part, np.intp) for part in pattern)
    return csc_array((np.frombuffer(values), indices, offsets), shape=shape)

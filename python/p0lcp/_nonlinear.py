"""Nonlinear problems."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, Unpack

import numpy as np
from numpy.typing import ArrayLike

from . import _arrays, _labels, _native
from ._arrays import Array, MatrixLike, Packed
from ._result import Result
from ._settings import Options, settings
from ._sources import STORED, Layout


class _Functions:
    """The caller's problem. Calling it gives the native one."""

    def __init__(
        self, f: Any, jacobian: Any, sparsity: Any, name: str, x: Any, lower: Any, upper: Any
    ) -> None:
        vectors = {name: x, "lower": lower, "upper": upper}
        self.labels = _labels.check(None, {"sparsity": sparsity}, vectors)
        self.x, self._f, self._jacobian = _arrays.vector(name, x), f, jacobian
        self._nonzeros = None if sparsity is None else _nonzeros(sparsity, len(self.x))
        bounds = _arrays.any_bounds(lower, upper, len(self.x))
        self._bounds = bounds and (bounds[0].copy(), bounds[1].copy())
        self.is_sparse = sparsity is not None

    def _values(self, x: bytearray) -> Array:
        values = self._f(np.frombuffer(x))
        self.labels = _labels.check(self.labels, {}, {"f(x)": values})
        return _arrays.vector("f(x)", values)

    def _slopes(self, x: bytearray) -> Packed:
        slopes = self._jacobian(np.frombuffer(x))
        self.labels = _labels.check(self.labels, {"the Jacobian": slopes}, {})
        packed = _arrays.pack("the Jacobian", slopes)
        self.is_sparse = isinstance(packed, tuple)
        return packed

    def __call__(self) -> _native.Nonlinear:
        slopes = None if self._jacobian is None else self._slopes
        return _native.Nonlinear(len(self.x), self._values, slopes, self._nonzeros, self._bounds)


def solve_nonlinear(
    f: Callable[[Array], ArrayLike],
    x0: ArrayLike,
    jacobian: Callable[[Array], MatrixLike] | None = None,
    lower: ArrayLike | None = None,
    upper: ArrayLike | None = None,
    *,
    sparsity: MatrixLike | None = None,
    **options: Unpack[Options],
) -> Result:
    """As `solve`, with y = f(x), from the start x0.

    Where f is undefined it should return NaN. An exception in f or `jacobian` ends the solve and
    reaches the caller. Without a Jacobian, finite differences stand in; they are cheaper given
    `sparsity`, a matrix that is nonzero wherever the Jacobian can be.

    The result's first derivative calls f and `jacobian` again, so they must not have changed.
    """
    problem = _Functions(f, jacobian, sparsity, "x0", x0, lower, upper)
    answer = problem().solve(problem.x, settings(**options))
    return Result(
        answer, problem, Layout(STORED if problem.is_sparse else None, labels=problem.labels)
    )


@dataclass(frozen=True)
class Mismatch:
    """An entry of a Jacobian, as it is given and as finite differences estimate it."""

    row: int
    column: int
    given: float
    estimate: float


def check_jacobian(
    f: Callable[[Array], ArrayLike],
    jacobian: Callable[[Array], MatrixLike],
    x: ArrayLike,
    lower: ArrayLike = -np.inf,
    upper: ArrayLike = np.inf,
) -> list[Mismatch]:
    """The entries of jacobian(x) that disagree with f, the worst first; none if it is right.

    It takes about 4n values of f, within the bounds. Choose an x where f is smooth.
    """
    problem = _Functions(f, jacobian, None, "x", x, lower, upper)
    return [Mismatch(*entry) for entry in problem().check_jacobian(problem.x)]


def _nonzeros(sparsity: Any, n: int) -> list[tuple[int, int]]:
    pattern = sparsity if _arrays.is_sparse(sparsity) else _arrays.doubles("sparsity", sparsity)
    if pattern.shape != (n, n):
        raise ValueError(f"sparsity has the shape {pattern.shape}, but must have {(n, n)}")
    rows, columns = pattern.nonzero()
    return list(zip(rows.tolist(), columns.tolist(), strict=True))

"""Problems as objects: from arrays or files, to solve and to verify answers against."""

import errno
import json
import os
from dataclasses import dataclass
from pathlib import Path
from typing import Any, Self, TypeAlias, Unpack

import numpy as np
from numpy.typing import ArrayLike

from . import _arrays, _native
from ._arrays import Array, Form, MatrixLike
from ._result import Result
from ._settings import Options, needs_exact, settings

FilePath: TypeAlias = str | os.PathLike[str]

CERTIFY_LIMIT = 10.0


def model_of(M: Any, d: Any, lower: Any, upper: Any) -> tuple[_native.Model, Form]:
    if type(M) is not np.ndarray:
        _arrays.check_labels(M, d=d, lower=lower, upper=upper)
    elif type(d) is np.ndarray and lower is None and upper is None:
        model = _native.Model.of_doubles(M, d)
        if model is not None:
            return model, None
    packed, form = _arrays.matrix("M", M)
    d = _arrays.vector("d", d)
    return _native.Model(packed, d, _arrays.any_bounds(lower, upper, len(d))), form


def solve_model(
    model: _native.Model,
    form: Form,
    start: Any,
    chosen: _native.Settings,
    certify_limit: float | None,
) -> Result:
    answer = model.solve(chosen, None if start is None else _arrays.vector("start", start))
    if certify_limit is not None:
        needs_exact("certify")
        answer = model.certify(answer, chosen, certify_limit)
    return Result(answer, model, form)


class Problem:
    """An LCP, or a program with its optimality conditions as M and d. It holds its own copy."""

    planted: dict[str, Any] | None = None
    """For a problem from `generate`: what is known of its solutions."""

    def __init__(
        self,
        M: MatrixLike,
        d: ArrayLike,
        lower: ArrayLike | None = None,
        upper: ArrayLike | None = None,
    ) -> None:
        self._model, self._form = model_of(M, d, lower, upper)
        self._paths: list[str] = []

    @classmethod
    def _of(cls, model: _native.Model, paths: list[str]) -> Self:
        problem = cls.__new__(cls)
        problem._model, problem._paths = model, paths
        problem._form = None if model.m()[1] is None else lambda csc: csc
        return problem

    @property
    def n(self) -> int:
        """The length of x."""
        return self._model.n()

    @property
    def M(self) -> Any:
        """A copy of M: an array, or a sparse one of SciPy."""
        m = _arrays.unpack(self.n, self._model.m())
        if self._form is not None:
            return self._form(m)
        return m.toarray() if _arrays.is_sparse(m) else m

    def _vector(self, k: int) -> Array:
        return np.frombuffer(self._model.vectors())[k * self.n : (k + 1) * self.n]

    @property
    def d(self) -> Array:
        """A copy of d."""
        return self._vector(0)

    @property
    def lower(self) -> Array:
        """A copy of the lower bounds, with -inf for none."""
        return self._vector(1)

    @property
    def upper(self) -> Array:
        """A copy of the upper bounds, with inf for none."""
        return self._vector(2)

    @property
    def names(self) -> list[str]:
        """The names that the files gave the variables."""
        return self._model.names()

    @property
    def notes(self) -> list[str]:
        """What the reader skipped or assumed."""
        return self._model.notes()

    def solve(
        self,
        start: ArrayLike | None = None,
        *,
        certify: bool = False,
        certify_limit: float = CERTIFY_LIMIT,
        **options: Unpack[Options],
    ) -> Result:
        """As `p0lcp.solve`. Certificates and digits hold for a file's decimals as written."""
        limit = certify_limit if certify else None
        return solve_model(self._model, self._form, start, settings(**options), limit)

    def __repr__(self) -> str:
        return f"<Problem with n = {self.n}, {'dense' if self._form is None else 'sparse'}>"


def read(*paths: FilePath) -> Problem:
    """Reads a folder, one file, or the two files of M and d, in any format of the command."""
    if not 1 <= len(paths) <= 2:
        raise TypeError("read takes one path, or those of M and d")
    for path in paths:
        if not os.path.exists(path):
            raise FileNotFoundError(errno.ENOENT, os.strerror(errno.ENOENT), os.fspath(path))
    return Problem._of(_native.Model.read(list(paths)), [os.path.abspath(it) for it in paths])


def as_problem(problem: Problem | FilePath) -> Problem:
    if isinstance(problem, Problem):
        return problem
    if isinstance(problem, str | os.PathLike):
        return read(problem)
    raise TypeError("the problem must be a path or a Problem, such as Problem(M, d)")


@dataclass(frozen=True)
class Verdict:
    """Whether an answer is true, and what was checked. It counts as true only if verified."""

    verified: bool
    status: str
    exact: bool
    reason: str
    tolerance: float
    checked: list[str]
    unchecked: list[str]

    def __bool__(self) -> bool:
        return self.verified


def verify(
    problem: Problem | FilePath,
    answer: Result | FilePath,
    tol: float | None = None,
    time_limit: float = 60.0,
) -> Verdict:
    """Checks every field of an answer, or of a saved one, against the problem.

    x is held to `tol`, or else to 1e-8, whatever it names. The reason counts rows from 1.
    """
    needs_exact("verify")
    if isinstance(answer, Result):
        # What the caller sees is what is checked, even if they have changed it.
        seen = {"status": answer.status, "x": answer.x.tolist(), "y": answer.y.tolist()}
        if answer.ray is not None:
            seen["ray"] = answer.ray.tolist()
        saved = json.dumps(json.loads(answer.to_json()) | seen)
    else:
        saved = Path(answer).read_text(encoding="utf-8-sig")
    return Verdict(**json.loads(as_problem(problem)._model.verify(saved, tol, time_limit)))

"""Problems as objects: from arrays or files, to solve and to verify answers against."""

import errno
import json
import os
from dataclasses import dataclass
from pathlib import Path
from typing import Any, Self, TypeAlias, Unpack

import numpy as np
from numpy.typing import ArrayLike

from . import _arrays, _labels, _native
from ._arrays import Array, MatrixLike
from ._program import Program
from ._result import Result
from ._saved import COLUMNS
from ._settings import CERTIFY_LIMIT, Options, needs_exact, settings
from ._sources import PLAIN, STORED, Layout

FilePath: TypeAlias = str | os.PathLike[str]


def model_of(M: Any, d: Any, lower: Any, upper: Any) -> tuple[_native.Model, Layout]:
    if type(M) is np.ndarray and type(d) is np.ndarray and lower is None and upper is None:
        model = _native.Model.of_doubles(M, d)
        if model is not None:
            return model, PLAIN
    labels = _labels.check(None, {"M": M}, {"d": d, "lower": lower, "upper": upper})
    packed, form = _arrays.matrix("M", M)
    d = _arrays.vector("d", d)
    model = _native.Model(packed, d, _arrays.any_bounds(lower, upper, len(d)))
    return model, PLAIN if form is None and labels is None else Layout(form, labels=labels)


def solve_model(
    model: _native.Model,
    layout: Layout,
    start: Any,
    chosen: _native.Settings,
    certify_limit: float | None,
) -> Result:
    if start is not None:
        _labels.check(layout.labels, {}, {"start": start})
        start = _arrays.vector("start", start)
    answer = model.solve(chosen, start)
    if certify_limit is not None:
        needs_exact("certify")
        answer = model.certify(answer, chosen, certify_limit)
    return Result(answer, model, layout)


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
        self._model, self._layout = model_of(M, d, lower, upper)

    @classmethod
    def _of(cls, model: _native.Model, is_sparse: bool) -> Self:
        problem = cls.__new__(cls)
        problem._model, problem._layout = model, Layout(STORED if is_sparse else None)
        return problem

    @property
    def n(self) -> int:
        """The length of x."""
        return self._model.n()

    @property
    def M(self) -> Any:
        """A copy of M: an array, or a sparse one of SciPy."""
        m, form = _arrays.unpack((self.n, self.n), self._model.m()), self._layout.m
        if form is None:
            return m.toarray() if _arrays.is_sparse(m) else m
        return _arrays.sparse_form(m) if form is STORED else type(form)(m)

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
        _labels.check(self._layout.labels, {}, {"weights": options.get("weights")})
        return solve_model(self._model, self._layout, start, settings(**options), limit)

    def __getstate__(self) -> dict[str, Any]:
        # Only the files themselves hold the decimals for which proofs hold.
        numbers = self._model.files() or (self.M, self.d, self.lower, self.upper)
        return vars(self) | {"_model": numbers}

    def __setstate__(self, state: dict[str, Any]) -> None:
        numbers = state["_model"]
        model = (
            _native.Model.of_files(numbers) if isinstance(numbers, str) else model_of(*numbers)[0]
        )
        vars(self).update(state, _model=model)

    def __repr__(self) -> str:
        return f"<Problem with n = {self.n}, {'dense' if self._layout.m is None else 'sparse'}>"


def read(*paths: FilePath) -> Problem:
    """Reads a folder, one file, or the two files of M and d, in any format of the command."""
    if not 1 <= len(paths) <= 2:
        raise TypeError("read takes one path, or those of M and d")
    model = _read(list(paths))
    return Problem._of(model, model.m()[1] is not None)


def _read(paths: list[FilePath]) -> _native.Model:
    for path in paths:
        if not os.path.exists(path):
            raise FileNotFoundError(errno.ENOENT, os.strerror(errno.ENOENT), os.fspath(path))
    return _native.Model.read(paths)


def as_model(problem: Problem | Program | FilePath) -> _native.Model:
    if isinstance(problem, Problem):
        return problem._model
    if isinstance(problem, Program):
        return problem._solver.model()
    if isinstance(problem, str | os.PathLike):
        return _read([problem])
    raise TypeError("the problem must be a path, a Program or a Problem, such as Problem(M, d)")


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
    problem: Problem | Program | FilePath,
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
        saved = json.dumps(_with_changes(answer, json.loads(answer.to_json()) | seen))
    else:
        saved = Path(answer).read_text(encoding="utf-8-sig")
    return Verdict(**json.loads(as_model(problem).verify(saved, tol, time_limit)))


def _with_changes(answer: Result, saved: dict[str, Any]) -> dict[str, Any]:
    """`saved` with a program's numbers and the conflict as the caller sees them."""
    for name, (table, column) in COLUMNS.items():
        if table in saved:
            numbers = _arrays.spread(name, getattr(answer, name), len(saved[table])).tolist()
            saved[table] = [
                row | {column: it} for row, it in zip(saved[table], numbers, strict=True)
            ]
    if answer.objective is not None:
        saved["objective"] = answer.objective
    if (conflict := answer.conflict) is not None:
        from_one = {
            key: [it if isinstance(it, str) else int(it) + 1 for it in conflict[key]]
            for key in ("rows", "bounds")
        }
        saved["conflict"] = conflict | from_one
    return saved

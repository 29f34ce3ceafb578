"""Linear and quadratic programs."""

import threading
from typing import Any, Unpack

import numpy as np
from numpy.typing import ArrayLike

from . import _arrays, _labels, _native, _sources
from ._arrays import MatrixLike
from ._result import Result
from ._settings import CERTIFY_LIMIT, Options, needs_exact, settings
from ._sources import PLAIN, PROGRAM_ARRAYS, STORED, Layout


class Program:
    """Minimizes c @ v + v @ Q @ v / 2, with row_lower <= A @ v <= row_upper and bounds on v.

    As everywhere, v >= 0 unless `lower` is given: pass `lower=-np.inf` for free variables. A row
    has no limits but those given. Q is symmetric and whole, or None for a linear program.

    It holds its own copy, and keeps its set-up through `update`. Earlier results keep their data.
    """

    def __init__(
        self,
        Q: MatrixLike | None,
        c: ArrayLike,
        A: MatrixLike | None = None,
        row_lower: ArrayLike | None = None,
        row_upper: ArrayLike | None = None,
        lower: ArrayLike | None = None,
        upper: ArrayLike | None = None,
        *,
        maximize: bool = False,
        **options: Unpack[Options],
    ) -> None:
        arrays = dict(zip(PROGRAM_ARRAYS, (Q, c, A, row_lower, row_upper, lower, upper)))
        labels, row_labels = _sources.program_labels(PLAIN, arrays)
        if "weights" in options:
            _labels.check(labels, {}, {"weights": options["weights"]})
        n = len(_arrays.vector("c", c))
        packed, q, a = _sources.program_arrays(arrays, n, None)
        self._maximize, self._options = bool(maximize), options
        self._solver = _native.ProgramSolver(packed, self._maximize, settings(**options))
        self._shape = (0 if packed[2] is None else _arrays.count_rows(packed[2]), n)
        self._layout = Layout(STORED, STORED if Q is None else q, a, labels, row_labels)
        # Keeps the layout in step with the native solver.
        self._lock = threading.Lock()

    def update(
        self,
        Q: MatrixLike | None = None,
        c: ArrayLike | None = None,
        A: MatrixLike | None = None,
        row_lower: ArrayLike | None = None,
        row_upper: ArrayLike | None = None,
        lower: ArrayLike | None = None,
        upper: ArrayLike | None = None,
    ) -> None:
        """Replaces the arrays that are given, by others of the same sizes; or none, if one is bad."""
        arrays = dict(zip(PROGRAM_ARRAYS, (Q, c, A, row_lower, row_upper, lower, upper)))
        packed, q, a = _sources.program_arrays(arrays, self._shape[1], self._shape[0])
        with self._lock:
            old = self._layout
            labels = _sources.program_labels(old, arrays)
            self._solver.update(packed)
            self._layout = Layout(
                STORED, old.q if Q is None else q, old.a if A is None else a, *labels
            )

    def solve(
        self,
        start: Result | ArrayLike | None = None,
        *,
        certify: bool = False,
        certify_limit: float = CERTIFY_LIMIT,
    ) -> Result:
        """Solves the program as it stands, giving `objective`, `values` and `duals`.

        The best `start` is the result of a similar program. It may also be values alone, or an x.
        """
        duals = None
        if isinstance(start, Result):
            _labels.agree(self._layout.labels, start._layout.labels)
            _labels.agree(self._layout.row_labels, start._layout.row_labels)
            duals = start.duals
            start = start.x if start.values is None else start.values
        if start is not None:
            _labels.check(self._layout.labels, {}, {"start": start})
        with self._lock:
            answer, model = self._solver.solve(_arrays.optional("start", start), duals)
            layout = self._layout
        if certify:
            needs_exact("certify")
            answer = model.certify(answer, settings(**self._options), certify_limit)
        return Result(answer, model, layout)

    def __getstate__(self) -> dict[str, Any]:
        with self._lock:
            (q, a), vectors = self._solver.model().arrays()
            layout = self._layout
        (rows, n), (c, *limits) = self._shape, map(np.frombuffer, vectors)
        arrays = (_arrays.unpack((n, n), q), c, _arrays.unpack((rows, n), a), *limits)
        return {
            "arrays": arrays,
            "maximize": self._maximize,
            "options": self._options,
            "layout": layout,
        }

    def __setstate__(self, state: dict[str, Any]) -> None:
        Program.__init__(self, *state["arrays"], maximize=state["maximize"], **state["options"])
        self._layout = state["layout"]

    def __repr__(self) -> str:
        return f"<Program with {self._shape[1]} variables and {self._shape[0]} rows>"


def solve_qp(
    Q: MatrixLike | None,
    c: ArrayLike,
    A: MatrixLike | None = None,
    row_lower: ArrayLike | None = None,
    row_upper: ArrayLike | None = None,
    lower: ArrayLike | None = None,
    upper: ArrayLike | None = None,
    *,
    maximize: bool = False,
    start: Result | ArrayLike | None = None,
    certify: bool = False,
    certify_limit: float = CERTIFY_LIMIT,
    **options: Unpack[Options],
) -> Result:
    """Solves a `Program` once.

    The result has `objective`, `values`, `duals`, `reduced_costs` and `activities`.
    """
    if start is None and not certify and "weights" not in options:
        plain = _plain_model(Q, A, (c, row_lower, row_upper, lower, upper), bool(maximize))
        if plain is not None:
            model, layout = plain
            return Result(model.solve(settings(**options), None), model, layout)
    program = Program(Q, c, A, row_lower, row_upper, lower, upper, maximize=maximize, **options)
    return program.solve(start, certify=certify, certify_limit=certify_limit)


def _plain_model(
    Q: Any, A: Any, vectors: tuple[Any, ...], maximize: bool
) -> tuple[_native.Model, Layout] | None:
    """The short way for matrices without labels and vectors of doubles."""
    if not (_labels.has_none(Q) and _labels.has_none(A)):
        return None
    q, q_form = (None, STORED) if Q is None else _arrays.matrix("Q", Q)
    a, a_form = (None, None) if A is None else _arrays.matrix("A", A)
    model = _native.plain_program(q, a, vectors, np.ndarray, maximize)
    return None if model is None else (model, Layout(STORED, q_form, a_form))

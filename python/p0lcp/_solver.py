"""Many solves that share their set-up."""

import threading
from functools import partial
from typing import Any, Unpack

from numpy.typing import ArrayLike

from . import _arrays, _labels, _native
from ._arrays import MatrixLike, Packed
from ._result import Result
from ._settings import Options, settings
from ._sources import Layout


def _own(packed: Packed) -> Packed:
    # The parts of a sparse matrix are copies already.
    return packed if isinstance(packed, tuple) else packed.copy("F")


class Solver:
    """Keeps the scaling until M changes, and the sparse analysis until its pattern changes.

    It takes the arguments of `solve` but `start` and `certify`. Earlier results keep their own
    data, so their derivatives stay right when the solver moves on.
    """

    def __init__(
        self,
        M: MatrixLike,
        d: ArrayLike,
        lower: ArrayLike | None = None,
        upper: ArrayLike | None = None,
        **options: Unpack[Options],
    ) -> None:
        vectors = {"d": d, "lower": lower, "upper": upper, "weights": options.get("weights")}
        labels = _labels.check(None, {"M": M}, vectors)
        packed, form = _arrays.matrix("M", M)
        self._layout, self._options = Layout(form, labels=labels), options
        self._m, self._d = _own(packed), _arrays.vector("d", d).copy()
        least, most = _arrays.bounds(lower, upper, len(self._d))
        self._bounds = (least.copy(), most.copy())
        self._set_up()

    def _set_up(self) -> None:
        model = _native.Model(self._m, self._d, self._bounds)
        self._solver = _native.Solver(model, settings(**self._options))
        # Keeps these copies in step with the native solver's.
        self._lock = threading.Lock()

    def _check_labels(self, matrices: dict[str, Any], vectors: dict[str, Any]) -> None:
        labels = _labels.check(self._layout.labels, matrices, vectors)
        if labels is not self._layout.labels:
            self._layout = Layout(self._layout.m, labels=labels)

    def set_m(self, M: MatrixLike) -> None:
        """Replaces M by a matrix of the same size."""
        self._check_labels({"M": M}, {})
        packed, form = _arrays.matrix("M", M)
        packed = _own(packed)
        with self._lock:
            self._solver.set_m(packed)
            self._m, self._layout = packed, Layout(form, labels=self._layout.labels)

    def set_d(self, d: ArrayLike) -> None:
        """Replaces d."""
        self._check_labels({}, {"d": d})
        own = _arrays.vector("d", d).copy()
        with self._lock:
            self._solver.set_d(own)
            self._d = own

    def set_bounds(self, lower: ArrayLike | None = None, upper: ArrayLike | None = None) -> None:
        """Replaces both bounds. None stands for 0 and for inf."""
        self._check_labels({}, {"lower": lower, "upper": upper})
        least, most = (bound.copy() for bound in _arrays.bounds(lower, upper, len(self._d)))
        with self._lock:
            self._solver.set_bounds(least, most)
            self._bounds = (least, most)

    def solve(self, start: ArrayLike | None = None) -> Result:
        """Solves the problem as it stands, from `start` if there is one."""
        self._check_labels({}, {"start": start})
        guess = _arrays.optional("start", start)
        with self._lock:
            model = partial(_native.Model, self._m, self._d, self._bounds)
            return Result(self._solver.solve(guess), model, self._layout)

    def __getstate__(self) -> dict[str, Any]:
        with self._lock:
            return {key: it for key, it in vars(self).items() if key not in ("_solver", "_lock")}

    def __setstate__(self, state: dict[str, Any]) -> None:
        vars(self).update(state)
        self._set_up()

    def __repr__(self) -> str:
        return f"<Solver with n = {len(self._d)}>"

"""How a result's x moves with the data."""

from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from . import _arrays, _labels, _native, _sources
from ._arrays import Array, Form, MatrixLike
from ._gradients import NO_PLACES, Places, filled, places, warn_of_nan
from ._saved import SavedAnswer
from ._sources import PROGRAM_ARRAYS, STORED, Layout, Source


class Differentiable:
    """The part of a Result that gives derivatives. The first call factors; the rest are cheap.

    An entry that has no derivative is NaN, and a DerivativeWarning names it.
    """

    _answer: _native.Answer | SavedAnswer
    _source: Source
    _layout: Layout

    @cached_property
    def _x(self) -> Array:
        # The caller may have changed the public one.
        return np.frombuffer(self._answer.x())

    def _problem(self) -> _native.Model | _native.Nonlinear:
        if self._source is None:
            raise ValueError("a pickled result has no derivatives")
        if (status := self._answer.status()) not in ("solved", "stationary"):
            raise ValueError(f"the status is {status}, but must be solved for a derivative")
        return self._source() if callable(self._source) else self._source

    @cached_property
    def _derivative(self) -> _native.Derivative:
        problem = self._problem()
        if isinstance(problem, _native.Model):
            return _native.Derivative(problem, self._x)
        assert isinstance(self._answer, _native.Answer)
        return problem.derivative(self._answer)

    @cached_property
    def _program(self) -> _native.Model:
        problem = self._problem()
        if not isinstance(problem, _native.Model) or problem.shape() is None:
            raise ValueError("the problem is no program; use jvp and vjp")
        return problem

    @cached_property
    def _program_derivative(self) -> _native.ProgramDerivative:
        return _native.ProgramDerivative(self._program, self._x)

    @property
    def degenerate(self) -> list[int]:
        """The variables on a bound with y = 0, at which x may have a kink."""
        return self._derivative.flaws()[0]

    @property
    def singular(self) -> bool:
        """Whether M is singular on the variables between their bounds, so x is not unique."""
        return self._derivative.flaws()[1]

    def jvp(
        self,
        dM: MatrixLike | None = None,
        dd: ArrayLike | None = None,
        dlower: ArrayLike | None = None,
        dupper: ArrayLike | None = None,
    ) -> Array:
        """The rate at which x moves as M, d and the bounds begin to move at these rates.

        None is zero. For a nonlinear problem, f moves at the rate dM @ x + dd.
        """
        n = len(self._x)
        vectors = {"dd": dd, "dlower": dlower, "dupper": dupper}
        _labels.check(self._layout.labels, {"dM": dM}, vectors)
        packed = None if dM is None else _arrays.pack("dM", dM)
        lower = None if dlower is None else _arrays.spread("dlower", dlower, n)
        upper = None if dupper is None else _arrays.spread("dupper", dupper, n)
        rates = self._derivative.forward(packed, _arrays.optional("dd", dd), lower, upper)
        warn_of_nan(x=np.frombuffer(rates))
        return np.frombuffer(rates)

    def _weights(self, g: ArrayLike) -> Array:
        _labels.check(self._layout.labels, {}, {"g": g})
        return _arrays.vector("g", g)

    def _reverse(self, g: ArrayLike, in_m: Places) -> list[bytearray]:
        return self._derivative.reverse(self._weights(g), in_m)

    def vjp(self, g: ArrayLike) -> tuple[Any, Array]:
        """The gradients of g @ x by M and by d; for a nonlinear problem, as if f had these terms.

        For a sparse M the first is sparse too, of M's class and with M's entries in M's order.
        """
        n, form = len(self._x), self._layout.m
        if form is STORED:
            form = _arrays.sparse_form(_arrays.unpack((n, n), self._derivative.m()))
        by_m, by_d, _, _ = self._reverse(g, places(form))
        gradients = filled(form, (n, n), by_m), np.frombuffer(by_d)
        warn_of_nan(d=gradients[1], M=gradients[0])
        return gradients

    def vjp_bounds(self, g: ArrayLike) -> tuple[Array, Array]:
        """The gradients of g @ x by the lower and by the upper bounds."""
        by_lower, by_upper = (np.frombuffer(it) for it in self._reverse(g, NO_PLACES)[2:])
        warn_of_nan(lower=by_lower, upper=by_upper)
        return by_lower, by_upper

    def jvp_program(
        self,
        dQ: MatrixLike | None = None,
        dc: ArrayLike | None = None,
        dA: MatrixLike | None = None,
        drow_lower: ArrayLike | None = None,
        drow_upper: ArrayLike | None = None,
        dlower: ArrayLike | None = None,
        dupper: ArrayLike | None = None,
    ) -> Array:
        """The rate at which `values` move as the program's arrays begin to move at these rates."""
        given = (dQ, dc, dA, drow_lower, drow_upper, dlower, dupper)
        arrays = {f"d{name}": it for name, it in zip(PROGRAM_ARRAYS, given, strict=True)}
        _sources.program_labels(self._layout, arrays)
        rows, variables = self._program.shape() or (0, 0)
        rates = self._program_derivative.forward(
            _sources.program_arrays(arrays, variables, rows)[0]
        )
        warn_of_nan(values=np.frombuffer(rates))
        return np.frombuffer(rates)

    def vjp_program(self, g: ArrayLike) -> dict[str, Any]:
        """The gradients of g @ values by Q, c, A, row_lower, row_upper, lower and upper.

        Those by Q and A have their forms. That of an equality goes to the limit which holds it.
        """
        rows, variables = self._program.shape() or (0, 0)
        shapes = (variables, variables), (rows, variables)
        forms: list[Form] = [self._layout.q, self._layout.a]
        for k in (0, 1):
            if forms[k] is STORED:
                forms[k] = _arrays.unpack(shapes[k], self._program.arrays()[0][k])
        numbers = self._program_derivative.reverse(self._weights(g), *map(places, forms))
        gradients = dict[str, Any](zip(PROGRAM_ARRAYS, map(np.frombuffer, numbers), strict=True))
        gradients["Q"] = filled(forms[0], shapes[0], numbers[0])
        gradients["A"] = filled(forms[1], shapes[1], numbers[2])
        warn_of_nan(3, **gradients)
        return gradients

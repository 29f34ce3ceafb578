"""What a solve returns."""

import json
from collections.abc import Callable
from decimal import Decimal
from fractions import Fraction
from functools import cached_property
from typing import Any, Generic, TypeVar, cast

import numpy as np

from . import _native
from ._arrays import Array, Form
from ._derivative import Differentiable

T = TypeVar("T")


def fraction(text: str) -> Fraction:
    # By way of Decimal, since int refuses a string of more than 4300 digits.
    top, _, bottom = text.partition("/")
    return Fraction(int(Decimal(top)), int(Decimal(bottom or 1)))


def _array(values: list[float | None]) -> Array:
    return np.array(values, dtype=np.float64)


def _column(key: str) -> Callable[[list[dict[str, Any]]], Array]:
    return lambda records: _array([record[key] for record in records])


def _certificate(words: dict[str, Any]) -> dict[str, Any]:
    return {key: it if key == "kind" else list(map(fraction, it)) for key, it in words.items()}


def _selected(choice: dict[str, Any]) -> dict[str, Any]:
    return choice | {key: [i - 1 for i in choice[key]] for key in "IJK"}


class _Lazy(Generic[T]):
    """An attribute that is computed when it is first read, since a small solve takes less time."""

    def __init__(self, doc: str, compute: Callable[["Result"], T]) -> None:
        self.__doc__, self._compute = doc, compute

    def __set_name__(self, owner: type, name: str) -> None:
        self._name = name

    def __get__(self, result: "Result | None", owner: type) -> T:
        if result is None:
            return cast(T, self)
        value = self._compute(result)
        setattr(result, self._name, value)
        return value


class _Field(_Lazy[T]):
    """A field of the saved answer. None if there is none."""

    def __init__(self, doc: str, convert: Callable[[Any], Any] = lambda it: it, key: str = ""):
        def read(result: "Result") -> Any:
            saved = result._fields.get(key or self._name)
            return None if saved is None else convert(saved)

        super().__init__(doc, read)


class Result(Differentiable):
    """The answer to a problem, or the best point found, with the fields of the command's JSON.

    status      "solved", "infeasible", "no-solution", "unbounded"; "inaccurate" or "stationary",
                which claim less; or "stalled" or "limit", which claim nothing
    x, y        the variables, and M @ x + d or f(x). For a program, the variables are followed by
                the multipliers: see `values` and `duals`
    residual    that of x, recomputed from the caller's data
    iterations  over all stages
    warnings    what the status alone would hide, each with a "kind" and a "message"
    """

    y = _Lazy[Array]("M @ x + d, or f(x).", lambda it: np.frombuffer(it._answer.y()))
    residual = _Lazy[float]("That of x.", lambda it: it._answer.residual())
    iterations = _Lazy[int]("Over all stages.", lambda it: it._answer.iterations())
    warnings = _Lazy[list[dict[str, str]]](
        "What the status alone would hide.",
        lambda it: [{"kind": kind, "message": text} for kind, text in it._answer.warnings()],
    )
    backward_error = _Field[float | None]("The share by which M and d must change for x to solve.")
    error_bound = _Field[float | None]("On x, as a share of its block. None if x is not isolated.")
    ray = _Field[Array | None]("The evidence for 'infeasible' or 'unbounded'.", _array)
    certificate = _Field[dict[str, Any] | None](
        "The proof: its 'kind', and 'x' or 'u' in Fractions.", _certificate
    )
    certificate_reason = _Field[str | None]("Why no certificate came of asking for one.")
    selected = _Field[dict[str, Any] | None](
        "What a selection found: 'I', 'J' and 'K' from 0, 'unique' and 'caveat'.", _selected
    )
    cause = _Field[str | None]("Why the status is 'inaccurate', 'stalled' or 'limit'.")
    cause_kind = _Field[str | None]("The cause as a fixed name.")
    advice = _Field[str | None]("What to try then.")
    tolerance = _Field[float]("The bound on the residual of a solved answer.")
    method = _Field[str]("'fast' or 'paper'.")
    finished_by = _Field[str]("The part of the solver that produced the answer.")
    factorizations = _Field[int]("Of the whole matrix or of a block.")
    calls = _Field[int]("The evaluations of f by a path method.")
    theta = _Field[float]("The last value of the path parameter.")
    seconds = _Field[float]("The time of the solve.")
    stages = _Field[list[dict[str, Any]]]("The stages that ran, with their cost.")
    bits = _Field[int]("The precision at which the tolerance was met.")
    digits = _Field[list[Decimal] | None]("Above 53 bits, x.", lambda it: list(map(Decimal, it)))
    names = _Field[list[str] | None]("The names that a file gave an LCP's variables.")
    notes = _Field[list[str] | None]("What the reader of the files skipped or assumed.")
    objective = _Field[float | None]("That of a program.")
    convex = _Field[bool | None]("Whether a program is convex. If not, it is never 'solved'.")
    variables = _Field[list[dict[str, Any]] | None]("A program's variables, with their names.")
    constraints = _Field[list[dict[str, Any]] | None]("Its constraints, with their names.")
    values = _Field[Array | None]("A program's variables.", _column("value"), "variables")
    reduced_costs = _Field[Array | None](
        "The rates at which the optimum grows with the bounds.",
        _column("reduced_cost"),
        "variables",
    )
    activities = _Field[Array | None]("A @ values.", _column("activity"), "constraints")
    duals = _Field[Array | None](
        "The rates at which the optimum grows with the rows' limits.",
        _column("dual"),
        "constraints",
    )
    direction = _Field[Array | None]("Along which an unbounded program improves.", _array)

    def __init__(
        self,
        answer: _native.Answer,
        source: _native.Model | Callable[[], _native.Model] | None,
        form: Form,
    ) -> None:
        self.status = answer.status()
        self.x = np.frombuffer(answer.x())
        self._answer, self._source, self._form = answer, source, form

    @cached_property
    def _json(self) -> str:
        return self._answer.to_json()

    @cached_property
    def _csv(self) -> str:
        return self._answer.to_csv()

    @cached_property
    def _fields(self) -> dict[str, Any]:
        return dict(json.loads(self._json))

    def to_json(self) -> str:
        """The answer as the command saves it, for `verify`. Its indices count from 1."""
        return self._json

    def to_csv(self) -> str:
        """The answer as the command's table."""
        return self._csv

    def __getstate__(self) -> dict[str, Any]:
        names = {"y", "residual", "iterations", "warnings", *vars(self)}
        public = {name: getattr(self, name) for name in names if not name.startswith("_")}
        return public | {"_json": self._json, "_csv": self._csv, "_source": None}

    def __repr__(self) -> str:
        shown: dict[str, Any] = {"status": self.status}
        if self.values is None:
            shown |= {"x": self.x, "y": self.y}
        else:
            shown |= {"objective": self.objective, "values": self.values, "duals": self.duals}
        shown |= {"residual": self.residual, "iterations": self.iterations}
        shown |= {"cause": self.cause, "advice": self.advice, "warnings": self.warnings or None}
        with np.printoptions(threshold=12, linewidth=200):
            lines = [
                f"    {name}={value!r},\n" for name, value in shown.items() if value is not None
            ]
        return f"Result(\n{''.join(lines)})"

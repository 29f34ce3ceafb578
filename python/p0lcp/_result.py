"""What a solve returns."""

import json
from collections.abc import Callable
from decimal import Decimal
from fractions import Fraction
from typing import TYPE_CHECKING, Any, Generic, TypeVar, cast

import numpy as np

from . import _native
from ._arrays import Array
from ._derivative import Differentiable
from ._saved import SavedAnswer
from ._sources import PLAIN, Layout, Source

T = TypeVar("T")


def fraction(text: str) -> Fraction:
    # By way of Decimal, since int refuses a string of more than 4300 digits.
    top, _, bottom = text.partition("/")
    return Fraction(Decimal(top)) / int(Decimal(bottom or 1))


def _from_zero(members: list[int | str]) -> list[int | str]:
    return [it - 1 if isinstance(it, int) else it for it in members]


def _ends(ranges: list[list[float | None]]) -> Array:
    ends = np.array(ranges, dtype=float).reshape(-1, 2)
    return np.where(np.isnan(ends), [-np.inf, np.inf], ends)


def _solution_set(saved: dict[str, Any]) -> dict[str, Any]:
    for piece in saved["pieces"]:
        piece |= {key: _from_zero(piece[key]) for key in "IJK"}
        piece |= {"x": np.array(piece["x"], dtype=float), "ranges": _ends(piece["ranges"])}
    return saved | {key: _ends(saved[key]) for key in saved.keys() & {"ranges", "dual_ranges"}}


# Where Python's form of a field is not that of the JSON.
CONVERSIONS: dict[str, Callable[[Any], Any]] = {
    "certificate": lambda it: it | {k: list(map(fraction, it[k])) for k in it.keys() - {"kind"}},
    "conflict": lambda it: it | {key: _from_zero(it[key]) for key in ("rows", "bounds")},
    "digits": lambda it: list(map(Decimal, it)),
    "direction_variables": _from_zero,
    "selected": lambda it: it | {key: _from_zero(it[key]) for key in "IJK"},
    "solution_set": _solution_set,
}


class _Lazy(Generic[T]):
    """An attribute that is computed when it is first read, since a small solve takes less time."""

    def __init__(self, name: str, doc: str, compute: Callable[["Result"], T]) -> None:
        self._name, self.__doc__, self._compute = name, doc, compute

    def __get__(self, result: "Result | None", owner: type) -> T:
        if result is None:
            return cast(T, self)
        value = self._compute(result)
        setattr(result, self._name, value)
        return value


def _field(name: str, doc: str) -> _Lazy[Any]:
    def read(result: "Result") -> Any:
        if (vector := result._answer.vector(name)) is not None:
            return np.frombuffer(vector)
        if (text := result._answer.field(name)) is None:
            return None
        return CONVERSIONS.get(name, lambda it: it)(json.loads(text))

    return _Lazy(name, doc, read)


class Result(Differentiable):
    """The answer to a problem, or the best point found, with the fields of the command's JSON.

    status      "solved", "infeasible", "no-solution", "unbounded"; "inaccurate" or "stationary",
                which claim less; or "stalled" or "limit", which claim nothing
    x, y        the variables, and M @ x + d or f(x). For a program, the variables are followed by
                the multipliers: see `values` and `duals`
    conflict    if infeasible, the "rows" and "bounds" that contradict each other
    solution_set
                with `all=True`: "complete", "pieces", and "ranges" with a row [low, high] for each
                x. A program's also has "dual_ranges"

    A field that the answer lacks is None. Indices count from 0, and rationals are Fractions.
    """

    status: str
    x: Array
    y: Array

    residual = _Lazy[float]("residual", "That of x.", lambda it: it._answer.residual())
    values = _field("values", "A program's variables.")
    reduced_costs = _field("reduced_costs", "The multipliers of its bounds.")
    activities = _field("activities", "A @ values.")
    duals = _field("duals", "The multipliers of its rows.")

    if TYPE_CHECKING:
        # The library lists the other fields.
        def __getattr__(self, name: str) -> Any: ...

    def __init__(
        self, answer: _native.Answer | SavedAnswer, source: Source, layout: Layout = PLAIN
    ) -> None:
        self.status = answer.status()
        self.x = np.frombuffer(answer.x())
        self._answer, self._source, self._layout = answer, source, layout

    def to_json(self) -> str:
        """The answer as the command saves it, for `verify`. Its indices count from 1."""
        return self._answer.to_json()

    def to_csv(self) -> str:
        """The answer as the command's table."""
        return self._answer.to_csv()

    def __getstate__(self) -> dict[str, Any]:
        public = {name: value for name, value in vars(self).items() if not name.startswith("_")}
        labels = Layout(labels=self._layout.labels, row_labels=self._layout.row_labels)
        return public | {"_json": self.to_json(), "_csv": self.to_csv(), "_layout": labels}

    def __setstate__(self, state: dict[str, Any]) -> None:
        answer = SavedAnswer(state.pop("_json"), state.pop("_csv"))
        vars(self).update({"_layout": PLAIN} | state, _answer=answer, _source=None)

    def __repr__(self) -> str:
        shown: dict[str, Any] = {"status": self.status}
        if self.values is None:
            shown |= {"x": self.x, "y": self.y}
        else:
            shown |= {"objective": self.objective, "values": self.values, "duals": self.duals}
        shown |= {"conflict": self.conflict, "direction_variables": self.direction_variables}
        shown |= {"residual": self.residual, "iterations": self.iterations}
        shown |= {"cause": self.cause, "advice": self.advice, "warnings": self.warnings or None}
        with np.printoptions(threshold=12, linewidth=200):
            lines = [
                f"    {name}={value!r:.400},\n"
                for name, value in shown.items()
                if value is not None
            ]
        return f"Result(\n{''.join(lines)})"


for _name, _doc in _native.FIELDS:
    if _name not in ("status", "x", "residual"):
        setattr(Result, _name, _field(_name, _doc))

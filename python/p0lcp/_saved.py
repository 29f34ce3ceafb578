"""The answer of a result that has been pickled."""

import json
from functools import cached_property
from typing import Any

import numpy as np

VECTORS = ("x", "y", "ray", "direction")
COLUMNS = {
    "values": ("variables", "value"),
    "reduced_costs": ("variables", "reduced_cost"),
    "activities": ("constraints", "activity"),
    "duals": ("constraints", "dual"),
}


class SavedAnswer:
    """Stands in for the native answer, from its JSON and its table."""

    def __init__(self, text: str, table: str) -> None:
        self._text, self._table = text, table

    @cached_property
    def _fields(self) -> dict[str, Any]:
        return dict(json.loads(self._text))

    def status(self) -> str:
        return str(self._fields["status"])

    def x(self) -> bytearray:
        return self.vector("x") or bytearray()

    def residual(self) -> float:
        return float(self._fields["residual"] if self.field("residual") else "inf")

    def vector(self, name: str) -> bytearray | None:
        key, column = COLUMNS.get(name, (name, None))
        entries = self._fields.get(key)
        if entries is None or (column is None and name not in VECTORS):
            return None
        numbers = entries if column is None else [entry[column] for entry in entries]
        return bytearray(np.array(numbers, dtype=np.float64).tobytes())

    def field(self, name: str) -> str | None:
        return None if (value := self._fields.get(name)) is None else json.dumps(value)

    def to_json(self) -> str:
        return self._text

    def to_csv(self) -> str:
        return self._table

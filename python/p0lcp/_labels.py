"""Entries go by position. The same labels in another order mean that pandas would not agree."""

from typing import Any, TypeAlias

import numpy as np

from ._arrays import is_sparse

# Where some labels were seen, and those labels.
Labels: TypeAlias = tuple[str, list[Any]] | None


def has_none(value: Any) -> bool:
    """A quick test for the usual arrays. Of the others, `check` tells."""
    return value is None or type(value) is np.ndarray or is_sparse(value)


def index(name: str, value: Any) -> Labels:
    """The labels of a vector, or of a matrix's rows."""
    labels = getattr(value, "index", None)
    return None if labels is None or callable(labels) else (f"the index of {name}", list(labels))


def columns(name: str, value: Any) -> Labels:
    labels = getattr(value, "columns", None)
    return None if labels is None else (f"the columns of {name}", list(labels))


def agree(known: Labels, *others: Labels) -> Labels:
    """The labels that later entries are held to, if no two of these differ only in their order."""
    seen = [] if known is None else [known]
    for other in filter(None, others):
        if any(other[1] == labels for _, labels in seen):
            continue
        for place, labels in seen:
            if set(other[1]) == set(labels):
                raise ValueError(f"{other[0]} and {place} have the same labels in different orders")
        seen.append(other)
    # Numbers from 0 are what pandas gives entries that have no labels.
    return next((it for it in seen if it[1] != list(range(len(it[1])))), seen[0] if seen else None)


def check(known: Labels, matrices: dict[str, Any], vectors: dict[str, Any]) -> Labels:
    """As `agree`, for square matrices and for vectors."""
    others = []
    for name, value in matrices.items():
        if value is not None and type(value) is not np.ndarray:
            others += [index(name, value), columns(name, value), *_of_rows(name, value)]
    for name, value in vectors.items():
        if value is not None and type(value) is not np.ndarray:
            is_row = hasattr(value, "columns") and len(value) == 1
            others.append(columns(name, value) if is_row else index(name, value))
    return agree(known, *others) if others else known


def _of_rows(name: str, value: Any) -> list[Labels]:
    if not isinstance(value, list | tuple):
        return []
    return [index(f"{name}[{k}]", row) for k, row in enumerate(value) if type(row) is not list]


def across(name: str, table: Any) -> list[Labels]:
    """The labels along the rows of a table: a DataFrame's columns, or those of a list of Series."""
    return [columns(name, table), *_of_rows(name, table)]

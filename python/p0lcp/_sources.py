"""What a result remembers of its problem, for its derivatives."""

from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np

from . import _arrays, _labels, _native
from ._arrays import Form, Packed
from ._labels import Labels

PROGRAM_ARRAYS = ("Q", "c", "A", "row_lower", "row_upper", "lower", "upper")

# Stands for the form of a sparse matrix that only the native module holds. Pickles keep its identity.
STORED: Form = ...


class Layout(NamedTuple):
    """The forms and the labels of the caller's arrays."""

    # Those of M, and of a program's Q and A.
    m: Form = None
    q: Form = STORED
    a: Form = STORED
    # Those of x or of a program's variables, and of a program's rows.
    labels: Labels = None
    row_labels: Labels = None


PLAIN = Layout()

# A function where making the model would cost every solve a copy of M.
Source = _native.Model | Callable[[], _native.Model | _native.Nonlinear] | None


def program_labels(layout: Layout, arrays: dict[str, Any]) -> tuple[Labels, Labels]:
    """The labels of the variables and of the rows. `arrays` come in the order of a program's."""
    if all(map(_labels.has_none, arrays.values())):
        return layout.labels, layout.row_labels
    q, c, a, row_lower, row_upper, lower, upper = arrays.items()
    labels = _labels.check(layout.labels, dict([q]), dict([c, lower, upper]))
    row_labels = _labels.check(layout.row_labels, {}, dict([row_lower, row_upper]))
    if a[1] is None:
        return labels, row_labels
    return _labels.agree(labels, *_labels.across(*a)), _labels.agree(row_labels, _labels.index(*a))


def program_arrays(
    arrays: dict[str, Any], variables: int, rows: int | None
) -> tuple[tuple[Packed | None, ...], Form, Form]:
    """`arrays` for the native module, and the forms of Q and A. By default A tells the rows."""
    q, c, a, row_lower, row_upper, lower, upper = arrays.values()
    q, q_form = (None, None) if q is None else _arrays.matrix("Q", q)
    a, a_form = (None, None) if a is None else _arrays.matrix("A", a)
    if rows is None:
        rows = 0 if a is None else _arrays.count_rows(a)
    limits = (row_lower, row_upper)
    if rows == 0 and a is None and any(np.size(it) for it in limits if it is not None):
        raise ValueError("row_lower and row_upper need A; the bounds on v are lower and upper")
    spread = _arrays.spread
    row_lower = None if row_lower is None else spread("row_lower", row_lower, rows)
    row_upper = None if row_upper is None else spread("row_upper", row_upper, rows)
    lower = None if lower is None else spread("lower", lower, variables)
    upper = None if upper is None else spread("upper", upper, variables)
    return (q, _arrays.optional("c", c), a, row_lower, row_upper, lower, upper), q_form, a_form

"""Many problems of one size in one call."""

from collections import Counter
from collections.abc import Iterator, Sequence
from functools import partial
from typing import Any, Unpack

import numpy as np
from numpy.typing import ArrayLike

from . import _arrays, _labels, _native
from ._arrays import Array, Form, MatrixLike, Packed
from ._gradients import NO_PLACES, Places, filled, places, warn_of_nan
from ._labels import Labels
from ._result import Result
from ._saved import SavedAnswer
from ._settings import Options, settings
from ._sources import Layout


def _written(batch: _native.Batch, name: str, shape: tuple[int, ...]) -> Array:
    array = np.empty(shape)
    batch.write(name, array.reshape(-1))
    return array


class BatchResult:
    """The answers of a batch. Indexing gives a member's whole Result.

    status      a list, with that of each member
    x, y        a row for each member
    residual    a number for each member
    warnings    those of each member that has any, by its index

    The derivatives of a member that is not solved are NaN.
    """

    def __init__(self, members: _native.Members, batch: _native.Batch, shapes: "_Shapes") -> None:
        self._members, self._shapes = members, shapes
        self._answers: _native.Batch | list[SavedAnswer] = batch
        self.status: list[str] = batch.statuses()
        self.x = _written(batch, "x", shapes.shape)
        self.y = _written(batch, "y", shapes.shape)
        self.residual = _written(batch, "residual", shapes.shape[:1])
        self.warnings: dict[int, list[dict[str, str]]] = {
            k: self[k].warnings for k in batch.warned()
        }

    def __len__(self) -> int:
        return self._shapes.shape[0]

    def __getitem__(self, k: int) -> Result:
        k, forms = range(len(self))[k], self._shapes.forms
        layout = Layout(forms[k % len(forms)], labels=self._shapes.labels)
        return Result(self._answers[k], partial(self._members.model, k), layout)

    def __iter__(self) -> Iterator[Result]:
        return (self[k] for k in range(len(self)))

    def _solved(self) -> tuple[Array, list[int], int]:
        # The caller may have changed the public fields.
        if isinstance(self._answers, list):
            x = np.frombuffer(bytearray().join(answer.x() for answer in self._answers))
            statuses = [answer.status() for answer in self._answers]
        else:
            x, statuses = _written(self._answers, "x", self._shapes.shape), self._answers.statuses()
        solved = [k for k, status in enumerate(statuses) if status == "solved"]
        return x, solved, self._shapes.threads

    def jvp(
        self,
        dMs: MatrixLike | Sequence[MatrixLike] | None = None,
        dds: ArrayLike | None = None,
        dlower: ArrayLike | None = None,
        dupper: ArrayLike | None = None,
    ) -> Array:
        """The rates at which the rows of x move. Each argument has a shape that a batch takes."""
        shapes, given = self._shapes, {"dds": dds, "dlower": dlower, "dupper": dupper}
        shapes.agree({"dMs": dMs}, given)
        matrices = None if dMs is None else shapes.matrices("dMs", dMs)[0]
        vectors = [None if it is None else shapes.rows(name, it) for name, it in given.items()]
        rates = np.frombuffer(self._members.forward(self._solved(), matrices, vectors))
        warn_of_nan(x=rates.reshape(shapes.shape))
        return rates.reshape(shapes.shape)

    def _reverse(self, gs: ArrayLike, in_ms: list[Places]) -> tuple[list[bytearray], list[Array]]:
        self._shapes.agree({}, {"gs": gs})
        by_ms, others = self._members.reverse(self._solved(), self._shapes.rows("gs", gs), in_ms)
        return by_ms, [np.frombuffer(it).reshape(self._shapes.shape) for it in others]

    def vjp(self, gs: ArrayLike) -> tuple[Any, Array]:
        """The gradients of (gs * x).sum() by Ms and by ds, each in the shape that it was given."""
        (count, n), forms = self._shapes.shape, self._shapes.forms
        is_stack = self._shapes.kind == "stack"
        numbers, (by_ds, _, _) = self._reverse(
            gs, [None] * count if is_stack else [*map(places, forms)]
        )
        by_ms: Any
        if is_stack:
            by_ms = np.frombuffer(bytearray().join(numbers)).reshape(count, n, n)
        else:
            by_ms = [filled(form, (n, n), own) for form, own in zip(forms, numbers, strict=True)]
            by_ms = by_ms[0] if self._shapes.kind == "shared" else by_ms
        warn_of_nan(ds=by_ds, Ms=np.zeros(0) if isinstance(by_ms, list) else by_ms)
        return by_ms, by_ds

    def vjp_bounds(self, gs: ArrayLike) -> tuple[Array, Array]:
        """The gradients of (gs * x).sum() by each member's lower and upper bounds."""
        _, by_lower, by_upper = self._reverse(gs, [NO_PLACES])[1]
        warn_of_nan(lower=by_lower, upper=by_upper)
        return by_lower, by_upper

    def __getstate__(self) -> dict[str, Any]:
        answers = (self._answers[k] for k in range(len(self)))
        saved = [SavedAnswer(answer.to_json(), answer.to_csv()) for answer in answers]
        return vars(self) | {"_answers": saved, "_members": self._members.parts()}

    def __setstate__(self, state: dict[str, Any]) -> None:
        vars(self).update(state)
        (listed, vectors), n = state["_members"], self._shapes.shape[1]
        ms, ds, *bounds = map(np.frombuffer, vectors)
        packed = [_arrays.pack("Ms", _arrays.unpack((n, n), it)) for it in listed or []]
        limits = (bounds[0], bounds[1]) if bounds else None
        self._members = _native.Members(
            self._shapes.shape, ms if listed is None else packed, ds, limits, settings()
        )

    def __repr__(self) -> str:
        counts = [f"{count} {status}" for status, count in Counter(self.status).items()]
        if self.warnings:
            counts.append(f"{len(self.warnings)} with warnings")
        return f"<BatchResult with n = {self.x.shape[1]}: {', '.join(counts) or 'empty'}>"


def solve_batch(
    Ms: MatrixLike | Sequence[MatrixLike],
    ds: ArrayLike,
    lower: ArrayLike | None = None,
    upper: ArrayLike | None = None,
    *,
    start: ArrayLike | None = None,
    **options: Unpack[Options],
) -> BatchResult:
    """Solves k problems of size n, shared among `threads` threads.

    `ds` is (k, n). `Ms` is (k, n, n), a list of sparse matrices, or one matrix for all. A bound or
    the start is (k, n), (n,) or a number. Each member has its own status and its own limits.
    """
    rows = _arrays.doubles("ds", ds)
    if rows.ndim != 2:
        raise ValueError(f"ds has the shape {rows.shape}, but must have a row for each member")
    shapes = _Shapes((rows.shape[0], rows.shape[1]), options.get("threads", 1))
    vectors = {"ds": ds, "lower": lower, "upper": upper, "start": start}
    shapes.labels, shapes.member_labels = shapes.agree({"Ms": Ms}, vectors)
    matrices, shapes.forms, shapes.kind = shapes.matrices("Ms", Ms)
    bounds = None
    if lower is not None or upper is not None:
        least = shapes.rows("lower", 0.0 if lower is None else lower)
        bounds = (least, shapes.rows("upper", np.inf if upper is None else upper))
    chosen = settings(**options)
    members = _native.Members(shapes.shape, matrices, rows, bounds, chosen)
    starts = None if start is None else shapes.rows("start", start)
    return BatchResult(members, _native.Batch(members, starts, chosen), shapes)


class _Shapes:
    """What the arrays of one batch must fit, and how its matrices were given."""

    labels: Labels = None
    member_labels: Labels = None
    forms: list[Form]
    # "stack", "list" or "shared".
    kind: str

    def __init__(self, shape: tuple[int, int], threads: int) -> None:
        self.shape, self.threads = shape, threads

    def agree(self, matrices: dict[str, Any], tables: dict[str, Any]) -> tuple[Labels, Labels]:
        """The labels of the variables and of the members."""
        labels, members = self.labels, self.member_labels
        for name, value in matrices.items():
            is_list = isinstance(value, list | tuple) and any(
                hasattr(it, "columns") for it in value
            )
            each = {f"{name}[{k}]": it for k, it in enumerate(value)} if is_list else {name: value}
            labels = _labels.check(labels, each, {})
        for name, value in tables.items():
            if hasattr(value, "columns"):
                members = _labels.agree(members, _labels.index(name, value))
            else:
                labels = _labels.check(labels, {}, {name: value})
            labels = _labels.agree(labels, *_labels.across(name, value))
        return labels, members

    def matrices(self, name: str, Ms: Any) -> tuple[Array | list[Packed], list[Form], str]:
        count, n = self.shape
        if isinstance(Ms, list | tuple) and any(map(_arrays.is_sparse, Ms)):
            if len(Ms) != count:
                raise ValueError(f"{name} has {len(Ms)} matrices, but ds has {count} rows")
            pairs = [_arrays.matrix(f"{name}[{k}]", M) for k, M in enumerate(Ms)]
            return [packed for packed, _ in pairs], [form for _, form in pairs], "list"
        if not _arrays.is_sparse(Ms) and not hasattr(Ms, "columns"):
            Ms = _arrays.doubles(name, Ms)
            if Ms.shape == (count, n, n):
                return np.ascontiguousarray(Ms), [None], "stack"
        if Ms.shape != (n, n):
            needs = f"{(count, n, n)} or {(n, n)}"
            raise ValueError(f"{name} has the shape {Ms.shape}, but ds needs {needs}")
        packed, form = _arrays.matrix(name, Ms)
        return [packed], [form], "shared"

    def rows(self, name: str, value: Any) -> Array:
        array, (count, n) = _arrays.doubles(name, value), self.shape
        if array.shape not in [(), (n,), (count, n)]:
            needs = f"{(count, n)} or {(n,)}"
            raise ValueError(f"{name} has the shape {array.shape}, but ds needs {needs}")
        return np.full(n, array) if array.ndim == 0 else array

"""`classify`, `generate` and `trace`: the JSON of each subcommand, in Python's numbers."""

import json
import operator
import os
from decimal import Decimal
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from . import _arrays, _labels, _native
from ._arrays import MatrixLike
from ._problem import FilePath, Problem, as_model
from ._program import Program
from ._result import fraction
from ._settings import needs_exact


def _whole(name: str, value: Any) -> int | None:
    """A whole number may be written as 1e6."""
    try:
        if isinstance(value, float) and value.is_integer():
            return int(value)
        return None if value is None else operator.index(value)
    except TypeError:
        raise ValueError(f"{name} is {value!r:.60}, but must be a whole number") from None


def classify(
    M: MatrixLike | Problem | Program | FilePath, time_limit: float = 10.0
) -> dict[str, Any]:
    """Decides exactly which classes M is in.

    "PSD", "P", "P0" and "sufficient" are each True, False, or None if undecided in the time.
    "tau" bounds the handicap. "witnesses" are in Fractions, with indices from 0.
    """
    needs_exact("classify")
    if not isinstance(M, Problem | Program | str | os.PathLike):
        M = Problem(M, np.zeros(_arrays.count_rows(_arrays.pack("M", M))))
    classes = dict(json.loads(_native.classify(as_model(M), time_limit)))
    for witness in filter(None, classes["witnesses"].values()):
        if "indices" in witness:
            witness["indices"] = [i - 1 for i in witness["indices"]]
        if "x" in witness:
            witness["x"] = list(map(fraction, witness["x"]))
        if "value" in witness:
            witness["value"] = fraction(witness["value"])
    return classes


def generate(
    kind: str,
    n: int,
    seed: int = 0,
    *,
    solutions: str | None = None,
    dimension: int | None = None,
    general: bool = False,
    skewed: bool = False,
    handicap: int | None = None,
    degenerate: bool = False,
    sparse: bool = False,
    symmetric: bool = False,
) -> Problem:
    """The problem of `p0lcp generate`, with what is known of its solutions in `planted`.

    `kind` is a class, such as "pd", "psd", "p", "p-star" or "p0", or a family, such as "murty".
    `solutions` is the shape of their set, such as "unique", "segment" or "ray".
    """
    counts = {"n": n, "seed": seed, "dimension": dimension, "handicap": handicap}
    flags = {"general": general, "skewed": skewed, "degenerate": degenerate}
    flags |= {"sparse": sparse, "symmetric": symmetric}
    recipe: dict[str, Any] = {"kind": kind, "solutions": solutions}
    recipe |= {name: _whole(name, it) for name, it in counts.items()}
    model, facts = _native.generate(recipe | {name: bool(it) for name, it in flags.items()})
    problem, planted = Problem._of(model, bool(sparse)), json.loads(facts)["planted"]
    for key, value in planted.items():
        if key.endswith("_support"):
            planted[key] = [i - 1 for i in value]
        elif isinstance(value, list):
            planted[key] = np.array(value, dtype=np.float64)
    problem.planted = planted
    return problem


def trace(
    problem: Problem | Program | FilePath,
    to: float | str | None = None,
    *,
    a: ArrayLike | None = None,
    b: ArrayLike | None = None,
    c: ArrayLike | None = None,
    p: float | None = None,
    q: float | None = None,
    bits: int | None = None,
    per_decade: int | None = None,
    enclose: bool = False,
    limit: bool = False,
    time_limit: float | None = None,
) -> dict[str, Any]:
    """Follows the regularized central path down to theta = `to`, as `p0lcp trace --json` does.

    Each of "points" has "theta", "x", "y", "residual" and "error" in Decimals, and with `enclose`
    a proved "radius". With `limit`, "limit" has "x" and "exponents" in Fractions. Read "complete".
    """
    course: dict[str, Any] = {"to": None if to is None else str(to), "p": p, "q": q}
    course |= {"bits": _whole("bits", bits), "per_decade": _whole("per_decade", per_decade)}
    course |= {"enclose": bool(enclose), "limit": bool(limit), "time_limit": time_limit}
    vectors = {"a": a, "b": b, "c": c}
    _labels.check(problem._layout.labels if isinstance(problem, Problem) else None, {}, vectors)
    for name, value in vectors.items():
        course[name] = None if value is None else _arrays.spread(name, value, 1).tolist()
    path = dict(json.loads(_native.trace(as_model(problem), course)))
    path["points"] = _numbers(path["points"], Decimal)
    if path.get("limit"):
        path["limit"] |= {key: _numbers(path["limit"][key], fraction) for key in ("x", "exponents")}
    return path


def _numbers(value: Any, convert: Any) -> Any:
    if isinstance(value, list):
        return [_numbers(entry, convert) for entry in value]
    if isinstance(value, dict):
        return {key: _numbers(entry, convert) for key, entry in value.items()}
    return convert(value) if isinstance(value, str) else value

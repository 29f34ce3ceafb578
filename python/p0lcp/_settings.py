"""The keywords that every solve takes."""

from functools import lru_cache
from typing import Literal, TypeAlias, TypedDict

from numpy.typing import ArrayLike

from . import _arrays, _native

Method: TypeAlias = Literal["fast", "paper"]
Selection: TypeAlias = Literal["least-norm", "max-complementary"]

CERTIFY_LIMIT = 10.0
TOL = 1e-8


class Options(TypedDict, total=False):
    """See `solve`."""

    tol: float
    method: Method
    select: Selection | None
    time_limit: float | None
    weights: ArrayLike | None
    max_iterations: int | None
    threads: int
    bits: int | None
    all: bool


# Making them takes a tenth of the time of a small solve.
_remembered = lru_cache(maxsize=16, typed=True)(_native.Settings)
_DEFAULT = _native.Settings(TOL, "fast", None, None, None, None, 1, None, False)


def settings(
    tol: float = TOL,
    method: Method = "fast",
    select: Selection | None = None,
    time_limit: float | None = None,
    weights: ArrayLike | None = None,
    max_iterations: int | None = None,
    threads: int = 1,
    bits: int | None = None,
    all: bool = False,
) -> _native.Settings:
    # Even looking them up takes that long. A value of another type goes on, to be reported.
    if (
        select is None
        and time_limit is weights is max_iterations is bits is None
        and tol is TOL
        and all is False
        and type(threads) is int
        and threads == 1
        and method == "fast"
    ):
        return _DEFAULT
    try:
        if weights is None:
            return _remembered(
                tol, method, select, time_limit, None, max_iterations, threads, bits, all
            )
    except (TypeError, OverflowError):
        # Either cannot be remembered, or is wrong and is reported below.
        pass
    each = _arrays.optional("weights", weights)
    try:
        return _native.Settings(
            tol, method, select, time_limit, each, max_iterations, threads, bits, all
        )
    except OverflowError:
        raise ValueError("tol, time_limit, max_iterations, threads or bits is too large") from None


def needs_exact(what: str) -> None:
    if not hasattr(_native.Model, "certify"):
        raise ValueError(f"{what} needs a build with the feature `exact`")

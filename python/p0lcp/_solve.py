"""One call for an LCP."""

import numpy as np
from numpy.typing import ArrayLike

from . import _labels, _native
from ._arrays import MatrixLike
from ._problem import model_of, solve_model
from ._result import Result
from ._settings import CERTIFY_LIMIT, TOL, Method, Selection, settings

_of_doubles = _native.Model.of_doubles


def solve(
    M: MatrixLike,
    d: ArrayLike,
    lower: ArrayLike | None = None,
    upper: ArrayLike | None = None,
    start: ArrayLike | None = None,
    tol: float = TOL,
    method: Method = "fast",
    select: Selection | None = None,
    certify: bool = False,
    time_limit: float | None = None,
    *,
    all: bool = False,
    weights: ArrayLike | None = None,
    max_iterations: int | None = None,
    threads: int = 1,
    bits: int | None = None,
    certify_limit: float = CERTIFY_LIMIT,
) -> Result:
    """Finds x >= 0 with y = M @ x + d >= 0 and x @ y = 0.

    M               an array, a list of rows, a DataFrame, or any sparse form of SciPy
    lower, upper    bounds in place of 0 and inf: vectors, or one number for all. Then y >= 0 at a
                    lower bound, y <= 0 at an upper one, and y = 0 between them
    start           a guess, such as the x of a nearby problem
    tol             the bound on the residual of a solved answer
    method          "fast", or "paper" for Zhao and Li's algorithm alone
    select          "least-norm" (with `weights`) or "max-complementary", among many solutions
    all             also finds every solution, and the range of each x: see `Result.solution_set`
    certify         proves the answer in rationals, taking at most about `certify_limit` seconds
    time_limit      in seconds. It, or `max_iterations`, ends the solve with the status "limit"
    threads         for large factorizations
    bits            the precision; by default it rises from 53 only if doubles fail
    """
    chosen = settings(tol, method, select, time_limit, weights, max_iterations, threads, bits, all)
    # The general way below would add a fifth to the time of a small solve.
    is_plain = lower is upper is start is None and type(M) is type(d) is np.ndarray and not certify
    if is_plain and (model := _of_doubles(M, d)) is not None:
        return Result(model.solve(chosen, None), model)
    model, layout = model_of(M, d, lower, upper)
    if weights is not None:
        _labels.check(layout.labels, {}, {"weights": weights})
    return solve_model(model, layout, start, chosen, certify_limit if certify else None)

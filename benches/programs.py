"""Times the Python package beside PIQP, HiGHS and Clarabel on a folder of LPs and QPs.

    pip install . piqp highspy clarabel
    python benches/programs.py FOLDER [--limit 15]

It reads MPS and QPS files, and the `.mat` files of qpbenchmark. Each call sets up and solves, warm and
on one thread, from arrays in its solver's own form. No time has a floor.
"""

import argparse
import os
import shutil
import time
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from statistics import geometric_mean
from tempfile import TemporaryDirectory
from typing import Any, TypeAlias

# This is read when the libraries load.
os.environ.update(OPENBLAS_NUM_THREADS="1", OMP_NUM_THREADS="1")

import clarabel
import highspy
import numpy as np
import piqp
import scipy.io
import scipy.sparse as sp
from numpy.typing import NDArray

import p0lcp

Array: TypeAlias = NDArray[np.float64]
# Returns the variables and the duals of the rows, or None for no answer.
Call: TypeAlias = Callable[[], tuple[Array, Array] | None]

ACCURACY = 1e-7
TOLERANCES = (1e-8, 1e-10)
# A call is repeated for so many seconds, and its best time counts.
REPEATS = 0.2
# The ratio that stands for a miss of ours.
MISS = 100.0
NO_LIMIT = 1e19


@dataclass(frozen=True)
class Program:
    """Minimize c'v + v'Qv / 2. The limits are those of Av, followed by those of v."""

    Q: Any
    c: Array
    A: Any
    low: Array
    high: Array

    def limits(self) -> tuple[Array, Array, Array, Array]:
        rows = self.A.shape[0]
        return self.low[:rows], self.high[:rows], self.low[rows:], self.high[rows:]

    def is_solved_by(self, v: Array, duals: Array) -> bool:
        """Whether both residuals and the gap are small beside their own terms."""
        slope, pushed = self.Q @ v, self.A.T @ duals
        levels = np.concatenate([self.A @ v, v])
        prices = np.concatenate([duals, self.c + slope - pushed])
        slack = np.where(prices > 0, levels - self.low, self.high - levels)
        has_limit = np.isfinite(slack)
        errors_and_terms: list[tuple[Any, list[Any]]] = [
            (levels - levels.clip(self.low, self.high), [levels]),
            (prices[~has_limit], [self.c, slope, pushed]),
            (abs(prices[has_limit]) @ slack[has_limit], [self.c @ v, v @ slope]),
        ]
        return all(
            np.all(abs(error) <= ACCURACY * (1 + abs(np.hstack(terms)).max()))
            for error, terms in errors_and_terms
        )


def read(path: Path) -> Program:
    Q, c, A, *limits = read_mat(path) if path.suffix == ".mat" else read_mps(path)
    low, high = (np.where(abs(it) < NO_LIMIT, it, np.copysign(np.inf, it)) for it in limits)
    return Program(sp.csc_matrix(Q, dtype=float), c, sp.csc_matrix(A, dtype=float), low, high)


def read_mat(path: Path) -> tuple[Any, ...]:
    saved = scipy.io.loadmat(path)
    c, low, high = (np.ravel(saved[key]).astype(float) for key in ("q", "l", "u"))
    return saved["P"], c, sp.csr_matrix(saved["A"])[: len(low) - len(c)], low, high


def silent_highs(**options: float) -> Any:
    highs = highspy.Highs()
    for name, value in {"output_flag": False, "threads": 1, **options}.items():
        highs.setOptionValue(name, value)
    return highs


def read_mps(path: Path) -> tuple[Any, ...]:
    highs = silent_highs()
    with TemporaryDirectory() as folder:
        # HiGHS knows a format by its ending alone.
        copy = shutil.copy(path, Path(folder, path.name.lower().replace(".qps", ".mps")))
        if highs.readModel(str(copy)) == highspy.HighsStatus.kError:
            raise SystemExit(f"HiGHS cannot read {path}")
    model = highs.getModel()
    lp, n = model.lp_, model.lp_.num_col_

    def matrix(stored: Any, rows: int) -> Any:
        return sp.csc_matrix((stored.value_, stored.index_, stored.start_), shape=(rows, n))

    half = matrix(model.hessian_, n) if model.hessian_.dim_ else sp.csc_matrix((n, n))
    sign = -1.0 if lp.sense_ == highspy.ObjSense.kMaximize else 1.0
    Q, c = sign * (half + sp.tril(half, -1).T), sign * np.array(lp.col_cost_)
    low, high = np.r_[lp.row_lower_, lp.col_lower_], np.r_[lp.row_upper_, lp.col_upper_]
    return Q, c, matrix(lp.a_matrix_, lp.num_row_), low, high


def by_p0lcp(it: Program, tolerance: float, limit: float) -> Call:
    arrays = (it.Q if it.Q.nnz else None, it.c, it.A, *it.limits())

    def call() -> tuple[Array, Array] | None:
        result = p0lcp.solve_qp(*arrays, tol=tolerance, time_limit=limit)
        return (result.values, result.duals) if result.status == "solved" else None

    return call


def by_piqp(it: Program, tolerance: float, _: float) -> Call:
    low, high, *bounds = it.limits()
    equations, others = np.flatnonzero(low == high), np.flatnonzero(low != high)
    arrays = (it.A[equations], low[equations], it.A[others], low[others], high[others], *bounds)
    order = np.argsort(np.r_[equations, others])

    def call() -> tuple[Array, Array]:
        solver = piqp.SparseSolver()
        for name in ("eps_abs", "eps_rel", "eps_duality_gap_abs", "eps_duality_gap_rel"):
            setattr(solver.settings, name, tolerance)
        solver.setup(it.Q, it.c, *arrays)
        solver.solve()
        found = solver.result
        return np.array(found.x), np.concatenate([-found.y, found.z_l - found.z_u])[order]

    return call


def by_highs(it: Program, tolerance: float, limit: float) -> Call:
    model = highspy.HighsModel()
    lp = model.lp_
    lp.num_row_, lp.num_col_ = it.A.shape
    lp.col_cost_ = it.c
    lp.row_lower_, lp.row_upper_, lp.col_lower_, lp.col_upper_ = it.limits()
    model.hessian_.dim_ = len(it.c) if it.Q.nnz else 0
    for stored, m in ((lp.a_matrix_, it.A), (model.hessian_, sp.tril(it.Q).tocsc())):
        stored.start_, stored.index_, stored.value_ = m.indptr, m.indices, m.data
    highs = silent_highs(
        primal_feasibility_tolerance=tolerance,
        dual_feasibility_tolerance=tolerance,
        qp_regularization_value=tolerance / 10,
    )

    def call() -> tuple[Array, Array] | None:
        highs.clearModel()
        # Its clock runs on from one call to the next.
        highs.setOptionValue("time_limit", highs.getRunTime() + limit)
        highs.passModel(model)
        highs.run()
        found = highs.getSolution()
        return (np.array(found.col_value), np.array(found.row_dual)) if found.dual_valid else None

    return call


def by_clarabel(it: Program, tolerance: float, limit: float) -> Call:
    is_range = it.low != it.high
    sides = (~is_range, is_range & (it.high < np.inf), is_range & (it.low > -np.inf))
    equal, capped, floored = map(np.flatnonzero, sides)
    rows = np.r_[equal, capped, floored]
    signs = np.r_[np.ones(len(equal) + len(capped)), -np.ones(len(floored))]
    A = (sp.diags(signs) @ sp.vstack([it.A, sp.eye(len(it.c))]).tocsr()[rows]).tocsc()
    b, upper = np.where(signs > 0, it.high[rows], -it.low[rows]), sp.triu(it.Q).tocsc()
    cones = [clarabel.ZeroConeT(len(equal)), clarabel.NonnegativeConeT(len(rows) - len(equal))]
    settings = clarabel.DefaultSettings()
    settings.verbose, settings.max_threads, settings.time_limit = False, 1, limit
    for name in ("tol_feas", "tol_gap_abs", "tol_gap_rel"):
        setattr(settings, name, tolerance)

    def call() -> tuple[Array, Array]:
        found = clarabel.DefaultSolver(upper, it.c, A, b, cones, settings).solve()
        prices: Any = np.bincount(rows, -signs * found.z, len(it.low))
        return np.array(found.x), prices[: it.A.shape[0]]

    return call


Adapter: TypeAlias = Callable[[Program, float, float], Call]
PEERS: dict[str, Adapter] = {"PIQP": by_piqp, "Clarabel": by_clarabel, "HiGHS": by_highs}


def best_time(adapter: Adapter, program: Program, limit: float) -> float:
    """At the loosest tolerance that gives an answer within `limit`. Infinite if none does."""
    for tolerance in TOLERANCES:
        call, times = adapter(program, tolerance, limit), list[float]()
        while sum(times) < REPEATS:
            start = time.perf_counter()
            answer = call()
            times.append(time.perf_counter() - start)
        if min(times) > limit:
            break
        if answer is not None and program.is_solved_by(*answer):
            return min(times)
    return np.inf


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("folder", type=Path)
    parser.add_argument("--limit", type=float, default=15, help="the seconds for one call")
    arguments = parser.parse_args()
    kinds = {".mat", ".mps", ".qps"}
    paths = sorted(
        it for it in arguments.folder.glob("*") if kinds & set(map(str.lower, it.suffixes))
    )
    if not paths:
        raise SystemExit(f"{arguments.folder} has no .mps, .qps or .mat file")
    print("| Program | p0lcp, ms | Fastest peer | Its ms | Ratio |\n|---|--:|---|--:|--:|")
    ratios, missed = [], []
    for path in paths:
        program, name = read(path), path.name.split(".")[0]
        ours, theirs, fastest = best_time(by_p0lcp, program, arguments.limit), np.inf, "none"
        for peer, adapter in PEERS.items():
            # A peer that has lost already is not waited for.
            seconds = best_time(adapter, program, min(arguments.limit, 2 * theirs + 0.05))
            theirs, fastest = min((theirs, fastest), (seconds, peer), key=lambda it: it[0])
        missed += [name] if ours == np.inf else []
        ratio = MISS if ours == np.inf else ours / theirs
        ratios += [ratio] if theirs < np.inf else []
        print(f"| {name} | {1e3 * ours:.2f} | {fastest} | {1e3 * theirs:.2f} | {ratio:.2f} |")
    if ratios:
        print(f"\nGeometric mean {geometric_mean(ratios):.2f}, with {MISS:.0f} for a miss.")
    print(
        f"Solved {len(paths) - len(missed)} of {len(paths)}. Missed: {', '.join(missed) or 'none'}"
    )


if __name__ == "__main__":
    main()

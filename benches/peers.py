"""Times the Python package beside the solvers that pip installs: warm, in one process, with no floor.

    pip install . quantecon piqp highspy clarabel daqp
    python benches/peers.py [--rounds 20] [--peers QuantEcon ...] [--control]

A call sets up, solves and returns x, from data that are already in the form that its solver wants.
The solvers take turns, and the best round of each counts. One that misses the residual has no time.
"""

import argparse
import os
import time
from collections.abc import Callable, Sequence
from importlib.metadata import version
from statistics import geometric_mean
from typing import Any, TypeAlias

# These are read when the libraries load.
os.environ.update(OPENBLAS_NUM_THREADS="1", OMP_NUM_THREADS="1", NUMBA_NUM_THREADS="1")

import clarabel
import control_loop
import daqp
import highspy
import numba
import numpy as np
import piqp
import scipy.sparse as sp
from numpy.random import Generator
from numpy.typing import NDArray
from quantecon.optimize import lcp_lemke

import p0lcp

Array: TypeAlias = NDArray[np.float64]
Lcp: TypeAlias = tuple[Array, Array]
Call: TypeAlias = Callable[[], Any]
# From M, d and the tolerance to ask for.
Adapter: TypeAlias = Callable[[Array, Array, float], Call]

SIZES = (8, 24, 48, 96)
# Problems of each family and size. On a single one the processor would learn every branch.
SEEDS = 16
RESIDUAL = 1e-8
# A peer gets the first of these with which it meets the residual.
TOLERANCES = (1e-8, 1e-10, 1e-12, 1e-14)
BATCH = (100_000, 8)


def contact(n: int, rng: Generator) -> Lcp:
    """A pile of plates that fall, with four contacts under each for two freedoms: rank n/2."""
    plates = n // 4
    J = np.zeros((n, 2 * plates))
    for row in range(n):
        plate, lever = row // 4, rng.uniform(-1, 1)
        J[row, 2 * plate : 2 * plate + 2] = 1, lever
        if plate:
            J[row, 2 * plate - 2 : 2 * plate] = -1, -lever
    speeds = rng.normal(np.tile([-1, 0], plates), 0.2)
    return J * rng.uniform(0.3, 3, 2 * plates) @ J.T, J @ speeds + rng.uniform(0, 0.05, n)


def definite(n: int, rng: Generator) -> Lcp:
    A = rng.normal(size=(n, n))
    return A @ A.T / n + 0.05 * np.eye(n), rng.normal(size=n)


def unsymmetric(n: int, rng: Generator) -> Lcp:
    M, d = definite(n, rng)
    A = rng.normal(size=(n, n))
    return M + (A - A.T) / np.sqrt(2 * n), d


def is_symmetric(M: Array) -> bool:
    return np.allclose(M, M.T, rtol=1e-14, atol=1e-14)


def as_program(M: Array, d: Array) -> tuple[Array, Array, Array]:
    """Q, A and b, such that x minimizes x'Qx / 2 + d'x with Ax >= b and x >= 0."""
    if is_symmetric(M):
        return M, M[:0], d[:0]
    return M + M.T, M, -d


def by_p0lcp(M: Array, d: Array, _: float) -> Call:
    return lambda: p0lcp.solve(M, d).x


def by_quantecon(M: Array, d: Array, _: float) -> Call:
    return lambda: lcp_lemke(M, d).z


def by_wrapped_quantecon(M: Array, d: Array, _: float) -> Call:
    return lambda: wrapped_lemke(M, d)


# A caller that Numba compiles spares Python the default arguments and the named tuple.
wrapped_lemke = numba.njit(lambda M, d: lcp_lemke(M, d).z)


def by_daqp(M: Array, d: Array, tolerance: float) -> Call:
    """It takes an unsymmetric M as it is, as a variational inequality."""
    n, A = len(d), M[:0]
    lower, upper, kinds = np.zeros(n), np.full(n, 1e30), np.zeros(n, np.intc)
    more = {"is_avi": not is_symmetric(M), "primal_tol": tolerance, "eta_prox": tolerance}
    return lambda: daqp.solve(M, d, A, upper, lower, kinds, **more)[0]


def by_piqp(M: Array, d: Array, tolerance: float) -> Call:
    Q, A, b = as_program(M, d)
    Q, rows = np.asfortranarray(Q), {"G": np.asfortranarray(A), "h_l": b} if len(b) else {}
    zeros = np.zeros(len(d))

    def call() -> Any:
        solver = piqp.DenseSolver()
        settings = solver.settings
        settings.eps_abs = settings.eps_rel = tolerance
        settings.eps_duality_gap_abs = settings.eps_duality_gap_rel = tolerance
        solver.setup(Q, d, x_l=zeros, **rows)
        solver.solve()
        return solver.result.x

    return call


def by_clarabel(M: Array, d: Array, tolerance: float) -> Call:
    Q, A, b = as_program(M, d)
    upper, rows = sp.csc_matrix(np.triu(Q)), sp.csc_matrix(-np.vstack([A, np.eye(len(d))]))
    limits = np.append(-b, np.zeros(len(d)))
    cones, settings = [clarabel.NonnegativeConeT(len(limits))], clarabel.DefaultSettings()
    settings.verbose, settings.max_threads = False, 1
    settings.tol_feas = settings.tol_gap_abs = settings.tol_gap_rel = tolerance
    return lambda: clarabel.DefaultSolver(upper, d, rows, limits, cones, settings).solve().x


def by_highs(M: Array, d: Array, tolerance: float) -> Call:
    Q, A, b = as_program(M, d)
    model, solver = highspy.HighsModel(), highspy.Highs()
    lp, hessian, n = model.lp_, model.hessian_, len(d)
    lp.num_col_, lp.num_row_, hessian.dim_, lp.col_cost_ = n, len(b), n, d
    lp.col_lower_, lp.col_upper_ = np.zeros(n), np.full(n, np.inf)
    lp.row_lower_, lp.row_upper_ = b, np.full(len(b), np.inf)
    for target, csc in [(lp.a_matrix_, sp.csc_matrix(A)), (hessian, sp.csc_matrix(np.tril(Q)))]:
        target.start_, target.index_, target.value_ = csc.indptr, csc.indices, csc.data
    options = {"output_flag": False, "threads": 1, "qp_iteration_limit": 100 * n}
    for name, value in (options | {"qp_regularization_value": tolerance}).items():
        solver.setOptionValue(name, value)

    def call() -> Any:
        solver.passModel(model)
        solver.run()
        return solver.getSolution().col_value

    return call


PEERS: dict[str, Adapter] = {
    "QuantEcon": by_quantecon,
    "wrapped": by_wrapped_quantecon,
    "DAQP": by_daqp,
    "PIQP": by_piqp,
    "HiGHS": by_highs,
    "Clarabel": by_clarabel,
}


def solves(M: Array, d: Array, x: Any) -> bool:
    """For one problem, or for a stack of them."""
    if np.shape(x) != d.shape:
        return False
    x = np.maximum(x, 0)
    error = np.abs(np.minimum(x, np.einsum("...ij,...j", M, x) + d)).max(axis=-1)
    return bool(np.all(error <= RESIDUAL * (1 + np.abs(d).max(axis=-1))))


def calls_that_solve(adapter: Adapter, problems: Sequence[Lcp]) -> list[Call] | None:
    found = []
    for M, d in problems:
        tries = (adapter(M, d, tolerance) for tolerance in TOLERANCES)
        call = next((call for call in tries if solves(M, d, call())), None)
        if call is None:
            return None
        found.append(call)
    return found


def best_times(calls: dict[str, list[Call]], rounds: int) -> dict[str, float]:
    """The mean seconds for a call in each solver's best round."""
    best = dict.fromkeys(calls, np.inf)
    for _ in range(rounds):
        for name, own in calls.items():
            # The first pass brings its code back into the caches.
            for _ in range(2):
                start = time.perf_counter()
                for call in own:
                    call()
                best[name] = min(best[name], (time.perf_counter() - start) / len(own))
    return best


def print_row(*cells: object) -> None:
    print("|", " | ".join(map(str, cells)), "|", flush=True)


def single_problems(peers: list[str], rounds: int) -> None:
    adapters: dict[str, Adapter] = {"p0lcp": by_p0lcp}
    adapters |= {name: PEERS[name] for name in peers}
    ratios: dict[str, list[float]] = {name: [] for name in peers}
    print_row("Microseconds", "n", *adapters)
    print_row("---", *["--:"] * (1 + len(adapters)))
    for family in (contact, definite, unsymmetric):
        for n in SIZES:
            problems = [family(n, np.random.default_rng([n, seed])) for seed in range(SEEDS)]
            calls = {name: calls_that_solve(it, problems) for name, it in adapters.items()}
            if calls["p0lcp"] is None:
                raise SystemExit(f"p0lcp has missed a problem of {family.__name__} with n = {n}")
            times = best_times({name: own for name, own in calls.items() if own}, rounds)
            cells = [f"{1e6 * times[name]:.1f}" if name in times else "misses" for name in adapters]
            print_row(family.__name__, n, *cells)
            for name in times.keys() & ratios:
                ratios[name].append(times["p0lcp"] / times[name])
    summaries: dict[str, Callable[[list[float]], float]] = {
        "Our ratio, geometric mean": geometric_mean,
        "At worst": max,
    }
    for title, summary in summaries.items():
        print_row(title, "", "", *[f"{summary(own):.3f}" if own else "" for own in ratios.values()])


def batch(rounds: int) -> None:
    (count, n), rng = BATCH, np.random.default_rng(0)
    Ms, ds = map(np.array, zip(*[definite(n, rng) for _ in range(count)], strict=True))
    calls: dict[str, Call] = {
        "solve_batch": lambda: p0lcp.solve_batch(Ms, ds).x,
        "a loop over QuantEcon": lambda: [lcp_lemke(M, d).z for M, d in zip(Ms, ds, strict=True)],
    }
    if not all(solves(Ms, ds, call()) for call in calls.values()):
        raise SystemExit("a member of the batch has been missed")
    times = best_times({name: [call] for name, call in calls.items()}, rounds)
    ours, theirs = times.values()
    each = ", ".join(f"{seconds:.3f} s by {name}" for name, seconds in times.items())
    print(f"\n{count} definite problems with n = {n}: {each}; ratio {ours / theirs:.3f}")


def control_loops(rounds: int) -> None:
    print()
    print_row("Microseconds for a step of control", "p0lcp", "PIQP", "Our ratio")
    print_row("---", *["--:"] * 3)
    ratios = []
    for size in control_loop.SIZES:
        plant = control_loop.plant(*size)
        ours, theirs = control_loop.step_times(plant, rounds)
        ratios.append(ours / theirs)
        times = (f"{1e6 * seconds:.0f}" for seconds in (ours, theirs))
        print_row(f"{len(plant.most)} variables", *times, f"{ratios[-1]:.2f}")
    print_row("Geometric mean", "", "", f"{geometric_mean(ratios):.2f}")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--rounds", type=int, default=20)
    parser.add_argument("--peers", nargs="*", choices=PEERS, default=list(PEERS))
    parser.add_argument("--control", action="store_true", help="time only the control loops")
    args = parser.parse_args()
    packages = ["p0lcp", "quantecon", "daqp", "piqp", "highspy", "clarabel"]
    print(", ".join(f"{name} {version(name)}" for name in packages), end="\n\n")
    if not args.control:
        single_problems(args.peers, max(args.rounds, 1))
        batch(max(args.rounds // 4, 1))
    control_loops(max(args.rounds // 2, 1))


if __name__ == "__main__":
    main()

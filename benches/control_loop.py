"""The control loop of `peers.py`: a chain of masses, steered over a horizon against disturbances."""

import time
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, TypeAlias

import numpy as np
import piqp
import scipy.sparse as sp
from numpy.typing import NDArray
from scipy.linalg import expm

import p0lcp

Array: TypeAlias = NDArray[np.float64]
# From the right-hand side of the dynamics to the plan.
Controller: TypeAlias = Callable[[Array], Array]

# The masses and the horizon. A step has two states for each mass, and a force on all but two.
SIZES = ((4, 5), (4, 45), (4, 150))
STEPS = 60
# The costs of the plans of both solvers must agree to this.
AGREEMENT = 1e-5


@dataclass(frozen=True)
class Plant:
    """Minimize v'Qv / 2 with A v = b and |v| <= most, where b holds the state that was measured."""

    Q: Any
    A: Any
    most: Array
    free: Array
    forced: Array


def plant(masses: int, horizon: int) -> Plant:
    states, forces = 2 * masses, masses - 2
    springs = np.eye(masses, k=1) + np.eye(masses, k=-1) - 2 * np.eye(masses)
    rates = np.zeros((states + forces, states + forces))
    rates[:masses, masses:states], rates[masses:states, :masses] = np.eye(masses), springs
    rates[masses:states, states:] = np.eye(masses)[:, :: masses // forces][:, :forces]
    free, forced = np.split(expm(0.5 * rates)[:states], [states], axis=1)
    own, earlier = np.hstack([-forced, np.eye(states)]), np.hstack([0 * forced, -free])
    A = sp.kron(sp.eye(horizon), own) + sp.kron(sp.eye(horizon, k=-1), earlier)
    A = sp.csc_matrix(A)
    A.eliminate_zeros()
    weights = np.tile(np.r_[np.full(forces, 0.1), np.ones(states)], horizon)
    most = np.tile(np.r_[np.full(forces, 0.5), np.full(states, 4.0)], horizon)
    return Plant(sp.csc_matrix(sp.diags(weights)), A, most, free, forced)


def by_p0lcp(it: Plant) -> Controller:
    program = p0lcp.Program(it.Q, np.zeros(len(it.most)), it.A, 0, 0, -it.most, it.most)
    last = program.solve()

    def plan(b: Array) -> Array:
        nonlocal last
        program.update(row_lower=b, row_upper=b)
        last = program.solve(start=last)
        if last.status != "solved":
            raise SystemExit(f"p0lcp has ended with {last.status}")
        return np.asarray(last.values)

    return plan


def by_piqp(it: Plant) -> Controller:
    solver = piqp.SparseSolver()
    solver.setup(
        it.Q, np.zeros(len(it.most)), it.A, np.zeros(it.A.shape[0]), x_l=-it.most, x_u=it.most
    )
    solver.solve()

    def plan(b: Array) -> Array:
        solver.update(b=b)
        solver.solve()
        return np.array(solver.result.x)

    return plan


def measured_states(it: Plant, seed: int) -> list[Array]:
    """The right-hand sides of a closed loop, whose disturbances keep some forces at their limits."""
    rng, plan, (states, forces) = np.random.default_rng(seed), by_piqp(it), it.forced.shape
    state, sides = np.array(rng.uniform(-1, 1, states)), []
    for _ in range(STEPS):
        sides.append(np.r_[it.free @ state, np.zeros(it.A.shape[0] - states)])
        state = it.free @ state + it.forced @ plan(sides[-1])[:forces]
        state[states // 2 :] += rng.uniform(-0.3, 0.3, states // 2)
    return sides


def step_times(it: Plant, rounds: int, seed: int = 0) -> tuple[float, float]:
    """The mean seconds for a step in the best round: ours, and PIQP's at its default accuracy."""
    sides, best = measured_states(it, seed), [np.inf, np.inf]
    for _ in range(rounds):
        plans = []
        for k, controller in enumerate((by_p0lcp(it), by_piqp(it))):
            start = time.perf_counter()
            plans.append([controller(b) for b in sides])
            best[k] = min(best[k], (time.perf_counter() - start) / len(sides))
        costs = [np.array([v @ it.Q @ v for v in own]) for own in plans]
        if not np.allclose(costs[0], costs[1], rtol=AGREEMENT, atol=0):
            raise SystemExit("the costs of the plans differ")
    return best[0], best[1]

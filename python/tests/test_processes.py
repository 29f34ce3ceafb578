"""Copies, pickles, threads and forks."""

import copy
import os
import pickle
import subprocess
import sys
from fractions import Fraction

import numpy as np
import pytest
import scipy.sparse as sp

import p0lcp

COPIERS = [copy.copy, copy.deepcopy, lambda it: pickle.loads(pickle.dumps(it))]

FORK = """
import os, signal, time, numpy as np, p0lcp
A = np.random.default_rng(0).normal(size=(600, 600))
M, count = A @ A.T / 600 + A - A.T, lambda: len(os.listdir("/proc/self/task"))
before = count()
statuses = [p0lcp.solve(M, A[0], threads=threads).status for threads in (3, 2)]
signal.alarm(60)
while count() > before:
    time.sleep(0.01)
if os.fork() == 0:
    signal.alarm(60)
    os._exit(p0lcp.solve(M, A[0], threads=2).status != "solved")
assert statuses == ["solved"] * 2 and os.wait()[1] == 0
"""


@pytest.mark.skipif(sys.platform != "linux", reason="it counts threads in /proc")
def test_threads_end_with_their_solve_and_a_forked_child_has_its_own():
    environment = os.environ | {"OPENBLAS_NUM_THREADS": "1"}
    subprocess.run([sys.executable, "-c", FORK], check=True, env=environment)


@pytest.mark.parametrize("copier", COPIERS)
@pytest.mark.parametrize("form", [np.asarray, sp.csr_array])
def test_a_copy_has_its_own_state(copier, form):
    M = form(2 * np.eye(2))
    solver, program = p0lcp.Solver(M, [-2, -4], upper=1.5), p0lcp.Program(M, [-2, -4], M, None, 3)
    other_solver, other_program = copier(solver), copier(program)
    solver.set_d([0, 0])
    program.update(c=[0, 0])
    assert other_solver.solve().x == pytest.approx([1, 1.5])
    assert other_program.solve().values == pytest.approx([1, 1.5])
    assert type(other_program.solve().vjp_program([1, 1])["A"]) is type(M)
    problem = copier(p0lcp.Problem(M, [-2, -4], upper=1.5))
    assert (type(problem.M), problem.solve().x.tolist()) == (type(M), [1, 1.5])
    for Ms in (M, [M, M]):
        batch = copier(p0lcp.solve_batch(Ms, [[-2, -4], [1, -1]], upper=1.5))
        assert (batch.status, batch[1].y.tolist()) == (["solved"] * 2, [1, 0])
        assert batch.vjp([1, 1])[1] == pytest.approx(np.array([[-0.5, 0], [0, -0.5]]))
        assert batch[1].jvp(dd=[1, 1]) == pytest.approx([0, -0.5])


def test_a_problem_keeps_the_decimals_of_a_file_that_is_gone(tmp_path):
    (tmp_path / "tenth.json").write_text('{"M": [[1]], "d": [-0.1]}')
    problem = p0lcp.read(tmp_path / "tenth.json")
    (tmp_path / "tenth.json").unlink()
    problem = pickle.loads(pickle.dumps(problem))
    assert problem.solve(certify=True).certificate["x"] == [Fraction(1, 10)]
    assert p0lcp.classify(problem)["P"]
    assert p0lcp.trace(problem, 1e-3, limit=True)["limit"]["x"] == [Fraction(1, 10)]

import pickle
import subprocess
import sys
from fractions import Fraction

import numpy as np
import pytest
import scipy.sparse as sp

import p0lcp


@pytest.mark.parametrize("n", [1, 30, 160])
def test_planted_solutions(planted, n):
    M, d, x = planted(n)
    result = p0lcp.solve(M, d, time_limit=np.inf)
    assert (result.status, result.warnings, result.ray) == ("solved", [], None)
    assert result.x == pytest.approx(x, abs=1e-7)
    assert result.y == pytest.approx(M @ x + d, abs=1e-6)
    assert "solved" in repr(result)
    assert len(repr(result)) < 600


def test_keywords(planted):
    assert p0lcp.solve(np.eye(2), [-4, 3], [0, -np.inf], 1).x == pytest.approx([1, -3])
    M, d, x = planted(9)
    assert p0lcp.solve(M, d, method="paper").finished_by == "paper"
    assert p0lcp.solve(M, d, start=x).finished_by == "start"
    assert p0lcp.solve(M, d, time_limit=0).cause_kind == "time-limit"
    assert p0lcp.solve(M, d, method="paper", max_iterations=1).status == "limit"
    assert abs(3 * Fraction(p0lcp.solve([[3]], [-1], bits=200, tol=1e-50).digits[0]) - 1) < 1e-50


def test_selection():
    result = p0lcp.solve(np.ones((2, 2)), [-3, -3], select="least-norm", weights=[1, 2])
    assert result.x == pytest.approx([2, 1])
    assert (result.selected["I"], result.selected["unique"]) == ([0, 1], False)


def test_all_solutions():
    found = p0lcp.solve([[0, 0], [-1, 0]], [0, 1], all=True).solution_set
    assert found["complete"] and found["ranges"].tolist() == [[0, 1], [0, np.inf]]
    assert sorted(piece["I"] for piece in found["pieces"]) == [[0], [0, 1]]
    assert p0lcp.solve([[1]], [-1]).solution_set is None
    assert p0lcp.solve([[0]], [-1], all=True).solution_set["ranges"].shape == (0, 2)

    game = np.kron([[0, 1], [1, 0]], 2 - np.eye(4))
    problem = p0lcp.Problem(game, -np.ones(8))
    result = problem.solve(all=True, select="least-norm")
    assert len(result.solution_set["pieces"]) == 15 and result.x == pytest.approx([1 / 7] * 8)
    assert "solution_set" in p0lcp.verify(problem, result).unchecked

    market = p0lcp.solve_qp(None, [20, 70], [[1, 1]], 100, upper=[100, 50], all=True)
    assert market.solution_set["dual_ranges"].tolist() == [[20, 70]]
    with pytest.raises(ValueError, match="only a linear problem"):
        p0lcp.solve_nonlinear(lambda x: x * x - 1, [2.0], all=True)


def test_certificates_and_verdicts():
    problem = p0lcp.Problem([[3]], [-1])
    result = problem.solve(certify=True)
    assert result.certificate == {"kind": "solution", "x": [Fraction(1, 3)]}
    assert p0lcp.verify(problem, result).exact
    assert not p0lcp.verify(p0lcp.Problem([[3]], [-2]), result)
    result.x[0] = 0.5
    assert not p0lcp.verify(problem, result)
    infeasible = p0lcp.solve([[0]], [-1], certify=True)
    assert infeasible.status == "infeasible"
    assert infeasible.ray[0] > 0
    assert infeasible.certificate["u"][0] > 0


def test_a_large_problem_is_enclosed():
    problem = p0lcp.Problem(3 * np.eye(1001), -np.ones(1001))
    result = problem.solve(certify=True, certify_limit=600)
    box = result.certificate
    assert box["kind"] == "enclosure"
    assert box["lower"][0] < Fraction(1, 3) < box["upper"][0] < box["lower"][0] + Fraction(1, 10**12)
    assert p0lcp.verify(problem, result).exact
    assert not p0lcp.verify(p0lcp.Problem(3 * np.eye(1001), -np.ones(1001) - 1e-12), result)


def test_a_result_can_be_pickled():
    copy = pickle.loads(pickle.dumps(p0lcp.solve([[2]], [-1], certify=True)))
    assert copy.x == pytest.approx([0.5])
    assert copy.certificate["x"] == [Fraction(1, 2)]
    with pytest.raises(ValueError, match="pickled"):
        copy.jvp()


def test_programs():
    result = p0lcp.solve_qp(None, [3, 5], [[1, 2], [3, 2]], row_upper=[8, 12], maximize=True)
    assert result.objective == pytest.approx(21)
    assert result.values == pytest.approx([2, 3])
    assert result.duals == pytest.approx([2.25, 0.25])
    free = p0lcp.solve_qp(sp.eye(2), [0, 0], sp.csr_array([[1, 1]]), -2, -2, lower=-np.inf)
    assert free.values == pytest.approx([-1, -1])
    assert "objective" in repr(free)
    assert p0lcp.solve_qp(None, [-1]).status == "unbounded"
    with pytest.raises(ValueError, match=r"Q\[0, 1\] is 1, but must be equal to Q\[1, 0\]"):
        p0lcp.solve_qp([[1, 1], [0, 1]], [0, 0])
    with pytest.raises(ValueError, match=r"row_lower\[0\]"):
        p0lcp.solve_qp(None, [1], [[1]], 2, 1)


def test_a_solver_follows_its_data(planted):
    (M, d, x), (other_M, other_d, other_x) = planted(12), planted(12, seed=1)
    given = M.copy()
    solver = p0lcp.Solver(given, d)
    first = solver.solve()
    given[:] = 0
    solver.set_m(sp.csr_array(other_M))
    solver.set_d(other_d)
    with pytest.raises(ValueError, match="length of d"):
        solver.set_d([1])
    assert solver.solve(first.x).x == pytest.approx(other_x, abs=1e-7)
    solver.set_bounds(upper=0)
    assert not solver.solve().x.any()
    assert first.x == pytest.approx(x, abs=1e-7)
    assert first.jvp(dd=d) == pytest.approx(x, abs=1e-7)


@pytest.mark.parametrize("threads", [1, 3])
def test_batches(planted, threads):
    Ms, ds, xs = map(np.array, zip(*[planted(8, seed) for seed in range(20)], strict=True))
    Ms[7], ds[7] = 0, -1
    for given in [Ms, np.asfortranarray(Ms), [sp.csr_array(M) for M in Ms]]:
        batch = p0lcp.solve_batch(given, ds, threads=threads)
        assert batch.status == ["solved"] * 7 + ["infeasible"] + ["solved"] * 12
        assert np.delete(batch.x - xs, 7, axis=0) == pytest.approx(0, abs=1e-7)
        assert batch[7].ray is not None
        assert batch[-1].jvp(dd=ds[-1]) == pytest.approx(xs[-1], abs=1e-7)
    for upper in [None, 0.3, np.abs(ds)]:
        batch = p0lcp.solve_batch(Ms[0], ds, upper=upper, threads=threads)
        for k, d in enumerate(ds):
            alone = p0lcp.solve(Ms[0], d, upper=upper[k] if np.ndim(upper) else upper)
            assert batch.x[k] == pytest.approx(alone.x, abs=1e-7)
    assert p0lcp.solve_batch(Ms[:0], ds[:0]).x.shape == (0, 8)
    with pytest.raises(ValueError, match="Ms has the shape"):
        p0lcp.solve_batch(Ms[:3], ds)
    ds[4, 2] = np.nan
    with pytest.raises(ValueError, match=r"member 4: d\[2\] is NaN"):
        p0lcp.solve_batch(Ms, ds)


def test_threads_share_the_copy_of_a_large_batch():
    rng = np.random.default_rng(1)
    A, xs = rng.normal(size=(9001, 8, 8)), rng.uniform(-1, 1, (9001, 8))
    Ms = A @ A.transpose(0, 2, 1) + np.eye(8) + np.triu(A) - np.triu(A).transpose(0, 2, 1)
    ds = np.maximum(-xs, 0) - np.einsum("kij,kj->ki", Ms, np.maximum(xs, 0))
    batch = p0lcp.solve_batch(Ms, ds, threads=3)
    assert np.abs(batch.x - np.maximum(xs, 0)).max() < 1e-9
    assert np.array_equal(batch[9000].y, batch.y[9000])


def test_each_member_of_a_long_batch_is_what_it_would_be_alone(planted):
    Ms, ds, _ = map(np.array, zip(*[planted(3, seed) for seed in range(150)], strict=True))
    Ms[70], ds[70] = 0, -1
    for Ms_given, each in [(Ms, Ms), (Ms[0], [Ms[0]] * 150)]:
        batch = p0lcp.solve_batch(Ms_given, ds)
        for k, member in enumerate(batch):
            alone = p0lcp.solve(each[k], ds[k])
            for name in ["status", "residual", "iterations", "finished_by", "warnings"]:
                assert getattr(member, name) == getattr(alone, name)
            assert np.array_equal([member.x, member.y], [alone.x, alone.y])
            assert np.array_equal([batch.x[k], batch.y[k]], [alone.x, alone.y])
            assert member.seconds >= sum(stage["seconds"] for stage in member.stages) > 0


def f(x):
    return [x[0] ** 3 + x[1] - 8, x[0] + np.exp(x[1])]


def jacobian(x):
    return [[3 * x[0] ** 2, 1], [1, np.exp(x[1])]]


def test_nonlinear_problems():
    for more in [{}, {"jacobian": jacobian}, {"sparsity": np.ones((2, 2))}]:
        assert p0lcp.solve_nonlinear(f, [1, 1], **more).x == pytest.approx([2, 0])
    bounded = p0lcp.solve_nonlinear(f, [1, 1], lambda x: sp.csr_array(jacobian(x)), upper=1.5)
    assert bounded.x == pytest.approx([1.5, 0])
    with pytest.raises(ValueError, match=r"length of f\(x\)"):
        p0lcp.solve_nonlinear(lambda x: [1], [1, 1])


@pytest.mark.parametrize("error", [KeyError("mine"), KeyboardInterrupt()])
@pytest.mark.parametrize("failing_call", [1, 2, 4])
def test_an_exception_in_a_callback_is_the_last_call_and_arrives_as_it_was(error, failing_call):
    calls = []

    def counted(function):
        def call(x):
            calls.append(x)
            if len(calls) == failing_call:
                raise error
            return function(x)

        return call

    with pytest.raises(type(error)) as raised:
        p0lcp.solve_nonlinear(counted(f), [1, 1], counted(jacobian))
    assert raised.value is error
    assert len(calls) == failing_call


INTERRUPTED = """
import signal, sys, threading
import numpy as np
import p0lcp

def problem(n):
    a = np.random.default_rng(0).normal(size=(n, n))
    return a @ a.T, a[0]

def batch(threads):
    M, d = problem(20)
    p0lcp.solve_batch(M, np.tile(d, (100_000, 1)), threads=threads, **endless)

endless = {"method": "paper", "tol": 1e-300, "max_iterations": 10**9}
signal.signal(signal.SIGINT, signal.default_int_handler)
try:
    # The timer's thread needs the GIL.
    threading.Timer(0.5, signal.raise_signal, [signal.SIGINT]).start()
    # After an interrupt in eval of a string, Python would end by that signal.
    eval(compile(sys.argv[1], "call", "eval"))
except KeyboardInterrupt:
    print(p0lcp.solve([[1]], [-1]).status)
"""


@pytest.mark.parametrize(
    "call",
    [
        "p0lcp.solve(*problem(150), bits=16384, **endless)",
        "p0lcp.solve(*problem(900), **endless)",
        "p0lcp.Solver(*problem(1100), **endless).solve()",
        "p0lcp.solve(*problem(400), certify=True, certify_limit=600)",
        "batch(1)",
        "batch(2)",
    ],
)
def test_ctrl_c_interrupts_long_work(call):
    command = [sys.executable, "-c", INTERRUPTED, call]
    done = subprocess.run(command, capture_output=True, text=True, timeout=100, check=True)
    assert done.stdout == "solved\n"

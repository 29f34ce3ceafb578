import numpy as np
import pytest
import scipy.sparse as sp

import p0lcp


@pytest.mark.parametrize("seed", range(5))
@pytest.mark.parametrize("form", [np.asarray, sp.csr_array])
def test_against_central_differences(planted, form, seed):
    n, step, rng = 15, 1e-6, np.random.default_rng(seed)
    M, d, _ = planted(n, seed)
    dM, (dd, dlower, dupper, g) = rng.normal(size=(n, n)), rng.normal(size=(4, n))

    def at(t):
        return p0lcp.solve(form(M + t * dM), d + t * dd, t * dlower, 0.5 + t * dupper)

    result = at(0)
    dx = result.jvp(form(dM), dd, dlower, dupper)
    assert dx == pytest.approx((at(step).x - at(-step).x) / (2 * step), abs=1e-6)
    (by_m, by_d), (by_lower, by_upper) = result.vjp(g), result.vjp_bounds(g)
    rate = (by_m * dM).sum() + by_d @ dd + by_lower @ dlower + by_upper @ dupper
    assert rate == pytest.approx(g @ dx)


def test_a_dense_matrix_of_mostly_zeros_has_a_dense_gradient():
    dM, _ = p0lcp.solve(np.eye(200), -np.ones(200)).vjp(np.ones(200))
    assert np.allclose(dM, -np.ones((200, 200)))


def test_where_there_may_be_no_derivative():
    kink = p0lcp.solve([[2, 1], [1, 2]], [-2, -1])
    assert (kink.degenerate, kink.singular) == ([1], False)
    assert kink.jvp(dd=[1, 1]) == pytest.approx([-0.5, 0])
    assert kink.jvp(dd=[-1, -1]) == pytest.approx([1 / 3, 1 / 3])
    segment = p0lcp.solve([[1, 1, 0], [1, 1, 0], [0, 0, 2]], [-2, -2, -2], select="least-norm")
    with pytest.warns(p0lcp.DerivativeWarning, match=r"for x\[0\], x\[1\], which are NaN"):
        assert segment.jvp(dd=[1, 1, 1]) == pytest.approx([np.nan, np.nan, -0.5], nan_ok=True)
    with pytest.raises(ValueError, match="infeasible"):
        p0lcp.solve([[0]], [-1]).vjp([1])
    with pytest.raises(ValueError, match=r"dM\[0, 0\] is NaN"):
        p0lcp.solve([[1]], [-1]).jvp([[np.nan]])


@pytest.mark.parametrize("name", ["coo", "csr", "csc", "bsr", "dia", "lil", "dok"])
def test_a_sparse_gradient_has_the_entries_of_its_matrix(name):
    rows, columns = [2, 0, 1, 0, 1, 2, 0, 1], [2, 1, 1, 0, 0, 1, 0, 2]
    M = sp.coo_array(([4, 1, 3, 1, -1, 1, 1, 1], (rows, columns))).asformat(name, copy=True)
    dense, stored = (p0lcp.solve(it, [-4, -1, -2]).vjp([1, 2, 3])[0] for it in (M.toarray(), M))
    entries, gradient = M.tocoo(), stored.tocoo()
    assert type(stored) is type(M)
    assert (list(gradient.row), list(gradient.col)) == (list(entries.row), list(entries.col))
    assert gradient.data == pytest.approx(dense[entries.row, entries.col])


@pytest.mark.parametrize("kind", ["stack", "list", "shared"])
def test_a_batch_has_the_derivatives_of_its_members(planted, kind):
    Ms, ds, xs = map(np.array, zip(*[planted(6, seed) for seed in range(5)], strict=True))
    Ms = Ms[[0] * 5] if kind == "shared" else Ms
    given = {"stack": Ms, "list": [*map(sp.csr_array, Ms)], "shared": Ms[0]}[kind]
    batch, gs = p0lcp.solve_batch(given, ds, upper=0.8, start=xs, threads=2), ds[::-1]
    alone = [p0lcp.solve(M, d, upper=0.8) for M, d in zip(Ms, ds, strict=True)]
    due = [[*it.vjp(g), it.vjp_bounds(g)[1], it.jvp(M, g)] for it, g, M in zip(alone, gs, Ms)]
    due_ms, *others = map(np.array, zip(*due, strict=True))
    by_ms, by_ds = batch.vjp(gs)
    by_ms = np.array([it.toarray() for it in by_ms]) if kind == "list" else by_ms
    assert by_ms == pytest.approx(due_ms.sum(axis=0) if kind == "shared" else due_ms)
    assert np.allclose([by_ds, batch.vjp_bounds(gs)[1], batch.jvp(given, gs)], others)
    again = p0lcp.solve_batch(given, ds, upper=0.8, start=batch.x)
    assert {result.finished_by for result in again} == {"start"}


def test_a_member_that_is_not_solved_has_nan():
    with pytest.warns(p0lcp.DerivativeWarning, match=r"ds\[0, 0\]"):
        by_ds = p0lcp.solve_batch([[[0]], [[2]]], [[-1], [-1]]).vjp(1)[1]
    assert by_ds.ravel() == pytest.approx([np.nan, -0.5], nan_ok=True)


@pytest.mark.parametrize("jacobian", [None, lambda x: sp.diags(3 * x**2)])
def test_a_nonlinear_solution(jacobian):
    b = np.array([8.0, -1.0])
    result, stale = (p0lcp.solve_nonlinear(lambda x: x**3 - b, [1, 1], jacobian) for _ in range(2))
    assert result.jvp(dd=[-1, -1]) == pytest.approx([1 / 12, 0])
    assert result.vjp([1, 1])[1] == pytest.approx([-1 / 12, 0])
    b[0] = 27
    with pytest.raises(ValueError, match="as when it was solved"):
        stale.jvp(dd=[1, 1])


def test_check_jacobian():
    assert p0lcp.check_jacobian(np.exp, lambda x: np.diag(np.exp(x)), [-1, 2]) == []
    (wrong,) = p0lcp.check_jacobian(np.exp, lambda x: np.diag([1, 5]), [0, 0])
    assert (wrong.row, wrong.column, wrong.given, round(wrong.estimate, 6)) == (1, 1, 5, 1)

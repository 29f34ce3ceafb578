from decimal import Decimal
from fractions import Fraction

import numpy as np
import pandas as pd
import pytest
import scipy.sparse as sp

import p0lcp

# Unsymmetric, so that a transposed reading has another solution.
M = np.array([[4.0, 1.0, 0.0], [2.0, 5.0, 1.0], [0.0, 3.0, 6.0]])
D = np.array([-6.0, -12.0, 1.0])
X = [1, 2, 0]


def unaligned(array):
    return np.frombuffer(b"\0" + array.tobytes(), offset=1).reshape(array.shape)


def strided(array):
    return np.repeat(np.flip(array), 2, axis=-1)[(slice(None, None, -1),) * array.ndim][..., ::2]


def objects(kind):
    return lambda array: np.vectorize(kind, otypes=[object])(array)


DENSE = [
    *[lambda a, t=t: a.astype(t) for t in ["i1", "i8", "f2", "f4", ">f8", np.longdouble, object]],
    np.asfortranarray,
    np.ndarray.tolist,
    np.ma.array,
    unaligned,
    strided,
    objects(Fraction),
    objects(Decimal),
    pd.DataFrame,
    lambda a: pd.DataFrame(a).astype("Int64"),
    lambda a: pd.DataFrame(a).astype(pd.SparseDtype(float, 0.0)),
    lambda a: pd.DataFrame(a).astype(pd.SparseDtype(float, 1.0)),
]
FORMATS = ["bsr", "coo", "csc", "csr", "dia", "dok", "lil"]
SPARSE = [getattr(sp, f"{name}_{kind}") for name in FORMATS for kind in ["array", "matrix"]]


@pytest.mark.parametrize("form", DENSE)
def test_every_dense_form(form):
    assert p0lcp.solve(form(M), form(D)).x == pytest.approx(X)


@pytest.mark.parametrize("form", SPARSE)
def test_every_sparse_form(form):
    result = p0lcp.solve(form(M.astype(int)), form(D[:, None]))
    assert result.x == pytest.approx(X)
    dM, _ = result.vjp([1, 2, 3])
    assert type(dM) is form
    assert dM.toarray() == pytest.approx(p0lcp.solve(M, D).vjp([1, 2, 3])[0] * (M != 0))


@pytest.mark.parametrize("n", [1, 2, 33, 70])
@pytest.mark.parametrize("form", [np.ascontiguousarray, np.asfortranarray, strided])
def test_every_entry_keeps_its_place(form, n):
    m = np.arange(1.0, n * n + 1).reshape(n, n)
    assert np.array_equal(p0lcp.Problem(form(m), m[0]).M, m)


def test_an_array_that_claims_too_much_memory():
    n = 10**8
    with pytest.raises(MemoryError):
        p0lcp.solve(np.broadcast_to(1.0, (n, n)), np.broadcast_to(1.0, n))


def test_duplicates_are_summed_and_the_callers_matrix_is_left_alone():
    m = sp.csc_array(([1.0, 1.0, 1.0, 1.0], [1, 0, 0, 1], [0, 3, 4]), shape=(2, 2))
    assert p0lcp.solve(m, [-2, -3]).x == pytest.approx([1, 2])
    assert m.indices.tolist() == [1, 0, 0, 1]


def test_a_large_sparse_matrix_is_never_dense():
    n = 100_000
    result = p0lcp.solve(sp.diags([2.0], [0], (n, n)), np.resize([-2.0, 1.0], n))
    assert np.allclose(result.x, np.resize([1, 0], n))
    assert result.vjp(np.ones(n))[0].nnz == n


def test_no_variables():
    for m in [[], np.zeros((0, 0)), sp.csc_array((0, 0))]:
        result = p0lcp.solve(m, [])
        assert (result.status, result.x.shape, result.jvp().shape) == ("solved", (0,), (0,))


def test_labels_in_another_order_are_refused():
    frame, series = pd.DataFrame(M, list("abc"), list("abc")), pd.Series(D, list("abc"))
    assert p0lcp.solve(frame, series).x == pytest.approx(X)
    with pytest.raises(ValueError, match="index of d"):
        p0lcp.solve(frame, series[::-1])
    with pytest.raises(ValueError, match="columns of M"):
        p0lcp.solve(frame[list("cab")], series)


FRAME, SERIES = pd.DataFrame(np.eye(3), list("abc"), list("abc")), pd.Series(-1.0, list("abc"))


@pytest.mark.parametrize(
    "call",
    [
        lambda it: p0lcp.solve(np.eye(3), SERIES, lower=it),
        lambda it: p0lcp.solve(FRAME, D, start=it),
        lambda it: p0lcp.solve(FRAME, D, select="least-norm", weights=-it),
        lambda it: p0lcp.solve(FRAME, SERIES).jvp(dd=it),
        lambda it: p0lcp.solve(FRAME, SERIES).vjp(it),
        lambda it: p0lcp.solve([SERIES, SERIES, it], D),
        lambda it: p0lcp.Problem(FRAME, D).solve(it),
        lambda it: p0lcp.Solver(FRAME, D).set_d(it),
        lambda it: p0lcp.Solver(M, SERIES).set_bounds(it),
        lambda it: p0lcp.Solver(M, it).set_m(FRAME),
        lambda it: p0lcp.solve_qp(FRAME, it),
        lambda it: p0lcp.solve_qp(None, it, FRAME),
        lambda it: p0lcp.solve_qp(None, D, FRAME, it),
        lambda it: p0lcp.Program(None, D, FRAME).update(row_lower=it),
        lambda it: p0lcp.Program(FRAME, D).solve(p0lcp.solve_qp(np.eye(3), it)),
        lambda it: p0lcp.solve_batch(FRAME, [it, it]),
        lambda it: p0lcp.solve_batch(FRAME, pd.DataFrame([it, it])),
        lambda it: p0lcp.solve_batch([FRAME, FRAME], [D, D], lower=it),
        lambda it: p0lcp.solve_nonlinear(lambda x: it + x, SERIES),
    ],
)
def test_every_call_holds_labels_to_one_order(call):
    call(SERIES)
    with pytest.raises(ValueError, match="different orders"):
        call(SERIES[::-1])


@pytest.mark.parametrize(
    ("change", "kind", "words"),
    [
        ({"M": np.where(M == 3, np.nan, M)}, ValueError, "M[2, 1] is NaN"),
        ({"M": sp.csr_array(np.where(M == 2, np.inf, M))}, ValueError, "M[1, 0] is inf"),
        ({"M": np.ma.masked_equal(M, 5)}, ValueError, "M[1, 1] is masked"),
        ({"M": list(np.ma.masked_equal(M, 5))}, ValueError, "M[1, 1] is masked"),
        ({"d": (1, np.ma.masked, 3)}, ValueError, "d[1] is masked"),
        ({"M": M[:2]}, ValueError, "square"),
        ({"M": M[0]}, ValueError, "must be a matrix"),
        ({"M": [[1, 2], [3]]}, ValueError, "rows of M"),
        ({"M": M + 1j}, TypeError, "complex"),
        ({"M": sp.csr_array(M + 1j)}, TypeError, "complex"),
        ({"M": None}, TypeError, "M is None"),
        ({"d": [1, "2", 3]}, TypeError, "d[1] is '2'"),
        ({"d": [1, 2, None]}, TypeError, "d[2] is None"),
        ({"d": [10**400, 2, 3]}, ValueError, "d[0] is beyond"),
        ({"d": [np.nan, 2, 3]}, ValueError, "d[0] is NaN"),
        ({"d": [1, 2]}, ValueError, "length of d is 2"),
        ({"d": M}, ValueError, "must be a vector"),
        (
            {"lower": [0, 2, 0], "upper": 1},
            ValueError,
            "lower[1] is 2, but must be at most upper[1]",
        ),
        ({"start": [0, 0, np.inf]}, ValueError, "start[2]"),
        ({"select": "least-norm", "weights": [1, 0, 1]}, ValueError, "weights[1]"),
        ({"tol": 0}, ValueError, "tolerance"),
        ({"tol": "small"}, TypeError, "str"),
        ({"method": "lemke"}, ValueError, "'fast' or 'paper'"),
        ({"select": "best"}, ValueError, "least-norm"),
        ({"time_limit": np.nan}, ValueError, "time_limit"),
        ({"max_iterations": -1}, ValueError, "max_iterations"),
        ({"threads": 10**30}, ValueError, "too large"),
    ],
)
def test_bad_input_is_named(change, kind, words):
    with pytest.raises(kind) as raised:
        p0lcp.solve(**{"M": M, "d": D} | change)
    assert words in str(raised.value)

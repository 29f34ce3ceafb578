import pickle

import numpy as np
import pytest
import scipy.sparse as sp

import p0lcp

NAMES = ("Q", "c", "A", "row_lower", "row_upper", "lower", "upper")


def arrays(seed, n=9, rows=4):
    rng = np.random.default_rng(seed)
    root, limits = rng.normal(size=(n, n)), rng.uniform(0.1, 1, (4, n))
    Q, c, A = root @ root.T + np.eye(n), 5 * rng.normal(size=n), rng.normal(size=(rows, n))
    limits = -limits[0, :rows], limits[1, :rows], -limits[2], limits[3]
    return dict(zip(NAMES, (Q, c, A, *limits), strict=True))


@pytest.mark.parametrize("name", NAMES)
def test_an_update_gives_the_answer_of_a_new_program(name):
    own, other = arrays(0), arrays(1)
    program = p0lcp.Program(**own)
    first = program.solve()
    program.update(**{name: other[name]})
    second = program.solve(start=first)
    assert second.values == pytest.approx(p0lcp.solve_qp(**own | {name: other[name]}).values)
    assert p0lcp.verify(program, second)
    assert not p0lcp.verify(program, first)
    # An earlier result keeps its own data.
    due = p0lcp.solve_qp(**own).vjp_program(np.ones(9))
    assert first.vjp_program(np.ones(9))["c"] == pytest.approx(due["c"])
    second.values[0] += 1
    assert not p0lcp.verify(program, second)


@pytest.mark.parametrize("seed", range(4))
@pytest.mark.parametrize("form", [np.asarray, sp.coo_array])
def test_derivatives_against_central_differences(seed, form):
    own, rates, g = arrays(seed), arrays(seed + 10), np.arange(9.0)

    def at(t):
        moved = {name: own[name] + t * rates[name] for name in NAMES}
        return p0lcp.solve_qp(**moved | {"Q": form(moved["Q"]), "A": form(moved["A"])})

    due = (at(1e-6).values - at(-1e-6).values) / 2e-6
    assert at(0).jvp_program(*rates.values()) == pytest.approx(due, abs=1e-6)
    gradients = at(0).vjp_program(g)
    assert type(gradients["A"]) is type(form(own["A"]))
    assert sum((gradients[name] * rates[name]).sum() for name in NAMES) == pytest.approx(g @ due)


def test_a_repeated_row_leaves_the_variables_their_derivatives():
    once, twice = (p0lcp.solve_qp(np.eye(2), [0, 0], np.ones((k, 2)), 1, 1) for k in (1, 2))
    assert twice.jvp_program(dc=[1, 0]) == pytest.approx([-0.5, 0.5])
    with pytest.warns(p0lcp.DerivativeWarning, match=r"row_lower\[0\], row_lower\[1\]"):
        assert twice.vjp_program([1, 0])["c"] == pytest.approx(once.vjp_program([1, 0])["c"])


def test_conflicts_and_directions():
    result = p0lcp.solve_qp(None, [1, 1], [[0, 1], [1, 1], [1, 0]], [0, -9, 2], [5, 1, 9])
    assert result.conflict["irreducible"]
    assert {1, 2} <= set(result.conflict["rows"])
    assert p0lcp.solve_qp(None, [1, -1]).direction_variables == [1]
    M, d = [[1, 0], [0, -1]], [-1, -1]
    due = {"rows": [1], "bounds": [1], "sides": ["lower"], "irreducible": True}
    results = p0lcp.solve(M, d), p0lcp.Solver(M, d).solve(), p0lcp.solve_batch(M, [d])[0]
    assert [result.conflict for result in results] == [due] * 3
    assert "conflict" in p0lcp.verify(p0lcp.Problem(M, d), results[0]).checked
    results[0].conflict["rows"] = [0]
    assert not p0lcp.verify(p0lcp.Problem(M, d), results[0])
    assert p0lcp.solve([[1]], [1]).conflict is None


def shuffled(matrix):
    """CSC with each column backwards, and each entry in two halves."""
    own = sp.csc_matrix(matrix)
    order = np.concatenate(
        [np.tile(np.arange(a, b)[::-1], 2) for a, b in zip(own.indptr, own.indptr[1:])]
    )
    return sp.csc_matrix((own.data[order] / 2, own.indices[order], 2 * own.indptr), own.shape)


@pytest.mark.parametrize("form", [np.asarray, sp.csc_matrix, sp.csr_array, sp.dia_array, shuffled])
def test_one_call_gives_what_a_program_does(form):
    dense = arrays(5)
    # Arrays from another process have a dtype of their own.
    own = pickle.loads(pickle.dumps(dense | {name: form(dense[name]) for name in "QA"}))
    quick, kept = p0lcp.solve_qp(**own), p0lcp.Program(**own).solve()
    assert np.array_equal(quick.x, kept.x)
    assert quick.values == pytest.approx(p0lcp.solve_qp(**dense).values)
    due = kept.vjp_program(np.ones(9))["A"]
    if sp.issparse(due):
        own["A"].data[:] = 0
        own["A"].tocsc().eliminate_zeros()
    found = quick.vjp_program(np.ones(9))["A"]
    assert type(found) is type(due)
    assert abs(found - due).max() == 0


@pytest.mark.parametrize("part", ["indptr", "indices"])
@pytest.mark.parametrize("index", [-1, 1000])
def test_a_broken_sparse_matrix_is_refused(part, index):
    own = arrays(0)
    own["A"] = sp.csc_array(own["A"])
    getattr(own["A"], part)[2] = index
    with pytest.raises(ValueError, match="do not fit its shape"):
        p0lcp.solve_qp(**own)


@pytest.mark.parametrize("order", ["<", ">"])
@pytest.mark.parametrize("form", [np.asarray, sp.csc_array, sp.csr_matrix])
def test_a_byte_order_may_be_spelled_out_as_matlab_files_do(form, order):
    def spelled(array):
        dtype = array.dtype.newbyteorder(order)
        return np.frombuffer(array.astype(dtype).tobytes(), dtype).reshape(array.shape)

    plain = arrays(2)
    own = {name: spelled(array) for name, array in plain.items()}
    for name in "QA" if form is not np.asarray else "":
        own[name] = form(plain[name])
        for part in ("data", "indices", "indptr"):
            if order == "<" or part != "data":
                setattr(own[name], part, spelled(getattr(own[name], part)))
    assert p0lcp.solve_qp(**own).values == pytest.approx(p0lcp.solve_qp(**plain).values)
    due = p0lcp.solve(plain["Q"], plain["c"]).x
    assert p0lcp.solve(own["Q"], own["c"]).x == pytest.approx(due)
    assert p0lcp.solve_batch(own["Q"], spelled(plain["c"][None])).x[0] == pytest.approx(due)

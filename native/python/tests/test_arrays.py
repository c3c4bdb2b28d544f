"""Every spelling of the same numbers gives the same answer, and every wrong one is refused by name."""
import numpy as np
import pytest
from scipy import sparse

from onlinesdp import InputError, Solver, diagonal, factors, symmetric


def unaligned(array):
    return np.frombuffer(b"\0" + array.tobytes(), offset=1).reshape(array.shape)


LAYOUTS = {
    "fortran": np.asfortranarray,
    "strided": lambda array: np.repeat(array, 3, axis=-1)[..., ::3],
    "reversed": lambda array: np.flip(np.flip(array).copy()),
    "unaligned and read-only": unaligned,
    "list": np.ndarray.tolist,
    **{kind: lambda array, kind=kind: array.astype(kind) for kind in ["f2", "f4", ">f8", "longdouble", "i1", "u8", "object"]},
}


def solve(rows, costs, *demands):
    solver = Solver(rows, costs)
    for demand in demands:
        solver.add(demand)
    return solver


@pytest.fixture
def counts(random):
    """Rows, costs, a vector and a matrix, in numbers that every dtype holds exactly."""
    rows = random.integers(0, 4, size=(30, 4)).astype(float)
    return rows, random.integers(1, 5, size=30).astype(float), np.array([1.0, 0, 3, 2]), rows[:3].T @ rows[:3]


@pytest.mark.parametrize("layout", LAYOUTS)
def test_a_layout_changes_no_bit(counts, layout):
    assert np.array_equal(solve(*map(LAYOUTS[layout], counts)).x, solve(*counts).x)


@pytest.mark.parametrize("form", ["csr_matrix", "csc_array", "coo_matrix", "lil_matrix", "dok_matrix", "bsr_matrix", "dia_matrix"])
def test_sparse_agrees_with_dense(counts, form):
    rows, costs, g, matrix = counts
    rows[5] = 0
    make = getattr(sparse, form)
    given = solve(make(rows.astype(int)), costs, make(g[None]), make(g[:, None]), make(matrix), factors(make(rows[4:8])), diagonal(make(g[None])))
    assert given.cost == pytest.approx(solve(rows, costs, g, g, matrix, factors(rows[4:8]), diagonal(g)).cost, rel=1e-3)


def test_repeated_and_unsorted_entries_are_summed_in_a_copy():
    rows = sparse.csr_matrix(([1.0, 1, 1], [1, 0, 1], [0, 3]), shape=(1, 2))
    assert solve(rows, None, [2, 4]).cost == pytest.approx(4, rel=1e-2)
    assert rows.indices.tolist() == [1, 0, 1]


def test_variables_take_every_form():
    matrix = np.array([[1, 2], [2, 5]])
    for form in [symmetric(matrix), symmetric(sparse.csr_matrix(matrix)), factors([[1, 2], [0, 1]])]:
        assert np.array_equal(form.toarray(), matrix)
        assert solve([form, diagonal([1, 1])], [1, 100], 3 * matrix).x == pytest.approx([3, 0], abs=0.05)


@pytest.mark.parametrize("demand, words", [
    (np.ones(4), r"shape \(4,\)"), (np.ones(10), r"shape \(10,\)"), (np.ones((2, 5)), r"factors\(G\)"), (np.ones((1, 1, 5)), "shape"),
    (3.0, r"shape \(\)"), ([], "shape"), (None, "real numbers"), (np.ones(5) * 1j, "complex128"), (list("12345"), "real numbers"),
    ([[1, 2], [3]], "rectangular"), ([1, 2, np.nan, 4, 5], "index 2 is NaN"), (np.ma.masked_equal([1, 2, 3, 4, 5], 3), "masked"),
    (sparse.csr_matrix((1, 6)), "shape"), (sparse.eye(5) * 1j, "complex128"), (sparse.eye(5) * np.inf, "finite"), (-np.eye(5), "semidefinite"),
    (np.tri(5), "not symmetric"), (sparse.csr_matrix(np.tri(5)), r"entry \(0, 1\) is 0.0 and entry \(1, 0\) is 1.0"),
    (factors(np.ones((5, 2))), "dimension 2"), (diagonal(np.ones(6)), "dimension 6"), ([10**400] * 5, "range of a double"),
])
def test_a_bad_matrix_is_refused_and_changes_nothing(rows, demand, words):
    solver = Solver(rows)
    for call in [solver.add, solver.require, solver.raise_to, solver.quote, solver.add_variable]:
        with pytest.raises(InputError, match=words):
            call(demand)
    assert (solver.steps, solver.variables, solver.cost) == (0, 60, 0)


@pytest.mark.parametrize("arguments, words", [
    ({"rows": np.ones(3)}, "'rows' has the shape"), ({"rows": np.ones((3, 3, 3))}, "symmetric"), ({"rows": [[1, np.inf]]}, "Variable 0"),
    ({"rows": [diagonal([1]), diagonal([1, 1])]}, "Variable 1 has dimension 2"), ({"costs": [1, 2]}, "'costs'"), ({"upper": [[1] * 3]}, "'upper'"),
    ({"costs": [1, -2, 1], "names": "abc"}, r'Variable 1 \("b"\).*negative'), ({"owned": 2, "upper": 1}, "owned amount"), ({"names": "a"}, "'names'"),
    ({"names": ["a", "b\0", "c"]}, "variable 1"), ({"policy": "best"}, "lean, paper"), ({"threads": 2**32 + 1}, "'threads'"),
    ({"seed": 0.5}, "'seed'"), ({"tolerance": 0.06}, "0.05"),
])
def test_a_bad_problem_is_refused(arguments, words):
    with pytest.raises(InputError, match=words):
        Solver(**{"rows": np.eye(3), **arguments})


@pytest.mark.parametrize("call, words", [
    (lambda solver: solver.grow([1]), "'target'"), (lambda solver: solver.grow(column=[1, 2, 3]), "'column'"),
    (lambda solver: solver.grow(rows=np.ones((2, 3))), "'rows'"), (lambda solver: solver.grow(column=[1, 0], rows=np.ones((2, 2))), "both"),
    (lambda solver: solver.advise([1]), "advice"), (lambda solver: solver.advise([1, -1]), "advice"), (lambda solver: solver.add([[2]]), "Wrap"),
    (lambda solver: solver.advise([1, 1], 2), "trust"), (lambda solver: solver.plan(0), "gap"), (lambda solver: solver.save("a\0"), "path"),
    (lambda solver: solver.plan(time_limit=-1), "time limit"), (lambda solver: solver.add_variable([1], [1, 2]), "'cost'"),
])
def test_a_bad_argument_is_refused(call, words):
    with pytest.raises(InputError, match=words):
        call(Solver([[1], [2]]))

"""Each feature, checked against the data with NumPy."""
import pickle

import numpy as np
import pytest
from scipy import sparse

from onlinesdp import CheckpointError, InfeasibleError, Offline, Solver, diagonal, factors


def covers(rows, x, target):
    return np.linalg.eigvalsh(rows.T * x @ rows - target)[0] >= -1e-8 * np.trace(target)


def proven_bound(dual, rows, target, separate):
    """The value of a dual for unit costs and no bounds, which must be feasible."""
    parts = [(dual.matrix.toarray(), target), *((y.toarray(), separate[step]) for step, y in dual.separate.items())]
    assert all(np.linalg.eigvalsh(y)[0] >= -1e-12 * np.trace(y) for y, _ in parts)
    assert (sum((rows @ y * rows).sum(axis=1) for y, _ in parts) <= 1 + 1e-8).all()
    return sum((y * demand).sum() for y, demand in parts) * (1 + 1e-8)


@pytest.mark.parametrize("options", [{}, {"integer": True}, {"policy": "paper", "upper": 50, "backend": "managed", "threads": 1}])
def test_every_step_is_covered_and_quoted_exactly(rows, demands, options):
    solver, target, separate = Solver(rows, **options), np.zeros((5, 5)), []
    for step, (g, kind) in enumerate(zip(demands, ["add", "require", "raise_to"] * 3), 1):
        square, x, cost = np.outer(g, g), solver.x, solver.cost
        demand = target + square if kind == "raise_to" else g
        quote = getattr(solver.quote, kind)(demand)
        result = getattr(solver, kind)(demand)
        separate, target = (separate + [square], target) if kind == "require" else (separate, target + square)
        assert (result.step, result.cost, result.lower_bound) == (step, quote.cost, quote.lower_bound)
        assert np.array_equal(quote.x, solver.x) and quote.price == solver.cost - cost
        assert (solver.x >= x).all() and np.array_equal(quote.changed, np.flatnonzero(solver.x > x))
        assert all(covers(rows, solver.x, matrix) for matrix in [target, *separate])
    assert solver.cost == pytest.approx(solver.x.sum())
    assert np.array_equal(solver.x, solver.x.round()) == ("integer" in options)


def test_duals_prove_the_bounds_online_and_offline(rows, demands):
    solver, offline = Solver(rows), Offline(rows)
    target, separate = demands[:2].T @ demands[:2], {step: 4 * np.outer(g, g) for step, g in enumerate(demands[2:], 2)}
    for problem in solver, offline:
        problem.add(factors(demands[:2]))
        for matrix in separate.values():
            problem.require(matrix)
        plan = problem.plan(0.02, dual=True)
        assert plan.is_gap_closed and plan.gap <= 0.02 and plan.lower_bound <= solver.cost
        assert all(covers(rows, plan.x, matrix) for matrix in [target, *separate.values()])
        assert plan.dual.separate and plan.lower_bound <= proven_bound(plan.dual, rows, target, separate)
    assert 0 < solver.lower_bound <= solver.improve_bound() <= proven_bound(solver.dual(), rows, target, separate)


def test_a_plan_out_of_time_still_covers(rows, demands):
    offline = Offline(rows)
    offline.add(factors(demands))
    plan = pickle.loads(pickle.dumps(offline.plan(1e-12, time_limit=0)))
    assert not plan.is_gap_closed and covers(rows, plan.x, demands.T @ demands)


@pytest.mark.parametrize("kind", [Solver, Offline])
def test_growth_by_a_column_or_by_rows(rows, demands, kind):
    target = demands.T @ demands
    for last in [{"column": rows[:, 4]}, {"column": sparse.csc_matrix(rows[:, 4:])}, {"rows": rows * rows[:, 4:]}]:
        problem = kind(rows[:, :0])
        for m in range(4):
            problem.grow(target[m, :m + 1], column=rows[:, m])
        problem.grow(target[4], **last)
        assert (problem.dimension, problem.steps) == (5, 5) and covers(rows, problem.x if kind is Solver else problem.plan().x, target)


def test_what_is_owned_is_free():
    solver = Solver(np.eye(2), [1, 10], owned=[0, 3])
    assert solver.x.tolist() == [0, 3]
    assert solver.add(diagonal([2, 3])).cost == pytest.approx(2, rel=1e-2)


def test_a_new_candidate_makes_a_demand_feasible():
    solver, offline = Solver([[1, 0]], names=["east"]), Offline([[1, 0]])
    solver.add([1, 0])
    offline.require([0, 2])
    for call in [lambda: solver.require([0, 2]), lambda: solver.quote([0, 2]), offline.plan, lambda: solver.grow([0, 0, 1])]:
        with pytest.raises(InfeasibleError, match="infeasible.*direction") as refusal:
            call()
        assert abs(pickle.loads(pickle.dumps(refusal.value)).direction[-1]) == pytest.approx(1)
    assert solver.add_variable([0, 1], 3, name="nörth") == offline.add_variable([0, 1], 3) == 1
    assert solver.require([0, 2]).cost == pytest.approx(13, rel=1e-2) and offline.plan().cost == pytest.approx(12, rel=1e-2)
    assert solver.names == ["east", "nörth"] and offline.names == [None, None]


def test_advice_lowers_the_cost_and_survives_a_checkpoint(tmp_path):
    variables, costs = [*map(diagonal, np.eye(6)), diagonal(np.ones(6))], [1] * 6 + [1.5]
    plain, advised = Solver(variables, costs), Solver(variables, costs)
    for axis in np.eye(6):
        plain.add(axis)
    advised.advise(plain.plan(), trust=1)
    advised.save(tmp_path / "advised")
    resumed = Solver(variables, costs).load(tmp_path / "advised")
    for axis in np.eye(6):
        assert advised.add(axis).cost == resumed.add(axis).cost
    assert advised.cost < plain.cost


def test_a_checkpoint_holds_all_that_came_after_the_constructor(rows, demands, tmp_path):
    path, solver = tmp_path / "run", Solver(rows, owned=0.01)
    solver.add_variable(demands[0], 0.1, name="early")
    solver.require(demands[0])
    solver.grow([0, 0, 0, 0, 0, 1], column=np.arange(61) % 2)
    solver.save(path)
    resumed = Solver(rows, owned=0.01).load(path)
    assert np.array_equal(resumed.x, solver.x) and repr(resumed) == repr(solver) and resumed.names[60] == "early"
    assert resumed.require([*demands[0], 0]).cost == solver.cost
    for other, file, words in [(solver, path, "lose its purchases"), (Solver(rows[1:]), path, "problem"), (Solver(rows), tmp_path / "no", "/no")]:
        with pytest.raises(CheckpointError, match=words):
            other.load(file)


def test_results_print_their_values():
    solver = Solver(np.eye(2))
    for result in [solver.quote([2, 0]), solver.add([2, 0]), solver.plan(), solver]:
        assert f"cost={result.cost}" in repr(result) and f"lower_bound={result.lower_bound}" in str(result)

"""Signals, threads, forks and the choice of a build."""
import copy
import os
import signal
import threading
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest

from onlinesdp import Error, Solver, _library, factors


@pytest.fixture
def ctrl_c_at(monkeypatch):
    """Sends SIGINT as a native function is entered, lets it start once a cancellation has been asked for, and notes the code that it returns."""
    def arm(function):
        real, codes, cancelling = _library.call, [], threading.Event()

        def call(name, *arguments):
            if name == "cancel":
                cancelling.set()
            if name != function or codes:
                return real(name, *arguments)
            os.kill(os.getpid(), signal.SIGINT)
            cancelling.wait()
            codes.append(real(name, *arguments))
            return codes[0]

        monkeypatch.setattr(_library, "call", call)
        return codes

    # A shell starts a background job with SIGINT ignored.
    before = signal.signal(signal.SIGINT, signal.default_int_handler)
    yield arm
    signal.signal(signal.SIGINT, before)


@pytest.mark.parametrize("function", ["take", "quote"])
def test_ctrl_c_undoes_a_long_step(random, ctrl_c_at, function, tmp_path):
    rows = random.normal(size=(4000, 300))
    solver = Solver(rows, policy="paper", backend="managed", threads=1)
    codes = ctrl_c_at(function)
    with pytest.raises(KeyboardInterrupt):
        (solver.add if function == "take" else solver.quote)(factors(random.normal(size=(300, 300))))
    assert (solver.steps, solver.cost) == (0, 0) and "cancel" in codes[0][1]
    solver.save(tmp_path / "after")
    assert not solver.dual().matrix.toarray().any() and solver.add(rows[0]).step == 1


def test_ctrl_c_ends_a_plan(rows, demands, ctrl_c_at):
    solver = Solver(rows)
    cost = solver.add(factors(demands)).cost
    ctrl_c_at("plan")
    with pytest.raises(KeyboardInterrupt):
        solver.plan(1e-14)
    assert solver.cost == cost and solver.plan().is_gap_closed


def test_threads_take_turns(rows, demands):
    solver = Solver(rows)
    with ThreadPoolExecutor(4) as pool:
        assert sorted(result.step for result in pool.map(solver.add, np.tile(demands, (5, 1)))) == list(range(1, 41))


def test_a_forked_child_is_refused_and_does_not_hang(rows):
    solver = Solver(rows)
    child = os.fork()
    if child == 0:
        try:
            solver.improve_bound()
        except Error as refusal:
            os._exit(0 if "spawn" in str(refusal) else 1)
        finally:
            os._exit(2)
    assert os.waitpid(child, 0)[1] == 0


def test_a_solver_is_not_copied_or_used_once_closed(rows):
    with Solver(rows) as solver:
        for duplicate in copy.copy, copy.deepcopy:
            with pytest.raises(TypeError, match="save and load"):
                duplicate(solver)
    solver.close()
    with pytest.raises(Error, match="closed"):
        solver.add(rows[0])
    assert repr(solver) == "Solver(closed)"


def test_only_a_build_that_the_processor_can_run_is_chosen(tmp_path):
    builds = {level: tmp_path / "glibc-hwcaps" / level / "libonlinesdp.so" for level in ["x86-64-v3", "x86-64-v4"]}
    flags = set("avx avx2 bmi1 bmi2 f16c fma abm movbe avx512f avx512bw avx512cd avx512dq avx512vl".split())
    for path in builds.values():
        path.parent.mkdir(parents=True)
        path.touch()
        assert _library.widest_build(tmp_path, flags) == path
    assert _library.widest_build(tmp_path, flags - {"avx512vl"}) == builds["x86-64-v3"]
    assert _library.widest_build(tmp_path, flags - {"fma"}) == tmp_path / "libonlinesdp.so"

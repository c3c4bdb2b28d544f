"""What the calls return: plain values, which outlive the solver."""
import ctypes
import itertools
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from . import _library as native
from ._arrays import Reals
from ._handle import Handle
from ._matrices import Matrix, diagonal, factors, symmetric


@dataclass(frozen=True)
class Step:
    """The state after an accepted step. The first is step 1."""

    step: int
    cost: float
    lower_bound: float


@dataclass(frozen=True, eq=False)
class Quote:
    """What a step would give. `price` is what it would add to the cost, and `changed` lists the variables that it would raise."""

    price: float
    cost: float
    lower_bound: float
    changed: NDArray[np.intp]
    x: Reals


@dataclass(frozen=True, eq=False)
class Dual:
    """The proof of a lower bound: Y for the target, a matrix for each step of a separate demand that has one, and z for the upper bounds."""

    matrix: Matrix
    separate: dict[int, Matrix]
    bound_multipliers: Reals


@dataclass(frozen=True, eq=False)
class Plan:
    """A fractional cover of all the steps at once. `gap` is cost / lower_bound - 1, and stays open if the plan stalled or ran out of time."""

    cost: float
    lower_bound: float
    gap: float
    is_gap_closed: bool
    x: Reals
    dual: Dual | None


def read_dual(handle: Handle) -> Dual:
    with handle.lock:
        (n, m), parts = handle.size(), {}
        step, lent = ctypes.c_int64(), native.MatrixArgument()
        for part in itertools.count():
            handle.call("get_dual", part, ctypes.byref(step), ctypes.byref(lent))
            if step.value < 0:
                break
            values = np.empty(lent.count)
            ctypes.memmove(values.ctypes.data, lent.value, values.nbytes)
            table = values.reshape(lent.count // max(m, 1), m)
            parts[step.value] = diagonal(values) if lent.form == native.DIAGONAL else (factors if lent.form == native.FACTORS else symmetric)(table)
        return Dual(parts.pop(0), parts, handle.array(native.BOUND_MULTIPLIERS, n))

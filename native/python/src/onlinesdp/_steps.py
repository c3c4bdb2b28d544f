"""The kinds of step, which a solver takes, a quote prices and an offline problem keeps."""
import ctypes
from abc import ABC, abstractmethod
from typing import Generic, NoReturn, TypeVar

import numpy as np

from . import _library as native
from ._arrays import Array, Entries, Indices, Reals, Sparse, entries, is_sparse, reals, vector
from ._errors import InputError
from ._handle import Handle
from ._matrices import MatrixLike, to_argument

Outcome = TypeVar("Outcome")


class Steps(ABC, Generic[Outcome]):
    """In each step a vector g stands for g gᵀ, and a square array for itself. `factors` and `diagonal` give the other forms."""

    def __init__(self, handle: Handle, tolerance: float) -> None:
        self._handle, self._tolerance = handle, tolerance

    def __reduce__(self) -> NoReturn:
        raise TypeError("A solver cannot be pickled or copied. Use save and load.")

    def add(self, demand: MatrixLike) -> Outcome:
        """Raises the target by a positive semidefinite matrix."""
        return self._step(native.ADD, demand, "The demand")

    def require(self, demand: MatrixLike) -> Outcome:
        """Demands that a positive semidefinite matrix be covered by itself, from now on. It does not join the target."""
        return self._step(native.REQUIRE, demand, "The demand")

    def raise_to(self, target: MatrixLike) -> Outcome:
        """Replaces the target by one that dominates it."""
        return self._step(native.RAISE, target, "The target")

    def grow(self, target: Array | None = None, *, column: Array | None = None, rows: Array | None = None) -> Outcome:
        """Adds a dimension, in which whatever is not given is zero.

        target: the target's new last row, of m + 1 values.
        column: the new column of the variables' rows, of n values; or n × k, with a new entry for each of a variable's factors.
        rows: n × (m + 1), the new last row of each variable's matrix. A variable may have non-zeros in only one of `column` and `rows`.
        """
        with self._handle.lock:
            n, m = self._handle.size()
            last = np.zeros(m + 1) if target is None else vector(target, m + 1, "'target'")
            at = np.flatnonzero(last)
            new = _by_variable(rows, n, m + 1, "'rows'")
            owner = np.concatenate([new.row, np.full(len(at), native.TARGET)])
            borders = _pack(owner, np.concatenate([new.column, at]), np.concatenate([new.value, last[at]]))
            new = _by_variable(column, n, None, "'column'")
            extensions = _pack(new.row, new.column, new.value)
            step = native.StepArgument(native.GROW, None, borders, extensions)
            step.arrays = borders, extensions
            return self._send(step)

    def _step(self, kind: int, matrix: MatrixLike, what: str) -> Outcome:
        with self._handle.lock:
            return self._send(native.StepArgument(kind, ctypes.pointer(to_argument(matrix, self._handle.size()[1], self._tolerance, what))))

    @abstractmethod
    def _send(self, step: native.StepArgument) -> Outcome: ...


def _by_variable(data: Array | None, n: int, width: int | None, what: str) -> Entries:
    """A table with a row for each variable. With no set width, a vector is its one column."""
    if data is None:
        return entries([], what)
    given: Sparse | Reals = data if is_sparse(data) else reals(data, what)
    table = entries(given, what)
    if width is None and given.shape == (n,):
        return Entries((n, 1), table.column, table.row, table.value)
    if len(given.shape) != 2 or given.shape[0] != n or width not in (None, given.shape[1]):
        needed = f"({n},) or ({n}, factors)" if width is None else (n, width)
        raise InputError(f"{what} has the shape {given.shape}, where {needed} is needed.")
    return table


def _pack(owner: Indices, column: Indices, value: Reals) -> native.EntriesArgument:
    arrays = owner.astype(np.int32), column.astype(np.int32), value
    argument = native.EntriesArgument(len(value), arrays[0].ctypes.data, arrays[1].ctypes.data, value.ctypes.data)
    argument.arrays = arrays
    return argument

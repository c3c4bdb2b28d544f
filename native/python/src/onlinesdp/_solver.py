"""The online solver."""
import os
from ctypes import byref
from typing import Self

import numpy as np

from . import _library as native
from ._arrays import Array, Reals, number, text, vector
from ._handle import Handle
from ._matrices import MatrixLike
from ._problem import Problem
from ._results import Dual, Plan, Quote, Step, read_dual
from ._steps import Steps


class Quotes(Steps[Quote]):
    """Prices steps without taking them. Calling it is short for its `add`."""

    def __call__(self, demand: MatrixLike) -> Quote:
        return self.add(demand)

    def _send(self, step: native.StepArgument) -> Quote:
        result = Handle()
        self._handle.run("quote", byref(step), byref(result.pointer), adds_dimension=step.kind == native.GROW, keep=result)
        state, x = result.state(), result.solution()
        return Quote(state.cost - self._handle.state().cost, state.cost, state.lower_bound, np.flatnonzero(x != self._handle.solution()), x)


class Solver(Problem[Step]):
    """Covers each step as it comes, at low cost, and never lowers x. A step that is refused or infeasible changes nothing."""

    _create = "create"

    @property
    def x(self) -> Reals:
        """A copy of the amounts, with what was owned."""
        return self._handle.solution()

    @property
    def cost(self) -> float:
        """The cost of what has been bought."""
        return float(self._handle.state().cost)

    @property
    def lower_bound(self) -> float:
        """No cover of the steps by the variables so far costs less, even with hindsight."""
        return float(self._handle.state().lower_bound)

    @property
    def quote(self) -> Quotes:
        """`solver.quote.require(g)` says exactly what `solver.require(g)` would buy next, and changes nothing. So for every kind of step."""
        return Quotes(self._handle, self._tolerance)

    def advise(self, advice: Array | Plan, trust: float = 0.5) -> None:
        """Leans later purchases towards an x, such as the plan of a forecast. The trust is from 0, which ignores it, to 1."""
        x = vector(advice.x if isinstance(advice, Plan) else advice, self.variables, "The advice")
        self._handle.run("advise", x.ctypes.data, len(x), number(trust, "'trust'"), keep=x)

    def improve_bound(self) -> float:
        """Spends up to about a third of the work so far on a better lower bound, and returns it."""
        self._handle.run("improve_bound")
        return self.lower_bound

    def dual(self) -> Dual:
        """The proof of the lower bound."""
        return read_dual(self._handle)

    def save(self, path: str | os.PathLike[str]) -> None:
        """Writes a checkpoint atomically. It holds everything but the arguments that the solver was made with."""
        self._handle.run("save", text(os.fspath(path), "The path"))

    def load(self, path: str | os.PathLike[str]) -> Self:
        """Resumes from a checkpoint, and returns this solver, which must have been made with the same arguments and have taken no step."""
        self._handle.run("load", text(os.fspath(path), "The path"))
        return self

    def _send(self, step: native.StepArgument) -> Step:
        self._handle.run("take", byref(step), adds_dimension=step.kind == native.GROW)
        state = self._handle.state()
        return Step(state.steps, state.cost, state.lower_bound)

    def _describe(self) -> str:
        return f"{super()._describe()}, cost={self.cost}, lower_bound={self.lower_bound}"

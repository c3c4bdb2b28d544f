"""Variables, options and plans: what a solver and an offline problem share."""
import ctypes
import math
from collections.abc import Iterable
from ctypes import byref
from typing import ClassVar, Literal, Self

from . import _library as native
from ._arrays import MOST, Array, each, number, text, whole
from ._errors import InputError
from ._handle import Handle
from ._matrices import Matrix, MatrixLike, candidates, to_argument
from ._results import Plan, read_dual
from ._steps import Outcome, Steps


class Problem(Steps[Outcome]):
    _create: ClassVar[str]

    def __init__(
        self,
        rows: Array | list[Matrix] | tuple[Matrix, ...],
        costs: Array | None = None,
        *,
        upper: Array | None = None,
        owned: Array | None = None,
        names: Iterable[str | None] | None = None,
        integer: bool = False,
        seed: int = 0,
        policy: Literal["lean", "paper"] = "lean",
        backend: Literal["auto", "mkl", "openblas", "managed"] = "auto",
        threads: int | None = None,
        tolerance: float = 1e-5,
    ) -> None:
        """rows: n × m, dense or sparse, with a row a for each variable, whose matrix is a aᵀ; or a list of `Matrix`.
        costs, upper, owned: one number for all variables, or one for each. By default a unit costs 1, there is no bound and nothing is owned.
        names: for messages.
        integer: buy whole units only. `seed` fixes the rounding.
        threads: the most that a call may use. By default, as many as its size repays.
        tolerance: the relative error that entries may carry, up to 0.05.
        """
        # To the library a tolerance of 0 means the default.
        super().__init__(Handle(), number(tolerance, "'tolerance'") or math.ulp(0))
        n, m, matrices = candidates(rows, self._tolerance)
        labels: list[str | None] = [None] * n if names is None else list(names)
        if len(labels) != n:
            raise InputError(f"'names' has {len(labels)} values, where {n} are needed.")
        terms = each(costs, 1, n, "'costs'"), each(upper, math.inf, n, "'upper'"), each(owned, 0, n, "'owned'")
        self._handle.create(self._create, m, native.Options(
            _choice(policy, native.POLICIES, "'policy'"),
            _choice(backend, native.BACKENDS, "'backend'"),
            0 if threads is None else whole(threads, 1, MOST, "'threads'"),
            bool(integer),
            whole(seed, -2**63, 2**63 - 1, "'seed'"),
            self._tolerance,
        ))
        for i, (matrix, name, cost, bound, held) in enumerate(zip(matrices, labels, *terms)):
            self._handle.call("add_candidate", byref(matrix), cost, bound, held, _name(name, i))
        self._handle.run("start")

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *exception: object) -> None:
        self.close()

    def __repr__(self) -> str:
        return f"{type(self).__name__}({'closed' if self._handle.is_closed else self._describe()})"

    @property
    def variables(self) -> int:
        return self._handle.size()[0]

    @property
    def dimension(self) -> int:
        return self._handle.size()[1]

    @property
    def steps(self) -> int:
        """The number of accepted steps."""
        return int(self._handle.state().steps)

    @property
    def backend(self) -> str:
        """The one in use."""
        return native.BACKENDS[int(self._handle.state().backend)]

    @property
    def names(self) -> list[str | None]:
        names, lent = [], ctypes.c_char_p()
        with self._handle.lock:
            for i in range(self.variables):
                self._handle.call("get_name", i, byref(lent))
                names.append(None if lent.value is None else lent.value.decode())
        return names

    def add_variable(self, matrix: MatrixLike, cost: float = 1, *, upper: float = math.inf, owned: float = 0, name: str | None = None) -> int:
        """Adds a candidate between steps, and returns its index. Nothing is taken back, and the lower bound may fall."""
        with self._handle.lock:
            i, m = self._handle.size()
            argument = to_argument(matrix, m, self._tolerance, f"Variable {i}")
            terms = number(cost, "'cost'"), number(upper, "'upper'"), number(owned, "'owned'")
            self._handle.run("add_candidate", byref(argument), *terms, _name(name, i))
            return i

    def plan(self, gap: float = 0.01, *, time_limit: float | None = None, dual: bool = False) -> Plan:
        """Finds a fractional cover of all the steps at once, within 1 + gap of the optimum, and changes nothing.

        time_limit: the seconds after which to settle for the best cover so far.
        dual: whether to return the proof of the lower bound.
        """
        result, gap = Handle(), number(gap, "'gap'")
        self._handle.run("plan", gap, math.inf if time_limit is None else number(time_limit, "'time_limit'"), byref(result.pointer), keep=result)
        state = result.state()
        cost, bound = state.cost, state.lower_bound
        reached = 0.0 if cost == 0 else cost / bound - 1 if bound else math.inf
        return Plan(cost, bound, reached, cost <= (1 + gap) * bound, result.solution(), read_dual(result) if dual else None)

    def close(self) -> None:
        """Frees the memory now, and not when the object is collected."""
        self._handle.close()

    def _describe(self) -> str:
        return f"variables={self.variables}, dimension={self.dimension}, steps={self.steps}"


class Offline(Problem[None]):
    """Checks and keeps steps without buying anything, for `plan`. It has no use for `integer`, `seed` and `policy`."""

    _create = "create_offline"

    def _send(self, step: native.StepArgument) -> None:
        self._handle.run("take", byref(step))


def _name(name: str | None, variable: int) -> bytes | None:
    return None if name is None else text(name, f"The name of variable {variable}")


def _choice(given: str, choices: tuple[str, ...], what: str) -> int:
    if given not in choices:
        raise InputError(f"{what} is {given!r}, and must be one of {', '.join(choices)}.")
    return choices.index(given)

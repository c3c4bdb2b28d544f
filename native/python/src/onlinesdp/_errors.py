"""The exceptions. A call that raises one has changed nothing."""
import numpy as np
from numpy.typing import NDArray


class Error(Exception):
    """The base of this package's exceptions."""


class InputError(Error, ValueError):
    """An argument has the wrong shape or value, is not a covering problem, or is past a limit."""


class InfeasibleError(Error):
    """No x covers what is demanded. `direction` is a unit vector along which none reaches it."""

    def __init__(self, direction: NDArray[np.float64]) -> None:
        super().__init__(direction)
        self.direction = direction

    def __str__(self) -> str:
        along = np.array2string(self.direction, threshold=12, precision=4)
        return f"The demand is infeasible: within their bounds, the variables cannot cover it along the direction {along}."


class PrecisionError(Error, ArithmeticError):
    """Double precision cannot decide whether the step is covered."""


class BackendError(Error):
    """The back end that was asked for is not installed."""


class CheckpointError(Error, OSError):
    """The file cannot be read or written, is damaged, or belongs to another problem."""

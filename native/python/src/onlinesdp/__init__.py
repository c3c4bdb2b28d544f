"""Online semidefinite covering: keeps Σ xᵢAᵢ above growing demands at low cost, and never lowers x.

    solver = Solver(rows, costs)
    solver.add(g)
    print(solver.x, solver.cost, solver.lower_bound)
"""
from ._errors import BackendError, CheckpointError, Error, InfeasibleError, InputError, PrecisionError
from ._matrices import Matrix, diagonal, factors, symmetric
from ._problem import Offline
from ._results import Dual, Plan, Quote, Step
from ._solver import Solver

__all__ = [
    "BackendError", "CheckpointError", "Dual", "Error", "InfeasibleError", "InputError", "Matrix", "Offline", "Plan", "PrecisionError", "Quote",
    "Solver", "Step", "diagonal", "factors", "symmetric",
]

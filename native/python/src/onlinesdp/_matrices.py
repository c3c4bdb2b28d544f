"""The forms of a symmetric matrix, and how each is passed to the library."""
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Literal, TypeAlias

import numpy as np

from . import _library as native
from ._arrays import Array, Entries, Indices, Reals, entries, is_sparse, reals, require_axes
from ._errors import InputError


@dataclass(frozen=True, eq=False)
class Matrix:
    """A symmetric matrix in a stated form. `symmetric`, `factors` and `diagonal` make one."""

    form: Literal["symmetric", "factors", "diagonal"]
    data: Reals | Entries

    @property
    def dimension(self) -> int:
        return self.data.shape[-1]

    def toarray(self) -> Reals:
        """All the entries."""
        data = self.data.toarray() if isinstance(self.data, Entries) else self.data
        return data.T @ data if self.form == "factors" else np.diag(data.ravel()) if self.form == "diagonal" else data.copy()


MatrixLike: TypeAlias = Array | Matrix


def symmetric(matrix: Array) -> Matrix:
    """A matrix by its entries, dense or sparse, in both triangles."""
    data = _read(matrix, "The matrix")
    if len(data.shape) != 2 or data.shape[0] != data.shape[1]:
        raise InputError(f"The matrix has the shape {data.shape}, and must be square.")
    return Matrix("symmetric", data)


def factors(rows: Array) -> Matrix:
    """The sum of g gᵀ over the rows g of an array."""
    data = _read(rows, "The array of factors")
    data = data[None] if isinstance(data, np.ndarray) and data.ndim == 1 else data
    require_axes(data.shape, 2, "The array of factors")
    return Matrix("factors", data)


def diagonal(values: Array) -> Matrix:
    """A diagonal matrix, from a vector or a sparse row."""
    data = _read(values, "The diagonal")
    if data.shape[:-1] not in ((), (1,)) or not data.shape:
        raise InputError(f"The diagonal has the shape {data.shape}, and must be a vector.")
    return Matrix("diagonal", data)


def to_argument(given: MatrixLike, dimension: int, tolerance: float, what: str) -> native.MatrixArgument:
    """A vector g stands for g gᵀ, and a square array for itself."""
    matrix = given if isinstance(given, Matrix) else _interpret(_read(given, what), dimension, what)
    if matrix.dimension != dimension:
        raise InputError(f"{what} has dimension {matrix.dimension}, and the problem has dimension {dimension}.")
    data = matrix.data
    if not isinstance(data, Entries):
        return _pack({"symmetric": native.DENSE, "factors": native.FACTORS, "diagonal": native.DIAGONAL}[matrix.form], data)
    if matrix.form == "symmetric":
        return _lower_triangle(data, tolerance, what)
    return _pack(native.DIAGONAL if matrix.form == "diagonal" else native.FACTORS, data.value, data.column, data.row if data.shape[0] > 1 else None)


def candidates(rows: Array | list[Matrix] | tuple[Matrix, ...], tolerance: float) -> tuple[int, int, Iterator[native.MatrixArgument]]:
    """The number of variables, the dimension, and each one's matrix."""
    if isinstance(rows, (list, tuple)) and any(isinstance(item, Matrix) for item in rows):
        m = next(item.dimension for item in rows if isinstance(item, Matrix))
        return len(rows), m, (to_argument(item, m, tolerance, f"Variable {i}") for i, item in enumerate(rows))

    table = _read(rows, "'rows'")
    if len(table.shape) != 2:
        raise InputError(f"'rows' has the shape {table.shape}, where (variables, dimension) is needed. For matrices, give a list of symmetric(A).")
    n, m = table.shape
    if not isinstance(table, Entries):
        return n, m, (_pack(native.FACTORS, row) for row in table)
    starts, value, column = np.searchsorted(table.row, np.arange(n + 1)).tolist(), table.value, table.column
    return n, m, (_pack(native.FACTORS, value[start:end], column[start:end]) for start, end in zip(starts, starts[1:]))


def _read(data: object, what: str) -> Reals | Entries:
    return entries(data, what) if is_sparse(data) else reals(data, what)


def _interpret(data: Reals | Entries, m: int, what: str) -> Matrix:
    if data.shape == (m, m):
        if m == 1:
            raise InputError(f"{what} has the shape (1, 1), which could be a vector or a matrix. Wrap it in factors() or symmetric().")
        return Matrix("symmetric", data)
    if data.shape not in ((m,), (1, m), (m, 1)):
        raise InputError(f"{what} has the shape {data.shape}, where ({m},) or ({m}, {m}) is needed. For the sum over rows G, use factors(G).")
    if isinstance(data, Entries):
        return Matrix("factors", data if data.shape[0] == 1 else Entries((1, m), data.column, data.row, data.value))
    return Matrix("factors", data.reshape(1, m))


def _lower_triangle(data: Entries, tolerance: float, what: str) -> native.MatrixArgument:
    """The library takes each pair of a sparse matrix once, so it cannot see that they differ."""
    m, row, column = data.shape[0], data.row.astype(np.int64), data.column.astype(np.int64)
    pairs, place = np.unique(np.maximum(row, column) * m + np.minimum(row, column), return_inverse=True)
    below, above, scale = np.zeros(len(pairs)), np.zeros(len(pairs)), np.zeros(m)
    below[place[row >= column]] = data.value[row >= column]
    above[place[row <= column]] = data.value[row <= column]
    scale[row[row == column]] = np.sqrt(np.abs(data.value[row == column]))
    i, j = np.divmod(pairs, m)
    # What is not finite passes here, and the library refuses it by name.
    with np.errstate(all="ignore"):
        for k in np.flatnonzero(np.abs(below - above) > tolerance * scale[i] * scale[j])[:1]:
            raise InputError(f"{what} is not symmetric: entry ({j[k]}, {i[k]}) is {above[k]} and entry ({i[k]}, {j[k]}) is {below[k]}.")
        return _pack(native.ENTRIES, (below + above) / 2, i.astype(np.int32), j.astype(np.int32))


def _pack(form: int, value: Reals, row: Indices | None = None, column: Indices | None = None) -> native.MatrixArgument:
    # Matrix has a public constructor, so the layout is made sure of here, where the pointers are taken.
    arrays = [None if array is None else np.ascontiguousarray(array, kind) for array, kind in ((value, "f8"), (row, "i4"), (column, "i4"))]
    argument = native.MatrixArgument(form, value.size, *(None if array is None else array.ctypes.data for array in arrays))
    argument.arrays = arrays
    return argument

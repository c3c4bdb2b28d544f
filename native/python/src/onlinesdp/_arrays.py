"""Turns the caller's arrays, of any order, stride and real dtype, into the contiguous ones that the library reads."""
import numbers
from typing import Any, NamedTuple, Protocol, TypeAlias, TypeGuard

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ._errors import InputError

Reals: TypeAlias = NDArray[np.float64]
Indices: TypeAlias = NDArray[np.int32]

MOST = 2**31 - 1


class Sparse(Protocol):
    """A SciPy sparse matrix or array. The package does not import SciPy."""

    @property
    def shape(self) -> tuple[int, ...]: ...

    def tocoo(self) -> Any: ...


Array: TypeAlias = ArrayLike | Sparse


class Entries(NamedTuple):
    """The non-zeros of a table, in order of row and then of column, each once."""

    shape: tuple[int, int]
    row: Indices
    column: Indices
    value: Reals

    def toarray(self) -> Reals:
        table = np.zeros(self.shape)
        table[self.row, self.column] = self.value
        return table


def is_sparse(data: object) -> TypeGuard[Sparse]:
    return hasattr(data, "tocoo")


def reals(data: object, what: str) -> Reals:
    """A dense array of the same shape."""
    if is_sparse(data):
        return entries(data, what).toarray().reshape(data.shape)
    if isinstance(data, np.ma.MaskedArray) and np.any(data.mask):
        raise InputError(f"{what} has masked values. Fill them, or leave them out.")
    try:
        array = np.asarray(data)
    except ValueError as fault:
        raise InputError(f"{what} is not a rectangular array: {fault}") from None
    if array.dtype.kind not in "biuf" and not (array.dtype.kind == "O" and all(isinstance(item, numbers.Real) for item in array.flat)):
        raise InputError(f"{what} has the dtype {array.dtype}, and must hold real numbers.")
    _require_countable(array.size, what)
    try:
        return np.require(array, np.float64, ["C", "A"])
    except OverflowError:
        raise InputError(f"{what} has a number past the range of a double.") from None


def entries(data: object, what: str) -> Entries:
    """The non-zeros of a table, dense or sparse. A vector is a table of one row."""
    if not is_sparse(data):
        table = np.atleast_2d(reals(data, what))
        require_axes(table.shape, 2, what)
        row, column = np.nonzero(table)
        return Entries((table.shape[0], table.shape[1]), row.astype(np.int32), column.astype(np.int32), table[row, column])

    given = data.tocoo()
    given = given.reshape((1, -1)) if len(given.shape) == 1 else given
    require_axes(given.shape, 2, what)
    _require_countable(max(given.nnz, *given.shape), what)
    # Going through CSR sorts the entries and sums those that repeat, in a copy.
    ordered = given.tocsr().tocoo()
    value = reals(ordered.data, what)
    kept = value != 0
    return Entries(ordered.shape, ordered.row[kept].astype(np.int32), ordered.col[kept].astype(np.int32), value[kept])


def vector(data: object, length: int, what: str) -> Reals:
    values = reals(data, what)
    if values.shape != (length,):
        raise InputError(f"{what} has the shape {values.shape}, where ({length},) is needed.")
    return values


def each(data: object, default: float, length: int, what: str) -> list[float]:
    """A number for each variable, from none, one for all, or one for each."""
    values = reals(default if data is None else data, what)
    return [float(values)] * length if values.ndim == 0 else list(vector(values, length, what).tolist())


def number(data: object, what: str) -> float:
    value = reals(data, what)
    if value.ndim:
        raise InputError(f"{what} has the shape {value.shape}, and must be one number.")
    return float(value)


def whole(data: object, least: int, most: int, what: str) -> int:
    if not isinstance(data, numbers.Integral) or not least <= int(data) <= most:
        raise InputError(f"{what} is {data!r}, and must be a whole number from {least} to {most}.")
    return int(data)


def text(data: object, what: str) -> bytes:
    """UTF-8 for C, which would end it at a null character."""
    if not isinstance(data, str) or "\0" in data or data.encode(errors="replace").decode() != data:
        raise InputError(f"{what} is {data!r}, and must be a string of valid Unicode with no null character.")
    return data.encode()


def require_axes(shape: tuple[int, ...], axes: int, what: str) -> None:
    if len(shape) != axes:
        raise InputError(f"{what} has the shape {shape}, and must be a {axes}-D array.")


def _require_countable(size: int, what: str) -> None:
    if size > MOST:
        raise InputError(f"{what} has a size of {size}, past the limit of {MOST}.")

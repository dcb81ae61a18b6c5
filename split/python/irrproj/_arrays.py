"""Checks users' numbers on their way in, and wraps the extension's arrays on their way out."""

import operator
from types import SimpleNamespace
from typing import Any, TypeAlias

import numpy as np
import scipy.sparse
from numpy.typing import ArrayLike, NDArray

from _irrproj import native
from irrproj._errors import InputError

Integers: TypeAlias = NDArray[np.int64]
# Real where the components and the input are, and otherwise complex.
Floats: TypeAlias = NDArray[Any]
Sparse: TypeAlias = scipy.sparse.csr_array
Matrix: TypeAlias = ArrayLike | scipy.sparse.sparray | scipy.sparse.spmatrix

UINT32_END = 2**32


def integer(value: Any, name: str, start: int = 0, end: int = UINT32_END) -> int:
    """An integer in `range(start, end)`. Floats and booleans are refused, whatever their value."""
    if isinstance(value, bool | np.bool_) or not hasattr(value, "__index__"):
        raise TypeError(f"{name} must be an integer, and not {type(value).__name__}")
    number = operator.index(value)
    if not start <= number < end:
        shown = number if abs(number) < 10**30 else "a number of over 30 digits"
        raise InputError(f"{name} is {shown}, which is outside {start}..{end - 1}")
    return number


def integers(values: Any, name: str, axes: int | None, start: int = 0, end: int = UINT32_END) -> Integers:
    """An array with so many axes, whose entries `integer` would take."""
    array = _without_loss(values, name)
    if axes is not None and array.ndim != axes:
        wanted = ["an integer", "a list of integers", "a list of lists", "a list of matrices"][axes]
        raise InputError(f"{name} must be {wanted}, but has the shape {array.shape}")
    if array.dtype == object:
        if set(map(type, array.flat)) <= {int} and all(start <= entry < end for entry in array.flat):
            return array.astype(np.int64)
        for place, entry in np.ndenumerate(array):
            integer(entry, _entry(name, place), start, end)
    elif array.size and array.dtype.kind not in "iu":
        raise TypeError(f"{name} must hold integers, and not {array.dtype}")
    elif array.size and (int(array.min()) < start or int(array.max()) >= end):
        for extreme in array.argmin(), array.argmax():
            integer(array.flat[extreme], _entry(name, np.unravel_index(extreme, array.shape)), start, end)
    return array.astype(np.int64, copy=False)


def _without_loss(values: Any, name: str) -> NDArray[Any]:
    """NumPy would make integers of booleans and floats of huge integers, so lists keep their objects."""
    if np.ma.is_masked(values):
        raise InputError(f"{name} has masked entries")
    if isinstance(values, np.ndarray):
        return np.asarray(values)
    if isinstance(values, list | tuple) and values and all(_is_list(row) for row in values):
        rows = [_without_loss(row, f"{name}[{number}]") for number, row in enumerate(values)]
        for number, row in enumerate(rows):
            if row.shape != rows[0].shape:
                shapes = f"{name}[0] has the shape {rows[0].shape}, but {name}[{number}] has {row.shape}"
                raise InputError(f"the lists differ in length: {shapes}")
        kinds = {row.dtype for row in rows}
        return np.array(rows, dtype=kinds.pop() if len(kinds) == 1 else object)
    if isinstance(values, range) and max(abs(values.start), abs(values.stop)) <= UINT32_END:
        return np.arange(values.start, values.stop, values.step)
    if isinstance(values, str | bytes | dict | set | frozenset):
        raise TypeError(f"{name} must be a list or an array, and not {type(values).__name__}")
    return np.array(values, dtype=object)


def _is_list(value: object) -> bool:
    return isinstance(value, list | tuple | range) or (isinstance(value, np.ndarray) and value.ndim > 0)


def _entry(name: str, place: tuple[Any, ...]) -> str:
    return name + "".join(f"[{index}]" for index in place)


def words(numbers: ArrayLike) -> NDArray[np.uint32]:
    """Checked integers as the extension takes them."""
    return np.ascontiguousarray(numbers, dtype=np.uint32)


def residues(values: Any, name: str, axes: int, order: int) -> NDArray[np.uint32]:
    """Exponents of a root of unity, which may have any sign."""
    return words(integers(values, name, axes, -(2**63), 2**63) % order)


def _numeric(values: Any, name: str) -> NDArray[Any]:
    if np.ma.is_masked(values):
        raise InputError(f"{name} has masked entries")
    array = np.asarray(values)
    if array.dtype.kind not in "biufc":
        raise TypeError(f"{name} must hold real or complex numbers, and not {array.dtype}")
    return array


def complex_columns(values: ArrayLike, name: str) -> list[NDArray[np.float64]]:
    """One vector, or the columns of a matrix. Each has real and imaginary parts in turn."""
    array = _numeric(values, name)
    if array.ndim not in (1, 2):
        raise InputError(f"{name} must have one axis, or be the columns of a matrix, but has {array.ndim}")
    return list(np.ascontiguousarray(np.atleast_2d(array.T), dtype=np.complex128).view(np.float64))


def compressed_rows(matrix: Matrix) -> SimpleNamespace:
    """A sparse or dense matrix as the extension takes it."""
    given: Any = matrix if scipy.sparse.issparse(matrix) else _numeric(matrix, "the matrix")
    if given.ndim != 2:
        raise InputError(f"the matrix must have two axes, but has the shape {given.shape}")
    is_complex = given.dtype.kind == "c"
    if given.dtype.kind == "b":
        # For SciPy, True + True is True.
        given = scipy.sparse.csr_array(given, copy=True)
        given.sum_duplicates()
    # Entries at one place are added up, which must not happen in a narrow type.
    rows = scipy.sparse.csr_array(given.astype(np.complex128 if is_complex else np.float64, copy=False))
    return SimpleNamespace(
        shape=rows.shape,
        starts=np.ascontiguousarray(rows.indptr, dtype=np.uint64),
        columns=words(rows.indices[: rows.nnz]),
        values=np.ascontiguousarray(rows.data[: rows.nnz]).view(np.float64),
        is_complex=is_complex,
    )


def dense(array: native.Array) -> NDArray[Any]:
    """Takes the extension's array over, without a copy."""
    return np.asarray(array)


def constant(array: NDArray[Any]) -> NDArray[Any]:
    """For an array that is kept, and handed to every caller."""
    array.flags.writeable = False
    return array


def text(array: native.Array) -> str:
    """From an array of UTF-8."""
    return str(dense(array).data, "utf-8")


def sparse(parts: tuple[int, native.Array, native.Array, native.Array]) -> Sparse:
    """From the extension's compressed rows."""
    width, starts, columns, values = parts[0], dense(parts[1]), dense(parts[2]), dense(parts[3])
    if max(width, len(starts), len(values)) < 2**31:
        starts, columns = starts.astype(np.int32), columns.view(np.int32)
    else:
        starts, columns = starts.view(np.int64), columns.astype(np.int64)
    return scipy.sparse.csr_array((values, columns, starts), shape=(len(starts) - 1, width))

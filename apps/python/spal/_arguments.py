"""The caller's matrices, vectors and options, checked and in the protocol's terms. The caller's own are not changed."""

from __future__ import annotations

from collections.abc import Mapping
from copy import copy as copy_of
from numbers import Integral, Real
from typing import Any

import numpy as np
import scipy.sparse
from numpy.typing import NDArray

from ._errors import InputError
from ._frames import Message
from ._names import camel_case

#: A SciPy sparse matrix or array of any format, or anything that NumPy takes for a two-dimensional array.
MatrixLike = Any

_MOST_ENTRIES = 2**31 - 2
#: The options that have a row for each unknown here, and are lists of their columns in the library.
_SETS_OF_VECTORS = ("coordinates", "near_null_space")


def to_numbers(name: str, given: Any) -> NDArray[Any]:
    """A dense array of real or complex numbers, of any shape."""
    try:
        array = np.asarray(given.toarray() if scipy.sparse.issparse(given) else given)
    except ValueError as error:
        raise InputError(f"{name} must be an array of numbers: {error}", name) from None
    if array.dtype.kind not in "biufc":
        found = f"is of type {type(given).__name__}" if array.ndim == 0 else f"has dtype {array.dtype}"
        raise InputError(f"{name} must be an array of numbers, but {found}.", name)
    return array


def _refuse_complex(name: str, array: Any) -> None:
    if array.dtype.kind == "c":
        raise InputError(f"{name} must be real, but has dtype {array.dtype}.", name)


def to_matrix(name: str, given: MatrixLike, copy: bool = False) -> Message:
    """Stored zeros stay in the pattern, and the server adds up duplicates."""
    if not scipy.sparse.issparse(given):
        if hasattr(given, "matvec"):
            raise InputError(f"{name} must be a sparse or dense matrix. A LinearOperator has no entries to send.", name)
        given = to_numbers(name, given)
    if len(given.shape) != 2:
        raise InputError(f"{name} must have two dimensions, but has shape {given.shape}.", name)
    _refuse_complex(name, given)
    if not scipy.sparse.issparse(given):
        given = scipy.sparse.csr_matrix(given.astype(np.float64, copy=False))
    elif given.format not in ("csr", "csc"):
        # Duplicates are added up on the way, which must be done in double precision and in a copy.
        triplets = given.tocoo()
        given = scipy.sparse.csr_matrix((triplets.data.astype(np.float64), (triplets.row, triplets.col)), given.shape)
    rows, columns = given.shape
    entries = given.nnz
    if max(rows, columns, entries) > _MOST_ENTRIES:
        raise InputError(f"{name} may have at most {_MOST_ENTRIES} rows, columns and entries.", name)

    def convert(array: NDArray[Any], dtype: type) -> NDArray[Any]:
        return array.astype(dtype, order="C", copy=copy)

    value = convert(given.data[:entries], np.float64)
    if not np.isfinite(value).all():
        k = np.flatnonzero(~np.isfinite(value))[0]
        position = np.searchsorted(given.indptr, k, side="right") - 1, given.indices[k]
        i, j = position if given.format == "csr" else position[::-1]
        raise InputError(f"{name}[{i}, {j}] must be a finite number, but is {value[k]}.", name)
    start, index = ("rowStart", "column") if given.format == "csr" else ("columnStart", "row")
    return {
        "rows": int(rows),
        "columns": int(columns),
        start: convert(given.indptr, np.int32),
        index: convert(given.indices[:entries], np.int32),
        "value": value,
    }


def new_fields(matrix: Message, before: Message) -> Message:
    """A copy of a matrix from `to_matrix`, or of its values alone if it has the pattern of the one before."""
    same = all(np.array_equal(field, before.get(key, ())) for key, field in matrix.items() if key != "value")
    return {key: copy_of(field) for key, field in matrix.items() if key == "value" or not same}


def to_vector(name: str, given: Any) -> NDArray[np.float64]:
    """From a one-dimensional array or a single column."""
    array = to_numbers(name, given)
    _refuse_complex(name, array)
    if array.ndim != 1 and array.shape[1:] != (1,):
        hint = " For several right-hand sides, use spsolve or solve_many." if name == "b" and array.ndim == 2 else ""
        raise InputError(f"{name} must be a vector, but has shape {array.shape}.{hint}", name)
    return np.ascontiguousarray(array, np.float64).ravel()


def to_columns(name: str, given: Any) -> list[NDArray[np.float64]]:
    array = to_numbers(name, given)
    if array.ndim != 2:
        raise InputError(f"{name} must have a column for each vector, but has shape {array.shape}.", name)
    return [to_vector(name, column) for column in array.T]


def to_multipliers(given: Any, size: int) -> Any:
    """From a count of last unknowns, indices, a slice, a mask, or {"last": m} or {"every": k}."""
    if isinstance(given, slice):
        given = np.arange(size)[given]
    if isinstance(given, Integral) and not isinstance(given, bool):
        return {"last": int(given)}
    if given is None or isinstance(given, Mapping):
        return to_option("multipliers", given)
    array = to_numbers("multipliers", given)
    if array.dtype.kind == "b":
        if array.shape != (size,):
            message = f"A mask of multipliers must have shape ({size},), but has shape {array.shape}."
            raise InputError(message, "multipliers")
        array = np.flatnonzero(array)
    return to_vector("multipliers", array).copy()


def to_right_hand_side(b: Any, initial_guess: Any, transpose: bool) -> Message:
    guess = None if initial_guess is None else to_vector("initial_guess", initial_guess)
    return {"b": to_vector("b", b), "initialGuess": guess, "transpose": to_option("transpose", transpose)}


def to_option(name: str, given: Any) -> Any:
    """A copy in the protocol's terms. The library judges the value."""
    if given is None or isinstance(given, (bool, str)):
        return given
    if isinstance(given, np.bool_):
        return bool(given)
    if isinstance(given, Real):
        return float(given)
    if isinstance(given, Mapping):
        return {camel_case(str(key)): to_option(str(key), value) for key, value in given.items()}
    if callable(given):
        raise InputError(f"{name} cannot be a function or an operator, since the solver runs in another process.", name)
    if name in _SETS_OF_VECTORS:
        return [column.copy() for column in to_columns(name, given)]
    array = given if scipy.sparse.issparse(given) else to_numbers(name, given)
    if array.ndim == 0:
        _refuse_complex(name, array)
        return to_option(name, array.item())
    return to_matrix(name, array, copy=True) if array.ndim == 2 else to_vector(name, array).copy()

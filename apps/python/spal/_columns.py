"""Solutions as bare arrays, in the shape of their right-hand sides."""

from __future__ import annotations

from typing import Any, Callable

import numpy as np
from numpy.typing import NDArray

from ._arguments import to_numbers
from ._errors import InputError
from ._results import Result, trusted_solutions


def solve_columns(b: Any, solve_many: Callable[[NDArray[Any]], list[Result]]) -> NDArray[Any]:
    """K⁻¹b for a vector or matrix b. K is real, so the two parts of a complex b are solved for apart."""
    array = to_numbers("b", b)
    if array.ndim not in (1, 2):
        raise InputError(f"b must be a vector or a matrix, but has shape {array.shape}.", "b")
    columns = array[:, None] if array.ndim == 1 else array
    if columns.shape[1] == 0:
        return np.zeros(array.shape)
    is_complex = array.dtype.kind == "c"
    results = solve_many(np.hstack([columns.real, columns.imag]) if is_complex else columns)
    z = np.column_stack(trusted_solutions(results, stacklevel=3))
    if is_complex:
        real, imaginary = np.hsplit(z, 2)
        z = real + 1j * imaginary
    return z.reshape(array.shape)

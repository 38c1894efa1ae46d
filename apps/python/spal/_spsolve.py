"""A stand-in for scipy.sparse.linalg.spsolve."""

from __future__ import annotations

from typing import Any

import scipy.sparse
from numpy.typing import NDArray

from ._arguments import MatrixLike
from ._columns import solve_columns
from ._results import Result
from ._solver import prepare, solve


def spsolve(
    A: MatrixLike,
    b: Any,
    permc_spec: str | None = None,
    use_umfpack: bool = True,
    *,
    transpose: bool = False,
    **options: Any,
) -> Any:
    """Solves A z = b as SciPy's function does, and raises ConvergenceError if there is no answer to trust.

    A vector or a single column b gives a vector. Several columns give a matrix, which is sparse if b is.
    `permc_spec` and `use_umfpack` are taken for SciPy's sake and have no effect. The options are those of `solve`.
    """
    def solve_many(columns: NDArray[Any]) -> list[Result]:
        if columns.shape[1] == 1:
            return [solve(A, columns, transpose=transpose, **options)]
        with prepare(A, **options) as solver:
            return solver.solve_many(columns, transpose=transpose)

    z = solve_columns(b, solve_many)
    if z.ndim == 1 or z.shape[1] == 1:
        return z.ravel()
    return type(b)(z) if scipy.sparse.issparse(b) else z

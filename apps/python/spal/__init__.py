"""Sparse saddle-point systems K z = b, for NumPy and SciPy. The work is done by one Node process."""

from ._connection import shutdown
from ._errors import ConvergenceError, InputError, OutOfMemoryError, ServerError, SpalError, SpalWarning
from ._results import Inertia, Progress, Redundancy, Result
from ._solver import Solver, prepare, solve
from ._spsolve import spsolve

__all__ = [
    "ConvergenceError",
    "Inertia",
    "InputError",
    "OutOfMemoryError",
    "Progress",
    "Redundancy",
    "Result",
    "ServerError",
    "Solver",
    "SpalError",
    "SpalWarning",
    "prepare",
    "shutdown",
    "solve",
    "spsolve",
]


def __getattr__(name: str) -> str:
    # Reading the metadata takes longer than importing the package.
    if name == "__version__":
        from importlib import metadata
        try:
            return metadata.version("spal")
        except metadata.PackageNotFoundError:
            pass
    raise AttributeError(f"module 'spal' has no attribute {name!r}")

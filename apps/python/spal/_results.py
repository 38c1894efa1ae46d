"""What the calls return. The fields are those of the JavaScript library, in snake case."""

from __future__ import annotations

import warnings
from typing import Any, Literal, NamedTuple

import numpy as np
from numpy.typing import NDArray

from ._errors import ConvergenceError, SpalWarning
from ._frames import Message
from ._names import snake_case

Reason = Literal[
    "converged", "iteration limit", "time limit", "stagnated", "diverged", "breakdown", "inconsistent", "stopped"
]


def in_snake_case(value: Any) -> Any:
    """Rewrites the keys of a reply, and the names of options in its sentences."""
    if isinstance(value, dict):
        return {snake_case(key): in_snake_case(field) for key, field in value.items()}
    if isinstance(value, list):
        return [in_snake_case(element) for element in value]
    return snake_case(value) if isinstance(value, str) else value


class Result:
    """The outcome of a solve. If it has not converged, z is the best iterate and `message` says what to try."""

    #: All the unknowns, in the caller's order.
    z: NDArray[np.float64]
    #: The primal unknowns among them.
    x: NDArray[np.float64]
    #: The multipliers among them.
    y: NDArray[np.float64]
    converged: bool
    reason: Reason
    message: str
    #: ‖b − Kz‖ / ‖b‖, recomputed from z.
    residual: float
    #: The componentwise backward error.
    backward_error: float | None = None
    #: An estimate of the relative error in z, where a factor allows one.
    error_estimate: float | None = None
    #: Doubts about the input or the answer, as sentences.
    warnings: list[str]
    #: For an inconsistent system, rows of K that contradict each other.
    contradicting_rows: list[int] | None = None
    method: str
    outer_iterations: int
    total_iterations: int
    inner_misses: int
    #: The relative residual at the start and after each step.
    history: NDArray[np.float64]
    #: "setup" and "solve", as the server measured them.
    seconds: dict[str, float]
    #: What the method used, such as "ordering", "precision" and "factorizations".
    choices: dict[str, Any]

    def __init__(self, reply: Message) -> None:
        self.warnings = []
        vars(self).update(in_snake_case(reply))
        # JSON writes 0.0 as 0.
        for name in ("residual", "backward_error", "error_estimate"):
            if name in vars(self):
                setattr(self, name, float(getattr(self, name)))

    def __repr__(self) -> str:
        shown = ["converged", "reason", "residual", "error_estimate", "total_iterations", "warnings", "z"]
        return f"Result({', '.join(f'{name}={getattr(self, name)!r}' for name in shown)})"


def trusted_solutions(results: list[Result], stacklevel: int) -> list[NDArray[np.float64]]:
    """For calls that return bare arrays: a failure is raised, and a doubt is warned of."""
    for result in results:
        if not result.converged:
            raise ConvergenceError(result)
    for sentence in dict.fromkeys(sentence for result in results for sentence in result.warnings):
        warnings.warn(sentence, SpalWarning, stacklevel=stacklevel + 1)
    return [result.z for result in results]


class Progress(NamedTuple):
    """What `on_iteration` is told after each step."""

    iteration: int
    outer_iteration: int
    residual: float
    seconds: float


class Inertia(NamedTuple):
    """The numbers of positive, negative and zero eigenvalues."""

    positive: int
    negative: int
    zero: int
    #: Why the counts may be wrong. None if they are sure.
    uncertain: str | None = None


class Redundancy(NamedTuple):
    """Constraints that follow from the others."""

    #: Rows of K. Without them and their columns, the constraints have full rank.
    indices: NDArray[np.int32]
    #: The rank of the constraints.
    rank: int
    #: Why the answer may be wrong. None if it is sure.
    uncertain: str | None = None

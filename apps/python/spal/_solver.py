"""solve and prepare."""

from __future__ import annotations

import weakref
from typing import TYPE_CHECKING, Any, Callable

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ._arguments import MatrixLike, new_fields, to_columns, to_matrix, to_multipliers, to_option, to_right_hand_side
from ._columns import solve_columns
from ._connection import collect_garbage, with_server
from ._errors import InputError, SpalError
from ._frames import Message
from ._results import Inertia, Progress, Redundancy, Result, in_snake_case
from ._server import Server

if TYPE_CHECKING:
    from scipy.sparse.linalg import LinearOperator

OnIteration = Callable[[Progress], object]

#: The right-hand sides of one request, which stays far below the limits of a frame.
_MOST_COLUMNS = 2**10
_MOST_ELEMENTS = 2**24


class _Options:
    """The options as the server takes them, and the callback that stays on this side."""

    def __init__(self, options: dict[str, Any], on_iteration: OnIteration | None) -> None:
        if on_iteration is not None and not callable(on_iteration):
            raise InputError(f"on_iteration must be a function, but is {on_iteration!r}.", "on_iteration")
        self.fields: Message = {**to_option("options", options), "onIteration": on_iteration is not None}
        self._on_iteration = on_iteration

    def should_stop(self, progress: Message) -> bool:
        fields = in_snake_case(progress)
        answer = self._on_iteration and self._on_iteration(Progress(*(fields[name] for name in Progress._fields)))
        return answer is False or answer is np.False_


def _to_system(K: MatrixLike, multipliers: Any, copy: bool) -> Message:
    matrix = to_matrix("K", K, copy)
    return {"K": matrix, "multipliers": to_multipliers(multipliers, matrix["rows"])}


def solve(
    K: MatrixLike,
    b: ArrayLike,
    *,
    multipliers: Any = None,
    symmetric: bool | None = None,
    initial_guess: ArrayLike | None = None,
    transpose: bool = False,
    on_iteration: OnIteration | None = None,
    **options: Any,
) -> Result:
    """Solves K z = b. Bad input raises InputError; failure to converge is a result, with its `reason`.

    K: any SciPy sparse format or a dense array, with its unknowns in any order and its rows of any sign.
    multipliers: how many of the last unknowns are multipliers, or their indices, or a mask. Default: found from K.
    symmetric: True if K holds one triangle of a symmetric matrix, and False if it is meant to be triangular.
    transpose: solve Kᵀz = b.
    on_iteration: called with a Progress after each step. It may return False to stop.
    options: tolerance, max_iterations, time_limit, threads, backend, method and that method's own.
    """
    settings = _Options(options, on_iteration)
    system = {
        **_to_system(K, multipliers, copy=False),
        **to_right_hand_side(b, initial_guess, transpose),
        "symmetric": to_option("symmetric", symmetric),
    }
    request = {"call": "solveOnce", "system": system, "options": settings.fields}
    return with_server(lambda server: Result(server.request(request, settings.should_stop)))


def prepare(
    K: MatrixLike,
    *,
    multipliers: Any = None,
    symmetric: bool | None = None,
    on_iteration: OnIteration | None = None,
    **options: Any,
) -> Solver:
    """Analyses and factors K once, for many right-hand sides or a sequence of matrices. The arguments are solve's."""
    system = {**_to_system(K, multipliers, copy=True), "symmetric": to_option("symmetric", symmetric)}
    solver = Solver(system, _Options(options, on_iteration))
    with_server(solver._number_in)
    return solver


class Solver:
    """What `prepare` returns. Close it, or use it in a `with` block; a forgotten one is freed when it is collected.

    It keeps a copy of K, from which it factors again in a new server: after Ctrl-C, a fork or pickling.
    """

    def __init__(self, system: Message, options: _Options) -> None:
        self._system: Message | None = system
        self._size: int = system["K"]["rows"]
        self._options = options
        #: The server that holds the factor, the factor's number there, and what marks it as garbage.
        self._held: tuple[Server, int, Callable[[], object]] | None = None

    @property
    def shape(self) -> tuple[int, int]:
        return self._size, self._size

    def solve(self, b: ArrayLike, *, initial_guess: ArrayLike | None = None, transpose: bool = False) -> Result:
        """Solves K z = b, or with `transpose` Kᵀz = b from the same factor."""
        return Result(self._call("solve", rightHandSide=to_right_hand_side(b, initial_guess, transpose)))

    def solve_many(self, b: MatrixLike, *, transpose: bool = False) -> list[Result]:
        """Solves for each column of b."""
        sides = [to_right_hand_side(column, None, transpose) for column in to_columns("b", b)]
        count = max(1, min(_MOST_COLUMNS, _MOST_ELEMENTS // max(self._size, 1)))
        batches = (sides[first:first + count] for first in range(0, len(sides), count))
        return [Result(reply) for batch in batches for reply in self._call("solveMany", rightHandSides=batch)]

    def update(self, K: MatrixLike, *, multipliers: Any = None) -> None:
        """Replaces the matrix, by one of any size. If it raises InputError, the solver still holds the old one."""
        given = _to_system(K, multipliers, copy=False)

        def send(server: Server) -> None:
            before = self._open_system()
            new = new_fields(given["K"], before["K"])
            system = {**before, "K": {**before["K"], **new} if len(new) == 1 else new}
            size = system["K"]["rows"]
            # As in the library, only a stride names the multipliers of a matrix of another size.
            is_stride = isinstance(before["multipliers"], dict) and "every" in before["multipliers"]
            if multipliers is not None or (size != self._size and not is_stride):
                system["multipliers"] = given["multipliers"]
            if self._held is not None and self._held[0] is server:
                server.request({"call": "update", "solver": self._held[1], "changes": {**given, "K": new}})
            else:
                self._prepare_in(server, system)
            self._system, self._size = system, size

        with_server(send)

    def inertia(self) -> Inertia:
        """Counts the eigenvalues of a symmetric K by sign."""
        reply = in_snake_case(self._call("inertia"))
        return Inertia(*(reply.get(name) for name in Inertia._fields))

    def redundant_constraints(self) -> Redundancy:
        """Finds the constraints that follow from the others."""
        reply = in_snake_case(self._call("redundantConstraints"))
        return Redundancy(*(reply.get(name) for name in Redundancy._fields))

    def as_linear_operator(self) -> LinearOperator:
        """K⁻¹, with its transpose, for SciPy's iterative methods. A product that fails raises ConvergenceError."""
        from scipy.sparse.linalg import LinearOperator

        def forward(b: ArrayLike) -> NDArray[Any]:
            return solve_columns(b, self.solve_many)

        def backward(b: ArrayLike) -> NDArray[Any]:
            return solve_columns(b, lambda columns: self.solve_many(columns, transpose=True))

        return LinearOperator(self.shape, forward, backward, forward, np.float64, backward)

    def close(self) -> None:
        """Frees the factor. Results stay valid. A second call does nothing."""
        held, self._held, self._system = self._held, None, None
        if held is not None:
            held[2]()
            collect_garbage()

    def __enter__(self) -> Solver:
        return self

    def __exit__(self, *exception: object) -> None:
        self.close()

    def __getstate__(self) -> dict[str, Any]:
        return {**vars(self), "_held": None}

    def __repr__(self) -> str:
        return f"<spal.Solver for {self._size} unknowns{', closed' if self._system is None else ''}>"

    def _call(self, call: str, **fields: Any) -> Any:
        def send(server: Server) -> Any:
            request = {"call": call, "solver": self._number_in(server), **fields}
            return server.request(request, self._options.should_stop)

        return with_server(send)

    def _open_system(self) -> Message:
        if self._system is None:
            raise SpalError("This solver has been closed.")
        return self._system

    def _number_in(self, server: Server) -> int:
        held = self._held
        return held[1] if held is not None and held[0] is server else self._prepare_in(server, self._open_system())

    def _prepare_in(self, server: Server, system: Message) -> int:
        number: int = server.request({"call": "prepare", "system": system, "options": self._options.fields})
        self._held = server, number, weakref.finalize(self, server.garbage.append, number)
        return number

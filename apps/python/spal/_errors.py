"""The exceptions. Each is also the standard one that a caller of SciPy would catch."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

from numpy.linalg import LinAlgError

from ._names import snake_case

if TYPE_CHECKING:
    from ._results import Result


class SpalError(Exception):
    """The base of every error that this package raises on purpose."""


class InputError(SpalError, ValueError):
    """An argument or option is not valid."""

    #: The argument or option at fault.
    argument: str

    def __init__(self, message: str, argument: str = "") -> None:
        super().__init__(message)
        self.argument = argument


class OutOfMemoryError(SpalError, MemoryError):
    """The work needs more memory than is available. It is raised before that memory is taken."""


class ConvergenceError(SpalError, LinAlgError):
    """There is no answer that can be trusted."""

    #: The best iterate, and the reason.
    result: Result

    def __init__(self, result: Result) -> None:
        super().__init__(result)
        self.result = result

    def __str__(self) -> str:
        return self.result.message


class ServerError(SpalError, RuntimeError):
    """The Node process could not be started, or failed in the middle of a call. The next call starts another."""


class SpalWarning(UserWarning):
    """An answer comes with a doubt, from a call that returns a bare array."""


def from_reply(error: dict[str, Any]) -> SpalError:
    if error["name"] == "InputError":
        return InputError(snake_case(error["message"]), snake_case(error["argument"]))
    if error["name"] == "MemoryError":
        return OutOfMemoryError(snake_case(error["message"]))
    if error["fatal"] or error["name"] == "WorkerError":
        return ServerError(error["message"])
    return SpalError(error["message"])

"""What peer.py asks of a peer. The defaults are those of one process."""

from typing import Any

from system import Array, System


class Contestant:
    leader = True
    # The unknowns that `solve` returns on this rank.
    own: Array | slice = slice(None)
    # b and a further right-hand side, in the form that `solve` takes.
    sides: list[Any]
    note: str | None = None

    def set_up(self) -> None:
        """Analyses and factors."""
        raise NotImplementedError

    def solve(self, b: Any) -> tuple[Array, int]:
        """Returns this rank's part of z, and the steps taken."""
        raise NotImplementedError

    def take_values(self, system: System) -> None:
        """Takes the values and sides of a system with the same pattern. This is not on the clock."""
        raise NotImplementedError

    def refactor(self) -> None:
        """Factors the values that were taken last, with as much of the analysis as can be kept."""
        raise NotImplementedError

    def dispose(self) -> None:
        """Undoes `set_up`."""

    def barrier(self) -> None:
        """Waits for the other ranks."""

    def total(self, value: float) -> float:
        """The sum over the ranks."""
        return value

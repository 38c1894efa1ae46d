"""The timed solves of one peer, in the steps of src/peers/task.ts. Under MPI every rank runs this."""

from collections.abc import Callable
from importlib import import_module
from statistics import median
from time import perf_counter
from typing import Any, TypeVar

import numpy as np

from contestant import Contestant
from protocol import peak_bytes, reset_peak_memory, task, tell
from system import Array, System

PEERS = {
    "libmumps": ("libmumps", "LibMumps"),
    "ldl": ("simplicial", "Simplicial"),
    "mumps": ("direct", "Direct"),
    "umfpack": ("direct", "Direct"),
    "superlu": ("superlu", "SuperLU"),
    "gmres": ("iterative", "Krylov"),
    "bicgstab": ("iterative", "Krylov"),
    "fieldsplit": ("iterative", "FieldSplit"),
}

Result = TypeVar("Result")


class Timer:
    def __init__(self, peer: Contestant, system: System) -> None:
        self.peer, self.system = peer, system

    def say(self, **message: Any) -> None:
        if self.peer.leader:
            tell(**message)

    def timed(self, work: Callable[[], Result]) -> tuple[Result, float]:
        self.peer.barrier()
        start = perf_counter()
        result = work()
        self.peer.barrier()
        return result, perf_counter() - start

    def repeated(self, run: Callable[[int], float]) -> float:
        """The median of the later half of the runs. The leader's clock ends them on every rank."""
        start, times = perf_counter(), [run(0)]
        while self.peer.total(self.peer.leader and perf_counter() - start < task["repeatSeconds"]):
            times.append(run(len(times)))
        return median(times[len(times) // 2:])

    def write(self, path: str, z: Array) -> None:
        if self.peer.leader:
            np.zeros(self.system.size).tofile(path)
        self.peer.barrier()
        solution: Array = np.memmap(path, np.float64, "r+")
        solution[self.peer.own] = z
        self.peer.barrier()

    def solve_after(self, work: Callable[[], None]) -> tuple[tuple[Array, int], float]:
        def both() -> tuple[Array, int]:
            work()
            return self.peer.solve(self.peer.sides[0])

        return self.timed(both)

    def cold(self) -> None:
        reset_peak_memory()
        self.peer.barrier()
        self.say(ready=True)
        (z, iterations), seconds = self.solve_after(self.peer.set_up)
        peak = self.peer.total(peak_bytes())
        self.write(task["solution"], z)
        self.say(seconds=seconds, peakBytes=peak, iterations=iterations, note=self.peer.note)

    def further(self) -> None:
        self.say(furtherSeconds=self.timed(lambda: self.peer.solve(self.peer.sides[1]))[1])

    def warm(self) -> None:
        def run(_: int) -> float:
            self.peer.dispose()
            return self.solve_after(self.peer.set_up)[1]

        self.say(warmSeconds=self.repeated(run))

    def update(self) -> None:
        def run(count: int) -> float:
            self.peer.take_values(self.system if count % 2 else self.system.with_new_values())
            (z, _), seconds = self.solve_after(self.peer.refactor)
            if count == 0:
                self.write(task["updatedSolution"], z)
            return seconds

        self.say(updateSeconds=self.repeated(run))


def main() -> None:
    module, name = PEERS[task["peer"]]
    system = System(task["folder"])
    timer = Timer(getattr(import_module(module), name)(system, task["peer"], task["words"], task["tolerance"]), system)
    for timing in ["cold", *task["timings"]]:
        getattr(timer, timing)()


try:
    main()
except Exception as error:
    tell(error=str(error).strip().splitlines()[-1] if str(error).strip() else type(error).__name__)

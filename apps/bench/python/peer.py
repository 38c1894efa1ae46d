"""One timed solve by one peer, in the steps of src/peers/task.ts. Under MPI every rank runs this."""

from importlib import import_module
from statistics import median
from time import perf_counter

import numpy as np

from protocol import peak_bytes, reset_peak_memory, task, tell
from system import System

PEERS = {
    "mumps": ("direct", "Direct"),
    "umfpack": ("direct", "Direct"),
    "superlu": ("superlu", "SuperLU"),
    "gmres": ("iterative", "Krylov"),
    "bicgstab": ("iterative", "Krylov"),
    "fieldsplit": ("iterative", "FieldSplit"),
}
WARM_RUNS = 40


def main():
    module, name = PEERS[task["peer"]]
    system = System(task["folder"])
    peer = getattr(import_module(module), name)(system, task["peer"], task["words"], task["tolerance"])
    b, further = peer.sides

    def say(**message):
        if peer.leader:
            tell(**message)

    def timed(work):
        peer.barrier()
        start = perf_counter()
        result = work()
        peer.barrier()
        return result, perf_counter() - start

    def set_up_and_solve():
        peer.set_up()
        return peer.solve(b)

    def solve_again():
        peer.dispose()
        set_up_and_solve()

    if peer.leader:
        np.zeros(system.size).tofile(task["solution"])
    reset_peak_memory()
    peer.barrier()
    say(ready=True)
    (z, iterations), seconds = timed(set_up_and_solve)
    peak = peer.total(peak_bytes())
    solution = np.memmap(task["solution"], np.float64, "r+")
    solution[peer.own] = z
    peer.barrier()
    say(seconds=seconds, peakBytes=peak, iterations=iterations, note=peer.note)
    further_seconds = timed(lambda: peer.solve(further))[1] if task["further"] else None
    warm_seconds = median(timed(solve_again)[1] for _ in range(WARM_RUNS)) if task["warm"] else None
    say(furtherSeconds=further_seconds, warmSeconds=warm_seconds)


try:
    main()
except Exception as error:
    tell(error=str(error).strip().splitlines()[-1] if str(error).strip() else type(error).__name__)

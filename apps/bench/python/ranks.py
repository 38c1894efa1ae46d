"""Times PETSc's Krylov steps on several ranks, with a partition like SPAL's and the fastest of three formats."""

from collections.abc import Callable
from statistics import median
from time import perf_counter

import numpy as np
from scipy.sparse import csr_matrix

from petsc_common import ENDLESS, KRYLOV, create_solver, sum_over_ranks, to_petsc, world
from protocol import task, tell
from system import Array, System


def partition(K: csr_matrix, multipliers: Array) -> Array:
    """The rank of each row: equal ranges of the multipliers, and every other unknown with one that it is coupled to."""
    coupling = K[:, multipliers].tocsr()
    coupling.sort_indices()
    place = np.full(K.shape[0], -1)
    coupled = np.flatnonzero(np.diff(coupling.indptr))
    place[coupled] = coupling.indices[coupling.indptr[coupled]]
    place[multipliers] = np.arange(len(multipliers))
    latest = np.maximum.accumulate(np.where(place >= 0, np.arange(len(place)), 0))
    return np.maximum(place[latest], 0) * world.size // len(multipliers)


def timed(work: Callable[[], object]) -> float:
    world.barrier()
    start = perf_counter()
    work()
    return sum_over_ranks(perf_counter() - start) / world.size


system = System(task["folder"])
K = system.matrix("K")
rank_of = partition(K, system.multipliers)
own = np.flatnonzero(rank_of == world.rank)
rows = K[own][:, np.argsort(rank_of, kind="stable")]
formats = [to_petsc(rows, len(own)), to_petsc(rows, len(own), {"mat_no_inode": True})]
formats.append(to_petsc(rows, len(own)).convert("mpisell"))
b, z = formats[0].createVecs()
b.array[:] = system.array("b")[own]
A = min(formats, key=lambda A: min(timed(lambda: A.mult(b, z)) for _ in range(20)))

answer = {}
for method in sorted(KRYLOV.keys() & task["methods"]):
    ksp = create_solver(A, {**ENDLESS, **KRYLOV[method], "ksp_max_it": task["steps"]})
    ksp.solve(b, z)
    times = [timed(lambda: ksp.solve(b, z)) / ksp.getIterationNumber() for _ in range(task["runs"])]
    answer[method] = {"seconds": median(times)}
if world.rank == 0:
    tell(**answer)

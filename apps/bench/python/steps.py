"""Stays alive, and times a few of PETSc's products or Krylov steps for each line of input."""

import json
import os
import sys
from time import perf_counter

from petsc4py import PETSc
from scipy.sparse import csr_matrix

from petsc_common import ENDLESS, KRYLOV, create_solver, to_petsc
from protocol import task, tell
from system import System

CORES = sorted(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else []


def time_products(A: PETSc.Mat, count: int) -> float:
    start = perf_counter()
    for _ in range(count):
        A.mult(b, z)
    return perf_counter() - start


def fastest_storage(K: csr_matrix) -> tuple[str, PETSc.Mat]:
    """Stored zeros are wasted work, but may be what gives neighbouring rows the one pattern of an inode."""
    candidates, bare = {}, K.copy()
    bare.eliminate_zeros()
    if bare.nnz < K.nnz:
        candidates["AIJ with inodes and zeros"] = to_petsc(K, K.shape[1])
    candidates["AIJ with inodes"] = to_petsc(bare, K.shape[1])
    candidates["AIJ without inodes"] = to_petsc(bare, K.shape[1], {"mat_no_inode": True})
    candidates["SELL"] = to_petsc(bare, K.shape[1]).convert("seqsell")
    count = max(2, 10**7 // K.nnz)
    rounds = [{name: time_products(A, count) for name, A in candidates.items()} for _ in range(7)]
    best = min(candidates, key=lambda name: min(times[name] for times in rounds))
    return best, candidates[best]


def pin(turn: int | None) -> None:
    """Puts this process and the main thread of its parent on the same core, or frees them. Linux only."""
    if CORES:
        for process in (0, os.getppid()):
            os.sched_setaffinity(process, CORES if turn is None else [CORES[turn % len(CORES)]])


system = System(task["folder"])
K = system.matrix("K")
b, z = to_petsc(K, system.size).createVecs()
b.array[:] = system.array("b")
storage, A = fastest_storage(K)
solvers = {name: create_solver(A, {**ENDLESS, **options}) for name, options in KRYLOV.items()}
for ksp in solvers.values():
    # The first cycle allocates the work vectors.
    ksp.setTolerances(max_it=21)
    ksp.solve(b, z)
tell(storage=storage)

for line in sys.stdin:
    request = json.loads(line)
    if request["operation"] == "pin":
        pin(request.get("turn"))
        tell()
        continue
    if request["operation"] == "product":
        tell(seconds=time_products(A, request["steps"]), steps=request["steps"])
        continue
    ksp = solvers[request["operation"]]
    ksp.setTolerances(max_it=request["steps"])
    start = perf_counter()
    ksp.solve(b, z)
    tell(seconds=perf_counter() - start, steps=ksp.getIterationNumber())

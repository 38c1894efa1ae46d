"""MUMPS through its C interface, which unlike PETSc's offers single precision and takes an ordering from METIS."""

import ctypes
from typing import Any

import numpy as np

from protocol import task
from refinement import Refined, pointer
from shim import build_shim
from system import Array, System

START, END, ANALYSE, FACTOR, SOLVE = -1, -2, 1, 2, 3
UNSYMMETRIC, SYMMETRIC = 0, 2
ORDERINGS = {"metis": 1, "amf": 2, "qamd": 6}
# ICNTL: no output; no matching, scaling or ordering for 2×2 pivots, which the input has no need of; and twice the
# estimated room, whose untouched pages cost nothing.
CONTROLS = {1: -1, 2: -1, 3: -1, 4: 0, 6: 0, 8: 0, 12: 1, 14: 100}
# Next to no pivots are delayed.
PIVOT_THRESHOLD = 1e-7


class LibMumps(Refined):
    """The first rank holds the matrix and refines. The others take part in the factorization and the substitutions."""

    def __init__(self, system: System, peer: str, words: list[str], tolerance: float) -> None:
        self.world: Any = None
        if "ranks" in words:
            from mpi4py import MPI

            self.world = MPI.COMM_WORLD
            self.leader = self.world.rank == 0
        single = "single" in words
        self.symmetric = system.facts["symmetric"]
        self.note = "LDLᵀ" if self.symmetric else "LU"
        self.ordering = next(word for word in words if word in ORDERINGS)
        self.mumps = ctypes.CDLL(str(build_shim(task["cache"], single, self.world is not None)))
        self.metis = ctypes.CDLL("libmetis.so") if self.ordering == "metis" else None
        if self.leader:
            super().__init__(system, single, tolerance)
            if self.metis is None:
                self.input = self.input._replace(neighbours=np.zeros(0))
        else:
            self.own, self.sides = slice(0), [None, None]

    def run(self, job: int) -> None:
        status = self.mumps.run(job)
        if status < 0:
            raise RuntimeError(f"MUMPS error {status}")

    def set_up(self) -> None:
        self.mumps.set_symmetry(SYMMETRIC if self.symmetric else UNSYMMETRIC)
        self.run(START)
        for k, value in {**CONTROLS, 7: ORDERINGS[self.ordering]}.items():
            self.mumps.set_icntl(k, value)
        self.mumps.set_cntl(1, ctypes.c_double(PIVOT_THRESHOLD))
        if self.leader:
            self.positions = self.dissect()
            pattern = map(pointer, (self.input.rows, self.input.columns, self.positions))
            self.mumps.set_pattern(self.size, ctypes.c_long(len(self.values)), *pattern)
            self.mumps.set_values(pointer(self.values))
        self.run(ANALYSE)
        self.refactor()

    def dissect(self) -> Array:
        """The position of each unknown in METIS's order, from 1. MUMPS's own orderings ignore it."""
        order, positions = np.zeros((2, self.size), np.int32)
        if self.metis is not None:
            graph = pointer(self.input.starts), pointer(self.input.neighbours)
            size = ctypes.byref(ctypes.c_int(self.size))
            if self.metis.METIS_NodeND(size, *graph, None, None, pointer(order), pointer(positions)) != 1:
                raise RuntimeError("METIS failed")
        return np.add(positions, 1, dtype=np.int32)

    def take_values(self, system: System) -> None:
        if self.leader:
            super().take_values(system)
            self.mumps.set_values(pointer(self.values))

    def refactor(self) -> None:
        self.run(FACTOR)

    def substitute(self, r: Array) -> Array:
        x = r.astype(self.values.dtype, copy=False)
        self.mumps.set_right_hand_side(pointer(x))
        self.announce(True)
        self.run(SOLVE)
        return x

    def announce(self, more: bool) -> bool:
        """Whether the leader has another substitution to do."""
        return bool(self.world.bcast(more)) if self.world else more

    def solve(self, b: Array) -> tuple[Array, int]:
        if self.leader:
            result = super().solve(b)
            self.announce(False)
            return result
        while self.announce(False):
            self.run(SOLVE)
        return np.zeros(0), 0

    def dispose(self) -> None:
        self.run(END)

    def barrier(self) -> None:
        if self.world:
            self.world.barrier()

    def total(self, value: float) -> float:
        return float(self.world.allreduce(value)) if self.world else value

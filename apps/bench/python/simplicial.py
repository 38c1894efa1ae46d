"""SuiteSparse's AMD and LDL: the simplicial LDLᵀ without pivoting that the usual QP solvers have inside."""

import ctypes

import numpy as np
import scipy.sparse as sp

from refinement import Refined, pointer
from system import Array, System

# Half a minute for a code without dense kernels.
MOST_OPERATIONS = 5e10


class Simplicial(Refined):
    def __init__(self, system: System, peer: str, words: list[str], tolerance: float) -> None:
        super().__init__(system, False, tolerance)
        self.amd, self.ldl = ctypes.CDLL("libamd.so"), ctypes.CDLL("libldl.so")
        self.A = self.both_triangles()

    def both_triangles(self) -> sp.csc_matrix:
        """LDL reads the upper triangle of the permuted matrix."""
        i, j, values = self.input.rows - 1, self.input.columns - 1, self.values
        below = i > j
        return sp.csc_matrix((np.r_[values, values[below]], (np.r_[i, j[below]], np.r_[j, i[below]])), self.K.shape)

    def set_up(self) -> None:
        n, pattern = self.size, (self.A.indptr, self.A.indices)
        self.order, self.inverse, self.parent, self.counts, self.flag, self.reach = np.empty((6, n), np.int32)
        starts = np.empty(n + 1, np.int32)
        if self.amd.amd_order(n, *map(pointer, (*pattern, self.order)), None, None) < 0:
            raise RuntimeError("AMD failed")
        symbolic = starts, self.parent, self.counts, self.flag, self.order, self.inverse
        self.ldl.ldl_symbolic(n, *map(pointer, (*pattern, *symbolic)))
        if np.square(self.counts, dtype=float).sum() > MOST_OPERATIONS:
            raise RuntimeError("too much fill")
        self.L = starts, np.empty(starts[n], np.int32), np.empty(starts[n])
        self.D, self.work = np.empty((2, n))
        self.refactor()

    def take_values(self, system: System) -> None:
        super().take_values(system)
        self.A = self.both_triangles()

    def refactor(self) -> None:
        A, (starts, rows, values) = self.A, self.L
        factor = starts, self.parent, self.counts, rows, values, self.D
        rest = self.work, self.reach, self.flag, self.order, self.inverse
        if self.ldl.ldl_numeric(self.size, *map(pointer, (A.indptr, A.indices, A.data, *factor, *rest))) != self.size:
            raise RuntimeError("zero pivot")

    def substitute(self, r: Array) -> Array:
        x = r.take(self.order)
        self.ldl.ldl_lsolve(self.size, *map(pointer, (x, *self.L)))
        x /= self.D
        self.ldl.ldl_ltsolve(self.size, *map(pointer, (x, *self.L)))
        return x.take(self.inverse)

    def dispose(self) -> None:
        del self.L

"""K as an expert would hand it to a factorization without pivoting. Making it is not on the clock.

K loses its stored zeros, is equilibrated, and gets a small diagonal at its multipliers, so that a singular system needs
no pin. The solver then refines on the system as it was given.
"""

import os
from typing import NamedTuple

import numpy as np
import scipy.sparse as sp

from system import Array, System

EQUILIBRATION_SWEEPS = 6
# Well above the rounding of each precision, and small enough for a few steps of refinement to undo.
SHIFT_IN_SINGLE, SHIFT_IN_DOUBLE = 1e-6, 1e-10


class Regularised(NamedTuple):
    """diag(left)·K·diag(right) as triplets that count from 1, with only the lower triangle of a symmetric one."""

    rows: Array
    columns: Array
    values: Array
    # The triplets that take the shift, and its sign.
    shifted: Array
    shift_sign: Array
    left: Array
    right: Array
    # The graph of K + Kᵀ, for METIS.
    starts: Array
    neighbours: Array

    def shifted_values(self, single: bool, weights: Array | None = None) -> Array:
        """With `weights`, these are the values for diag(weights)·K·diag(weights)."""
        factors = 1 if weights is None else weights[self.rows - 1] * weights[self.columns - 1]
        values: Array = self.values * factors
        values[self.shifted] += self.shift_sign * (SHIFT_IN_SINGLE if single else SHIFT_IN_DOUBLE)
        return values.astype(np.float32) if single else values


def equilibrate(A: sp.coo_matrix) -> Array:
    """Ruiz's symmetric scaling: divides by the root of the largest entry of each row and column, in place."""
    scale = np.ones(A.shape[0])
    for _ in range(EQUILIBRATION_SWEEPS):
        magnitudes = sp.csr_matrix((abs(A.data), (A.row, A.col)), A.shape)
        largest = np.maximum(*(magnitudes.max(axis=axis).toarray().ravel() for axis in (0, 1)))
        step = 1 / np.sqrt(np.where(largest > 0, largest, 1))
        A.data *= step[A.row] * step[A.col]
        scale *= step
    return scale


def shift_sign(A: sp.csr_matrix, multipliers: Array) -> int:
    """That of the Schur complement: opposite to G's for a symmetric coupling, and the same for a skew one."""
    primal = np.setdiff1d(np.arange(A.shape[0]), multipliers)
    coupling = A[multipliers][:, primal].multiply(A[primal][:, multipliers].T).sum()
    return -1 if coupling * A.diagonal()[primal].sum() > 0 else 1


def regularise(system: System) -> Regularised:
    symmetric, multipliers = system.facts["symmetric"], system.multipliers
    signs = system.array("symmetrizingSigns") if symmetric else np.ones(system.size)
    K = system.equations(signs)[0]
    K.eliminate_zeros()
    A = K.tocoo()
    scale = equilibrate(A)
    sign = shift_sign(A.tocsr(), multipliers)
    upper = sp.triu(abs(A) + abs(A).T, 1)
    graph = (upper + upper.T).tocsr()
    A = sp.tril(A) if symmetric else A
    # Every multiplier gets a diagonal entry, which the conversion adds to any that it has.
    positions = np.r_[A.row, multipliers], np.r_[A.col, multipliers]
    A = sp.csr_matrix((np.r_[A.data, np.zeros(len(multipliers))], positions), A.shape).tocoo()
    shifted = np.flatnonzero((A.row == A.col) & np.isin(A.row, multipliers))
    starts, neighbours = graph.indptr.astype(np.int32), graph.indices.astype(np.int32)
    return Regularised(A.row + 1, A.col + 1, A.data, shifted, np.array(sign), signs * scale, scale, starts, neighbours)


def load_regularised(system: System) -> Regularised:
    """It is kept in the system's folder."""
    path = system.folder / "regularised.npz"
    if not path.exists():
        temporary = path.with_suffix(f".{os.getpid()}.npz")
        np.savez(temporary, **regularise(system)._asdict())
        temporary.replace(path)
    return Regularised(**np.load(path))

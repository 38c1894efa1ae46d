"""What the peers share that factor a regularised K, and then refine in double precision on the given one."""

import ctypes
from collections.abc import Callable

import numpy as np
from scipy.sparse import csr_matrix

from contestant import Contestant
from regularised import load_regularised
from system import Array, System

MOST_STEPS = 40


def pointer(array: Array) -> ctypes.c_void_p:
    return ctypes.c_void_p(array.ctypes.data)


def flexible_gmres(
    K: csr_matrix, b: Array, precondition: Callable[[Array], Array], tolerance: float
) -> tuple[Array, int]:
    """Returns z and the steps taken. It stops on the residual itself, once the estimate says that it may."""
    size = np.linalg.norm(b)
    if size == 0:
        return b.copy(), 0
    V, Z, H = [b / size], [], np.zeros((MOST_STEPS + 1, MOST_STEPS))
    for k in range(MOST_STEPS):
        Z.append(precondition(V[k]))
        w = K @ Z[k]
        for _ in range(2):
            for i, v in enumerate(V):
                h = v @ w
                H[i, k] += h
                w -= h * v
        H[k + 1, k] = np.linalg.norm(w)
        hessenberg, first = H[:k + 2, :k + 1], np.r_[size, np.zeros(k + 1)]
        y = np.linalg.lstsq(hessenberg, first, rcond=None)[0]
        if np.linalg.norm(first - hessenberg @ y) <= tolerance * size or k + 1 == MOST_STEPS:
            z = y[0] * Z[0]
            for coefficient, direction in zip(y[1:], Z[1:]):
                z += coefficient * direction
            if np.linalg.norm(b - K @ z) <= tolerance * size:
                break
        V.append(w / (H[k + 1, k] or 1))
    return z, k + 1


class Refined(Contestant):
    """A subclass analyses in `set_up`, factors `self.values` in `refactor`, and applies the factor in `substitute`."""

    def __init__(self, system: System, single: bool, tolerance: float) -> None:
        self.size, self.single, self.tolerance = system.size, single, tolerance
        self.K, self.sides = system.equations()
        regularised = load_regularised(system)
        self.values = regularised.shifted_values(single)
        # A second copy of the values would count against this peer's memory.
        self.input = regularised._replace(values=self.values)

    def substitute(self, r: Array) -> Array:
        raise NotImplementedError

    def solve(self, b: Array) -> tuple[Array, int]:
        left, right = self.input.left, self.input.right
        return flexible_gmres(self.K, b, lambda r: right * self.substitute(left * r), self.tolerance)

    def take_values(self, system: System) -> None:
        self.K, self.sides = system.equations()
        self.values = load_regularised(system).shifted_values(self.single, system.weights)

"""SciPy's splu."""

import numpy as np
from scipy.sparse.linalg import splu

from contestant import Contestant
from system import Array, System

MOST_SOLVES = 5
DIAGONAL = {"permc_spec": "MMD_AT_PLUS_A", "diag_pivot_thresh": 1e-6, "options": {"SymmetricMode": True}}


class SuperLU(Contestant):
    def __init__(self, system: System, peer: str, words: list[str], tolerance: float) -> None:
        self.take_values(system)
        self.tolerance = tolerance
        self.options = DIAGONAL if "diagonal" in words else {}
        self.note = "one multiplier pinned" if system.facts["floating"] else None

    def set_up(self) -> None:
        self.factor = splu(self.K, **self.options)

    def take_values(self, system: System) -> None:
        K, self.sides = system.equations(pin=True)
        self.K = K.tocsc()

    def refactor(self) -> None:
        """SciPy keeps no analysis."""
        self.dispose()
        self.set_up()

    def solve(self, b: Array) -> tuple[Array, int]:
        z, r = np.zeros_like(b), b
        for solves in range(1, MOST_SOLVES + 1):
            z += self.factor.solve(r)
            r = b - self.K @ z
            if not np.linalg.norm(r) > self.tolerance * np.linalg.norm(b):
                break
        return z, solves

    def dispose(self) -> None:
        del self.factor

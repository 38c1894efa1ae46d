"""SciPy's splu."""

import numpy as np
from scipy.sparse.linalg import splu

MOST_SOLVES = 5
DIAGONAL = {"permc_spec": "MMD_AT_PLUS_A", "diag_pivot_thresh": 1e-6, "options": {"SymmetricMode": True}}


class SuperLU:
    leader = True
    own = slice(None)

    def __init__(self, system, peer, words, tolerance):
        K, self.sides = system.equations(pin=True)
        self.K, self.tolerance = K.tocsc(), tolerance
        self.options = DIAGONAL if "diagonal" in words else {}
        self.note = "one multiplier pinned" if system.facts["floating"] else None

    def set_up(self):
        self.factor = splu(self.K, **self.options)

    def solve(self, b):
        z, r = np.zeros_like(b), b
        for solves in range(1, MOST_SOLVES + 1):
            z += self.factor.solve(r)
            r = b - self.K @ z
            if not np.linalg.norm(r) > self.tolerance * np.linalg.norm(b):
                break
        return z, solves

    def dispose(self):
        del self.factor

    def barrier(self):
        pass

    def total(self, value):
        return value

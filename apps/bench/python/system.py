"""Reads the folder that src/systems/stored.ts writes."""

import json
from pathlib import Path

import numpy as np
from scipy.sparse import csr_matrix


class System:
    def __init__(self, folder):
        self.folder = Path(folder)
        self.facts = json.loads((self.folder / "system.json").read_text(encoding="utf-8"))
        self.size = self.facts["shapes"]["K"][0]
        self.multipliers = self.array("multipliers", np.int32)

    def array(self, name, dtype=np.float64):
        return np.fromfile(self.folder / name, dtype)

    def matrix(self, name):
        indices = (self.array(f"{name}.{part}", np.int32) for part in ("column", "rowStart"))
        return csr_matrix((self.array(f"{name}.value"), *indices), shape=self.facts["shapes"][name])

    def equations(self, signs=None, pin=False):
        """K and both right-hand sides, with each row times its sign, and one floating multiplier pinned to zero."""
        K, sides = self.matrix("K"), [self.array("b"), self.array("further")]
        if signs is not None:
            K.data *= np.repeat(signs, np.diff(K.indptr))
            sides = [signs * b for b in sides]
        if pin and self.facts["floating"]:
            # The pinned multiplier must take part in the equations, and so is the one with the longest row.
            i = self.multipliers[np.argmax(np.diff(K.indptr)[self.multipliers])]
            start, end = K.indptr[i : i + 2]
            scale = np.abs(K.data[start:end]).max()
            K.data[K.indices == i] = 0
            data = np.concatenate([K.data[:start], [scale], K.data[end:]])
            indices = np.concatenate([K.indices[:start], [i], K.indices[end:]])
            K.indptr[i + 1 :] -= end - start - 1
            K = csr_matrix((data, indices, K.indptr), shape=K.shape)
            for b in sides:
                b[i] = 0
        return K, sides

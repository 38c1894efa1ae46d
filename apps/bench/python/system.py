"""Reads the folder that src/systems/stored.ts writes."""

import json
from pathlib import Path
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import DTypeLike, NDArray
from scipy.sparse import csr_matrix

Array: TypeAlias = NDArray[Any]


class System:
    def __init__(self, folder: str | Path, weights: Array | None = None) -> None:
        self.folder, self.weights = Path(folder), weights
        self.facts = json.loads((self.folder / "system.json").read_text(encoding="utf-8"))
        self.size = self.facts["shapes"]["K"][0]
        self.multipliers = self.array("multipliers", np.int32)

    def with_new_values(self) -> "System":
        """The system whose equations are WKW·z = Wb, for the diagonal W of src/systems/new-values.ts."""
        weights = 1 + (np.arange(self.size) * 7 % 11 - 5) / 16
        weights[self.multipliers] = 1
        return System(self.folder, weights)

    def array(self, name: str, dtype: DTypeLike = np.float64) -> Array:
        return np.fromfile(self.folder / name, dtype)

    def matrix(self, name: str) -> csr_matrix:
        indices = (self.array(f"{name}.{part}", np.int32) for part in ("column", "rowStart"))
        return csr_matrix((self.array(f"{name}.value"), *indices), shape=self.facts["shapes"][name])

    def equations(self, signs: Array | None = None, pin: bool = False) -> tuple[csr_matrix, list[Array]]:
        """K and both right-hand sides, with each row times its sign, and one floating multiplier pinned to zero."""
        K, sides = self.matrix("K"), [self.array("b"), self.array("further")]
        if self.weights is not None:
            K.data *= np.repeat(self.weights, np.diff(K.indptr)) * self.weights[K.indices]
            sides = [self.weights * b for b in sides]
        if signs is not None:
            K.data *= np.repeat(signs, np.diff(K.indptr))
            sides = [signs * b for b in sides]
        if pin and self.facts["floating"]:
            # The pinned multiplier must take part in the equations, and so is the one with the longest row.
            i = self.multipliers[np.argmax(np.diff(K.indptr)[self.multipliers])]
            start, end = K.indptr[i:i + 2]
            scale = np.abs(K.data[start:end]).max()
            K.data[K.indices == i] = 0
            data = np.concatenate([K.data[:start], [scale], K.data[end:]])
            indices = np.concatenate([K.indices[:start], [i], K.indices[end:]])
            K.indptr[i + 1:] -= end - start - 1
            K = csr_matrix((data, indices, K.indptr), shape=K.shape)
            for b in sides:
                b[i] = 0
        return K, sides

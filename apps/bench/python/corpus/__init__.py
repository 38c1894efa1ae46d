"""Saddle-point systems K z = b from flow, porous media, magnetics, solids and optimisation.

Each family is a function of the rough number of unknowns and a source of random numbers, which varies its geometry
and coefficients. Finite-element matrices keep the assembler's order and stored zeros, and a Dirichlet unknown,
multiplier or not, has a unit row and column.
"""

from importlib import import_module
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray
from scipy.sparse import csr_matrix

Array: TypeAlias = NDArray[Any]
# K, b and the indices of the multipliers.
SaddleSystem: TypeAlias = tuple[csr_matrix, Array, Array]

# src/systems/corpus.ts has the same sizes and families.
# The unknowns of the plane and KKT families, and of those in three dimensions.
UNKNOWNS = {"small": (10e3, 10e3), "medium": (100e3, 60e3), "large": (500e3, 250e3), "huge": (2e6, 600e3)}
MODULES = {
    "flow": ("cylinder2d", "stokes3d", "oseen3d", "stabilised3d"),
    "porous": ("darcy2d", "darcy3d", "biot2d"),
    "solids": ("maxwell3d", "elasticity3d", "control2d"),
    "optimisation": ("network-lp", "mpc", "portfolio", "lasso-qp"),
}
FAMILIES = {family: module for module, families in MODULES.items() for family in families}


def make_system(family: str, size: str, seed: int) -> SaddleSystem:
    """Imports only the family's own module, so that optimisation needs no finite elements."""
    build = getattr(import_module(f".{FAMILIES[family]}", __name__), family.replace("-", "_"))
    K, b, multipliers = build(UNKNOWNS[size][family.endswith("3d")], np.random.default_rng([seed, *family.encode()]))
    return K.sorted_indices(), b, multipliers.astype(np.int64)

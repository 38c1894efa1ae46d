"""MUMPS and UMFPACK, through PETSc."""

from typing import Any

import numpy as np
from petsc4py import PETSc
from scipy.sparse import diags

from petsc_common import Options, PetscPeer, create_solver, share, to_petsc
from system import Array, System

MUMPS_ORDERINGS = {"amd": 0, "amf": 2, "scotch": 3, "pord": 4, "metis": 5, "qamd": 6}
MOST_SOLVES = 5
OUT_OF_ROOM = (-8, -9, -17, -20)
MOST_ROOM = 10_000  # Per cent on top of the estimate of the analysis.


class Direct(PetscPeer):
    def __init__(self, system: System, peer: str, words: list[str], tolerance: float) -> None:
        symmetric = "symmetric" in words
        self.signs = system.array("symmetrizingSigns") if symmetric else None
        self.pin = "nullpivots" not in words
        super().__init__(system, share(system.size), tolerance)
        if symmetric:
            self.A.setOption(self.A.Option.SYMMETRIC, True)
        self.ordering = next((word for word in words if word in MUMPS_ORDERINGS), None)
        self.note = "one multiplier pinned" if system.facts["floating"] and self.pin else None
        self.options: Options = {
            "ksp_type": "preonly",
            "pc_type": "cholesky" if symmetric else "lu",
            "pc_factor_mat_solver_type": peer,
            **(mumps_options(self.ordering, words) if self.ordering else umfpack_options(words)),
        }

    def equations(self, system: System) -> tuple[PETSc.Mat, list[Array]]:
        K, sides = system.equations(self.signs, self.pin)
        return to_petsc(K[self.own], len(self.own)), sides

    def set_up(self) -> None:
        self.ksp = create_solver(self.A, self.options)
        self.ksp.setUp()
        if self.ordering is None:
            return
        factor = self.ksp.getPC().getFactorMatrix()
        if factor.getMumpsInfog(1) in OUT_OF_ROOM and self.options["mat_mumps_icntl_14"] < MOST_ROOM:
            self.options["mat_mumps_icntl_14"] *= 5
            self.note = "started again with more workspace"
            self.dispose()
            return self.set_up()
        if factor.getMumpsInfog(1) < 0:
            raise RuntimeError(f"MUMPS error {factor.getMumpsInfog(1)}")
        used = ordering_used(factor)
        if used != self.ordering:
            self.note = f"MUMPS took {used} instead"

    def solve(self, b: Any) -> tuple[Array, int]:
        """Refines only as far as the tolerance asks."""
        z, correction, r = b.duplicate(), b.duplicate(), b
        z.set(0)
        for solves in range(1, MOST_SOLVES + 1):
            self.ksp.solve(r, correction)
            z.axpy(1, correction)
            r = self.residual(z, b)
            if not r.norm() > self.tolerance * b.norm():
                break
        return z.array, solves


def ordering_used(factor: PETSc.Mat) -> str:
    """MUMPS falls back on another ordering without a word."""
    return next((name for name, code in MUMPS_ORDERINGS.items() if code == factor.getMumpsInfog(7)), "another")


def mumps_has(ordering: str) -> bool:
    size = 900
    grid = diags(np.array([-1.0, -1, 5, -1, -1]), [-30, -1, 0, 1, 30], (size, size), "csr")
    options = {"pc_type": "lu", "pc_factor_mat_solver_type": "mumps", **mumps_options(ordering, [])}
    ksp = create_solver(to_petsc(grid, size), options)
    ksp.setUp()
    return ordering_used(ksp.getPC().getFactorMatrix()) == ordering


def mumps_options(ordering: str, words: list[str]) -> Options:
    return {
        "mat_mumps_icntl_7": MUMPS_ORDERINGS[ordering],
        # Room for delayed pivots. Pages that stay untouched cost neither time nor resident memory.
        "mat_mumps_icntl_14": 100,
        "mat_mumps_icntl_24": int("nullpivots" in words),
        # No matching, no ordering for 2×2 pivots, and next to no delayed pivots.
        **({"mat_mumps_icntl_6": 0, "mat_mumps_icntl_12": 1, "mat_mumps_cntl_1": 1e-6} if "lax" in words else {}),
    }


def umfpack_options(words: list[str]) -> Options:
    return {"mat_umfpack_strategy": "SYMMETRIC" if "diagonal" in words else "AUTO", "mat_umfpack_irstep": 0}

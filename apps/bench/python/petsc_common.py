"""What the peers that run through PETSc share."""

from typing import Any, TypeAlias

import numpy as np
from petsc4py import PETSc
from scipy.sparse import csr_matrix

from contestant import Contestant
from system import Array, System

Options: TypeAlias = dict[str, Any]

world = PETSc.COMM_WORLD

# The Krylov methods whose steps are timed, and the options under which only the step limit ends a run.
KRYLOV: dict[str, Options] = {"gmres": {"ksp_type": "gmres", "ksp_gmres_restart": 20}, "bicgstab": {"ksp_type": "bcgs"}}
ENDLESS: Options = {"pc_type": "none", "ksp_rtol": 0, "ksp_atol": 0, "ksp_divtol": 1e300}


def share(count: int, rank: int = world.rank) -> Array:
    """The part of range(count) that a rank owns."""
    return np.arange(count * rank // world.size, count * (rank + 1) // world.size)


def sum_over_ranks(value: float) -> float:
    return PETSc.Vec().createWithArray([float(value)], (1, None), comm=world).sum()


def to_petsc(rows: csr_matrix, own_columns: int, options: Options | None = None) -> PETSc.Mat:
    """The matrix of which this rank has the given rows, in SciPy's CSR."""
    rows.sort_indices()
    A = PETSc.Mat().create(world)
    A.setSizes(((rows.shape[0], None), (own_columns, rows.shape[1])))
    A.setType("aij")
    set_options(options or {})
    A.setFromOptions()
    A.setPreallocationCSR((rows.indptr, rows.indices, rows.data))
    A.assemble()
    return A


def set_options(options: Options) -> None:
    for name, value in options.items():
        PETSc.Options()[name] = value


def create_solver(A: PETSc.Mat, options: Options) -> PETSc.KSP:
    set_options(options)
    ksp = PETSc.KSP().create(world)
    ksp.setOperators(A)
    ksp.setFromOptions()
    return ksp


class PetscPeer(Contestant):
    """Holds this rank's rows: `own` has their indices in the caller's order."""

    leader = world.rank == 0
    own: Array
    ksp: PETSc.KSP

    def __init__(self, system: System, own: Array, tolerance: float) -> None:
        self.own, self.tolerance = own, tolerance
        self.A = self.load(system)

    def equations(self, system: System) -> tuple[PETSc.Mat, list[Array]]:
        """The PETSc matrix, and the whole right-hand sides."""
        raise NotImplementedError

    def load(self, system: System) -> PETSc.Mat:
        A, sides = self.equations(system)
        self.sides = [PETSc.Vec().createWithArray(b[self.own], (len(self.own), None), comm=world) for b in sides]
        return A

    def take_values(self, system: System) -> None:
        A = self.load(system)
        A.copy(self.A, PETSc.Mat.Structure.SAME_NONZERO_PATTERN)
        A.destroy()

    def refactor(self) -> None:
        """PETSc sees that only the values have changed, and keeps the analysis."""
        self.ksp.setOperators(self.A)
        self.ksp.setUp()

    def barrier(self) -> None:
        world.barrier()

    def total(self, value: float) -> float:
        return sum_over_ranks(value)

    def residual(self, z: PETSc.Vec, b: Any) -> PETSc.Vec:
        r = b.duplicate()
        self.A.mult(z, r)
        r.aypx(-1, b)
        return r

    def dispose(self) -> None:
        self.ksp.destroy()

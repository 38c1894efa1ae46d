"""What the peers that run through PETSc share."""

import numpy as np
from petsc4py import PETSc

world = PETSc.COMM_WORLD

# The Krylov methods whose steps are timed, and the options under which only the step limit ends a run.
KRYLOV = {"gmres": {"ksp_type": "gmres", "ksp_gmres_restart": 20}, "bicgstab": {"ksp_type": "bcgs"}}
ENDLESS = {"pc_type": "none", "ksp_rtol": 0, "ksp_atol": 0, "ksp_divtol": 1e300}


def share(count, rank=world.rank):
    """The part of range(count) that a rank owns."""
    return np.arange(count * rank // world.size, count * (rank + 1) // world.size)


def to_petsc(rows, own_columns, options=None):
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


def set_options(options):
    for name, value in options.items():
        PETSc.Options()[name] = value


def create_solver(A, options):
    set_options(options)
    ksp = PETSc.KSP().create(world)
    ksp.setOperators(A)
    ksp.setFromOptions()
    return ksp


class PetscPeer:
    """Holds this rank's rows: `own` has their indices in the caller's order."""

    leader = world.rank == 0
    barrier = staticmethod(world.barrier)

    def __init__(self, A, sides, own, tolerance):
        self.A, self.own, self.tolerance = A, own, tolerance
        self.sides = [PETSc.Vec().createWithArray(b[own], (len(own), None), comm=world) for b in sides]

    @staticmethod
    def total(value):
        return PETSc.Vec().createWithArray([float(value)], (1, None), comm=world).sum()

    def residual(self, z, b):
        r = b.duplicate()
        self.A.mult(z, r)
        r.aypx(-1, b)
        return r

    def dispose(self):
        self.ksp.destroy()

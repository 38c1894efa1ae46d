"""Solves each system of a file with SuperLU or MUMPS, at their defaults and with the refinement that they offer."""

import json

import numpy as np
from scipy.sparse import csr_matrix

from protocol import task, tell
from system import Array

REFINEMENT_STEPS = 10


def by_superlu(K: csr_matrix, b: Array) -> Array:
    """With equilibration, and as many steps of refinement as MUMPS may take, of which SciPy takes none itself."""
    from scipy.sparse.linalg import splu

    factor = splu(K.tocsc(), options={"Equil": True})
    z = factor.solve(b)
    for _ in range(REFINEMENT_STEPS):
        z += factor.solve(b - K @ z)
    return z


def by_mumps(K: csr_matrix, b: Array) -> Array:
    from petsc4py import PETSc

    from petsc_common import create_solver, to_petsc

    options = {"ksp_type": "preonly", "pc_type": "lu", "pc_factor_mat_solver_type": "mumps"}
    room_and_refinement = {"mat_mumps_icntl_14": 1000, "mat_mumps_icntl_10": -REFINEMENT_STEPS}
    ksp = create_solver(to_petsc(K, len(b)), {**options, **room_and_refinement})
    z = np.zeros_like(b)
    ksp.solve(PETSc.Vec().createWithArray(b), PETSc.Vec().createWithArray(z))
    reason = ksp.getConvergedReason()
    ksp.destroy()
    if reason < 0:
        raise RuntimeError(f"PETSc's reason is {reason}")
    return z


def solution_of(line: str) -> list[float] | None:
    system = json.loads(line)
    solver = by_superlu if task["peer"] == "superlu" else by_mumps
    try:
        z = solver(csr_matrix(np.array(system["K"], dtype=float)), np.array(system["b"], dtype=float))
    except RuntimeError:
        return None
    return [float(entry) for entry in z] if np.isfinite(z).all() else None


with open(task["file"]) as file, np.errstate(all="ignore"):
    tell(solutions=[solution_of(line) for line in file])

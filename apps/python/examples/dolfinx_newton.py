"""Steady Navier-Stokes in a lid-driven cavity, by Newton's method: DOLFINx 0.5 assembles, and SPAL solves.

The pressure is fixed only up to a constant, so every Jacobian is singular. SPAL takes it as it comes.
"""

import numpy as np
import scipy.sparse
import ufl
from dolfinx import fem, mesh
from mpi4py import MPI
from ufl import div, dot, dx, grad, inner

import spal


def cavity(cells, viscosity):
    """The Taylor-Hood discretisation: the unknown w = (u, p), the residual form, and the boundary conditions."""
    square = mesh.create_unit_square(MPI.COMM_SELF, cells, cells)
    cell = square.ufl_cell()
    W = fem.FunctionSpace(square, ufl.VectorElement("Lagrange", cell, 2) * ufl.FiniteElement("Lagrange", cell, 1))
    w = fem.Function(W)
    (u, p), (v, q) = ufl.split(w), ufl.TestFunctions(W)
    nu = fem.Constant(square, viscosity)
    F = (nu * inner(grad(u), grad(v)) + dot(grad(u) * u, v) - p * div(v) - q * div(u)) * dx

    V, _ = W.sub(0).collapse()
    lid = fem.Function(V)
    lid.interpolate(lambda x: (np.isclose(x[1], 1) * 16 * x[0] ** 2 * (1 - x[0]) ** 2, 0 * x[0]))
    walls = mesh.locate_entities_boundary(square, 1, lambda x: np.full(x.shape[1], True))
    return w, F, [fem.dirichletbc(lid, fem.locate_dofs_topological((W.sub(0), V), 1, walls), W.sub(0))]


def newton(w, F, conditions, tolerance=1e-10, most_steps=20):
    """Solves F(w) = 0 in place, and returns the number of steps."""
    residual, jacobian = fem.form(F), fem.form(ufl.derivative(F, w))
    A = fem.petsc.create_matrix(jacobian)

    def assemble_jacobian():
        A.zeroEntries()
        fem.petsc.assemble_matrix(A, jacobian, bcs=conditions)
        A.assemble()
        row_start, column, value = A.getValuesCSR()
        return scipy.sparse.csr_matrix((value, column, row_start), shape=A.getSize())

    def assemble_residual():
        r = fem.petsc.assemble_vector(residual)
        fem.petsc.set_bc(r, conditions, scale=0.0)
        return r.array.copy()

    fem.petsc.set_bc(w.vector, conditions)
    r = assemble_residual()
    target = tolerance * np.linalg.norm(r)
    with spal.prepare(assemble_jacobian()) as solver:
        for step in range(1, most_steps + 1):
            result = solver.solve(r)
            if not result.converged:
                raise spal.ConvergenceError(result)
            w.x.array[:] -= result.z
            r = assemble_residual()
            print(f"Step {step}: residual {np.linalg.norm(r):.1e}, factorizations {result.choices['factorizations']}")
            if np.linalg.norm(r) <= target:
                return step
            solver.update(assemble_jacobian())
    raise RuntimeError(f"Newton's method has not converged in {most_steps} steps.")


if __name__ == "__main__":
    w, F, conditions = cavity(cells=32, viscosity=0.01)
    newton(w, F, conditions)
    velocity = w.sub(0).collapse().x.array
    print(f"{len(w.x.array)} unknowns. The strongest backflow is {-velocity[::2].min():.4f} of the lid's speed.")

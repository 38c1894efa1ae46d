"""Spaces, coefficients, boundary conditions and assembly, by DOLFINx 0.5."""

from collections.abc import Callable
from typing import Any, TypeAlias

import numpy as np
import scipy.sparse as sp
import ufl
from dolfinx import fem, mesh
from dolfinx.mesh import Mesh
from numpy.random import Generator

from . import Array, SaddleSystem

Space: TypeAlias = fem.FunctionSpace
Expression: TypeAlias = Any
# A function of points, which are the columns of its argument.
Field: TypeAlias = Callable[[Array], Array]

P1, P2, DG0, RT, NEDELEC = ("CG", 1), ("CG", 2), ("DG", 0), ("RT", 1), ("N1curl", 1)


def mixed(msh: Mesh, *elements: tuple[str, int], vector_first: bool = False) -> tuple[Space, Any, Any]:
    """A mixed space, its trial functions and its test functions."""
    parts = [(ufl.VectorElement if vector_first and i == 0 else ufl.FiniteElement)(
        family, msh.ufl_cell(), degree) for i, (family, degree) in enumerate(elements)]
    W = fem.FunctionSpace(msh, ufl.MixedElement(parts))
    return W, ufl.TrialFunctions(W), ufl.TestFunctions(W)


def function(V: Space, values: Field) -> fem.Function:
    f = fem.Function(V)
    f.interpolate(values)
    return f


def cellwise(msh: Mesh, values: Array) -> fem.Function:
    f = fem.Function(fem.FunctionSpace(msh, DG0))
    f.x.array[f.function_space.dofmap.list.array] = values
    return f


def lognormal(msh: Mesh, rng: Generator, length: float, contrast: float) -> fem.Function:
    """A log-normal field with the given correlation length and ratio of largest to smallest."""
    x = msh.geometry.x[msh.geometry.dofmap.array.reshape(-1, msh.topology.dim + 1)].mean(axis=1)
    waves = zip(rng.normal(0, 1 / length, (200, 3)), rng.uniform(0, 2 * np.pi, 200))
    g = sum(np.cos(x @ k + phase) for k, phase in waves)
    return cellwise(msh, contrast ** ((g - g.mean()) / np.ptp(g)))


def everywhere(x: Array) -> Array:
    return np.full(x.shape[1], True)


def dirichlet(W: Space, i: int, where: Field = everywhere, values: Field | None = None) -> Any:
    """Prescribe field i (zero by default) on the boundary facets whose midpoints are `where`."""
    msh, V, d = W.mesh, W.sub(i).collapse()[0], W.mesh.topology.dim - 1
    facets = mesh.locate_entities_boundary(msh, d, everywhere)
    facets = facets[where(mesh.compute_midpoints(msh, d, facets).T)]
    dofs = fem.locate_dofs_topological((W.sub(i), V), d, facets)
    return fem.dirichletbc(function(V, values) if values else fem.Function(V), dofs, W.sub(i))


def indicator(condition: Expression) -> Expression:
    return ufl.conditional(condition, 1.0, 0.0)


def assemble(W: Space, a: Expression, L: Expression, bcs: list[Any]) -> SaddleSystem:
    """K, b and the multipliers, which are the last field of W."""
    a, L = fem.form(a), fem.form(L)
    A, b = fem.petsc.assemble_matrix(a, bcs=bcs), fem.petsc.assemble_vector(L)
    A.assemble()
    fem.petsc.apply_lifting(b, [a], [bcs])
    fem.petsc.set_bc(b, bcs)
    K = sp.csr_matrix(A.getValuesCSR()[::-1], shape=A.getSize())
    return K, b.array.copy(), np.sort(W.sub(W.num_sub_spaces - 1).collapse()[1])

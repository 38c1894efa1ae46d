"""Unstructured meshes of a given size, by Gmsh."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from itertools import combinations

import gmsh
import numpy as np
import ufl
from dolfinx import mesh
from dolfinx.mesh import Mesh
from mpi4py import MPI

from . import Array

occ = gmsh.model.occ


@contextmanager
def new_geometry() -> Iterator[None]:
    """An empty model, whose mesh size comes from the grading alone."""
    gmsh.initialize(readConfigFiles=False)
    gmsh.option.setNumber("General.Terminal", 0)
    gmsh.option.setNumber("Mesh.MeshSizeFromPoints", 0)
    gmsh.option.setNumber("Mesh.MeshSizeExtendFromBoundary", 0)
    try:
        yield
    finally:
        gmsh.finalize()


def triangulate(unknowns: float, per_entity: Sequence[int], grading: str = "1") -> tuple[Mesh, Array]:
    """Mesh the current geometry for about that many unknowns, given those per vertex, edge, ...

    Returns the mesh and, for each cell, the tag of the region that it lies in.
    """
    occ.synchronize()
    dim, field = gmsh.model.getDimension(), gmsh.model.mesh.field
    field.setString(field.add("MathEval", 1), "F", grading)
    field.setAsBackgroundMesh(1)
    tags = [tag for _, tag in gmsh.model.getEntities(dim)]
    h = (sum(occ.getMass(dim, tag) for tag in tags) / 500) ** (1 / dim)
    for _ in range(6):
        gmsh.model.mesh.clear()
        gmsh.option.setNumber("Mesh.MeshSizeFactor", h)
        gmsh.model.mesh.generate(dim)
        parts = [gmsh.model.mesh.getElements(dim, tag)[2][0].reshape(-1, dim + 1) for tag in tags]
        used, cells = np.unique(np.vstack(parts), return_inverse=True)
        cells = cells.reshape(-1, dim + 1)
        count = sum(k * count_entities(cells, d) for d, k in enumerate(per_entity) if k)
        if abs(count / unknowns - 1) < 0.06:
            break
        h *= (count / unknowns) ** (1 / dim)
    nodes, xyz, _ = gmsh.model.mesh.getNodes()
    points = np.zeros((int(nodes.max()) + 1, dim))
    points[nodes] = xyz.reshape(-1, 3)[:, :dim]
    shape = ufl.VectorElement("CG", ufl.triangle if dim == 2 else ufl.tetrahedron, 1)
    msh = mesh.create_mesh(MPI.COMM_SELF, cells, points[used], ufl.Mesh(shape))
    return msh, np.repeat(tags, [len(p) for p in parts])[msh.topology.original_cell_index]


def count_entities(cells: Array, d: int) -> int:
    ordered, corners = np.sort(cells), combinations(range(cells.shape[1]), d + 1)
    return len(np.unique(np.vstack([ordered[:, c] for c in corners]), axis=0))

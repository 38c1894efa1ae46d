"""Flow in porous media, rigid and elastic."""

import ufl
from dolfinx.mesh import Mesh
from numpy.random import Generator
from ufl import div, dot, ds, dx, grad, inner, sym

from . import SaddleSystem
from .forms import DG0, P2, RT, Expression, assemble, dirichlet, indicator, lognormal, mixed
from .meshes import new_geometry, occ, triangulate


def darcy(msh: Mesh, permeability: Expression) -> SaddleSystem:
    """Flow from unit pressure at x = 0 to zero pressure at x = 2 between sealed sides."""
    W, (u, p), (v, q) = mixed(msh, RT, DG0)
    a = dot(u, v) / permeability - p * div(v) - q * div(u)
    L = -indicator(ufl.SpatialCoordinate(msh)[0] < 1e-9) * dot(v, ufl.FacetNormal(msh)) * ds
    return assemble(W, a * dx, L, [dirichlet(W, 0, lambda x: abs(x[0] - 1) < 1 - 1e-9)])


@new_geometry()
def darcy2d(n: float, rng: Generator) -> SaddleSystem:
    """Mixed Poisson, Raviart-Thomas/DG0, log-normal permeability with contrast 1e6."""
    occ.addRectangle(0, 0, 0, 2, rng.uniform(0.8, 1.2))
    msh, _ = triangulate(n, (0, 1, 1), "0.6 + 0.4 * x")
    return darcy(msh, lognormal(msh, rng, 0.05, 1e6))


@new_geometry()
def darcy3d(n: float, rng: Generator) -> SaddleSystem:
    """The same as darcy2d on tetrahedra."""
    occ.addBox(0, 0, 0, 2, *rng.uniform(0.8, 1.2, 2))
    msh, _ = triangulate(n, (0, 0, 1, 1))
    return darcy(msh, lognormal(msh, rng, 0.15, 1e6))


@new_geometry()
def biot2d(n: float, rng: Generator) -> SaddleSystem:
    """The first hour under a footing beside a drained tunnel; P2, Raviart-Thomas, DG0, SI units."""
    tunnel = occ.addDisk(rng.uniform(55, 70), rng.uniform(25, 35), 0, 5, 5)
    occ.cut([(2, occ.addRectangle(0, 0, 0, 100, 50))], [(2, tunnel)])
    msh, _ = triangulate(n, (2, 3, 1), "0.4 + 0.02 * Sqrt((x - 40)^2 + (y - 50)^2)")
    mu, lam, alpha, storage, dt = 4e7, 6e7, 0.9, 1e-10, 3600
    mobility = 1e-14 * lognormal(msh, rng, 8, 1e3) / 1e-3
    W, (u, w, p), (v, r, q) = mixed(msh, P2, RT, DG0, vector_first=True)
    a = (2 * mu * inner(sym(grad(u)), sym(grad(v))) + lam * div(u) * div(v) - alpha * p * div(v)
         + dt * (dot(w, r) / mobility - p * div(r))
         - q * (alpha * div(u) + dt * div(w) + storage * p))
    x, y = ufl.SpatialCoordinate(msh)
    L = -1e5 * indicator(abs(x - 40) < 8) * indicator(y > 50 - 1e-9) * v[1] * ds
    bcs = [dirichlet(W, i, lambda x: (x[1] < 1e-9) | (abs(x[0] - 50) > 50 - 1e-9)) for i in (0, 1)]
    return assemble(W, a * dx, L, bcs)

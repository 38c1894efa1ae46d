"""Magnetic, elastic and thermal fields in solid bodies."""

import numpy as np
import ufl
from numpy.random import Generator
from ufl import curl, div, dot, ds, dx, grad, inner, sym

from . import SaddleSystem
from .forms import NEDELEC, P1, P2, assemble, cellwise, dirichlet, indicator, mixed
from .meshes import new_geometry, occ, triangulate


@new_geometry()
def maxwell3d(n: float, rng: Generator) -> SaddleSystem:
    """A coil round an iron core (permeability 1000), Nedelec with a Coulomb gauge; G singular."""
    core = occ.addCylinder(0, 0, -0.5, 0, 0, 1, rng.uniform(0.2, 0.3))
    occ.fragment([(3, occ.addBox(-1, -1, -1, 2, 2, 2))], [(3, core)])
    msh, region = triangulate(n, (1, 1), "0.5 + 0.5 * (x^2 + y^2 + z^2)")
    W, (u, p), (v, q) = mixed(msh, NEDELEC, P1)
    x, y, z = ufl.SpatialCoordinate(msh)
    current = ufl.exp(-((x**2 + y**2 - 0.25) / 0.1)**2 - (z / 0.3)**2) * ufl.as_vector([-y, x, 0])
    mu = cellwise(msh, np.where(region == core, 1000, 1))
    a = dot(curl(u), curl(v)) / mu + dot(grad(p), v) + dot(u, grad(q))
    return assemble(W, a * dx, dot(current, v) * dx(degree=4), [dirichlet(W, 0), dirichlet(W, 1)])


@new_geometry()
def elasticity3d(n: float, rng: Generator) -> SaddleSystem:
    """A clamped, drilled 20 cm bar with an end load; E = 1e9 Pa, Poisson ratio 0.4999, P2-P1."""
    holes = [(3, occ.addCylinder(x, 0, 0.03, 0, 0.04, 0, rng.uniform(0.012, 0.018)))
             for x in (0.06, 0.14)]
    occ.cut([(3, occ.addBox(0, 0, 0, 0.2, 0.04, 0.06))], holes)
    msh, _ = triangulate(n, (4, 3))
    E, nu = 1e9, 0.4999
    mu, lam = E / (2 + 2 * nu), E * nu / ((1 + nu) * (1 - 2 * nu))
    W, (u, p), (v, q) = mixed(msh, P2, P1, vector_first=True)
    a = 2 * mu * inner(sym(grad(u)), sym(grad(v))) + p * div(v) + q * div(u) - p * q / lam
    L = -1200 * 9.81 * v[2] * dx - 1e5 * indicator(ufl.SpatialCoordinate(msh)[0] > 0.2 - 1e-9) * v[2] * ds
    return assemble(W, a * dx, L, [dirichlet(W, 0, lambda x: x[0] < 1e-9)])


@new_geometry()
def control2d(n: float, rng: Generator) -> SaddleSystem:
    """Heat an L-shaped plate towards a hot disc, beta = 1e-6; P1 state, control and adjoint."""
    notch = occ.addRectangle(*rng.uniform(0.5, 0.6, 2), 0, 1, 1)
    occ.cut([(2, occ.addRectangle(0, 0, 0, 1, 1))], [(2, notch)])
    msh, _ = triangulate(n, (3,), "0.4 + 1.5 * Sqrt((x - 0.55)^2 + (y - 0.55)^2)")
    W, (y, u, p), (v, w, q) = mixed(msh, P1, P1, P1)
    a = y * v + dot(grad(p), grad(v)) + 1e-6 * u * w - p * w + dot(grad(y), grad(q)) - u * q
    x = ufl.SpatialCoordinate(msh)
    target = indicator((x[0] - 0.3)**2 + (x[1] - 0.3)**2 < 0.04)
    return assemble(W, a * dx, target * v * dx, [dirichlet(W, 0), dirichlet(W, 2)])

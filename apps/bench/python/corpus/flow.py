"""Stokes and Navier-Stokes flow."""

from typing import Any

import numpy as np
import ufl
from dolfinx import fem
from dolfinx.mesh import Mesh
from numpy.random import Generator
from ufl import div, dot, dx, grad, inner, sym

from . import Array, SaddleSystem
from .forms import P1, P2, Field, assemble, cellwise, dirichlet, function, mixed
from .meshes import new_geometry, occ, triangulate


def newton_step(msh: Mesh, nu: float, wind: Field, inlet: Field, outlet: Field, continuity_sign: int) -> SaddleSystem:
    """The Taylor-Hood Newton system of steady Navier-Stokes at a wind with no slip at walls."""
    W, _, (v, q) = mixed(msh, P2, P1, vector_first=True)
    V, velocity = W.sub(0).collapse()
    w = fem.Function(W)
    w.x.array[velocity] = function(V, wind).x.array
    fem.petsc.set_bc(w.vector, [dirichlet(W, 0, lambda x: ~inlet(x) & ~outlet(x))])
    u, p = ufl.split(w)
    F = (fem.Constant(msh, nu) * inner(grad(u), grad(v)) + dot(grad(u) * u, v) - p * div(v)
         + continuity_sign * q * div(u)) * dx
    return assemble(W, ufl.derivative(F, w), -F, [dirichlet(W, 0, lambda x: ~outlet(x))])


@new_geometry()
def cylinder2d(n: float, rng: Generator) -> SaddleSystem:
    """Navier-Stokes Jacobian round a cylinder in a channel, Re 100, graded mesh, P2-P1."""
    (cx, cy), r, H = 0.2 + rng.uniform(-0.02, 0.02, 2), 0.05, 0.41
    occ.cut([(2, occ.addRectangle(0, 0, 0, 2.2, H))], [(2, occ.addDisk(cx, cy, 0, r, r))])
    msh, _ = triangulate(n, (3, 2), f"Min(0.02 + 3 * Sqrt((x - {cx})^2 + (y - {cy})^2), 1.5)")

    def stream(x: Array, y: Array) -> Any:  # Poiseuille flow, brought to rest on the cylinder and slowed in its wake
        free, on_body = (3 * s**2 / H - 2 * s**3 / H**2 for s in (y, cy))
        gap = np.sqrt((x - cx)**2 + (y - cy)**2) - r
        wake = np.exp(-((x - cx - 0.12) / 0.12)**2 - ((y - cy) / 0.05)**2)
        return (free - on_body) * (1 - np.exp(-(gap / 0.02)**2)) * (1 - 1.1 * wake)

    def wind(x: Array, e: float = 1e-20) -> Array:  # the curl of the stream function, by a complex step
        return np.array([stream(x[0], x[1] + 1j * e), -stream(x[0] + 1j * e, x[1])]).imag / e

    return newton_step(msh, 1e-3, wind, lambda x: x[0] < 1e-9, lambda x: x[0] > 2.2 - 1e-9, +1)


@new_geometry()
def stokes3d(n: float, rng: Generator) -> SaddleSystem:
    """Four spheres, 1e4 times as viscous as the fluid, sink in a closed box; P2-P1, singular."""
    corners = np.array([[0, 0, 0], [0, 1, 1], [1, 0, 1], [1, 1, 0]])
    centres = 0.3 + 0.4 * corners + rng.uniform(-0.04, 0.04, (4, 3))
    balls = [occ.addSphere(*c, rng.uniform(0.13, 0.19)) for c in centres]
    occ.fragment([(3, occ.addBox(0, 0, 0, 1, 1, 1))], [(3, ball) for ball in balls])
    msh, region = triangulate(n, (4, 3))
    inside = cellwise(msh, np.isin(region, balls))
    W, (u, p), (v, q) = mixed(msh, P2, P1, vector_first=True)
    a = 2 * (1 + 9999 * inside) * inner(sym(grad(u)), sym(grad(v))) - p * div(v) - q * div(u)
    return assemble(W, a * dx, -inside * v[2] * dx, [dirichlet(W, 0)])


@new_geometry()
def oseen3d(n: float, rng: Generator) -> SaddleSystem:
    """Navier-Stokes Jacobian in a right-angle pipe bend of unit diameter, Re 200, P2-P1."""
    R = rng.uniform(1.8, 2.4)
    occ.addTorus(0, 0, 0, R, 0.5, angle=np.pi / 2)
    msh, _ = triangulate(n, (4, 3))

    def wind(x: Array) -> Any:  # a parabolic profile with mean speed 1 that follows the bend
        s = np.hypot(x[0], x[1])
        return 2 * (1 - 4 * ((s - R)**2 + x[2]**2)) * np.array([-x[1], x[0], 0 * s]) / s

    return newton_step(msh, 1 / 200, wind, lambda x: x[1] < 1e-9, lambda x: x[0] < 1e-9, -1)


@new_geometry()
def stabilised3d(n: float, rng: Generator) -> SaddleSystem:
    """Stokes flow past a sphere in a duct, P1-P1 with Brezzi-Pitkaranta stabilisation."""
    c = np.array([1, 0.5, 0.5]) + rng.uniform(-0.08, 0.08, 3)
    occ.cut([(3, occ.addBox(0, 0, 0, 3, 1, 1))], [(3, occ.addSphere(*c, 0.2))])
    msh, _ = triangulate(n, (4,), f"0.4 + 0.6 * Sqrt((x-{c[0]})^2 + (y-{c[1]})^2 + (z-{c[2]})^2)")
    W, (u, p), (v, q) = mixed(msh, P1, P1, vector_first=True)
    a = (inner(grad(u), grad(v)) - p * div(v) + q * div(u)
         + ufl.CellDiameter(msh)**2 / 24 * dot(grad(p), grad(q)))
    inflow = dirichlet(W, 0, lambda x: x[0] < 3 - 1e-9, lambda x: np.outer(
        [16, 0, 0], (x[0] < 1e-9) * x[1] * (1 - x[1]) * x[2] * (1 - x[2])))
    return assemble(W, a * dx, dot(fem.Constant(msh, np.zeros(3)), v) * dx, [inflow])

"""The examples against their clients' own solvers."""

import runpy
from pathlib import Path
from types import SimpleNamespace

import numpy as np
import pytest
from systems import assert_close

EXAMPLES = Path(__file__).parent.parent / "examples"


def run_example(name):
    """Runs it as a program, and returns its functions and variables."""
    return SimpleNamespace(**runpy.run_path(str(EXAMPLES / name), run_name="__main__"))


def test_the_newton_loop_agrees_with_the_newton_solver_of_dolfinx():
    example = run_example("dolfinx_newton.py")
    from dolfinx import fem, nls

    w, W = example.w, example.w.function_space
    found = w.x.array.copy()
    velocity, pressure = (np.array(W.sub(field).collapse()[1], np.int32) for field in (0, 1))
    # Its LU factorization needs one pressure to be given.
    pinned = fem.dirichletbc(found[pressure[0]], pressure[:1], W.sub(1))
    w.x.array[:] = 0
    own = nls.petsc.NewtonSolver(W.mesh.comm, fem.petsc.NonlinearProblem(example.F, w, [*example.conditions, pinned]))
    own.rtol, own.atol = 0, 1e-12
    own.krylov_solver.getPC().setFactorSolverType("mumps")
    assert own.solve(w)[1]
    assert_close(found[velocity], w.x.array[velocity])
    assert_close(found[pressure], w.x.array[pressure])


@pytest.fixture(scope="module")
def interior_point():
    return run_example("cvxopt_kktsolver.py")


@pytest.mark.parametrize("linear", [False, True])
@pytest.mark.parametrize("redundant", [False, True])
def test_the_kktsolver_agrees_with_cvxopts_own(interior_point, linear, redundant):
    assert interior_point.answer["status"] == "optimal"
    P, q, G, h, A, b = interior_point.network_flow(side=12, seed=1)
    P, options = None if linear else P, {"show_progress": False, "abstol": 1e-9, "reltol": 1e-9}
    expected = interior_point.minimise(P, q, G, h, A[1:], b[1:], options=options)
    A, b = (A, b) if redundant else (A[1:], b[1:])
    with interior_point.spal_kktsolver(P, G, A) as kktsolver:
        found = interior_point.minimise(P, q, G, h, A, b, kktsolver=kktsolver, options=options)
    assert found["status"] == expected["status"] == "optimal"
    assert found["iterations"] == expected["iterations"]
    assert found["primal objective"] == pytest.approx(expected["primal objective"], rel=1e-9)
    assert_close(np.ravel(found["x"]), np.ravel(expected["x"]), 1e-6)

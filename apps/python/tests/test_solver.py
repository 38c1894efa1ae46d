import gc
import pickle

import numpy as np
import pytest
import scipy.sparse
import scipy.sparse.linalg
from systems import assert_close, saddle

import spal
from spal._connection import with_server

K, z, b = saddle()


@pytest.fixture
def solver():
    with spal.prepare(K) as prepared:
        yield prepared


def test_one_factor_serves_many_right_hand_sides_and_the_transpose(solver):
    solver.solve(b)
    results = [solver.solve(K.T @ z, transpose=True), *solver.solve_many(np.column_stack([b, 2 * b]))]
    for result, expected in zip(results, [z, z, 2 * z]):
        assert_close(result.z, expected)
    assert [result.choices["factorizations"] for result in results] == [0, 0, 0]
    assert solver.solve_many(np.empty((16, 0))) == []


def test_update_takes_other_values_and_other_sizes(solver):
    for n, m in [(12, 4), (12, 7), (5, 1)]:
        A, expected, side = saddle(n, m, seed=1)
        solver.update(A.tocsc())
        assert solver.shape == A.shape
        assert_close(solver.solve(side).z, expected)


@pytest.mark.parametrize("form", ["csr", "csc"])
def test_update_tells_new_values_from_a_new_pattern(solver, form):
    A = K.asformat(form, copy=True)
    for changed in (A, 2 * A, A.T, A.T.asformat(form), 3 * A.T.asformat(form)):
        solver.update(changed)
        assert_close(solver.solve(changed @ z).z, z)


def test_a_refused_update_leaves_the_old_matrix(solver):
    with pytest.raises(spal.InputError):
        solver.update(K[:-1])
    assert_close(solver.solve(b).z, z)
    spal.shutdown()
    assert_close(solver.solve(b).z, z)


@pytest.mark.parametrize("seed", range(10))
def test_inertia_and_rank_agree_with_dense_algebra(seed):
    random = np.random.default_rng(seed)
    G = random.normal(size=(9, 9))
    B = random.normal(size=(3, 9))
    B = B[random.permutation([0, 1, 2, *random.integers(0, 3, seed % 3)])]
    m = len(B)
    A = np.block([[G + G.T, B.T], [B, np.zeros((m, m))]])
    eigenvalues = np.linalg.eigvalsh(A)
    with spal.prepare(A, multipliers=m) as solver:
        assert solver.inertia() == (sum(eigenvalues > 1e-10), sum(eigenvalues < -1e-10), m - 3, None)
        indices, rank, uncertain = solver.redundant_constraints()
    kept = np.delete(B, indices - 9, axis=0)
    assert (rank, len(kept), np.linalg.matrix_rank(kept), uncertain) == (3, 3, 3, None)


def test_an_unsymmetric_matrix_has_no_inertia(solver):
    with pytest.raises(spal.InputError, match="symmetric"):
        solver.inertia()


def test_the_linear_operator_is_the_inverse(solver):
    inverse, dense = solver.as_linear_operator(), np.linalg.inv(K.toarray())
    assert_close(inverse @ b, z)
    assert_close(inverse.T @ b[:, None], dense.T @ b[:, None])
    assert_close(inverse @ np.eye(16), dense)
    assert_close(inverse.H @ np.eye(16), dense.T)


def test_the_linear_operator_serves_scipys_eigenvalue_solver():
    S = saddle(symmetric=True)[0]
    with spal.prepare(S, tolerance=1e-13) as solver:
        found = scipy.sparse.linalg.eigsh(S, 2, sigma=0, OPinv=solver.as_linear_operator(), v0=b)[0]
    assert_close(np.sort(found), np.sort(sorted(np.linalg.eigvalsh(S.toarray()), key=abs)[:2]))


def test_a_solver_outlives_its_server_and_changes_to_the_callers_matrix():
    A = K.copy()
    with spal.prepare(A, multipliers=3) as solver:
        A.data *= 2
        solver.update(A)
        A.data[:] = 1
        copy = pickle.loads(pickle.dumps(solver))
        spal.shutdown()
        assert_close(solver.solve(b).y, z[13:] / 2)
    assert_close(copy.solve(b).y, z[13:] / 2)
    spal.shutdown()
    copy.update(K)
    assert_close(copy.solve(b).y, z[13:])


def test_a_closed_solver_says_so(solver):
    solver.close()
    for call in (lambda: solver.solve(b), lambda: solver.update(K), solver.inertia):
        with pytest.raises(spal.SpalError, match="closed"):
            call()


@pytest.mark.parametrize("close", [True, False])
def test_the_factor_of_a_closed_or_forgotten_solver_is_freed(close):
    solver = spal.prepare(K)
    request = {"call": "solve", "solver": solver._held[1], "rightHandSide": {"b": b}}
    assert with_server(lambda server: server.request(request))["converged"]
    if close:
        solver.close()
    else:
        del solver
        gc.collect()
    with pytest.raises(spal.InputError, match="disposed of"):
        with_server(lambda server: server.request(request))

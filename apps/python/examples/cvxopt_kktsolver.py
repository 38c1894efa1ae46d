"""CVXOPT's interior-point method, with SPAL as its kktsolver, for linear and quadratic programs:

    minimise ½xᵀPx + qᵀx   subject to   Gx ≤ h,  Ax = b.

CVXOPT's own KKT solvers need A to have full rank. This one does not.
"""

from contextlib import contextmanager

import cvxopt
import numpy as np
import scipy.sparse

import spal


@contextmanager
def spal_kktsolver(P, G, A):
    """Gives the `kktsolver` argument of cvxopt.solvers.qp and lp, for SciPy matrices. For an LP, P is None."""
    n, p, m = G.shape[1], A.shape[0], G.shape[0]

    def kkt_matrix(d):
        scaled = scipy.sparse.diags(1 / d) @ G
        return scipy.sparse.bmat([[P, A.T, scaled.T], [A, None, None], [scaled, None, -scipy.sparse.eye(m)]], "csr")

    def factor(W):
        # Each iteration has its own scaling W = diag(d), and solves with it two or three times.
        d = np.ravel(W["d"])
        solver.update(kkt_matrix(d))

        def solve(x, y, z):
            result = solver.solve(np.concatenate([np.ravel(x), np.ravel(y), np.ravel(z) / d]))
            if not result.converged:
                raise ArithmeticError(result.message)  # CVXOPT then returns its latest iterate.
            for vector, part in zip((x, y, z), np.split(result.z, [n, n + p])):
                np.asarray(vector)[:, 0] = part

        return solve

    with spal.prepare(kkt_matrix(np.ones(m)), multipliers=p + m) as solver:
        yield factor


def to_cvxopt(array):
    if not scipy.sparse.issparse(array):
        return cvxopt.matrix(array)
    entries = array.tocoo()
    return cvxopt.spmatrix(entries.data, entries.row.tolist(), entries.col.tolist(), entries.shape)


def minimise(P, q, G, h, A, b, **arguments):
    """CVXOPT's answer, by its own KKT solver unless the arguments name another."""
    data = [to_cvxopt(array) for array in (q, G, h, A, b)]
    return cvxopt.solvers.lp(*data, **arguments) if P is None else cvxopt.solvers.qp(to_cvxopt(P), *data, **arguments)


def network_flow(side, seed=0):
    """The cheapest flow x, |x| ≤ 1, between the nodes of a square grid. The nodes' balances Ax = b add up to 0 = 0."""
    random = np.random.default_rng(seed)
    path = scipy.sparse.diags([1.0, -1.0], [0, -1], shape=(side, side - 1))
    line = scipy.sparse.eye(side)
    A = scipy.sparse.hstack([scipy.sparse.kron(path, line), scipy.sparse.kron(line, path)], "csr")
    n = A.shape[1]
    G = scipy.sparse.vstack([scipy.sparse.eye(n), -scipy.sparse.eye(n)], "csr")
    P = scipy.sparse.diags(random.uniform(0.1, 1, n))
    return P, random.normal(size=n), G, np.ones(2 * n), A, A @ random.uniform(-0.9, 0.9, n)


if __name__ == "__main__":
    P, q, G, h, A, b = network_flow(side=40)
    with spal_kktsolver(P, G, A) as kktsolver:
        answer = minimise(P, q, G, h, A, b, kktsolver=kktsolver)
    print(f"{answer['status']}: the cost is {answer['primal objective']:.4f}, with {len(q)} arcs and {len(b)} nodes.")

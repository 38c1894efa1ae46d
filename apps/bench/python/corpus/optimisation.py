"""KKT systems of linear and quadratic programs. These need only SciPy."""

import numpy as np
import scipy.sparse as sp
from numpy.random import Generator
from scipy.linalg import expm
from scipy.sparse import csgraph
from scipy.spatial import cKDTree

from . import Array, SaddleSystem


def kkt(H: sp.spmatrix, A: sp.spmatrix, f: Array, g: Array) -> SaddleSystem:
    K = sp.bmat([[H, A.T], [A, None]], format="csr")
    return K, np.concatenate([f, g]), np.arange(len(f), K.shape[0])


def network_lp(n: float, rng: Generator) -> SaddleSystem:
    """An interior-point step of a min-cost flow at mu = 1e-8; one node balance is redundant."""
    points, mu = rng.random((int(n / 9), 2)), 1e-8
    pairs = cKDTree(points).query_pairs(np.sqrt(8 / np.pi / len(points)), output_type="ndarray")
    tail, head = np.unique(np.vstack([pairs, pairs[:, ::-1]]), axis=0).T
    cost = np.linalg.norm(points[tail] - points[head], axis=1) * rng.uniform(1, 2, len(tail))
    graph = sp.csr_matrix((cost, (tail, head)), shape=(len(points),) * 2)
    label = csgraph.connected_components(graph)[1]
    largest = label == np.bincount(label).argmax()
    graph = graph[largest][:, largest].tocoo() / (2 * cost.max())
    tail, head, cost, (m, _) = graph.row, graph.col, graph.data, graph.shape
    A = (sp.identity(m, format="csc")[:, head] - sp.identity(m, format="csc")[:, tail]).tocsr()
    # Node 0 supplies all others, so the optimum ships along its tree of shortest paths.
    price, parent = csgraph.dijkstra(graph, indices=0, return_predecessors=True)
    through = rng.lognormal(0, 1, m)
    for node in np.argsort(-price)[:-1]:
        through[parent[node]] += through[node]
    optimum = np.where(parent[head] == tail, through[head] / through[0], 0)
    # The iterate lies near the central path x z = mu that leads to this optimum.
    reduced = cost - A.T @ price
    x = np.where(optimum > 0, optimum, mu / np.maximum(reduced, np.sqrt(mu)))
    z = mu / x * rng.uniform(0.5, 2, len(x))
    return kkt(sp.diags(-z / x), A, reduced - 0.1 * mu / x, A @ (optimum - x))


def mpc(n: float, rng: Generator) -> SaddleSystem:
    """Six masses on springs track a path with three actuators; unknowns ordered stage by stage."""
    nx, nu = 12, 3
    stages = int(n / (2 * nx + nu))
    stretch = np.eye(7, 6) - np.eye(7, 6, -1)
    springs, mass = stretch.T * rng.uniform(0.5, 2, 7) @ stretch, rng.uniform(0.5, 2, (6, 1))
    rates = np.zeros((nx + nu, nx + nu))
    rates[:6, 6:nx] = np.eye(6)
    rates[6:nx] = np.hstack([-springs, -0.01 * springs, np.eye(6)[:, ::2]]) / mass
    step = expm(0.1 * rates)[:nx]
    weights = np.repeat([10, 0, 0.01], [6, 6, nu])  # positions, velocities, forces
    A = (sp.kron(sp.eye(stages), sp.eye(nx, nx + nu), "csr")
         - sp.kron(sp.eye(stages, k=-1), step, "csr"))
    path = np.sin(0.1 * np.outer(np.arange(stages), rng.uniform(0.05, 0.5, nx + nu)))
    path[:, 6:] = 0
    start = np.concatenate([rng.normal(size=nx), np.zeros(nx * (stages - 1))])
    K, b, dual = kkt(sp.diags(np.tile(weights, stages)), A, (weights * path).ravel(), start)
    order = np.hstack([dual.reshape(stages, -1), np.arange(dual[0]).reshape(stages, -1)]).ravel()
    return K[order][:, order], b[order], np.flatnonzero(order >= dual[0])


def portfolio(n: float, rng: Generator) -> SaddleSystem:
    """Mean-variance weights with ten dense risk factors, a budget and ten sector targets."""
    n, k = int(n), 10
    loadings = rng.normal(0, 0.5, (k, n))
    loadings[0] += 1  # the market
    root = rng.normal(0, 0.03, (k, 2 * k))
    H = sp.block_diag([sp.diags(rng.lognormal(np.log(0.3), 0.5, n)**2), root @ root.T])
    sectors = sp.csr_matrix((np.ones(n), (rng.integers(0, 11, n), np.arange(n))))[:10]
    A = sp.bmat([[sp.csr_matrix(loadings), -sp.eye(k)], [np.ones((1, n)), None], [sectors, None]])
    returns = np.concatenate([rng.normal(0.05, 0.03, n), np.zeros(k)])
    return kkt(5 * H, A, returns, np.concatenate([np.zeros(k), [1], sectors @ np.ones(n) / n]))


def lasso_qp(n: float, rng: Generator) -> SaddleSystem:
    """An ADMM step of a bounded lasso on word counts, with OSQP's sigma and rho; quasi-definite."""
    k, m, sigma = int(n / 25), int(n / 2.5), 1e-6
    zipf = 1 / np.arange(10, k + 10)
    words = np.arange(m).repeat(10), rng.choice(k, 10 * m, p=zipf / zipf.sum())
    X = sp.csr_matrix((np.ones(10 * m), words), shape=(m, k))
    X = X @ sp.diags(np.log(m / (1 + X.getnnz(axis=0))) / 10)
    y = X @ (rng.normal(size=k) * (rng.random(k) < 0.1)) + rng.normal(0, 0.1, m)
    # Weights x, residuals r and bounds t:  X x - r = y,  x - t <= 0,  x + t >= 0,  |x| <= 2.
    E = sp.eye(k)
    A = sp.bmat([[X, -sp.eye(m), None], [E, None, -E], [E, None, E], [E, None, None]])
    P, rho = np.repeat([0, 2, 0], [k, m, k]), np.repeat([100, 0.1], [m, 3 * k])
    q = np.repeat([0, abs(X.T @ y).max() / 50], [k + m, k])
    K = sp.bmat([[sp.diags(P + sigma), A.T], [A, sp.diags(-1 / rho)]], format="csr")
    return K, np.concatenate([-q, y, np.zeros(3 * k)]), np.arange(len(q), K.shape[0])

"""Seeded systems for the tests."""

import numpy as np
import scipy.sparse


def saddle(n=12, m=4, seed=0, symmetric=False):
    """A well-conditioned [G Bᵀ; B 0] with entries that are whole numbers, a solution z, and K z."""
    random = np.random.default_rng(seed)
    G = random.integers(-2, 3, (n, n)) * (random.random((n, n)) < 0.3)
    G = (G + G.T if symmetric else G) + 4 * n * np.eye(n)
    B = random.integers(-2, 3, (m, n)) * (random.random((m, n)) < 0.3) + 4 * n * np.eye(m, n)
    K = scipy.sparse.csr_matrix(np.block([[G, B.T], [B, np.zeros((m, m))]]))
    z = random.normal(size=n + m)
    return K, z, K @ z


def assert_close(found, expected, tolerance=1e-7):
    assert found.shape == expected.shape
    assert np.linalg.norm(found - expected) <= tolerance * np.linalg.norm(expected)

"""The roots of E⁻¹H, to which every multivariate test reduces."""

import numpy as np

from omegamult._checks import Array


def roots_of(hypothesis: Array, error: Array, n_roots: int) -> Array:
    """The `n_roots` largest eigenvalues of E⁻¹H, largest first. Matrices may be stacked.

    >>> roots_of(np.diag([2.0, 12.0]), np.diag([1.0, 4.0]), 2).round(9).tolist()
    [3.0, 2.0]
    """
    factor = np.linalg.cholesky(error)
    half = np.linalg.solve(factor, hypothesis)
    whitened = np.linalg.solve(factor, half.swapaxes(-1, -2))
    return np.maximum(np.linalg.eigvalsh(whitened)[..., ::-1][..., :n_roots], 0)


def wilks_of(roots: Array) -> Array:
    """Wilks' Λ = Π 1/(1 + root), over the last axis."""
    return np.exp(-np.log1p(roots).sum(axis=-1))

"""Box's likelihood-ratio tests on covariance matrices, in the form of Greenhouse and Geisser."""

from typing import NamedTuple

import numpy as np
from scipy import special

from omegamult._checks import Array


class BoxTest(NamedTuple):
    """Box's M and its scale factor A₁: (1 − A₁)M is approximately χ² on `df` degrees of freedom."""

    m: float
    a1: float
    df: int

    @property
    def chi2(self) -> float:
        """(1 − A₁)M."""
        return (1 - self.a1) * self.m

    @property
    def p(self) -> float:
        """The approximate p-value."""
        return float(special.chdtrc(self.df, max(self.chi2, 0)))


def equality_test(m: float, sizes: Array, n_variates: int) -> BoxTest:
    """Test that groups of these sizes share one covariance matrix, given Box's M."""
    p, g, df = n_variates, len(sizes), sizes - 1
    a1 = (2 * p**2 + 3 * p - 1) / (6 * (p + 1) * (g - 1)) * ((1 / df).sum() - 1 / df.sum())
    return BoxTest(m, float(a1), p * (p + 1) * (g - 1) // 2)


def uniform_matrix(covariance: Array) -> Array:
    """The matrix with the mean variance on its diagonal and the mean covariance elsewhere."""
    diagonal = np.eye(len(covariance), dtype=bool)
    return np.where(diagonal, covariance[diagonal].mean(), covariance[~diagonal].mean())


def uniformity_test(covariance: Array, df_error: int) -> BoxTest:
    """Test that all variances are equal and all covariances are equal (compound symmetry)."""
    p = len(covariance)
    uniform, observed = np.linalg.slogdet([uniform_matrix(covariance), covariance]).logabsdet
    a1 = p * (p + 1) ** 2 * (2 * p - 3) / (6 * df_error * (p - 1) * (p**2 + p - 4))
    return BoxTest(float(df_error * (uniform - observed)), a1, (p**2 + p - 4) // 2)

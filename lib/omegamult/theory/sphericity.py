"""Box's ε, and the F tests of Greenhouse and Geisser (1959) that rest on it."""

import numpy as np
from numpy.typing import ArrayLike
from scipy import linalg, special

from omegamult._checks import Array


def orthonormal_contrasts(n_levels: int) -> Array:
    """`n_levels` − 1 orthonormal columns, each of which sums to zero."""
    return linalg.helmert(n_levels).T


def epsilon(error: Array) -> Array:
    """Box's ε from the covariance matrix, or the sums of products, of orthonormal contrasts.

    It needs no inverse, so a singular matrix will do. Matrices may be stacked.

    >>> float(epsilon(np.eye(3))), float(epsilon(np.diag([1.0, 0.0])))
    (1.0, 0.5)
    """
    trace = np.trace(error, axis1=-2, axis2=-1)
    return trace**2 / (error.shape[-1] * np.square(error).sum(axis=(-2, -1)))


def f_ratio(hypothesis: Array, error: Array, df_hypothesis: int, df_error: int) -> Array:
    """The mixed model's F: the traces of H and E on orthonormal contrasts, each over its df."""
    between, within = (np.trace(m, axis1=-2, axis2=-1) for m in (hypothesis, error))
    return between / df_hypothesis / (within / df_error)


def corrected_p(f: ArrayLike, df1: float, df2: float, factor: ArrayLike) -> Array:
    """The p-value of F once both degrees of freedom are multiplied by `factor`."""
    return special.fdtrc(np.multiply(df1, factor), np.multiply(df2, factor), f)

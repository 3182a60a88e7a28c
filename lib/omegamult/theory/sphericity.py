"""Box's ε, and the F tests of Greenhouse and Geisser (1959) that rest on it."""

from typing import NamedTuple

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


def huynh_feldt(estimate: float, n_contrasts: int, df_error: int) -> float | None:
    """Huynh and Feldt's less biased ε in Lecoutre's form, uncapped; None where it has no value."""
    spread = n_contrasts * estimate
    if df_error - spread < 1e-9:
        return None
    return ((df_error + 1) * spread - 2) / (n_contrasts * (df_error - spread))


class Mauchly(NamedTuple):
    """Mauchly's test of sphericity. Both p-values are second-order approximations.

    `p` is R's, which has the number of measures in one term where the usual formula, `p_usual`,
    has the number of contrasts.
    """

    w: float
    chi2: float
    df: int
    p: float
    p_usual: float


def mauchly(error: Array, df_error: int, n_measures: int) -> Mauchly:
    """The test, from the non-singular sums of products of two or more orthonormal contrasts."""
    u = len(error)
    log_w = min(0.0, np.linalg.slogdet(error * u / np.trace(error)).logabsdet)
    scaled_df = df_error - (2 * u**2 + u + 2) / (6 * u)
    chi2, df = abs(scaled_df * log_w), u * (u + 1) // 2 - 1
    first, second = special.chdtrc([df, df + 4], chi2)

    def p_value(count: int) -> float:
        weight = (u + 2) * (u - 1) * (u - 2) * (2 * u**3 + 6 * u**2 + 3 * count + 2)
        return float(min(1, first + weight / (288 * (u * scaled_df) ** 2) * (second - first)))

    return Mauchly(float(np.exp(log_w)), float(chi2), df, p_value(n_measures), p_value(u))

"""The estimators of Tatsuoka's section 2, each written as the paper writes it, from B and W.

Matrices may be stacked. Every determinant is divided by |T|, so that none overflows.
"""

import numpy as np

from omegamult._checks import Array
from omegamult.theory.design import Design
from omegamult.theory.roots import wilks_of


def determinant_ratio(top: Array, bottom: Array) -> Array:
    """|top| / |bottom|, for a positive definite `bottom`."""
    sign, log_top = np.linalg.slogdet(top)
    return sign * np.exp(log_top - np.linalg.slogdet(bottom).logabsdet)


def wilks_lambda(between: Array, within: Array) -> Array:
    """Λ = |W| / |T|."""
    return determinant_ratio(within, between + within)


def candidates(between: Array, within: Array, design: Design) -> dict[str, Array]:
    """1 − Λ and the candidates (2.5) to (2.8).

    With one variate the four candidates are all Hays' ω²:

    >>> found = candidates(np.array([[30.0]]), np.array([[54.0]]), Design(1, 3, 30))
    >>> [round(float(value), 4) for value in found.values()]
    [0.3571, 0.3023, 0.3023, 0.3023, 0.3023]
    """
    p, k, n = design.pkn
    wilks, pooled = wilks_lambda(between, within), within / (n - k)
    padded_total = between + within + pooled
    shrunk = wilks * float(n - k) ** -p
    return {
        "1 − Λ": 1 - wilks,
        "(2.5)": 1 - determinant_ratio(n * pooled, padded_total),
        "(2.6)": determinant_ratio(between - (k - 1) * pooled, padded_total),
        "(2.7)": (1 - wilks - (k - 1) * shrunk) / (1 + shrunk),
        "(2.8)": (1 - (n - 1) * wilks / (n - k)) / (1 + wilks / (n - k)),
    }


def candidate_2_5(roots: Array, design: Design) -> Array:
    """(2.5) where only the roots of W⁻¹B have been drawn.

    >>> round(float(candidate_2_5(np.array([30 / 54]), Design(1, 3, 30))), 4)
    0.3023
    """
    e = design.df_error
    return 1 - (design.n_total / (e + 1)) ** design.n_variates * wilks_of(roots * e / (e + 1))

"""Estimates of ω² from Wilks' Λ."""

from collections.abc import Callable

import numpy as np
from numpy.typing import ArrayLike

from omegamult._checks import Array, InputError, finite_array, one_of
from omegamult.theory.corrections import FORMULA_6_9, corrected, rule_of_thumb_slope
from omegamult.theory.design import Design, check_design


def omega_squared(
    wilks: ArrayLike, design: Design, *, method: str = "tatsuoka", roots: ArrayLike | None = None
) -> float | Array:
    """Estimate ω², the share of generalised variance that lies between the groups.

    No estimate is clipped, so any of them can be negative.

    Parameters
    ----------
    wilks
        Wilks' Λ, in (0, 1]: a number or an array.
    design
        The design that gave it.
    method
        ``"tatsuoka"`` is equation (2.9) of Tatsuoka (1973), which is Hays' ω² for one outcome
        and runs high for several. ``"fitted"`` and ``"rule_of_thumb"`` are the paper's corrections
        (6.9) and (6.10), made for one-way designs with p(K − 1) ≤ 49 and N ≥ 75.
    roots
        The non-zero eigenvalues of W⁻¹B, on the last axis.

    Examples
    --------
    Sachdeva's (1972) study of language development:

    >>> design = Design(n_variates=5, n_groups=4, n_total=194)
    >>> round(omega_squared(0.6188, design), 3)
    0.37
    >>> omega_squared([0.6188, 0.9], design, method="rule_of_thumb").round(3).tolist()
    [0.333, 0.032]
    """
    check_design(design)
    estimator = METHODS[one_of("method", method, METHODS)]
    estimate = estimator(check_wilks(wilks), design)
    return float(estimate) if np.ndim(estimate) == 0 else estimate


def check_wilks(wilks: ArrayLike) -> Array:
    """Values of Wilks' Λ, which lie in (0, 1]."""
    values = finite_array("Wilks' lambda", wilks)
    outside = values[(values <= 0) | (values > 1)]
    if outside.size:
        raise InputError(f"Wilks' lambda must be above 0 and at most 1, not {outside[0]:g}.")
    return values


def _tatsuoka(wilks: Array, design: Design) -> Array:
    n, q, e = design.n_total, design.df_hypothesis, design.df_error
    return 1 - n * wilks / (e + (n - q - e) * wilks)


def _fitted(wilks: Array, design: Design) -> Array:
    return corrected(_tatsuoka(wilks, design), FORMULA_6_9.slope(*design.pkn))


def _rule_of_thumb(wilks: Array, design: Design) -> Array:
    return corrected(_tatsuoka(wilks, design), rule_of_thumb_slope(*design.pkn))


METHODS: dict[str, Callable[[Array, Design], Array]] = {
    "tatsuoka": _tatsuoka,
    "fitted": _fitted,
    "rule_of_thumb": _rule_of_thumb,
}

"""Moments of beta variables at complex powers, to full precision for parameters in the billions."""

import numpy as np
from scipy import special

from omegamult._checks import Array

_STIRLING_FROM = 300


def log_beta_moment(a: Array | float, b: Array | float, h: Array) -> Array:
    """log E Bʰ for B ~ Beta(a, b).

    >>> np.exp(log_beta_moment(2.0, 6.0, np.array([1.0]))).round(12).tolist()
    [0.25]
    """
    if np.max(a + b) + np.abs(h).max() < 10 * _STIRLING_FROM:
        return special.loggamma(a + h) - special.loggamma(a + b + h) + _log_ratio(a, b)
    # The expression is symmetric in b and h. Stepping by the smaller keeps the terms small.
    swap = np.abs(h) < b
    small, large = np.where(swap, h, b), np.where(swap, b, h)
    return _log_ratio(a, small) - _log_ratio(a + large, small)


def _log_ratio(z: Array | float, step: Array | float) -> Array:
    """log Γ(z + step) − log Γ(z). For large z, Stirling's series is differenced term by term."""
    start, by = np.broadcast_arrays(z, step)
    end = start + by
    far = np.minimum(np.abs(start), np.abs(end)) > _STIRLING_FROM
    if not far.any():
        return special.loggamma(end) - special.loggamma(z)
    ratio = np.empty_like(end)
    ratio[~far] = special.loggamma(end[~far]) - special.loggamma(start[~far])
    start, by, end = start[far], by[far], end[far]
    remainder = (1 - 1 / (30 * end * end)) / end - (1 - 1 / (30 * start * start)) / start
    ratio[far] = (start - 0.5) * special.log1p(by / start) + by * (np.log(end) - 1) + remainder / 12
    return ratio

"""Confidence intervals for ω², by inverting the distribution of Λ."""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike
from scipy import special

from omegamult._checks import Array, InputError, probability
from omegamult.theory.design import Design, check_design
from omegamult.theory.estimators import check_wilks
from omegamult.theory.roots import check_roots
from omegamult.theory.sample_shape import shrunk_shares
from omegamult.theory.shapes import deltas_of, shares
from omegamult.theory.transforms import evaluate

# −log(1 − ω²) where ω² rounds to 1.
_LARGEST_SIZE = 38.0


class Interval(NamedTuple):
    """The limits of a confidence interval for ω².

    Examples
    --------
    >>> interval = confidence_interval(0.999, Design(n_variates=3, n_groups=3, n_total=60))
    >>> interval
    Interval(low=0.0, high=0.0)
    >>> print(interval.note)
    The interval is [0, 0] because the groups are more alike than chance would usually make them...
    """

    low: float
    high: float

    @property
    def note(self) -> str:
        """Why the interval is [0, 0], if it is; otherwise empty."""
        return "" if self.high else (
            "The interval is [0, 0] because the groups are more alike than chance would usually "
            "make them, even with no effect. It does not show that the effect is exactly zero."
        )  # fmt: skip


def confidence_interval(
    wilks: float, design: Design, *, confidence_level: float = 0.95, roots: ArrayLike | None = None
) -> Interval:
    """An equal-tailed interval for ω², for normal scores with equal covariance matrices.

    It holds every ω² under which the observed Λ lies in neither tail. With one outcome or one
    hypothesis degree of freedom it is exact. Otherwise it is approximate, since the distribution
    of Λ also depends on the shape of the effect.

    Parameters
    ----------
    wilks
        The observed Wilks' Λ.
    design
        The design; for a term of a larger model, the interval is for the partial ω².
    confidence_level
        Between 0 and 1.
    roots
        The non-zero eigenvalues of W⁻¹B, from which the shape is estimated. Without them the
        interval errs on the wide side: a one-way design is taken to have equal roots, and any
        other gets the union of the intervals for equal roots and for a single root.

    Examples
    --------
    >>> design = Design(n_variates=5, n_groups=4, n_total=194)
    >>> low, high = confidence_interval(0.6188, design)
    >>> print(f"{low:.2f} to {high:.2f}")
    0.21 to 0.45
    """
    check_design(design)
    level, value = probability("confidence_level", confidence_level), check_wilks(wilks)
    if value.ndim:
        raise InputError("confidence_interval takes one value of Wilks' lambda at a time.")
    checked = None if roots is None else check_roots(roots, value, design)
    return interval_at(-math.log(value), design, level, checked)


def interval_at(y: float, design: Design, level: float, roots: Array | None) -> Interval:
    """`confidence_interval` for y = −log Λ, with its arguments taken as checked."""
    assumed = np.array(_assumed_shares(design, roots))
    targets = special.ndtri((1 - level) / 2) * np.repeat([-1, 1], len(assumed))
    lows, highs = -np.expm1(-_solve(y, design, np.tile(assumed, (2, 1)), targets)).reshape(2, -1)
    return Interval(float(lows.min()), float(highs.max()))


def covers(
    design: Design, omega2: float, y: Array, level: float, roots: Array | None = None
) -> Array:
    """Whether the interval from each y = −log Λ holds `omega2`. No limit is searched for."""
    critical, size = -special.ndtri((1 - level) / 2), -math.log1p(-omega2)
    scores = [
        evaluate(design, deltas_of(design, size, s), y).score
        for s in _assumed_shares(design, roots)
    ]
    # An interval cut off at zero still holds zero.
    return (np.min(scores, axis=0) <= critical) & (
        (np.max(scores, axis=0) >= -critical) | (omega2 == 0)
    )


def _assumed_shares(design: Design, roots: Array | None) -> list[Array]:
    if roots is not None:
        return [shrunk_shares(roots, design)]
    safe = design.is_one_way or design.n_roots == 1
    return [shares(design, shape) for shape in (["equal"] if safe else ["equal", "single"])]


def _solve(y: float, design: Design, root_shares: Array, targets: Array) -> Array:
    """For each row, the size −log(1 − ω²) at which y has the target normal score.

    The score falls almost linearly with the size, so secant steps find it in about five
    evaluations, which SciPy's bracketing solvers cannot match. A bracket guards the steps.
    """

    def excess(sizes: Array, rows: Array) -> Array:
        deltas = deltas_of(design, sizes[:, None], root_shares[rows])
        return evaluate(design, deltas, np.full(rows.size, y)).score - targets[rows]

    at_zero = evaluate(design, np.zeros(design.n_roots), np.array([y])).score - targets
    found, rows = np.zeros(targets.size), np.flatnonzero(at_zero > 0)
    low, high = np.zeros(rows.size), np.full(rows.size, _LARGEST_SIZE)
    last, last_excess, size = low, at_zero[rows], np.full(rows.size, min(y, _LARGEST_SIZE / 2))
    while rows.size:
        now = excess(size, rows)
        low, high = np.where(now > 0, size, low), np.where(now > 0, high, size)
        with np.errstate(divide="ignore", invalid="ignore"):
            secant = size - now * (size - last) / (now - last_excess)
        progressing = (low < secant) & (secant < high) & (np.abs(now) < 0.9 * np.abs(last_excess))
        guess = np.where(
            progressing, secant, np.minimum((low + high) / 2, 4 * size + 1 / design.n_total)
        )
        found[rows] = np.where(progressing, secant, size)
        going = (np.abs(now) > 1e-6) & (high - low > 1e-12 * high)
        rows, low, high, last, last_excess, size = (
            a[going] for a in (rows, low, high, size, now, guess)
        )
    return found

"""How often the tests of parallel profiles reject when the profiles are parallel."""

import numpy as np

from omegamult._checks import Array
from omegamult.simulation.populations import Population, principal_axes
from omegamult.simulation.procedures import raw_scores
from omegamult.theory import sphericity


def autoregressive(n_measures: int, correlation: float) -> Array:
    """Correlations that fall off with the lag between two measures."""
    occasions = np.arange(n_measures)
    return correlation ** np.abs(occasions[:, None] - occasions)


def dominated(n_measures: int, ratio: float) -> Array:
    """A covariance matrix in which one contrast has `ratio` times the variance of the others."""
    contrast = sphericity.orthonormal_contrasts(n_measures)[:, -1]
    return np.eye(n_measures) + (ratio - 1) * np.outer(contrast, contrast)


def type_one_error(
    covariance: Array,
    sizes: Array,
    *,
    scales: Array | None = None,
    alpha: float = 0.05,
    draws: int,
    seed: int,
) -> dict[str, float]:
    """Rejection rates of the group × measure F, from raw normal scores with no effect.

    Group k's covariance matrix is `covariance` times `scales[k]`. "Unequal-matrix" is the test
    on 1 and n − 1 degrees of freedom, for which the smallest group gives n.

    >>> rates = type_one_error(np.eye(4), np.array([10, 10]), draws=20_000, seed=1)
    >>> round(rates["Plain"], 2), rates["Conservative"] < 0.02
    (0.05, True)
    """
    contrasts = sphericity.orthonormal_contrasts(len(covariance))
    reduced = contrasts.T @ covariance @ contrasts
    u, g, n = len(reduced), len(sizes), int(sizes.sum())
    variances, axes = principal_axes(reduced)
    factor = (axes * np.sqrt(variances.clip(0))).T
    spread = np.sqrt(np.repeat(np.ones(g) if scales is None else scales, sizes))
    df = (g - 1) * u, (n - g) * u

    def noise(rng: np.random.Generator, at: tuple[int, int, int]) -> Array:
        return rng.standard_normal(at) @ factor * spread[:, None]

    def p_values(between: Array, within: Array) -> Array:
        f = sphericity.f_ratio(between, within, *df)
        tests = [
            sphericity.corrected_p(f, *df, by) for by in (1, sphericity.epsilon(within), 1 / u)
        ]
        return np.column_stack([*tests, sphericity.corrected_p(f, 1, sizes.min() - 1, 1)])

    name = f"type one {spread.sum():.6f}"
    procedure = raw_scores(Population(reduced, np.zeros((u, g))), sizes, noise, name)
    rates = (procedure.repeat(p_values, draws, seed) < alpha).mean(axis=0)
    return dict(
        zip(("Plain", "Corrected", "Conservative", "Unequal-matrix"), rates.tolist(), strict=True)
    )

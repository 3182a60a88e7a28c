"""Samplers of the matrices B and W themselves: the paper's procedure, and raw scores."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import reduce
from typing import NamedTuple

import numpy as np

from omegamult._checks import Array, InputError
from omegamult.simulation.populations import Population, principal_axes
from omegamult.simulation.streams import blocks, check_draws, stream
from omegamult.theory.candidates import wilks_lambda

_Rng = np.random.Generator
Noise = Callable[[_Rng, tuple[int, int, int]], Array]
"""Draws deviations from the centroids, in the shape (samples, cases, variates)."""

_BLOCK_ENTRIES = 2**18
MAX_ENTRIES, MAX_ENTRIES_A_DRAW = 5 * 10**9, 10**7


def check_work(draws: int, entries: int) -> None:
    """Refuse a simulation that would take hours, or gigabytes for a single draw."""
    if check_draws(draws) * entries > MAX_ENTRIES or entries > MAX_ENTRIES_A_DRAW:
        raise InputError(
            f"{draws:,} draws of {entries:,} numbers each are past the limit for simulating "
            f"scores and matrices ({MAX_ENTRIES_A_DRAW:,} a draw, {MAX_ENTRIES:,} in all). "
            "Use fewer draws or a smaller design."
        )


class Average(NamedTuple):
    """A simulated mean and its Monte Carlo error."""

    mean: Array
    standard_error: Array


@dataclass(frozen=True)
class Procedure:
    """A way to draw B and W. One draw handles about `entries` numbers; `label` names its stream."""

    draw: Callable[[_Rng, int], tuple[Array, Array]]
    entries: int
    label: tuple[str | float, ...]

    def batches(self, draws: int, seed: int) -> Iterator[tuple[Array, Array]]:
        """Stacks of B and of W, a few megabytes at a time."""
        check_work(draws, self.entries)
        for block in blocks(check_draws(draws), max(1, _BLOCK_ENTRIES // self.entries)):
            yield self.draw(stream(seed, *self.label, block.start), block.stop - block.start)

    def repeat(self, statistic: Callable[[Array, Array], Array], draws: int, seed: int) -> Array:
        """A statistic of the stacks of B and W, with the draws on its first axis."""
        return np.concatenate([statistic(*batch) for batch in self.batches(draws, seed)])

    def average(self, statistic: Callable[[Array, Array], Array], draws: int, seed: int) -> Average:
        """The mean of a statistic that is too large to keep for every draw."""
        values = (statistic(*batch) for batch in self.batches(draws, seed))
        sums = reduce(np.add, (np.sum([v, v**2], axis=1) for v in values))
        mean, square = np.divide(sums, draws)
        return Average(mean, np.sqrt((square - mean**2) / (draws - 1)))

    def wilks(self, draws: int, seed: int) -> Array:
        """Draws of Λ."""
        return np.clip(self.repeat(wilks_lambda, draws, seed), np.finfo(float).tiny, 1)


def odell_feiveson(rng: _Rng, covariance: Array, df: int, size: int) -> Array:
    """Draws of W: a triangle of normals with χ on its diagonal, times Σ's Cholesky factor."""
    p = len(covariance)
    triangle = np.zeros((size, p, p))
    rows, columns = np.tril_indices(p, -1)
    triangle[:, rows, columns] = rng.standard_normal((size, p * (p - 1) // 2))
    triangle[:, range(p), range(p)] = np.sqrt(rng.chisquare(df - np.arange(p), (size, p)))
    factor = np.linalg.cholesky(covariance) @ triangle
    return factor @ factor.mT


def paper_procedure(population: Population, n_total: int) -> Procedure:
    """Section 4. As in the paper's program, the group size N/K may be a fraction.

    >>> from omegamult.simulation.populations import make_population
    >>> paper_procedure(make_population(np.eye(3), 5, 0.3), 75).wilks(10, seed=1).shape
    (10,)
    """
    p, k = population.effects.shape
    variances, axes = principal_axes(population.covariance)
    canonical, spread = axes.T @ population.effects, np.sqrt(variances * k / n_total)[:, None]

    def draw(rng: _Rng, size: int) -> tuple[Array, Array]:
        within = odell_feiveson(rng, population.covariance, n_total - k, size)
        centroids = canonical + spread * rng.standard_normal((size, p, k))  # (4.3)
        deviations = centroids - centroids.mean(axis=2, keepdims=True)  # (4.4)
        between = n_total / k * deviations @ deviations.mT  # (4.5)
        return axes @ between @ axes.T, within  # (4.6)

    return Procedure(draw, p * (p + k), ("paper", *_label(population, n_total)))


def group_sizes(n_groups: int, n_total: int) -> Array:
    """Sizes as nearly equal as whole numbers allow."""
    return n_total // n_groups + (np.arange(n_groups) < n_total % n_groups)


def sums_of_products(scores: Array, sizes: Array) -> tuple[Array, Array]:
    """B and W from scores of the shape (…, cases, variates), the cases in order of their groups."""
    means = np.add.reduceat(scores, np.cumsum(sizes) - sizes, axis=-2) / sizes[:, None]
    residuals = scores - np.repeat(means, sizes, axis=-2)
    deviations = means - (sizes @ means)[..., None, :] / sizes.sum()
    return deviations.mT * sizes @ deviations, residuals.mT @ residuals


def raw_scores(population: Population, sizes: Array, noise: Noise, name: str) -> Procedure:
    """Add `noise` to the centroids case by case, and compute B and W as for real data."""
    means = np.repeat(population.centroids(sizes), sizes, axis=0)
    n, p = means.shape

    def draw(rng: _Rng, size: int) -> tuple[Array, Array]:
        return sums_of_products(means + noise(rng, (size, n, p)), sizes)

    return Procedure(draw, p * max(n, p), (name, *sizes, *_label(population, n)))


def normal_scores(population: Population, n_total: int) -> Procedure:
    """Raw scores from the normal populations."""
    factor = np.linalg.cholesky(population.covariance).T
    sizes = group_sizes(population.n_groups, n_total)
    return raw_scores(population, sizes, lambda rng, at: rng.standard_normal(at) @ factor, "normal")


def resampled_scores(population: Population, n_total: int, scores: Array) -> Procedure:
    """Appendix C: rows of real `scores`, drawn with replacement and shifted by group."""

    def noise(rng: _Rng, at: tuple[int, int, int]) -> Array:
        return scores[rng.integers(len(scores), size=at[:2])]

    return raw_scores(population, group_sizes(population.n_groups, n_total), noise, "resampled")


def _label(population: Population, n_total: int) -> tuple[float, ...]:
    # Rounded, so that a last-digit difference between machines does not pick another stream.
    summary = np.square(population.covariance).sum(), np.square(population.between).sum()
    return (*population.effects.shape, n_total, *np.round(summary, 6))

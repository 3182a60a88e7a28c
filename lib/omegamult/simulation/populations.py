"""Populations with a preassigned ω²: sections 3 and 4 and Appendix C of Tatsuoka (1973)."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike
from scipy import linalg, optimize

from omegamult._checks import Array, InputError, covariance_matrix
from omegamult.simulation.streams import stream
from omegamult.theory.candidates import wilks_lambda
from omegamult.theory.design import Design
from omegamult.theory.shapes import Shape, check_omega2, noncentrality


@dataclass(frozen=True, eq=False)
class Population:
    """K groups with one covariance matrix Σ. `effects` is α: p rows of K that sum to 0."""

    covariance: Array
    effects: Array

    @property
    def n_groups(self) -> int:
        """K."""
        return self.effects.shape[1]

    @property
    def between(self) -> Array:
        """αα′/K, the covariance matrix of the centroids."""
        return self.effects @ self.effects.T / self.n_groups

    @property
    def omega2(self) -> float:
        """Equation (2.1)."""
        return float(1 - wilks_lambda(self.between, self.covariance))

    def centroids(self, sizes: Array) -> Array:
        """A row a group, placed so that groups of these sizes have the same αα′/K and ω²."""
        helmert, root = helmert_rows(self.n_groups), np.sqrt(sizes / sizes.mean())[:, None]
        basis, triangle = np.linalg.qr(np.hstack([root, root * helmert.T]))
        return (basis * np.sign(triangle.diagonal()))[:, 1:] / root @ helmert @ self.effects.T


def helmert_rows(n_groups: int) -> Array:
    """The paper's H: row k sets group k against the later groups, and has unit length.

    >>> helmert_rows(3).round(3).tolist()
    [[0.816, -0.408, -0.408], [0.0, 0.707, -0.707]]
    """
    return 0.0 - linalg.helmert(n_groups)[::-1, ::-1]


def principal_axes(covariance: Array) -> tuple[Array, Array]:
    """The eigenvalues of Σ, largest first, and its eigenvectors V as columns."""
    variances, axes = np.linalg.eigh(covariance)
    largest = axes[np.abs(axes).argmax(axis=0), np.arange(len(axes))]
    return variances[::-1], (axes * np.sign(largest))[:, ::-1]


def uniform_correlation(n_variates: int, correlation: float) -> Array:
    """The correlation matrix in which every pair of variates has the same correlation."""
    return np.where(np.eye(n_variates, dtype=bool), 1.0, correlation)


def make_population(
    covariance: ArrayLike, n_groups: int, omega2: float, shape: Shape = "equal"
) -> Population:
    """Equations (3.5) and (4.2), the latter with the factor √K that the paper's program has.

    >>> round(make_population(uniform_correlation(3, 0.4), 5, 0.3).omega2, 12)
    0.3
    """
    sigma = covariance_matrix("covariance", covariance)
    smallest = Design(len(sigma), n_groups, len(sigma) + n_groups)
    ratios, r = noncentrality(smallest, omega2, shape) / smallest.n_total, smallest.n_roots
    variances, axes = principal_axes(sigma)
    canonical = np.sqrt(n_groups * variances[:r] * ratios)[:, None] * helmert_rows(n_groups)[:r]
    return Population(sigma, axes[:, :r] @ canonical)


def permuted_shifts(n_variates: int, n_groups: int, seed: int) -> Array:
    """Appendix C's Δ: no shift for one group and a permutation of .1, .2, … for the rest."""
    rng, steps = stream(seed, "shifts"), np.arange(1, n_variates + 1) / 10
    shifts = np.array([0 * steps] + [rng.permutation(steps) for _ in range(n_groups - 1)]).T
    return shifts - shifts.mean(axis=1, keepdims=True)


def solve_multiplier(covariance: Array, shifts: Array, omega2: float) -> float:
    """Appendix C's c: the multiple of `shifts` that gives the population this ω²."""
    if not shifts.any():
        raise InputError("The shifts are all zero, so no multiple of them separates the groups.")
    if check_omega2(omega2) == 0:
        return 0.0

    def excess(c: float) -> float:
        return Population(covariance, c * shifts).omega2 - omega2

    high = 1.0
    while excess(high) < 0:
        high *= 2
    return float(optimize.brentq(excess, 0, high, xtol=1e-13))

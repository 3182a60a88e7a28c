import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import omegamult as om
from omegamult.simulation import populations, procedures
from omegamult.simulation.type_one import dominated, type_one_error


@given(st.integers(1, 8), st.integers(2, 8), st.floats(0, 0.99), st.integers(0, 99))
def test_populations_have_the_omega2_asked_for_at_any_group_sizes(p, k, omega2, seed):
    rng = np.random.default_rng(seed)
    sigma = np.atleast_2d(np.cov(rng.standard_normal((p, 30)) * rng.uniform(1, 9, (p, 1))))
    population, sizes = populations.make_population(sigma, k, omega2), rng.integers(1, 9, k)
    for centroids, weights in ((population.effects.T, None), (population.centroids(sizes), sizes)):
        spread = np.cov(centroids.T, ddof=0, aweights=weights)
        assert 1 - np.linalg.det(sigma) / np.linalg.det(sigma + spread) == pytest.approx(
            omega2, abs=1e-10
        )


def test_appendix_c_multiplier():
    shifts, sigma = populations.permuted_shifts(5, 5, seed=1), 100 * np.eye(5)
    c = populations.solve_multiplier(sigma, shifts, 0.1)
    assert np.linalg.det(np.eye(5) + c**2 * shifts @ shifts.T / 500) == pytest.approx(1 / 0.9)


def test_odell_feiveson_has_the_wishart_mean_and_variance():
    sigma = np.array([[4, 1.0], [1, 2]])
    w = procedures.odell_feiveson(np.random.default_rng(1), sigma, 7, 200_000)
    np.testing.assert_allclose(w.mean(axis=0), 7 * sigma, rtol=0.02)
    variance = 7 * (sigma**2 + np.outer(sigma.diagonal(), sigma.diagonal()))
    np.testing.assert_allclose(w.var(axis=0), variance, rtol=0.03)


def test_sums_of_products_add_up_to_the_total():
    scores = np.random.default_rng(1).standard_normal((12, 3))
    between, within = procedures.sums_of_products(scores, np.array([3, 4, 5]))
    np.testing.assert_allclose(between + within, 11 * np.cov(scores.T))
    np.testing.assert_allclose(
        within, sum((len(g) - 1) * np.cov(g.T) for g in np.split(scores, [3, 7]))
    )


def test_work_past_the_limit_is_refused():
    population = populations.make_population(np.eye(5), 5, 0.3)
    with pytest.raises(om.InputError, match="past the limit"):
        procedures.normal_scores(population, 10**6).wilks(10**4, seed=1)


def test_with_epsilon_at_its_bound_the_conservative_test_is_exact():
    rates = type_one_error(dominated(5, 1e9), np.array([8, 8, 8]), draws=20_000, seed=1)
    assert rates["Conservative"] == pytest.approx(0.05, abs=0.006)
    assert rates["Plain"] > 0.1

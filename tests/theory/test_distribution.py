import mpmath
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import integrate, stats

import omegamult as om
from omegamult.simulation.populations import make_population
from omegamult.simulation.procedures import normal_scores
from omegamult.theory.cumulants import effect_cumulants

TAILS = np.array([1e-100, 1e-30, 1e-8, 0.01, 0.4, 0.6, 0.99])


@pytest.mark.parametrize(
    ("p", "n"), [(1, 8), (2, 5), (7, 10), (5, 40), (50, 53), (50, 500), (3, 10**7)]
)
def test_three_groups_follow_the_beta_law(p, n):
    null = om.wilks_distribution(om.Design(p, 3, n))
    x = null.ppf(TAILS)
    near_one = stats.beta(p, n - p - 2).sf(-np.expm1(np.log(x) / 2))
    expected = np.where(x < 0.5, stats.beta(n - p - 2, p).cdf(np.sqrt(x)), near_one)
    np.testing.assert_allclose(null.cdf(x), expected, rtol=1e-9)
    np.testing.assert_allclose(expected, TAILS, rtol=1e-8)


@pytest.mark.parametrize(("p", "k", "n"), [(3, 4, 7), (3, 6, 20), (5, 4, 41)])
@pytest.mark.parametrize("tail", [1e-100, 1e-12, 0.05])
def test_the_null_against_meijers_g_in_high_precision(p, k, n, tail):
    null = om.wilks_distribution(om.Design(p, k, n))
    x = float(null.ppf(tail))
    with mpmath.workdps(40):
        a = [mpmath.mpf(n - k - j) / 2 for j in range(p)]
        c = [each + mpmath.mpf(k - 1) / 2 for each in a]
        expected = mpmath.gammaprod(c, a) * mpmath.meijerg([[1], c], [a, [0]], x)
    assert null.cdf(x) == pytest.approx(float(expected), rel=1e-9, abs=0)


@pytest.mark.parametrize(
    ("p", "k", "n", "omega2"),
    [
        (1, 2, 3, 0.5),
        (1, 9, 30, 0.3),
        (5, 2, 7, 0.999),
        (50, 2, 1000, 0.01),
        (3, 2, 10**7, 1e-6),
        (3, 2, 10**6, 0.2),
    ],
)
def test_one_dimension_is_noncentral_f(p, k, n, omega2):
    wilks = om.wilks_distribution(om.Design(p, k, n), omega2)
    x, df1, df2 = wilks.ppf([1e-6, 0.01, 0.5, 0.999]), p * (k - 1), n - k - p + 1
    f = stats.ncf(df1, df2, n * omega2 / (1 - omega2))
    np.testing.assert_allclose(wilks.cdf(x), f.sf((1 - x) / x * df2 / df1), atol=1e-9, rtol=0)
    assert wilks.is_exact


def test_one_root_in_two_dimensions_against_a_direct_sum():
    n, q, e, x = 20, 4, 15, 0.3
    k = np.arange(120)

    def given_second(b):
        first = stats.poisson(n * 1.5 / 2).pmf(k) @ stats.beta.cdf(x / b, e / 2, q / 2 + k)
        return first * stats.beta.pdf(b, (e - 1) / 2, q / 2)

    expected = integrate.quad(given_second, 0, 1, points=[x], epsabs=1e-12)[0]
    ours = om.wilks_distribution(om.Design(2, 5, n), 0.6, shape="single").cdf(x)
    assert ours == pytest.approx(expected, abs=1e-9)


@pytest.mark.parametrize("delta", [1e-4, 10, 60, 2000])
def test_cumulants_against_the_scalar_hypergeometric_function(delta):
    with mpmath.workdps(40):
        exact = mpmath.diffs(lambda h: mpmath.log(mpmath.hyp1f1(-h, 30 - h, -delta / 2)), 0, 3)
        exact = [float(value) for value in exact][1:]
    mean, variance, third = np.ravel(effect_cumulants(np.array([[delta, 0.0]]), 60)) / exact
    assert (mean, variance, third) == (
        pytest.approx(1, 1e-4),
        pytest.approx(1, 1e-3),
        pytest.approx(1, 0.01),
    )


@pytest.mark.parametrize(
    ("sizes", "omega2", "shape"),
    [
        ((3, 5, 30), 0.5, "equal"),
        ((5, 4, 30), 0.9, "decaying"),
        ((2, 3, 30), 0.1, "equal"),
        ((6, 7, 13), 0.99, [9, 1]),
    ],
)
def test_several_roots_against_raw_scores(sizes, omega2, shape):
    p, k, n = sizes
    raw = normal_scores(make_population(np.eye(p), k, omega2, shape), n).wilks(100_000, seed=1)
    wilks, levels = (
        om.wilks_distribution(om.Design(*sizes), omega2, shape=shape),
        np.linspace(0.05, 0.95, 19),
    )
    # The stated error, and the 0.1% point of Kolmogorov's statistic.
    assert np.abs(wilks.cdf(np.quantile(raw, levels)) - levels).max() < 0.003 + 1.95 / 100_000**0.5
    assert (wilks.mean(), wilks.std()) == pytest.approx((raw.mean(), raw.std()), rel=0.05)


@pytest.mark.filterwarnings("ignore:With fewer than")
@given(
    st.integers(1, 50),
    st.integers(2, 50),
    st.sampled_from([0, 1, 30, 10**4, 10**7]),
    st.sampled_from([0, 1e-9, 0.01, 0.5, 0.999]),
    st.sampled_from(["equal", "decaying", "single"]),
)
def test_monotone_and_finite_everywhere(p, k, spare, omega2, shape):
    wilks = om.wilks_distribution(om.Design(p, k, p + k + spare), omega2, shape=shape)
    x = np.sort([*np.logspace(-300, 0, 8), *np.linspace(*wilks.ppf([0.001, 0.99]), 15), 1 - 1e-16])
    cdf = wilks.cdf(x)
    assert np.diff(cdf).min() >= 0
    assert (wilks.pdf(x) >= 0).all()
    np.testing.assert_allclose(cdf + wilks.sf(x), 1, atol=1e-14)


@given(st.integers(1, 9), st.integers(1, 9), st.floats(0, 0.9))
def test_variates_and_hypothesis_df_can_be_exchanged(p, q, omega2):
    one, other = om.Design.from_df(p, q, 30, 60), om.Design.from_df(q, p, 30 + q - p, 60)
    assert om.wilks_distribution(one, omega2).cdf(0.4) == om.wilks_distribution(other, omega2).cdf(
        0.4
    )


@pytest.mark.parametrize("shape", ["equal", "single"])
def test_the_methods_agree_with_one_another(shape):
    wilks = om.wilks_distribution(om.Design(3, 4, 40), 0.4, shape=shape)
    x = np.linspace(0, 1, 401)
    assert integrate.simpson(wilks.pdf(x[:201]), x=x[:201]) == pytest.approx(
        wilks.cdf(0.5), abs=1e-7
    )
    assert integrate.simpson(wilks.sf(x), x=x) == pytest.approx(wilks.mean(), abs=1e-9)
    assert stats.kstest(wilks.rvs(size=2000, random_state=1), wilks.cdf).pvalue > 1e-3


def test_edges_and_shapes_follow_scipy():
    wilks = om.wilks_distribution(om.Design(3, 4, 40), 0.4)
    np.testing.assert_array_equal(wilks.cdf([[-1, 0], [1, np.nan]]), [[0, 0], [1, np.nan]])
    np.testing.assert_array_equal(wilks.ppf([0, 1, -0.1, 2]), [0, 1, np.nan, np.nan])
    assert np.ndim(wilks.cdf(0.5)) == np.ndim(wilks.rvs()) == 0
    assert wilks.rvs((2, 3), np.random.RandomState(1)).shape == (2, 3)


def test_a_tiny_design_says_that_it_is_less_accurate():
    with pytest.warns(UserWarning, match="approximation may be off"):
        om.wilks_distribution(om.Design(2, 3, 6), 0.5)

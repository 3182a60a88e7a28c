import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import optimize, stats

import omegamult as om
from omegamult.simulation.coverage import bootstrap_coverage, coverage, covered
from omegamult.simulation.departures import CONDITIONS, make_study
from omegamult.simulation.roots import sample_roots
from omegamult.theory.roots import wilks_of


@pytest.mark.parametrize(
    ("p", "k", "n", "wilks"), [(1, 4, 40, 0.6), (5, 2, 30, 0.3), (2, 2, 5000, 0.99)]
)
@pytest.mark.parametrize("level", [0.5, 0.95, 0.999])
def test_one_dimension_inverts_the_noncentral_f(p, k, n, wilks, level):
    df1, df2 = p * (k - 1), n - k - p + 1
    f = (1 / wilks - 1) * df2 / df1
    tails = (1 - level) / 2, (1 + level) / 2
    deltas = [
        optimize.brentq(lambda d, t=t: stats.ncf.sf(f, df1, df2, d) - t, 1e-9, 999) for t in tails
    ]
    interval = om.confidence_interval(wilks, om.Design(p, k, n), confidence_level=level)
    assert interval == pytest.approx([d / (d + n) for d in deltas], abs=1e-8)


@pytest.mark.parametrize("design", [om.Design(4, 5, 40), om.Design.from_df(3, 3, 48, 96)])
@pytest.mark.parametrize("use_roots", [True, False])
@pytest.mark.parametrize("omega2", [0, 0.6])
def test_the_shortcut_for_coverage_agrees_with_the_limits(design, use_roots, omega2):
    samples = sample_roots(design, omega2, "decaying", 40, seed=1)
    options = [
        {"confidence_level": 0.5, "roots": roots if use_roots else None} for roots in samples
    ]
    limits = [
        om.confidence_interval(w, design, **o)
        for w, o in zip(wilks_of(samples), options, strict=True)
    ]
    expected = [low <= omega2 <= high for low, high in limits]
    assert covered(design, omega2, samples, 0.5, use_roots=use_roots).tolist() == expected


@pytest.mark.parametrize(
    "design", [om.Design(4, 10, 75), om.Design(5, 3, 30), om.Design.from_df(3, 3, 480, 960)]
)
@pytest.mark.parametrize("shape", ["equal", "single"])
def test_coverage(design, shape):
    options = {"level": 0.95, "draws": 4000, "seed": 3}
    assert coverage(design, 0.5, shape, use_roots=True, **options) == pytest.approx(0.95, abs=0.02)
    assert coverage(design, 0.5, shape, use_roots=False, **options) > 0.938


@given(
    st.floats(1e-200, 1), st.integers(1, 12), st.integers(2, 12), st.sampled_from([0, 50, 10**6])
)
def test_a_higher_level_widens_the_interval(wilks, p, k, spare):
    design = om.Design(p, k, p + k + spare)
    inner, outer = (om.confidence_interval(wilks, design, confidence_level=c) for c in (0.8, 0.99))
    assert 0 <= outer.low <= inner.low <= inner.high <= outer.high <= 1


def test_roots_may_be_rounded_unordered_and_padded():
    design = om.Design(4, 3, 150)
    exact = om.confidence_interval(0.0234386, design, roots=[32.1919, 0.285391])
    assert om.confidence_interval(0.023, design, roots=[0.285, 0, 32.19, 0]) == pytest.approx(
        exact, abs=0.001
    )


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"wilks": 0}, "above 0"),
        ({"wilks": [0.5, 0.5]}, "one value"),
        ({"confidence_level": 1}, "between 0 and 1"),
        ({"roots": [0.9]}, "do not match"),
        ({"roots": [3, -0.5]}, "negative"),
        ({"roots": [0.26, 0.26, 0.26]}, "at most 2"),
        ({"design": (4, 3, 60)}, "Design"),
    ],
)
def test_impossible_input(options, message):
    with pytest.raises(om.InputError, match=message):
        om.confidence_interval(**{"wilks": 0.5, "design": om.Design(4, 3, 60)} | options)


@pytest.mark.parametrize("condition", CONDITIONS)
def test_every_departure_keeps_the_true_omega2(condition):
    wilks = (
        make_study(om.Design(3, 4, 20_000), 0.4, "decaying", condition)
        .procedure()
        .wilks(20, seed=1)
    )
    assert 1 - wilks.mean() == pytest.approx(0.4, abs=0.008)


def test_the_bootstrap_covers_where_there_is_little_bias():
    study = make_study(om.Design(1, 2, 400), 0.4, "equal", "normal")
    assert bootstrap_coverage(study, 0.8, resamples=100, draws=300, seed=1) == pytest.approx(
        0.8, abs=0.08
    )

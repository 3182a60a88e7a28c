import numpy as np
import pytest
from scipy import stats

import omegamult as om
from omegamult.papers import olson

AFTER, BEFORE = ["post.test.1", "post.test.2"], ["pretest.1", "pretest.2"]


@pytest.fixture
def baumann():
    return om.load_dataset("baumann")


def test_with_one_outcome_the_intervals_are_scheffes(baumann):
    test = om.linear_model(baumann, AFTER[0], "0 + group").test([[1, -1, 0], [1, 0, -1]])
    margin = np.sqrt(2 * stats.f.isf(0.05, 2, 63) * test.error.item() / 63 * 2 / 22)
    assert (test.intervals().eval("high - estimate")).tolist() == pytest.approx([margin] * 2)


def test_olsons_large_sample_statistics():
    """Morrison's drug effect has H = (301, 97.5, 36⅓) and E = (94.5, 76.5, 114) on 2 and 18 df."""
    model = om.linear_model(om.load_dataset("morrison"), ["y1", "y2"], "0 + sex:drug")
    found = model.test([[1, -1, 0, 1, -1, 0], [1, 1, -2, 1, 1, -2]]).to_dict()
    h, e = np.array([[301, 97.5], [97.5, 109 / 3]]), np.array([[94.5, 76.5], [76.5, 114]])
    assert found["trace_chi2"] == pytest.approx(24 * np.trace(h @ np.linalg.inv(e)))
    assert found["bartlett_chi2"] == pytest.approx(
        -17.5 * np.log(np.linalg.det(e) / np.linalg.det(h + e))
    )
    assert [found[f"heck_{x}"] for x in "smn"] == [2, -0.5, 7.5]


def test_adjusted_means_by_the_textbook_formula(baumann):
    means = baumann.groupby("group").mean()
    within = baumann.drop(columns="group") - baumann.groupby("group").transform("mean")
    slopes = np.linalg.lstsq(within[BEFORE], within[AFTER])[0]
    expected = means[AFTER] - ((means[BEFORE] - means[BEFORE].mean()) @ slopes).to_numpy()
    for terms in ("group + pretest.1 + pretest.2", "0 + pretest.1 + group + pretest.2"):
        model = om.linear_model(baumann, AFTER, terms)
        np.testing.assert_allclose(model.means("group"), expected)
        np.testing.assert_allclose(model.means("group", adjusted=False), means[AFTER])


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (([1, -1],), "3 weights"),
        (([[1, -1, 0], [2, -2, 0]],), "independent"),
        (([0, 0, 0],), "independent"),
        (([1, -1, 0], [1, 1, 1]), "2 rows"),
        (([1, -1, 0], [[1, 2], [1, 2]]), "weighted sum"),
        (([1, -1, 0], None, [1, 2, 3]), "shape"),
    ],
)
def test_bad_matrices(baumann, arguments, message):
    with pytest.raises(om.InputError, match=message):
        om.linear_model(baumann, AFTER, "0 + group").test(*arguments)


def test_a_confounded_coefficient_is_not_estimated(baumann):
    model = om.linear_model(
        baumann.assign(twice=2 * baumann["pretest.1"]), AFTER, "pretest.1 + twice"
    )
    assert model.coefficients[AFTER[0]].isna().tolist() == [False, True, True]
    assert model.test([0, 1, 2]).estimate[0, 0] == pytest.approx(
        stats.linregress(baumann["pretest.1"], baumann[AFTER[0]]).slope
    )
    with pytest.raises(om.InputError, match="cannot be estimated"):
        model.test([0, 1, 0])


def test_covariates_taken_beforehand_give_the_exact_analysis(baumann):
    measures = [*AFTER, "post.test.3"]
    wald = om.adjusted_profile(baumann, measures, "group", before=BEFORE, during=[[], [], []])
    exact = om.profile(baumann, measures, between="group + pretest.1 + pretest.2").tests
    for question, term in {
        "levels": "group",
        "flatness": "measure",
        "parallelism": "group:measure",
    }.items():
        assert wald.tests[question] == pytest.approx(
            exact[term].criteria["hotelling_lawley"], rel=1e-9
        )
    assert "parallelism" in str(wald)


def test_each_occasion_has_its_own_regression(baumann):
    result = om.adjusted_profile(baumann, AFTER, "group", during=BEFORE)
    for measure, terms in zip(
        AFTER, ["group + pretest.1", "group + pretest.1 + pretest.2"], strict=True
    ):
        np.testing.assert_allclose(
            result.means[measure], om.linear_model(baumann, measure, terms).means("group")[measure]
        )


def test_figure_3_fails_where_the_wald_test_holds():
    rates = olson.rejection_rates(
        olson.Setting(shift=1, feedback=0.7), 100, 0.05, draws=1000, seed=1
    )
    assert rates["Each occasion"] == pytest.approx(0.05, abs=0.025)
    assert min(rates["Figure 3"], rates["All covariates"]) > 0.3

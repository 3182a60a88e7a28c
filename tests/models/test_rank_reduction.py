import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats

import omegamult as om

X, Y = ["read", "write"], ["math", "science", "socst"]


@pytest.fixture
def products(hsb2):
    return om.CrossProducts(hsb2[X + Y])


def left_after(data, y, x):
    design = np.column_stack([np.ones(len(data)), data[x]])
    return data[y] - design @ np.linalg.lstsq(design, data[y])[0]


@given(st.integers(0, 10**6), st.lists(st.integers(1, 2), min_size=1, max_size=3))
def test_each_stage_lowers_the_rank_and_nothing_is_lost(seed, widths):
    rng = np.random.default_rng(seed)
    matrix = np.cov(rng.standard_normal((6, 30)))
    stages = om.rank_reduction(matrix, [rng.standard_normal((6, width)) for width in widths])
    assert [np.linalg.matrix_rank(s.residual, tol=1e-8) for s in stages] == list(
        6 - np.cumsum(widths)
    )
    np.testing.assert_allclose(
        sum(s.explained for s in stages) + stages[-1].residual, matrix, atol=1e-10
    )
    np.testing.assert_allclose(stages[-1].composites.diagonal(), 1)


def test_a_spent_composite_is_refused():
    with pytest.raises(om.InputError, match="Stage 2"):
        om.rank_reduction([[2, 1], [1, 2]], [[1, 1], [3, 3]])


def test_regression_and_correlations_against_residuals(hsb2, products):
    left = left_after(hsb2, Y, X)
    np.testing.assert_allclose(products.residuals(Y, X), left, atol=1e-10)
    np.testing.assert_allclose(
        products.multiple_correlations(Y, X), hsb2[Y].corrwith(products.fitted(Y, X))
    )
    np.testing.assert_allclose(products.partial_correlations(Y, X), left.corr())
    np.testing.assert_allclose(
        products.part_correlations(Y, X), np.corrcoef(hsb2[Y].T, left.T)[:3, 3:]
    )
    z = stats.zscore(hsb2[X + Y].to_numpy())
    np.testing.assert_allclose(
        products.regression(Y, X, standardized=True), np.linalg.lstsq(z[:, :2], z[:, 2:])[0]
    )
    write = left_after(hsb2, "write", ["read"])
    np.testing.assert_allclose(
        products.multiple_correlations(Y, "write", given="read", part=True), hsb2[Y].corrwith(write)
    )
    np.testing.assert_allclose(
        products.multiple_correlations(Y, "write", given="read"),
        left_after(hsb2, Y, ["read"]).corrwith(write),
    )


def test_partial_canonical_correlations_are_those_of_the_residuals(hsb2, products):
    left, found = left_after(hsb2, X + Y[1:], ["math"]), products.canonical(X, Y[1:], given="math")
    bases = [np.linalg.qr(left[names])[0] for names in (X, Y[1:])]
    np.testing.assert_allclose(found.correlations, np.linalg.svd(bases[0].T @ bases[1])[1])
    np.testing.assert_allclose(
        (left[X] @ found.x_weights).corrwith(left[Y[1:]] @ found.y_weights), found.correlations
    )
    assert found.test.design.df_error == 196


def test_components_factors_and_images(hsb2, products):
    r = hsb2[X + Y].corr().to_numpy()
    np.testing.assert_allclose(
        (products.principal_components() ** 2).sum(), np.linalg.eigvalsh(r)[::-1]
    )
    unique = np.diag(1 / np.diag(np.linalg.inv(r)))
    images = products.image_analysis()
    np.testing.assert_allclose(
        images @ images.T, r - 2 * unique + unique @ np.linalg.inv(r) @ unique
    )
    loadings = np.array([0.9, 0.7, 0.5, 0.4])
    built = pd.DataFrame(np.outer(loadings, loadings) + np.diag(1 - loadings**2))
    np.testing.assert_allclose(
        om.CrossProducts.from_covariance(built, 100).common_factors(1 - loadings**2),
        loadings[:, None],
    )


@pytest.mark.parametrize(
    ("name", "outcomes", "terms", "covariates", "rows"),
    [
        (
            "baumann",
            ["post.test.1", "post.test.2"],
            "group",
            ["pretest.1", "pretest.2"],
            "index >= 0",
        ),
        ("morrison", ["y1", "y2"], "sex*drug", [], "index >= 0"),
        ("morrison", ["y2"], "sex*drug", ["y1"], "index >= 0"),
        ("morrison", ["y2"], "sex/drug", ["y1"], "index >= 0"),
        ("orchard_sprays", ["decrease"], "rowpos + colpos + treatment", [], "index >= 0"),
        ("npk", ["yield"], "N + P + K", [], "(N + P + K) % 2 == 0"),
        ("hsb2", X, "prog*gender", [], "index >= 0"),
    ],
)
def test_sums_of_products_agree_with_the_linear_model(
    load, name, outcomes, terms, covariates, rows
):
    data = load(name).query(rows)
    factors = [column for column in data if column not in outcomes + covariates]
    _, *blocks = om.linear_model(data, outcomes, terms, factors=factors).design_matrix().items()
    products = om.CrossProducts(
        pd.concat([data[outcomes + covariates], *dict(blocks).values()], axis=1)
    )
    ours = products.sums_of_products(
        outcomes, {term: list(x) for term, x in blocks}, covariates=covariates
    )
    engine = om.manova(
        data,
        outcomes,
        " + ".join([terms, *covariates]),
        factors=factors,
        ss_type=3 if covariates else 1,
    )
    for term, test in ours.items():
        assert test.design == engine.tests[term].design
        np.testing.assert_allclose(test.hypothesis, engine.tests[term].hypothesis, rtol=1e-9)
        np.testing.assert_allclose(test.error, engine.tests[term].error, rtol=1e-9)


def test_the_rank_test_is_kruskal_wallis_for_one_outcome(hsb2):
    expected = stats.kruskal(*(rows for _, rows in hsb2.groupby("prog")["read"]))
    assert om.rank_test(hsb2, "read", "prog")[["chi2", "p"]].tolist() == pytest.approx(
        list(expected)
    )


def test_dependent_predictors_are_named(hsb2):
    products = om.CrossProducts(hsb2[X + Y].assign(total=hsb2["read"] + hsb2["write"]))
    with pytest.raises(om.InputError, match="'read', 'write', 'total'"):
        products.regression("math", [*X, "total"])

import numpy as np
import pandas as pd
import pytest

import omegamult as om


def scores_in(cells, names):
    """Cells of unequal size, with means far apart."""
    rng = np.random.default_rng(1)
    frame = pd.DataFrame(cells, columns=names).assign(y=rng.normal(0, 50, len(cells)))
    frame = frame.loc[frame.index.repeat(rng.integers(3, 7, len(cells)))].reset_index(drop=True)
    return frame.assign(y=frame["y"] + rng.normal(size=len(frame)))


@pytest.mark.parametrize("terms", ["school/room", "0 + school:room"])
def test_nested_means_are_the_rooms_and_their_plain_averages(terms):
    frame = scores_in(list(zip("AAABB", "vwxyz", strict=True)), ["school", "room"])
    rooms = frame.groupby(["school", "room"])["y"].mean()
    model = om.linear_model(frame, "y", terms)
    np.testing.assert_allclose(model.means("room")["y"], rooms)
    np.testing.assert_allclose(model.means("school")["y"], rooms.groupby("school").mean())


def test_pairs_of_nested_levels_are_those_of_a_one_way_design():
    frame = scores_in(list(zip("AAABB", "vwxyz", strict=True)), ["school", "room"])
    nested, flat = (om.manova(frame, "y", t).pairwise("room") for t in ("school/room", "room"))
    np.testing.assert_allclose(nested["F"], flat["F"])


@pytest.mark.parametrize("terms", ["a*b", "a/b", "0 + a:b"])
def test_a_mean_over_an_empty_cell_does_not_exist(terms):
    frame = scores_in(list(zip("AAABB", "xyzxy", strict=True)), ["a", "b"])
    cells = frame.groupby(["b", "a"])["y"].mean().unstack()
    result = om.manova(frame, "y", terms)
    np.testing.assert_allclose(result.model.means("b")["y"], cells.mean(axis=1, skipna=False))
    assert result.pairwise("b")["F"].isna().tolist() == [False, True, True]


def test_a_difference_survives_an_empty_cell_of_other_factors():
    cells = [(a, b, c) for a in "AB" for b, c in ("xu", "xv", "yu")]
    result = om.manova(scores_in(cells, ["a", "b", "c"]), "y", "a + b*c")
    assert result.model.means("a")["y"].isna().all()
    assert result.pairwise("a")["F"].item() == pytest.approx(result.tests["a"].criteria["wilks"].f)

import pickle

import numpy as np
import pytest

import omegamult as om
from omegamult.theory.shapes import noncentrality


@pytest.mark.parametrize(
    ("sizes", "message"),
    [
        ((10, 5, 14), "at least 15 cases"),
        ((0, 5, 75), "n_variates must be at least 1"),
        ((3, 5, 75.5), "whole number"),
        ((3, "5", 75), "must be a number"),
        ((True, 5, 75), "must be a number"),
        ((3, 5, float("nan")), "finite"),
        ((3, 5, 10**11), "past the limit"),
    ],
)
def test_impossible_designs(sizes, message):
    with pytest.raises(om.InputError, match=message):
        om.Design(*sizes)


@pytest.mark.parametrize(("sizes", "message"), [((3, 2, 2, 60), "3 error"), ((3, 2, 59, 60), "61")])
def test_impossible_terms(sizes, message):
    with pytest.raises(om.InputError, match=message):
        om.Design.from_df(*sizes)


def test_a_design_is_a_value():
    design = om.Design(np.int64(3), 5.0, 75)
    assert design == om.Design.from_df(3, 4, 70, 75) == pickle.loads(pickle.dumps(design))
    assert len({design, om.Design(3, 5, 75)}) == 1
    with pytest.raises(AttributeError):
        design.n_total = 5


@pytest.mark.parametrize("shape", ["equal", "decaying", "single", [2, 0, 1], [1, 0, 0, 0, 0]])
def test_every_shape_has_the_omega2_asked_for(shape):
    deltas = noncentrality(om.Design(3, 5, 75), 0.37, shape)
    assert 1 - 1 / np.prod(1 + deltas / 75) == pytest.approx(0.37, abs=1e-14)


@pytest.mark.parametrize("shape", ["eqal", [], [0, 0], [1, -1], [1, 1, 1, 1], [[1]], None])
def test_bad_shapes(shape):
    with pytest.raises(om.InputError, match="shape"):
        noncentrality(om.Design(3, 5, 75), 0.3, shape)

import numpy as np
import pytest
from scipy import stats

import omegamult as om
from omegamult.theory.planning import median_width


def test_power_for_one_outcome_is_that_of_anova():
    expected = stats.ncf.sf(stats.f.isf(0.01, 3, 56), 3, 56, 60 * 0.25)
    assert om.power(om.Design(1, 4, 60), 0.2, alpha=0.01) == pytest.approx(expected, abs=1e-9)


def test_power_against_simulation():
    design = om.Design(4, 4, 50)
    critical = np.quantile(om.simulate(design, 0, draws=400_000, seed=1).wilks, 0.05)
    rejected = om.simulate(design, 0.25, draws=400_000, seed=1).wilks < critical
    assert om.power(design, 0.25) == pytest.approx(rejected.mean(), abs=0.008)
    assert om.power(design, 0) == pytest.approx(0.05, abs=1e-9)


@pytest.mark.parametrize(("p", "k", "omega2"), [(3, 3, 0.15), (1, 2, 0.001), (10, 6, 0.6)])
def test_the_sizes_are_the_smallest_that_will_do(p, k, omega2):
    n = om.sample_size_for_power(p, k, omega2, power=0.9)
    assert om.power(om.Design(p, k, n - 1), omega2) < 0.9 <= om.power(om.Design(p, k, n), omega2)
    n = om.sample_size_for_width(p, k, omega2, width=0.1)
    assert (
        median_width(om.Design(p, k, n), omega2)
        <= 0.1
        < median_width(om.Design(p, k, n - 1), omega2)
    )


@pytest.mark.parametrize(("omega2", "message"), [(0, "nothing to detect"), (1e-12, "More than")])
def test_goals_out_of_reach(omega2, message):
    with pytest.raises(om.InputError, match=message):
        om.sample_size_for_power(3, 3, omega2)

import mpmath as mp
import numpy as np
import pytest
from scipy import stats

import omegamult as om
from omegamult.simulation.roots import sample_roots


def chiani(root, p, q, e):
    """The published formula, in powers of t and with digits to spare. m and n must be whole."""
    r, m, n, x = (
        min(p, q),
        (abs(p - q) - 1) // 2,
        (e - p - 1) // 2,
        mp.mpf(root) / (1 + mp.mpf(root)),
    )
    signed = [(-1) ** k * mp.binomial(n, k) for k in range(n + 1)]

    def beta(a):
        return mp.betainc(a, n + 1, 0, x)

    a = mp.zeros(r + r % 2)
    for i in range(1, r + 1):
        for j in range(i + 1, r + 1):
            inner = sum(c / (m + j + k) * beta(2 * m + i + j + k) for k, c in enumerate(signed))
            a[i - 1, j - 1] = beta(m + i) * beta(m + j) - 2 * inner
        if r % 2:
            a[i - 1, r] = beta(m + i)
    halves = [mp.mpf(i) / 2 for i in range(1, r + 1)]
    top = [h + m + n + 1 + mp.mpf(r) / 2 for h in halves]
    bottom = [h + extra for h in halves for extra in (0, m + 0.5, n + 0.5)]
    return 1 - mp.pi ** (mp.mpf(r) / 2) * mp.gammaprod(top, bottom) * mp.sqrt(mp.det(a - a.T))


@pytest.mark.parametrize(("p", "q", "e"), [(2, 3, 3), (5, 4, 46), (3, 6, 20), (9, 12, 30)])
@pytest.mark.parametrize("root", [0.1, 1, 6, 300])
def test_against_high_precision(p, q, e, root):
    with mp.workdps(200):
        expected = float(chiani(root, p, q, e))
    ours = om.roy_p_value(root, om.Design.from_df(p, q, e, q + e + 1))
    assert ours == pytest.approx(expected, rel=1e-9, abs=0)


@pytest.mark.parametrize(("p", "n", "f"), [(1, 3, 0.2), (4, 30, 2.5), (4, 300, 200), (3, 10**7, 4)])
def test_one_root_is_the_f_test(p, n, f):
    ours = om.roy_p_value(f * p / (n - p - 1), om.Design(p, 2, n))
    assert ours == pytest.approx(stats.f.sf(f, p, n - p - 1), rel=1e-9, abs=0)


@pytest.mark.parametrize("sizes", [(2, 3, 5), (3, 4, 8), (5, 5, 50), (4, 5, 10**7), (30, 31, 62)])
def test_against_simulation(sizes):
    design, levels = om.Design(*sizes), np.array([0.9, 0.5, 0.05])
    points = np.quantile(sample_roots(design, 0, "equal", 5000, seed=1)[:, 0], 1 - levels)
    errors = np.array([om.roy_p_value(x, design) for x in points]) - levels
    assert (np.abs(errors) < 4 * np.sqrt(levels * (1 - levels) / 5000)).all()


def test_the_ends():
    design = om.Design(4, 4, 30)
    assert [om.roy_p_value(x, design) for x in (0, 1e-25, 1e200)] == pytest.approx([1, 1, 0])
    with pytest.raises(om.InputError, match="negative"):
        om.roy_p_value(-1, design)

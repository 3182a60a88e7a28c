"""The fast sampler beside batched SciPy and statsmodels; its scaling with workers, N and draws."""

import time
import tracemalloc
from collections.abc import Callable
from functools import partial

import numpy as np
import pandas as pd
from scipy import stats
from statsmodels.multivariate.manova import MANOVA
from threadpoolctl import threadpool_limits

import omegamult as om
from omegamult.theory.shapes import noncentrality

DESIGNS = [om.Design(3, 5, 75), om.Design(5, 5, 250), om.Design(10, 5, 500)]
OMEGA2 = 0.3


def hypothesis_means(design: om.Design) -> np.ndarray:
    means = np.zeros((design.df_hypothesis, design.n_variates))
    np.fill_diagonal(means, np.sqrt(noncentrality(design, OMEGA2)))
    return means


def batched_scipy(design: om.Design, draws: int) -> np.ndarray:
    rng, means = np.random.default_rng(1), hypothesis_means(design)
    within = stats.wishart(design.df_error, np.eye(design.n_variates)).rvs(draws, rng)
    scores = means + rng.standard_normal((draws, *means.shape))
    total = within + scores.mT @ scores
    return np.exp(np.linalg.slogdet(within).logabsdet - np.linalg.slogdet(total).logabsdet)


def fit_per_draw(design: om.Design, draws: int) -> np.ndarray:
    p, k, n = design.pkn
    rng, groups = np.random.default_rng(1), np.eye(k)[np.arange(n) % k]
    contrasts = np.linalg.qr(np.column_stack([np.ones(n), groups[:, 1:]]))[0]
    means, hypothesis = contrasts[:, 1:] @ hypothesis_means(design), [("h", np.eye(k)[1:])]
    fits = (MANOVA(means + rng.standard_normal((n, p)), contrasts) for _ in range(draws))
    return np.array([fit.mv_test(hypothesis)["h"]["stat"].iloc[0, 0] for fit in fits])


def ours(design: om.Design, draws: int, shape: str = "equal", workers: int = 1) -> np.ndarray:
    return om.simulate(design, OMEGA2, shape=shape, draws=draws, seed=1, workers=workers).wilks


def rate(sampler: Callable[..., np.ndarray], design: om.Design, draws: int) -> float:
    """Draws a second, in the best of five runs."""
    best = np.inf
    for _ in range(5):
        start = time.perf_counter()
        sampler(design, draws)
        best = min(best, time.perf_counter() - start)
    return draws / best


def main() -> None:
    samplers = {
        "statsmodels": (fit_per_draw, 100),
        "SciPy": (batched_scipy, 50_000),
        "omegamult": (ours, 2_000_000),
        "decaying roots": (partial(ours, shape="decaying"), 2_000_000),
        "two workers": (partial(ours, workers=2), 2_000_000),
    }
    rates = pd.DataFrame(
        {name: {d.pkn: rate(f, d, n) for d in DESIGNS} for name, (f, n) in samplers.items()}
    )
    print("Draws a second", rates.round(-1).astype(int).to_string(), sep="\n")
    mean = stats.gmean(rates)
    print(
        f"Against SciPy: {mean[2] / mean[1]:.1f} times; with decaying roots {mean[3] / mean[1]:.1f}"
    )
    print(f"Two workers add {mean[4] / mean[2]:.2f} times")
    print(
        "Mean lambda:",
        {n: round(float(f(DESIGNS[0], d).mean()), 3) for n, (f, d) in samplers.items()},
    )
    for n in (75, 10**4, 10**7):
        print(f"N = {n:,}: {1e9 / rate(ours, om.Design(5, 5, n), 10**6):.0f} ns a draw")
    for draws in (10**5, 10**7):
        tracemalloc.start()
        result = ours(DESIGNS[2], draws)
        extra = tracemalloc.get_traced_memory()[1] - result.nbytes
        tracemalloc.stop()
        print(f"{draws:,} draws: {extra / 1e6:.1f} MB beyond the result")


if __name__ == "__main__":
    with threadpool_limits(1):
        main()

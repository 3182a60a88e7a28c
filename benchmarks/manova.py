"""A one-way analysis of 10 outcomes beside statsmodels' MANOVA, as the rows grow."""

import time
import tracemalloc
from collections.abc import Callable

import numpy as np
import pandas as pd
from statsmodels.multivariate.manova import MANOVA

import omegamult as om

OUTCOMES = [f"y{j}" for j in range(10)]


def ours(frame: pd.DataFrame) -> float:
    """Everything in the dictionary: exact p-values, the interval and Box's M too."""
    return om.manova(frame, OUTCOMES, "group").to_dict()["results"]["group"]["wilks"]


def statsmodels(frame: pd.DataFrame) -> float:
    fit = MANOVA.from_formula(f"{' + '.join(OUTCOMES)} ~ group", frame)
    return fit.mv_test()["group"]["stat"].iloc[0, 0]


def measure(analysis: Callable[[pd.DataFrame], float], frame: pd.DataFrame) -> str:
    seconds = []
    for _ in range(3):
        start = time.perf_counter()
        wilks = analysis(frame)
        seconds.append(time.perf_counter() - start)
    tracemalloc.start()
    analysis(frame)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return f"{analysis.__name__} {min(seconds):.2f} s, {peak / 1e6:.0f} MB, lambda {wilks:.9f}"


def main() -> None:
    rng = np.random.default_rng(1)
    for rows in (250_000, 1_000_000, 4_000_000):
        groups = rng.integers(5, size=rows)
        frame = pd.DataFrame(
            rng.standard_normal((rows, 10)) + groups[:, None] / 10, columns=OUTCOMES
        )
        frame["group"] = np.array(list("abcde"))[groups]
        rivals = (ours, statsmodels) if rows <= 1_000_000 else (ours,)
        print(
            f"{rows:,} rows:",
            "; ".join(measure(analysis, frame) for analysis in rivals),
            flush=True,
        )


if __name__ == "__main__":
    main()

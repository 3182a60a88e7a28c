"""The error of the approximate distribution and the bias of the adjusted estimate, by simulation.

Each group of designs is screened with 2 million draws a cell. Its three worst cells are then drawn
afresh 30 million times, which leaves a Monte Carlo error of 0.0001 in a probability.
"""

import itertools
import warnings

import numpy as np

import omegamult as om
from omegamult.papers.tatsuoka.study import printed_designs

PAPER = printed_designs(2, 4, 6)
SMALL = [(2, 3), (3, 3), (5, 3), (2, 5), (3, 5), (5, 5)]
GROUPS = {
    "the paper's 22 designs": (PAPER, [0.1, 0.3, 0.5, 0.9]),
    "N = 30, p and K to 5": ([om.Design(p, k, 30) for p, k in SMALL], [0.1, 0.3, 0.5, 0.7, 0.9]),
    "N = 11 to 15": ([om.Design(p, k, n) for p, k in SMALL for n in (11, 15)], [0.3, 0.6, 0.9]),
    "omega2 = .99 and .999": (
        [om.Design(*d) for d in [(2, 3, 11), (4, 10, 30), (10, 10, 75)]],
        [0.99, 0.999],
    ),
    "crowded or huge": (
        [om.Design(*d) for d in [(10, 10, 20), (2, 50, 52), (5, 5, 10**7)]],
        [0.1, 0.9, 0.999],
    ),
    "N up to 10": (
        [om.Design(*d) for d in [(2, 3, 5), (2, 3, 7), (3, 4, 7), (2, 3, 10)]],
        [0.3, 0.6, 0.9],
    ),
}


def cdf_error(design: om.Design, omega2: float, shape: object, draws: int, seed: int) -> float:
    distribution = om.wilks_distribution(design, omega2, shape=shape)
    levels = np.r_[0.005, 0.025, np.arange(0.05, 1, 0.05), 0.975, 0.995]
    wilks = om.simulate(design, omega2, shape=shape, draws=draws, seed=seed, workers=2).wilks
    return max(
        abs(np.mean(wilks <= x) - q) for q, x in zip(levels, distribution.ppf(levels), strict=True)
    )


def main() -> None:
    for name, (designs, values) in GROUPS.items():
        cells = list(itertools.product(designs, values, ["equal", [9, 1]]))
        worst = sorted(cells, key=lambda cell: -cdf_error(*cell, 2_000_000, seed=1))[:3]
        errors = [cdf_error(*cell, 30_000_000, seed=2) for cell in worst]
        print(f"CDF error, {name}: {max(errors):.4f} at {worst[np.argmax(errors)]}", flush=True)
    largest = [cdf_error(om.Design(50, 50, 100), w, "equal", 4_000_000, 1) for w in (0.5, 0.999)]
    print(f"CDF error, p = K = 50, N = 100, 4 million draws: {max(largest):.4f}")

    methods = ["tatsuoka", "rule_of_thumb", "fitted", "adjusted"]
    biases = []
    for design, omega2, shape in itertools.product(PAPER, np.arange(10) / 10, ["equal", "single"]):
        result = om.simulate(design, omega2, shape=shape, draws=400_000, seed=1, workers=2)
        biases.append([abs(result.bias(method)) for method in methods])
    print(
        "Largest bias:", dict(zip(methods, np.max(biases, axis=0).round(4).tolist(), strict=True))
    )


if __name__ == "__main__":
    warnings.simplefilter("ignore", UserWarning)
    main()

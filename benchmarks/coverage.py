"""The coverage of 95% intervals over many designs, and the time that an interval takes."""

import itertools
import time

import numpy as np

import omegamult as om
from omegamult.papers.tatsuoka.study import OMEGA2_VALUES, printed_designs
from omegamult.simulation.coverage import coverage, share_error
from omegamult.simulation.roots import sample_roots
from omegamult.theory.roots import wilks_of

SEED, DRAWS = 2, 10_000
SHAPES = ["equal", "decaying", "single"]
GROUPS = {
    "the paper's 22 designs": printed_designs(2, 4, 6),
    "(5, 3, 30)": [om.Design(5, 3, 30)],
    "(10, 10, 75) and (10, 5, 40)": [om.Design(10, 10, 75), om.Design(10, 5, 40)],
    "terms of larger models": [
        om.Design.from_df(*d) for d in [(3, 3, 480, 960), (3, 2, 54, 60), (3, 2, 20, 40)]
    ],
}


def from_wilks_alone(design: om.Design, omega2: float, shape: str) -> float:
    """The interval holds omega2 when lambda lies between two quantiles, so many draws are cheap."""
    assumed = ["equal"] if design.is_one_way else ["equal", "single"]
    limits = [om.wilks_distribution(design, omega2, shape=s).ppf([0.025, 0.975]) for s in assumed]
    wilks = om.simulate(design, omega2, shape=shape, draws=400_000, seed=SEED).wilks
    return float(np.mean((np.min(limits) <= wilks) & (wilks <= np.max(limits))))


def main() -> None:
    print(f"Monte Carlo error with the roots: {share_error(0.95, DRAWS):.2%}")
    for name, designs in GROUPS.items():
        cells = list(itertools.product(designs, OMEGA2_VALUES, SHAPES))
        options = {"level": 0.95, "use_roots": True, "draws": DRAWS, "seed": SEED}
        with_roots = [coverage(*cell, **options) for cell in cells]
        alone = [from_wilks_alone(*cell) for cell in cells]
        print(
            f"{name}: with roots {min(with_roots):.1%} to {max(with_roots):.1%}; "
            f"from lambda alone {min(alone):.1%} to {max(alone):.1%}",
            flush=True,
        )

    seconds = []
    for design, omega2 in itertools.product(printed_designs(2, 4, 6), OMEGA2_VALUES):
        for roots in sample_roots(design, omega2, "decaying", 3, SEED):
            start = time.perf_counter()
            om.confidence_interval(float(wilks_of(roots)), design, roots=roots)
            seconds.append(time.perf_counter() - start)
    median, slow = 1000 * np.quantile(seconds, [0.5, 0.95])
    print(f"An interval takes {median:.0f} ms; 95% take under {slow:.0f} ms")


if __name__ == "__main__":
    main()

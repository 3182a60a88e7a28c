"""A printed number beside ours, the tolerance between them, and the verdict that follows."""

import math
from collections.abc import Callable, Iterable, Mapping
from pathlib import Path
from typing import NamedTuple

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from omegamult._checks import Array

STANDARD_ERRORS = 3
AGREES, DIFFERS, UNCHECKED = "agrees", "differs", "not checkable"
CUT_OFF = "The last digit was cut off, not rounded."
CHANCE = (
    "No cause was found beyond sampling error. Among some hundreds of simulated values, one or "
    "two are expected to fall outside three standard errors by chance."
)


class Comparison(NamedTuple):
    """One printed number. `reason` explains a difference, and is shown only if there is one."""

    source: str
    item: str
    printed: float
    computed: float
    tolerance: float
    reason: str = ""

    @property
    def verdict(self) -> str:
        """Whether the two numbers lie within the tolerance of each other.

        >>> Comparison("a paper", "mean", printed=0.50, computed=0.52, tolerance=0.005).verdict
        'differs'
        """
        if math.isnan(self.computed):
            return UNCHECKED
        return AGREES if abs(self.printed - self.computed) <= self.tolerance else DIFFERS


def comparison_table(comparisons: Iterable[Comparison]) -> pd.DataFrame:
    """A row a comparison, with its verdict, and its reason wherever it does not agree."""
    rows = [(*row[:5], row.verdict, row.reason * (row.verdict != AGREES)) for row in comparisons]
    return pd.DataFrame(rows, columns=[*Comparison._fields[:5], "verdict", "reason"])


def read_printed(name: str, **options: object) -> pd.DataFrame:
    """A table of printed values, as scanned and uncorrected."""
    return pd.read_csv(Path(__file__).parent / "printed" / f"{name}.csv", **options)


def half_unit(decimals: int) -> float:
    """The most that rounding to `decimals` places can move a number."""
    return 0.5 * 10.0**-decimals


def sampling_tolerance(spread: float, their_draws: float, our_draws: float) -> float:
    """Three standard errors of the difference between two simulations of one quantity."""
    return STANDARD_ERRORS * spread * math.sqrt(1 / their_draws + 1 / our_draws)


def propagate(
    compute: Callable[[Array], ArrayLike], inputs: ArrayLike, rounding: ArrayLike
) -> tuple[Array, Array]:
    """`compute(inputs)`, and to first order the most that rounding of the inputs can move it.

    >>> [round(float(x), 3) for x in propagate(lambda x: x[0] * x[1], [2.0, 3.0], 0.005)]
    [6.0, 0.025]
    """
    point = np.array(inputs, dtype=float)
    value = np.asarray(compute(point))
    steps = np.diag(np.broadcast_to(rounding, point.shape))
    return value, np.sum([np.abs(compute(point + step) - value) for step in steps], axis=0)


def compare_arithmetic(
    source: str,
    compute: Callable[[Array], Mapping[str, float]],
    inputs: ArrayLike,
    rounding: ArrayLike,
    printed: Mapping[str, str],
    reasons: Mapping[str, str] | None = None,
) -> list[Comparison]:
    """Check numbers that follow from other printed numbers, the `inputs`.

    `printed` holds text, whose decimal places give each number's own rounding. An item that
    `compute` does not return is listed as not checkable.
    """

    def in_order(point: Array) -> Array:
        found = compute(point)
        return np.array([found.get(item, math.nan) for item in printed], dtype=float)

    values, slacks = propagate(in_order, inputs, rounding)
    return [
        Comparison(
            source,
            item,
            float(text),
            float(value),
            float(slack) + half_unit(len(text.partition(".")[2])),
            (reasons or {}).get(item, ""),
        )
        for (item, text), value, slack in zip(printed.items(), values, slacks, strict=True)
    ]


def printed_values(source: str) -> dict[str, str]:
    """The single numbers printed under `source`, as text, by item."""
    table = read_printed("values", dtype=str)
    rows = table[table["source"] == source]
    return dict(zip(rows["item"], rows["printed"], strict=True))

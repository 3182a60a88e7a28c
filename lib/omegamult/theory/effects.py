"""The effect sizes that are reported for every test."""

import math
from dataclasses import dataclass
from typing import Any, Self

import numpy as np
from numpy.typing import ArrayLike

from omegamult.theory.design import Design
from omegamult.theory.estimators import null_mean, omega_squared
from omegamult.theory.intervals import Interval, confidence_interval


@dataclass(frozen=True)
class Effect:
    """The estimates of one hypothesis's (partial) ω², and its interval.

    `by_chance` is Tatsuoka's estimate at the mean Λ of no effect. `partial_eta2` is what SPSS
    prints beside Wilks' Λ, 1 − Λ^(1/r), which is a share for each dimension and not in all.
    """

    tatsuoka: float
    adjusted: float
    interval: Interval
    confidence_level: float
    partial_eta2: float
    by_chance: float

    @classmethod
    def from_wilks(
        cls, wilks: float, design: Design, level: float, roots: ArrayLike | None
    ) -> Self:
        """Every effect size, from Λ and, where they are known, the roots."""
        return cls(
            float(omega_squared(wilks, design)),
            float(omega_squared(wilks, design, method="adjusted", roots=roots)),
            confidence_interval(wilks, design, confidence_level=level, roots=roots),
            level,
            float(0.0 - np.expm1(math.log(wilks) / design.n_roots)),
            float(omega_squared(null_mean(design), design)),
        )

    def to_dict(self) -> dict[str, Any]:
        """The effect sizes under their keys in every result's dictionary."""
        return {
            "omega2_tatsuoka": self.tatsuoka,
            "omega2_adjusted": self.adjusted,
            "omega2_ci_low": self.interval.low,
            "omega2_ci_high": self.interval.high,
            "confidence_level": self.confidence_level,
            "partial_eta2": self.partial_eta2,
        }

"""The one route from H, E and their degrees of freedom to a multivariate test."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

import pandas as pd

from omegamult._checks import Array
from omegamult.theory import roy
from omegamult.theory.criteria import Criterion, criteria
from omegamult.theory.design import Design
from omegamult.theory.distribution import wilks_p_value
from omegamult.theory.roots import roots_of

CRITERIA_FORMATS = {"": ".4f", "F": ".3f", "df₁": ".6g", "df₂": ".6g", "p": "p", "Exact p": "p"}
_NAMES = ("Wilks' Λ", "Pillai's trace", "Hotelling–Lawley trace", "Roy's largest root")


@dataclass(frozen=True, eq=False)
class MultivariateTest:
    """The test of one hypothesis, from its sums of products H and the error's, E."""

    hypothesis: Array
    error: Array
    design: Design

    @cached_property
    def roots(self) -> Array:
        """The r largest eigenvalues of E⁻¹H, largest first."""
        return roots_of(self.hypothesis, self.error, self.design.n_roots)

    @cached_property
    def criteria(self) -> dict[str, Criterion]:
        """The four criteria, under "wilks", "pillai", "hotelling_lawley" and "roy"."""
        return criteria(self.roots, self.design)

    @property
    def wilks(self) -> float:
        """Wilks' Λ."""
        return self.criteria["wilks"].value

    @cached_property
    def wilks_p_exact(self) -> float:
        """The exact p-value of Wilks' Λ."""
        return wilks_p_value(self.roots, self.design)

    @cached_property
    def roy_p_exact(self) -> float | None:
        """The exact p-value of Roy's largest root; None past 200 roots."""
        if self.design.n_roots > roy.MAX_ROOTS:
            return None
        return roy.roy_p_value(self.roots[0], self.design)

    def criteria_table(self) -> pd.DataFrame:
        """A row for each criterion."""
        table = pd.DataFrame(self.criteria.values(), columns=["Value", "F", "df₁", "df₂", "p"])
        table["Exact p"] = [self.wilks_p_exact, None, None, self.roy_p_exact]
        return table.set_axis(_NAMES).reset_index(names="Criterion")

    def to_dict(self) -> dict[str, Any]:
        """The degrees of freedom, and each criterion with its F test."""
        flat: dict[str, Any] = {
            "df_hypothesis": self.design.df_hypothesis,
            "df_error": self.design.df_error,
        }
        for name, criterion in self.criteria.items():
            keys = (name + suffix for suffix in ("", "_F", "_df1", "_df2", "_p"))
            flat.update(zip(keys, criterion, strict=True))
        return flat

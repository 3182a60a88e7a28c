"""The one route from H, E and their degrees of freedom to a multivariate test."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

from omegamult._checks import Array
from omegamult.theory.criteria import Criterion, criteria
from omegamult.theory.design import Design
from omegamult.theory.roots import roots_of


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

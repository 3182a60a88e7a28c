"""Group means, plain and adjusted for the rest of the model."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from omegamult._checks import Array, InputError, find_name
from omegamult.models.cases import Cases
from omegamult.models.coding import Coding
from omegamult.models.fit import Fit
from omegamult.models.formula import Term


def factor_names(cases: Cases, factors: str | Sequence[str]) -> list[str]:
    """One factor or several, each spelt as the model spells it."""
    given = [factors] if isinstance(factors, str) else list(factors)
    if not cases.factors or not given:
        raise InputError("This needs a factor of the model to form groups.")
    return list(dict.fromkeys(find_name(name, cases.factors, "factor") for name in given))


def groups_of(cases: Cases, names: list[str]) -> tuple[Array, Array, pd.Index]:
    """Each case's group, each group's level of each factor, and the groups' labels."""
    groups = cases.cells(names)
    first = np.unique(groups, return_index=True)[1]
    levels = np.column_stack([cases.factors[name].codes[first] for name in names])
    labels = [
        np.array(cases.factors[name].levels, dtype=object)[column]
        for name, column in zip(names, levels.T, strict=True)
    ]
    index = pd.MultiIndex.from_arrays(labels, names=names)
    return groups, levels, index if len(names) > 1 else index.get_level_values(0)


def mean_weights(cases: Cases, coded: dict[Term, Coding], names: list[str], levels: Array) -> Array:
    """The rows A for which AB holds the adjusted means at these levels of these factors."""
    parts = []
    for coding in coded.values():
        matches = np.ones((len(levels), len(coding.table)))
        for j, name in enumerate(names):
            if name in coding.factors:
                matches *= levels[:, j, None] == coding.levels[:, coding.factors.index(name)]
        typical = np.prod([cases.covariates[name].mean() for name in coding.covariates])
        parts.append(matches @ coding.table / matches.sum(axis=1, keepdims=True) * typical)
    return np.hstack(parts)


def group_means(
    cases: Cases,
    coded: dict[Term, Coding],
    fit: Fit,
    factors: str | Sequence[str],
    *,
    adjusted: bool,
) -> pd.DataFrame:
    """A row of means for each group that occurs."""
    names = factor_names(cases, factors)
    groups, levels, index = groups_of(cases, names)
    if adjusted:
        weights = mean_weights(cases, coded, names, levels)
        values = np.where(fit.estimable(weights)[:, None], fit.estimate(weights)[0], np.nan)
    else:
        values = (
            np.column_stack([np.bincount(groups, y) for y in cases.scores.T])
            / np.bincount(groups)[:, None]
        )
    return pd.DataFrame(values, index, cases.outcomes)

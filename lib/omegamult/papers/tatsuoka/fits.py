"""The steps of section 6, for any table of means: the paper's or ours."""

import numpy as np
import pandas as pd

from omegamult._checks import Array
from omegamult.theory.corrections import (
    FORMS,
    Correction,
    corrected,
    fit_correction,
    line_slope,
    rule_of_thumb_slope,
)

DESIGN = ["p", "K", "N"]


def straight_lines(means: pd.DataFrame) -> pd.DataFrame:
    """Table 3: each design's slope m, its corrected means, and their correlation r with ω²."""
    parts = []
    for _, cells in means.groupby(DESIGN, sort=False):
        mean, omega2 = cells["mean"].to_numpy(), cells["omega2"].to_numpy()
        m = line_slope(mean, omega2)
        r = np.corrcoef(mean, omega2)[0, 1] if len(cells) > 1 else np.nan
        parts.append(cells.assign(corrected=corrected(mean, m), m=m, r=r))
    return pd.concat(parts)


def fit_all(means: pd.DataFrame) -> dict[str, Correction]:
    """The four forms fitted by (6.8), by their block of Table 6; only those that can be fitted.

    >>> from omegamult.papers.tatsuoka.means import printed_means
    >>> round(fit_all(printed_means().query("table != '6(i)'"))["v"].c, 4)
    0.3288
    """
    columns = means[DESIGN].to_numpy(), means["mean"].to_numpy(), means["omega2"].to_numpy()
    fits = {block: fit_correction(form, *columns) for block, form in FORMS.items()}
    return {block: fit for block, fit in fits.items() if fit}


def apply(fit: Correction, means: pd.DataFrame) -> Array:
    """The means, corrected by a fitted formula."""
    return corrected(means["mean"].to_numpy(), fit.slope(*means[DESIGN].to_numpy().T))


def apply_rule_of_thumb(means: pd.DataFrame, column: str = "mean") -> Array:
    """A column of means, corrected by (6.10)."""
    return corrected(means[column].to_numpy(), rule_of_thumb_slope(*means[DESIGN].to_numpy().T))


def rmse(values: Array, means: pd.DataFrame) -> float:
    """The root mean square distance of corrected means from their true ω²."""
    return float(np.sqrt(np.mean(np.square(values - means["omega2"].to_numpy()))))


def fit_summary(fitted_to: pd.DataFrame, held_out: pd.DataFrame) -> pd.DataFrame:
    """Each form's constants, and its RMSE on the means it was fitted to and on others."""
    rows = [
        (
            f"({block})",
            *fit.form,
            *fit[1:],
            *(rmse(apply(fit, m), m) for m in (fitted_to, held_out)),
        )
        for block, fit in fit_all(fitted_to).items()
    ]
    columns = ["form", "M", "Q", "c", "a", "b", "RMSE, fitted", "RMSE, held out"]
    return pd.DataFrame(rows, columns=columns)


def digits_right(errors: Array) -> dict[str, int]:
    """How many errors fall under .0005, under .005, under .05, and how many do not.

    >>> digits_right(np.array([0.0001, -0.02, 0.03, 0.2]))
    {'3 digits': 1, '2 digits': 0, '1 digit': 2, 'no digit': 1}
    """
    counts, _ = np.histogram(np.abs(errors), [0, 0.0005, 0.005, 0.05, np.inf])
    return dict(zip(("3 digits", "2 digits", "1 digit", "no digit"), counts.tolist(), strict=True))

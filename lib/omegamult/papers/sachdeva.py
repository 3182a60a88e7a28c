"""The example of Sachdeva (1972): five measures of language in four groups of children."""

import numpy as np

from omegamult._checks import Array
from omegamult.papers.comparison import Comparison, compare_arithmetic, half_unit, printed_values
from omegamult.theory.charts import estimate_from_f
from omegamult.theory.criteria import f_from_log_wilks, rao, wilks_from_f
from omegamult.theory.design import Design
from omegamult.theory.estimators import omega_squared

DESIGN = Design(n_variates=5, n_groups=4, n_total=194)
DET_WITHIN, DET_TOTAL = 471333.0832, 761723.7792
PRINTED_F = float(printed_values("Sachdeva")["F"])


def compare() -> list[Comparison]:
    """Every number of the example, from the two determinants and the printed F."""

    def numbers(given: Array) -> dict[str, float]:
        within, total, f = given
        return {
            "Λ": within / total,
            "F": float(f_from_log_wilks(np.log(within / total), DESIGN)),
            "df₁": rao(DESIGN).df1,
            "df₂": rao(DESIGN).df2,
            "ω² from Λ": float(omega_squared(within / total, DESIGN)),
            "ω² from F": float(estimate_from_f(f, DESIGN)),
        }

    printed = printed_values("Sachdeva")
    mismatch = (
        "The printed F and determinants do not belong together: that F needs "
        f"Λ = {wilks_from_f(PRINTED_F, DESIGN):.4f}, and they give {DET_WITHIN / DET_TOTAL:.4f}. "
        "The paper does not allow one to say which is wrong."
    )
    reasons = dict.fromkeys(printed, "The sums of squares of the single variates are not printed.")
    reasons |= dict.fromkeys(["F", "ω² from F"], mismatch)
    inputs = [DET_WITHIN, DET_TOTAL, PRINTED_F]
    return compare_arithmetic("Sachdeva", numbers, inputs, half_unit(4), printed, reasons)

"""Long tables of cells, laid out as the paper lays them out."""

from collections.abc import Mapping, Sequence

import pandas as pd

from omegamult.papers.comparison import AGREES, DIFFERS, UNCHECKED, Comparison, comparison_table

_LISTED = 4


def by_omega2(
    cells: pd.DataFrame, rows: Mapping[str, str], keys: Sequence[str] = ("p", "K", "N")
) -> pd.DataFrame:
    """A column for each ω², and for each design a row for each of `rows` (label: column).

    A row with no values, such as the printed row of a design that the paper never ran, is left out.

    >>> cells = pd.DataFrame({"N": 75, "omega2": [0.1, 0.5], "a": [0.2, 0.6], "b": None})
    >>> by_omega2(cells, {"ours": "a", "1973": "b"}, keys=["N"]).to_numpy().tolist()
    [[75, 'ours', 0.2, 0.6]]
    """
    lines = []
    for key, group in cells.sort_values("omega2", kind="stable").groupby(list(keys), sort=False):
        names = [f"ω² = {omega2:g}" for omega2 in group["omega2"]]
        for label, column in rows.items():
            if group[column].notna().any():
                values = dict(zip(names, group[column], strict=True))
                lines.append(dict(zip(keys, key, strict=True)) | {"Row": label} | values)
    return pd.DataFrame(lines)


def verdicts(comparisons: Sequence[Comparison]) -> str:
    """A sentence that counts the verdicts, or says that there is nothing to compare."""
    if not comparisons:
        return "The paper prints no value for these settings, so there is nothing to compare."
    counts = comparison_table(comparisons)["verdict"].value_counts()
    sentence = (
        f"Printed values compared: {len(comparisons)}. Within tolerance of ours: "
        f"{counts.get(AGREES, 0)}. Outside it: {counts.get(DIFFERS, 0)}."
    )
    return sentence + (f" Not checkable: {counts[UNCHECKED]}." if UNCHECKED in counts else "")


def differences(board: pd.DataFrame) -> str:
    """Markdown that lists the rows of a comparison table that do not agree, grouped by reason."""
    lines = []
    for (source, reason), rows in board[board["verdict"] != AGREES].groupby(
        ["source", "reason"], sort=False
    ):
        lines.append(f"- **{source}.** {reason or 'We have no explanation.'}")
        count = len(rows) if len(rows) <= _LISTED + 1 else _LISTED
        for row in rows.head(count).itertuples():
            ours = "" if row.verdict == UNCHECKED else f", ours {round(row.computed, 5):.7g}"
            lines.append(f"  - {row.item}: printed {row.printed:.7g}{ours}")
        if len(rows) > count:
            lines.append(f"  - and {len(rows) - count} more")
    return "\n".join(lines)

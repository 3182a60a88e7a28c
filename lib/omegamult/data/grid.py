"""From rows of cells, in a text file or a sheet, to a table."""

import itertools
import re
from collections.abc import Iterable, Iterator, Sequence

import numpy as np
import pandas as pd

from omegamult._checks import InputError
from omegamult.data.columns import Cell, RawColumn, tidy
from omegamult.data.numerals import WORD, Numerals, marks_shown
from omegamult.data.options import MAX_COLUMNS, Options, check_size

Row = tuple[int, Sequence[Cell]]
"""A row's number in the file, and its cells."""

SAMPLE_ROWS = 200
_CELLS_AT_ONCE = 200_000
_SUMMARY = re.compile(r"(grand )?(totals?|sum|means?|average):?", re.IGNORECASE)


def filled(rows: Iterable[Row]) -> Iterator[Row]:
    """The rows that are not empty."""
    for row in rows:
        for cell in row[1]:
            if not isinstance(cell, str) or cell.strip():
                yield row
                break


def names_found(cells: Sequence[Cell], wanted: Sequence[str]) -> int:
    """How many of the wanted names are among the cells, in any letter case."""
    return len(
        {tidy(name).casefold() for name in wanted} & {tidy(cell).casefold() for cell in cells}
    )


def _header_position(sample: list[Row], wanted: Sequence[str]) -> int:
    """The first row with most of the wanted names, or else the first as wide as the table."""
    texts = [[text for text in map(tidy, cells) if text] for _, cells in sample]
    width = float(np.median([len(row) for row in texts[len(texts) // 2 :]]))
    wide = [i for i, row in enumerate(texts) if len(row) >= min(width, max(2, 0.6 * width))]
    found = [names_found(texts[i], wanted) for i in range(len(texts))]
    if max(found) >= 2 or any(found[i] for i in wide):
        return max(range(len(texts)), key=lambda i: (found[i], i in wide))
    if not any(map(WORD.match, texts[wide[0]])):
        raise InputError(
            "The table needs a row of column names, but it starts with numbers in row "
            f"{sample[wide[0]][0]}."
        )
    return wide[0]


def _without_footer(rows: Iterator[Row], options: Options) -> Iterator[Row]:
    """The rows, less any lone lines of text or row of totals at the very end."""
    last: list[Row] = []
    for row in rows:
        last.append(row)
        if len(last) > 20:
            yield last.pop(0)
    while len(last) > 1:
        first, *rest = filter(None, [*map(tidy, last[-1][1]), "\n"])
        repeated = any(first in map(tidy, cells) for _, cells in last[:-1])
        is_note = len(rest) == 1 and " " in first and len(last[0][1]) > 1
        if repeated or not (is_note or _SUMMARY.fullmatch(first)):
            break
        options.notes.append(
            f"Row {last.pop()[0]}, {first[:40]!r}, was taken as a footer and left out."
        )
    yield from last


def table_of(rows: Iterable[Row], options: Options, delimiter: str | None = None) -> pd.DataFrame:
    """The table, indexed by row number. `delimiter` is None for a sheet."""
    remaining = filled(rows)
    if not (sample := list(itertools.islice(remaining, SAMPLE_ROWS))):
        raise InputError("The file is empty.")
    if max(len(cells) for _, cells in sample) > MAX_COLUMNS:
        raise InputError(f"The table is past the limit of {MAX_COLUMNS:,} columns.")
    at = _header_position(sample, options.wanted)
    (header_row, names), body = sample[at], sample[at + 1 :]
    if at:
        options.notes.append(
            f"The column names were found in row {header_row}; the text above was left out."
        )
    header = [tidy(name) for name in names]
    roles = _select(header, header_row, body, options)
    columns = {name: (header.index(name), RawColumn()) for name in roles}

    numbers: list[np.ndarray] = []
    short: list[int] = []
    stream = _without_footer(itertools.chain(body, remaining), options)
    while batch := list(itertools.islice(stream, max(1, _CELLS_AT_ONCE // len(header)))):
        numbers.append(np.array([number for number, _ in batch]))
        check_size(sum(map(len, numbers)), len(columns))
        short += [number for number, cells in batch if len(cells) < len(header)][:1]
        even = [
            cells if len(cells) == len(header) else _fitted(number, cells, len(header), delimiter)
            for number, cells in batch
        ]
        for position, column in columns.values():
            column.extend([cells[position] for cells in even], all_text=delimiter is not None)
    if not numbers:
        raise InputError(f"There are no data under the column names in row {header_row}.")
    if short and delimiter and header[-1]:
        options.notes.append(
            f"Row {short[0]} has fewer values than there are columns. In such rows the last "
            "columns were taken as missing."
        )

    index = np.concatenate(numbers)
    shown = marks_shown(
        cell.strip() for _, cells in body for cell in cells[:200] if isinstance(cell, str)
    )
    numerals = Numerals(options.decimal, shown, delimiter, options.notes)
    values = {
        name: column.finish(name, roles[name], index, numerals, options)
        for name, (_, column) in columns.items()
    }
    return pd.DataFrame(values, pd.Index(index, name="row"), copy=False)


def _select(header: list[str], row: int, body: list[Row], options: Options) -> dict[str, str]:
    """Name the unnamed columns that hold data, in place, and choose the columns to read."""
    for j, name in enumerate(header):
        if not name and any(j < len(cells) and tidy(cells[j]) for _, cells in body):
            header[j] = f"column {j + 1}"
    roles = options.select(list(dict.fromkeys(filter(None, header))))
    for name in roles:
        if len(places := [str(j + 1) for j, other in enumerate(header) if other == name]) > 1:
            raise InputError(
                f"The column name {name!r} is repeated in row {row}, in columns "
                f"{' and '.join(places)}."
            )
    return roles


def _fitted(number: int, cells: Sequence[Cell], width: int, delimiter: str | None) -> list[Cell]:
    if delimiter and any(map(tidy, cells[width:])):
        raise InputError(
            f"Row {number} has {len(cells)} values, but there are {width} column names. A value "
            f"that holds {delimiter!r} must be in quotation marks."
        )
    return [*cells[:width], *[""] * (width - len(cells))]

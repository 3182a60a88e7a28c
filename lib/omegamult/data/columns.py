"""From a column's cells to numbers or labels."""

import re
import unicodedata
from collections.abc import Sequence
from typing import cast

import numpy as np
import pandas as pd

from omegamult._checks import Array, listed
from omegamult._text import label_of, natural_order
from omegamult.data.numerals import MISSING_WORDS, WORD, Numerals, is_numeric
from omegamult.data.options import Options

Cell = str | float
"""Text, or a number that a spreadsheet stored as one."""

_LOOKS_MISSING = re.compile(f"{MISSING_WORDS}|(?i:none)")
_INVISIBLE = dict.fromkeys(map(ord, "\ufeff\u200b"))


def tidy(cell: Cell) -> str:
    """A name or a label, on one line and with no space around it."""
    text = unicodedata.normalize("NFC", label_of(cell)).translate(_INVISIBLE)
    return re.sub(r"\s*[\r\n]\s*", " ", text).strip()


class RawColumn:
    """Cells gathered a batch at a time, and kept joined, since a million strings are bulky."""

    def __init__(self) -> None:
        self._texts: list[str] = []
        self._stored: list[Array] = []

    def extend(self, cells: Sequence[Cell], *, all_text: bool) -> None:
        """Add a batch."""
        texts = cast(Sequence[str], cells)
        if not all_text:
            self._stored.append(np.array([np.nan if isinstance(c, str) else c for c in cells]))
            texts = [c if isinstance(c, str) else "" for c in cells]
        joined = "\n".join(map(str.strip, texts))
        if not joined.isascii() or joined.count("\n") >= len(cells) or "\r" in joined:
            joined = "\n".join(map(tidy, texts))
        self._texts.append(joined)

    def finish(
        self, name: str, role: str, rows: Array, numerals: Numerals, options: Options
    ) -> Array | pd.Categorical:
        """The column's values.

        A column of numbers with some words among them keeps both, so that whatever uses it can
        name the row of the first word.
        """
        text = "\n".join(self._texts)
        stored = np.concatenate(self._stored) if self._stored else np.full(len(rows), np.nan)
        self._texts, self._stored = [], []
        if options.missing:
            text = re.sub(f"(?m)^(?:{'|'.join(map(re.escape, options.missing))})$", "", text)
            stored = without_codes(stored, options.missing)

        parsed, words = numerals.plain(text), {}
        if parsed is None and not is_numeric(text):
            words = {i: cell for i, cell in enumerate(text.split("\n")) if WORD.match(cell)}
        if role == "labels" or (
            role == "any" and words and _mostly_words(text, stored, len(words))
        ):
            cells = [
                c if np.isnan(x) else label_of(x)
                for c, x in zip(text.split("\n"), stored.tolist(), strict=True)
            ]
            return _as_labels(cells, name, options, coded=not words)
        if parsed is None:
            parsed = numerals.parse(WORD.sub("", text) if words else text, name, rows)
        values = without_codes(np.where(np.isnan(stored), parsed, stored), options.missing)
        if words:
            values = values.astype(object)
            values[list(words)] = list(words.values())
        return values


def _mostly_words(text: str, stored: Array, n_words: int) -> bool:
    numbers = len(re.findall(r"(?m)^.*\d.*$", WORD.sub("", text))) + np.isfinite(stored).sum()
    return bool(n_words >= numbers)


def without_codes(values: Array, missing: Sequence[str]) -> Array:
    """Numbers, with those that the user declared missing made so."""
    codes = pd.to_numeric(pd.Series(list(missing), dtype=object), errors="coerce").dropna()
    return np.where(np.isin(values, codes), np.nan, values) if len(codes) else values


def _as_labels(cells: Sequence[str], name: str, options: Options, *, coded: bool) -> pd.Categorical:
    """Labels in natural order. NA is missing among codes, and a label among words."""
    found, notes = set(cells) - {""}, options.notes
    if options.missing:
        # The code -99 may be written -99.0 or -99,00.
        spelt = pd.Series(list(found), dtype=object)
        numbers = pd.to_numeric(spelt.str.replace(r",0{1,2}$", "", regex=True), errors="coerce")
        found -= set(spelt[numbers.notna() & np.isnan(without_codes(numbers, options.missing))])
    doubtful = sorted(filter(_LOOKS_MISSING.fullmatch, found))
    if coded:
        found -= set(doubtful)
        values = pd.to_numeric(
            pd.Series(sorted(found), sorted(found), dtype=object), errors="coerce"
        ).dropna()
        if len(alike := values.index[values.duplicated(keep=False)]):
            notes.append(
                f"In column {name!r}, codes of equal value were kept as different groups: "
                f"{listed(alike)}."
            )
    elif doubtful:
        notes.append(
            f"In column {name!r}, {listed(doubtful)} was kept as a label. If it marks a missing "
            f"value, say so with --missing {doubtful[0]} (missing= in Python)."
        )
    order = pd.Index(natural_order(found), dtype=str)
    return pd.Categorical.from_codes(order.get_indexer(cells), order)

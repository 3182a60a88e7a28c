"""Numbers as people write them, with a decimal point or a decimal comma.

A column is one string with a cell to a line, so that regular expressions scan it at full speed.
"""

import re
from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np

from omegamult._checks import Array, InputError

MISSING_WORDS = r"(?i:na|n/a|#n/a|#na|nan|null|\.)"
_SPACES = " \u00a0\u202f\u2009'’"
_OTHER = {".": ",", ",": "."}


def _grouped(mark: str) -> str:
    return rf"[1-9]\d{{0,2}}(?:[{_OTHER[mark]}{_SPACES}]\d{{3}})+"


def _number(mark: str) -> str:
    point = re.escape(mark)
    digits = rf"\d+(?:{point}\d*)?|{point}\d+|{_grouped(mark)}(?:{point}\d+)?"
    return rf"[-+−]?(?:{digits})(?:[eE][-+−]?\d+)?"


def _other_than(*patterns: str) -> re.Pattern[str]:
    return re.compile(rf"^(?!(?:{'|'.join(patterns)}|{MISSING_WORDS})$).+", re.MULTILINE | re.ASCII)


_NOT_WITH = {mark: _other_than(_number(mark)) for mark in _OTHER}
WORD = _other_than(_number("."), _number(","))
"""Matches a cell that is no number in either convention, and no sign of a missing one."""
_MISSING = re.compile(rf"^{MISSING_WORDS}$", re.MULTILINE)
_TWO_WAYS = re.compile(r"^[-+−]?[1-9]\d{0,2}[.,]\d{3}$", re.MULTILINE)
_HUNDREDS = re.compile(r"^[-+−]?[1-9]\d\d$", re.MULTILINE)
_THOUSANDS = {
    mark: re.compile(rf"^[-+−]?\d+[{other}]\d{{3}}$", re.MULTILINE)
    for mark, other in _OTHER.items()
}


def marks_shown(cells: Iterable[str]) -> set[str]:
    """The decimal marks that these cells prove to be in use.

    >>> marks_shown(["1,234", "12", "abc"]), marks_shown(["1,234", "0,5"])
    (set(), {','})
    """
    fitting = ([mark for mark in _OTHER if not _NOT_WITH[mark].match(cell)] for cell in cells)
    return {marks[0] for marks in fitting if len(marks) == 1}


@dataclass(frozen=True)
class Numerals:
    """Reads the columns of one file. `given` is the user's decimal mark, if there is one.

    A cell such as 1.234 is settled by the rest of its column, then by the marks `shown` elsewhere
    in the file, then by the delimiter. Failing those, it is refused.
    """

    given: str | None
    shown: set[str]
    delimiter: str | None
    notes: list[str]

    def plain(self, text: str) -> Array | None:
        """The values of a column of ordinary numbers, found quickly; None for any other column."""
        if self.given == "," or text.encode().translate(None, b"0123456789+-.eE\n"):
            return None
        if "." in text and not _NOT_WITH[","].search(text):
            return None
        try:
            return _floats(text)
        except ValueError:
            return None

    def parse(self, text: str, name: str, rows: Array) -> Array:
        """The values of a column that holds only numbers and missing values."""

        def cell(match: re.Match[str]) -> str:
            line = text.count("\n", 0, match.start())
            return f"row {rows[line]} holds {match[0]!r}"

        marks = self.given or "".join(_OTHER)
        against = {mark: found for mark in marks if (found := _NOT_WITH[mark].search(text))}
        if not (fitting := set(marks) - against.keys()):
            problem = f"needs the decimal mark {marks!r}" if self.given else "mixes decimal marks"
            raise InputError(
                f"Column {name!r} {problem}: {' and '.join(map(cell, against.values()))}."
            )
        if self.given or not (doubtful := _TWO_WAYS.search(text)):
            return _values(text, max(fitting))

        evidence = fitting if len(fitting) == 1 else self.shown
        if not evidence and "," not in text and self.delimiter != ";":
            evidence = {"."}
            if self.delimiter != ",":
                self.notes.append(_as_decimal(name, cell(doubtful)))
        if len(evidence) == 1:
            (mark,) = evidence
            values = _values(text, mark)
            if len(fitting) > 1 and self.shown and mark in text:
                # Only other columns speak for decimals. Beside 940, 1,140 is likelier thousands.
                if _HUNDREDS.search(text) and (mark, self.delimiter) != (".", ","):
                    raise _two_ways(name, cell(doubtful))
                if mark == "," and self.delimiter != ";":
                    self.notes.append(_as_decimal(name, cell(doubtful)))
            if _OTHER[mark] not in text or not (doubtful := _THOUSANDS[mark].search(text)):
                return values
            # Separated thousands are believable only in a column of numbers of about that size.
            if np.nanmedian(np.abs(values)) >= 100:
                self.notes.append(
                    f"In column {name!r}, {cell(doubtful)}, which was read as thousands."
                )
                return values
        raise _two_ways(name, cell(doubtful))


def _as_decimal(name: str, cell: str) -> str:
    return f"In column {name!r}, {cell}, which was read as a decimal."


def _two_ways(name: str, cell: str) -> InputError:
    return InputError(
        f"In column {name!r}, {cell}, which could be a decimal or a number in the thousands. "
        "Correct it, or give the decimal mark with --decimal . or --decimal , (decimal= in Python)."
    )


def _values(text: str, mark: str) -> Array:
    plain = _MISSING.sub("", text).replace("−", "-")
    for sign in _OTHER[mark] + _SPACES:
        plain = plain.replace(sign, "")
    return _floats(plain.replace(mark, "."))


def _floats(text: str) -> Array:
    return np.array([cell or "nan" for cell in text.split("\n")], dtype=float)


def is_numeric(text: str) -> bool:
    """Whether every cell is a number or missing. Most columns pass the first, cheaper test."""
    return not (_NOT_WITH["."].search(text) and WORD.search(text))

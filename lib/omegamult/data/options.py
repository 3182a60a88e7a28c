"""What a caller may say about a file, and the limits on what is read."""

from collections.abc import Sequence
from dataclasses import dataclass, field

from omegamult._checks import InputError, find_name

MAX_BYTES = 2 * 2**30
MAX_COLUMNS = 20_000
MAX_ROWS = 10**7
MAX_CELLS = 2 * 10**8


@dataclass(frozen=True)
class Options:
    """The arguments of `read_table`, and the notes that reading gives rise to."""

    columns: Sequence[str] = ()
    labels: Sequence[str] = ()
    numbers: Sequence[str] = ()
    missing: Sequence[str] = ()
    sheet: str | int | None = None
    encoding: str | None = None
    delimiter: str | None = None
    decimal: str | None = None
    notes: list[str] = field(default_factory=list)

    @property
    def wanted(self) -> list[str]:
        """Every column that the caller named."""
        return [*self.columns, *self.labels, *self.numbers]

    def select(self, header: list[str]) -> dict[str, str]:
        """The columns to read, in the file's order, each with its role: labels, numbers or any."""
        roles = {find_name(name, header): "any" for name in self.columns or filter(None, header)}
        for role, names in (("labels", self.labels), ("numbers", self.numbers)):
            roles |= {find_name(name, header): role for name in names}
        return {name: roles[name] for name in header if name in roles}


def check_size(rows: int, columns: int) -> None:
    """Refuse a table past the limits."""
    if rows > MAX_ROWS or rows * columns > MAX_CELLS:
        raise InputError(
            f"The table is past the limit of {MAX_ROWS:,} rows or {MAX_CELLS:,} values to be read."
        )

"""A table of results, ready for the terminal, CSV, Excel, HTML or pandas."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

from goalprog.tables.delimited import write_csv
from goalprog.words import number

if TYPE_CHECKING:
    from pandas import DataFrame


@dataclass(frozen=True)
class View:
    title: str
    header: Sequence[str]
    rows: Sequence[Sequence[Any]]
    """Text, numbers, and None for an empty cell."""

    @property
    def numeric(self) -> list[bool]:
        """Which columns hold numbers."""
        columns = zip(self.header, *self.rows[:200], strict=True)
        return [any(type(cell) in (int, float) for cell in column) for column in columns]

    def filled(self, always: int = 0) -> "View":
        """The view without its empty columns. The first `always` columns are kept even if empty."""
        columns = list(zip(self.header, *self.rows, strict=True))
        kept = [it for k, it in enumerate(columns) if k < always or not set(it[1:]) <= {None, ""}]
        if len(kept) == len(columns):
            return self
        header, *rows = zip(*kept, strict=True)
        return View(self.title, header, rows)

    def first_columns(self, count: int) -> "View":
        rows = self.rows if count >= len(self.header) else [row[:count] for row in self.rows]
        return View(self.title, self.header[:count], rows)

    def csv(self) -> bytes:
        return write_csv(self.header, self.rows)

    def records(self) -> list[dict[str, Any]]:
        return [dict(zip(self.header, row, strict=True)) for row in self.rows]

    def frame(self) -> "DataFrame":
        from pandas import DataFrame

        return DataFrame(self.records(), columns=list(self.header))


def shown(cell: Any) -> str:
    """A cell as a person would read it."""
    if isinstance(cell, bool):
        return "yes" if cell else "no"
    return "" if cell is None else cell if isinstance(cell, str) else number(cell)

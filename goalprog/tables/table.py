"""A table of text whose cells know their place in the user's spreadsheet."""

import unicodedata
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from itertools import zip_longest
from typing import Self

from goalprog.errors import Findings, refuse, suggestion
from goalprog.tables import limits
from goalprog.words import key, listing, quoted

HEADER_SEARCH = 100
"""The header is looked for in this many rows."""

_INVISIBLE = "\u200b\u200c\u200d\u200e\u200f\u2060\ufeff "


@dataclass(frozen=True)
class Grid:
    """Cells as they were stored."""

    source: str
    rows: list[list[str]]
    padded: bool = True
    """False where a short row may mean that the file was cut off."""


@dataclass(frozen=True)
class Layout:
    """How to recognise a kind of table."""

    name: str
    required: tuple[tuple[str, ...], ...]
    """The columns it must have, each with its other accepted names."""
    sheet_words: tuple[str, ...] = ()

    def fit(self, row: Sequence[str]) -> int:
        """How many required columns this row would supply as the header."""
        keys = {key(clean(cell)) for cell in row[: limits.COLUMNS]} - {""}
        return sum(not keys.isdisjoint(names) for names in self.required) if len(keys) > 1 else 0


@dataclass(frozen=True, eq=False)
class Table:
    source: str
    headers: dict[str, str]
    """Each column's key, and its name as written."""
    columns: dict[str, list[str]]
    rows: list[int]
    """Each record's row number, as a spreadsheet shows it."""

    @classmethod
    def from_grid(cls, grid: Grid, layout: Layout, findings: Findings) -> Self:
        top = _header_row(grid, layout)
        header = [clean(cell) for cell in grid.rows[top]]
        numbered = list(enumerate(grid.rows, 1))[top + 1 :]
        body = {number: row for number, row in numbered if clean("".join(row))}
        if not body:
            raise refuse(grid.source, f"the {layout.name} has a header but no rows")
        if len(body) * max(len(header), *map(len, body.values())) > limits.CELLS:
            raise refuse(grid.source, f"there are more than the limit of {limits.CELLS:,} cells")
        width = max(i for i, name in enumerate(header, 1) if name)
        if not grid.padded and (short := [str(n) for n, row in body.items() if len(row) < width]):
            findings.note(
                f"{grid.source}: row {listing(short)} ends early; the rest is read as empty."
            )

        table = cls(grid.source, {}, {}, list(body))
        stored = zip_longest(*body.values(), fillvalue="")
        for index, (name, cells) in enumerate(zip_longest(header, stored), 1):
            table._add_column(index, name or "", cells or [""] * len(body), top + 1, findings)
        return table

    def _add_column(
        self, index: int, name: str, cells: Sequence[str], header_row: int, findings: Findings
    ) -> None:
        cleaned = {cell: clean(cell) for cell in set(cells)}
        column = [cleaned[cell] for cell in cells]
        if key(name) in self.headers:
            findings.fault(f"{self.source}, row {header_row}", f"the column {name} appears twice")
        elif name:
            self.headers[key(name)], self.columns[key(name)] = name, column
        elif any(column) and not self.headers:
            findings.note(f"{self.source}: column {index} has no header, and is not read.")
        elif any(column):
            for row, cell in zip(self.rows, column, strict=True):
                if cell:
                    cause = f"{quoted(cell)} stands under no header; has the row slipped?"
                    findings.fault(f"{self.source}, row {row}, column {index}", cause, "headless")

    def __len__(self) -> int:
        return len(self.rows)

    def first(self, *names: str) -> str | None:
        """The first of these columns that the table has."""
        return next((name for name in names if name in self.columns), None)

    def place(self, record: int, column: str | None = None) -> str:
        row = f"{self.source}, row {self.rows[record]}"
        return row if column is None else f"{row}, column {self.headers[column]}"

    def labels(self, column: str, findings: Findings, fold: bool = False) -> tuple[str, ...]:
        """A column in which every cell must be filled and different."""
        seen: dict[str, int] = {}
        for record, label in enumerate(self.columns[column]):
            first = seen.setdefault(key(label) if fold else label, record)
            if not label:
                findings.fault(self.place(record, column), "this is empty", f"empty {column}")
            elif first != record:
                cause = f"{quoted(label)} is repeated from row {self.rows[first]}"
                findings.fault(self.place(record, column), cause, f"repeated {column}")
        return tuple(self.columns[column])


def _header_row(grid: Grid, layout: Layout) -> int:
    fits = [layout.fit(row) for row in grid.rows[:HEADER_SEARCH]]
    if not any(fits):
        needed = listing([names[0] for names in layout.required])
        raise refuse(grid.source, f"no header found: the {layout.name} needs the columns {needed}")
    top = fits.index(max(fits))
    found = [clean(cell) for cell in grid.rows[top]]
    for names in layout.required:
        if set(map(key, found)).isdisjoint(names):
            near = suggestion(names[0], found).replace("did you mean", "should it be the name of")
            raise refuse(f"{grid.source}, row {top + 1}", f"there is no column {names[0]}{near}")
    return top


def bounded(records: Iterable[list[str]], source: str) -> list[list[str]]:
    """Collect rows, stopping as soon as there are too many of them or of their cells."""
    rows, cells = [], 0
    for record in records:
        if len(record) > limits.COLUMNS and not any(record[limits.COLUMNS :]):
            cells += len(record) - limits.COLUMNS
            del record[limits.COLUMNS :]
        rows.append(record)
        cells += len(record)
        for count, most, what in [
            (len(record), limits.COLUMNS, "columns"),
            (len(rows), limits.ROWS, "rows"),
            (cells, limits.CELLS, "cells"),
        ]:
            if count > most:
                raise refuse(source, f"there are more than the limit of {most:,} {what}")
    return rows


def clean(cell: str) -> str:
    if not cell.isascii():
        cell = unicodedata.normalize("NFC", cell).replace("\xa0", " ").strip(_INVISIBLE)
    return cell.strip()


def as_text(value: object) -> str:
    """A typed cell as the text that a CSV file would hold."""
    if isinstance(value, float):
        return repr(float(value)).removesuffix(".0")
    return "" if value is None else str(value)

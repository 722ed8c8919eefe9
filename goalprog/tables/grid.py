"""Sheets as rows of text cells, checked against the size limits."""

import re
import unicodedata
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from goalprog.errors import refuse
from goalprog.tables import limits

HEADER_SEARCH = 100
"""The header is looked for in this many rows."""
ERROR_VALUE = re.compile(r"#(N/?[ABDV]|[A-Z/0_]+[!?])|#{3,}|Err:\d+")
"""What a spreadsheet shows where a formula failed."""

_INVISIBLE = "\u200b\u200c\u200d\u200e\u200f\u2060\ufeff "
_LITERAL = re.compile(r'"[^"]*"|[\\_*].|\[[^]]*]')


@dataclass(frozen=True)
class Grid:
    rows: list[list[str]]
    padded: bool = True
    """False where a short row may mean that the file was cut off."""
    hidden_rows: int = 0
    struck_rows: tuple[int, ...] = ()

    def fill_down(self, top: int, bottom: int, column: int) -> None:
        """Copy the top cell of a vertical merged range into the cells below. Rows count from 0."""
        if top < len(self.rows) and column < len(self.rows[top]):
            for row in self.rows[top + 1 : bottom + 1]:
                row += [""] * (column + 1 - len(row))
                row[column] = self.rows[top][column]


@dataclass(frozen=True, eq=False)
class Sheet:
    """A sheet of a workbook, a text file or a DataFrame. It is read only as far as it is needed."""

    source: str
    """The sheet's name in messages, such as `book.xlsx, sheet People`."""
    title: str
    records: Callable[[], Iterable[list[str]]]
    finish: Callable[[list[list[str]]], Grid] = Grid
    hidden: bool = False
    largest: limits.Size = limits.WORKSHEET

    @cached_property
    def head(self) -> list[list[str]]:
        rows = zip(range(HEADER_SEARCH), self.records(), strict=False)
        return [row[: self.largest.columns] for _, row in rows]

    @cached_property
    def grid(self) -> Grid:
        return self.finish(bounded(self.records(), self.source, self.largest))


def bounded(records: Iterable[list[str]], source: str, largest: limits.Size) -> list[list[str]]:
    """Collect rows, raising InputError as soon as the rows, columns or cells exceed a limit."""
    rows, cells, empty_lines = [], 0, 0
    for record in records:
        if len(record) > largest.columns and not any(record[largest.columns :]):
            cells += len(record) - largest.columns
            del record[largest.columns :]
        rows.append(record)
        cells += len(record)
        if len(record) > largest.columns:
            raise _too_many(source, largest.columns, "columns")
        if len(rows) > largest.rows:
            raise _too_many(source, largest.rows, "rows")
        if not record and (empty_lines := empty_lines + 1) > limits.EMPTY_LINES:
            raise _too_many(source, limits.EMPTY_LINES, "rows that are empty")
        if cells > largest.cells:
            raise _too_many(source, largest.cells, "cells")
    return rows


def _too_many(source: str, limit: int, what: str) -> Exception:
    return refuse(source, f"there are more than the limit of {limit:,} {what}")


def clean(cell: str) -> str:
    if not cell.isascii():
        cell = unicodedata.normalize("NFC", cell).replace("\xa0", " ").strip(_INVISIBLE)
    return cell.strip()


def as_text(value: object) -> str:
    """A typed cell as the text that a CSV file would hold."""
    if isinstance(value, float | np.floating):
        return repr(float(str(value))).removesuffix(".0")
    return "" if value is None else str(value)


def as_formatted(value: float, number_format: str) -> str:
    """A number with the leading zeros or the percent sign that Excel shows it with."""
    positive = number_format.partition(";")[0]
    digits = re.sub(r"[-() ]", "", _LITERAL.sub("", positive))  # as in 000-00-0000
    if re.fullmatch("0{2,20}", digits) and "%" not in positive and value == int(value):
        return str(int(value)).zfill(len(digits))
    if "%" not in positive:
        return as_text(value)
    if "%" in _LITERAL.sub("", positive):
        return f"{100 * value:.13g}%"
    return as_text(value) + "%" * ("_%" not in positive)  # `_%` is padding and shows no sign

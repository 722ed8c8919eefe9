"""Read numbers and yes-or-no cells as people type them, and refuse the ambiguous ones."""

import math
import re
from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from typing import TypeVar

import numpy as np

from goalprog.arrays import Flags, Floats
from goalprog.errors import Findings
from goalprog.exact import denoise
from goalprog.tables.grid import ERROR_VALUE
from goalprog.tables.table import Table
from goalprog.words import number, quoted

_PLAIN = re.compile(r"[+-]?(\d+\.?\d*|\.\d+)([eE][+-]?\d+)?", re.ASCII)
_GROUPED = re.compile(r"[+-]?[1-9]\d{0,2}([ ,.'\u202f])\d{3}")
_DECIMAL = re.compile(r"[+-]?\d*([,.])\d+ ?%?")
ANSWERS = dict.fromkeys(["1", "1.0", "1,0", "yes", "y", "true", "t"], True)
ANSWERS |= dict.fromkeys(["0", "0.0", "0,0", "no", "n", "false", "f", ""], False)
NOTHING = frozenset(["", "none", "-", "--", "\u2013", "\u2014", "no limit", "unlimited"])
"""What people write in a cell that they mean to be empty."""
LARGEST = 1e7
LARGEST_AMOUNT = 1e11
"""The largest value in a custom goal's column or bound. A float this large keeps its cents."""
_ALL_PLAIN = re.compile(r"(?:-?\d{1,12}(?:\.\d+)?\n)*+", re.ASCII)
_LARGEST_FACTOR = 4
"""Under a header with a percent sign, a number above this is a percentage and not a factor."""
_PERCENT_HEADER = re.compile(r"%|(?<![a-z])(pct|percent|percentage)(?![a-z])", re.IGNORECASE)
T = TypeVar("T")


def parse_number(text: str, decimal: str | None = ".") -> float:
    """Parse a number that may have a thousands separator, a decimal comma or a percent sign.

    `decimal` is the decimal mark that the rest of the file uses, or None if that is unknown. Raises
    ValueError if the text is ambiguous or is not a finite number.
    """
    digits = text.replace("\u2212", "-").removesuffix("%").strip()
    if grouped := _GROUPED.fullmatch(digits):
        if grouped[1] == "," and decimal is None:
            raise ValueError("could have a decimal comma or a thousands comma; write it without")
        if grouped[1] == "." and decimal == ",":
            raise ValueError("could have a decimal point or a thousands point; write it without")
        if grouped[1] not in (".", decimal):
            digits = digits.replace(grouped[1], "")
    digits = digits.replace(",", ".")
    if not _PLAIN.fullmatch(digits) or not math.isfinite(value := float(digits)):
        raise ValueError("is not a finite number")
    return float(f"{value / 100:.15g}") if text.endswith("%") else value


@dataclass(frozen=True, eq=False)
class Cells:
    """Typed views of a table's columns. Each bad cell becomes a fault, and reads as empty."""

    table: Table
    findings: Findings

    @cached_property
    def decimal(self) -> str | None:
        """The table's decimal mark, or None if unclear. Cells such as `1,234` are ignored."""
        marks = {
            match[1]
            for column in self.table.columns.values()
            for cell in set(column[:2000])
            if (match := _DECIMAL.fullmatch(cell)) and not _GROUPED.fullmatch(cell)
        }
        return marks.pop() if len(marks) == 1 else None

    @cached_property
    def _has_commas(self) -> bool:
        return any("," in "".join(column) for column in self.table.columns.values())

    def read(self, column: str, parse: Callable[[str], T], instead: T, kind: str = "") -> list[T]:
        """Parse a column, calling `parse` once for each distinct cell.

        If `parse` raises ValueError, its message becomes a fault and the cell reads as `instead`.
        """
        cells = self.table.columns[column]
        values, causes = dict.fromkeys(cells, instead), {}
        for cell in values:
            try:
                if ERROR_VALUE.fullmatch(cell):
                    raise ValueError("is an error value")
                values[cell] = parse(cell)
            except ValueError as error:
                causes[cell] = f"{quoted(cell) if cell else 'this'} {error}"
        for record, cell in enumerate(cells if causes else []):
            if cell in causes:
                self.findings.fault(self.table.place(record, column), causes[cell], kind or column)
        return list(map(values.__getitem__, cells))

    def numbers(
        self, column: str | None, *, required: bool = False, least: float = 0, most: float = LARGEST
    ) -> Floats:
        """A column as numbers, with NaN for an empty cell. All NaN if `column` is None."""

        def parse(cell: str) -> float:
            if not cell and required:
                raise ValueError("is empty, and a number is needed")
            if cell.casefold() in NOTHING and not required:
                return math.nan
            value = parse_number(cell, self.decimal if _GROUPED.match(cell) else ".")
            if value < least:
                raise ValueError("is negative" if least == 0 else f"is below {number(least)}")
            if value > most:
                percent = most == 1 and value <= 100 and not cell.endswith("%")
                advice = f"; for a percentage write {cell}%" if percent else ""
                raise ValueError(f"is above {number(most)}{advice}")
            return value

        if column is None:
            return np.full(len(self.table), np.nan)
        cells = self.table.columns[column]
        text = "\n".join([*cells, ""])
        if not self._has_commas and text.count("\n") == len(cells) and _ALL_PLAIN.fullmatch(text):
            values = np.array(cells, float)  # fast path: every cell is a plain number
            if least <= values.min() and values.max() <= most:
                return values
        return np.array(self.read(column, parse, math.nan))

    def fractions(self, column: str | None, most: float) -> Floats:
        """A column of shares or factors. Under a header such as `Mandatory %`, 65 means 0.65."""
        if column is None or not _PERCENT_HEADER.search(self.table.headers[column]):
            return self.numbers(column, most=most)
        values, signed = self.numbers(column, most=100 * most), self.percent_signs(column)
        usual = min(most, _LARGEST_FACTOR)
        if not (values[~signed] > usual).any():
            return self.numbers(column, most=most)
        if ((values % 1 > 0) & (values < 1) & ~signed).any() or (values[signed] > most).any():
            cause = f"the column {self.table.headers[column]} mixes fractions and percentages"
            self.findings.fault(self.table.header_place, f"{cause}; give each its % sign")
        return np.where(signed, values, denoise(values / 100))

    def percent_signs(self, column: str) -> Flags:
        return np.array([cell.endswith("%") for cell in self.table.columns[column]])

    def answers(self, column: str | None) -> Flags:
        """A yes-or-no column as flags. An X is yes. An empty cell or a missing column is no."""

        def parse(cell: str) -> bool:
            if cell.casefold() not in (*ANSWERS, "x"):
                raise ValueError("is not 1, 0, yes, no, TRUE or FALSE")
            return ANSWERS.get(cell.casefold(), True)

        if column is None:
            return np.zeros(len(self.table), bool)
        return np.array(self.read(column, parse, False))

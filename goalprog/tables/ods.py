"""Read the sheets of an OpenDocument spreadsheet as text."""

import io
import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from itertools import chain, repeat
from pathlib import Path
from xml.etree.ElementTree import Element, iterparse
from zipfile import ZipFile

from goalprog.errors import refuse
from goalprog.tables import limits
from goalprog.tables.grid import ERROR_VALUE, Grid, Sheet, as_text

_OFFICE, _STYLE, _TABLE, _TEXT = (
    f"{{urn:oasis:names:tc:opendocument:xmlns:{name}:1.0}}"
    for name in ("office", "style", "table", "text")
)
_MOST_SPACES = 1000
"""The cap on a run of spaces, since a few bytes of the file can specify any length."""


@dataclass
class _Stored:
    """A sheet in run-length form: a repeated row or cell is stored once, with a count."""

    source: str
    runs: list[tuple[list[tuple[str, int]], int]] = field(default_factory=list)
    merged: list[tuple[int, int, int]] = field(default_factory=list)
    height: int = 0
    hidden_rows: int = 0
    unsaved: str = ""
    """The location of a formula that has no saved result, or empty if there is none."""

    def add(self, row: Element) -> None:
        cells, width = [], 0
        for cell in row:
            cells.append((_shown(cell), _count(cell, "columns-repeated")))
            if (down := _count(cell, "rows-spanned")) > _count(cell, "columns-spanned") == 1:
                self.merged.append((self.height, self.height + down - 1, width))
            has_result = cells[-1][0] or len(cell) or f"{_OFFICE}string-value" in cell.attrib
            if cell.get(f"{_TABLE}formula") and not has_result:
                self.unsaved = f"{self.source}, row {self.height + 1}, column {width + 1}"
            width += cells[-1][1]
        while cells and not cells[-1][0]:
            cells.pop()
        self.runs.append((cells, _count(row, "rows-repeated")))
        self.height += self.runs[-1][1]
        self.hidden_rows += bool(cells and row.get(f"{_TABLE}visibility", "visible") != "visible")

    def records(self) -> Iterator[list[str]]:
        filled = max((k for k, (cells, _) in enumerate(self.runs, 1) if cells), default=0)
        for cells, count in self.runs[:filled]:
            if sum(times for _, times in cells) > limits.WORKSHEET.columns:
                raise refuse(
                    self.source, f"there are over {limits.WORKSHEET.columns:,} columns, the limit"
                )
            row = list(chain.from_iterable(repeat(*run) for run in cells))
            yield from map(list, repeat(row, count))

    def finish(self, rows: list[list[str]]) -> Grid:
        if self.unsaved:
            raise refuse(
                self.unsaved, "this formula has no saved result; open the file and save it"
            )
        grid = Grid(rows, hidden_rows=self.hidden_rows)
        for span in self.merged:
            grid.fill_down(*span)
        return grid


def sheets(content: bytes, path: Path) -> Iterator[Sheet]:
    hiding, stored = set(), _Stored("")
    with ZipFile(io.BytesIO(content)).open("content.xml") as xml:
        for event, element in iterparse(xml, ("start", "end")):
            title = element.get(f"{_TABLE}name", "")
            if event == "start":
                if element.tag == f"{_TABLE}table":
                    stored = _Stored(f"{path}, sheet {title}")
            elif element.tag == f"{_TABLE}table-row":
                stored.add(element)
                element.clear()
            elif element.tag == f"{_TABLE}table":
                hidden = element.get(f"{_TABLE}style-name") in hiding
                yield Sheet(stored.source, title, stored.records, stored.finish, hidden)
            elif element.tag == f"{_STYLE}style" and any(
                part.get(f"{_TABLE}display") == "false" for part in element
            ):
                hiding.add(element.get(f"{_STYLE}name"))


def _count(element: Element, what: str) -> int:
    return max(int(element.get(f"{_TABLE}number-{what}", 1)), 1)


def _shown(cell: Element) -> str:
    """A cell's text. A number keeps full precision, and any leading zeros or percent sign."""
    if cell.tag == f"{_TABLE}covered-table-cell":
        return ""
    text = "\n".join("".join(_words(line)) for line in cell.findall(f"{_TEXT}p"))
    kind, value = cell.get(f"{_OFFICE}value-type"), cell.get(f"{_OFFICE}value")
    if ERROR_VALUE.fullmatch(text):
        return text
    if kind == "boolean":
        return as_text(cell.get(f"{_OFFICE}boolean-value") == "true")
    if value is None or kind == "string":
        return cell.get(f"{_OFFICE}string-value", text)
    if kind == "percentage":
        return f"{100 * float(value):.13g}%"
    if re.fullmatch(r"0\d+", text) and int(text) == float(value):
        return text
    return as_text(float(value)) + "%" * text.endswith("%")


def _words(element: Element) -> Iterator[str]:
    spaces = " " * min(int(element.get(f"{_TEXT}c", 1)), _MOST_SPACES)
    yield {f"{_TEXT}s": spaces, f"{_TEXT}tab": "\t", f"{_TEXT}line-break": "\n"}.get(
        element.tag, ""
    )
    yield element.text or ""
    for inner in element:
        yield from _words(inner)
        yield inner.tail or ""

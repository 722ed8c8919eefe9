"""Read the sheets of an Excel workbook as text. Nothing in it is ever run."""

import io
import re
from collections.abc import Iterator
from functools import partial
from pathlib import Path
from typing import Any
from zipfile import ZipFile

from goalprog.errors import refuse
from goalprog.tables.grid import Grid, Sheet, as_formatted, as_text

_MERGED = re.compile(rb'<(?:\w+:)?mergeCell ref="([A-Z]+\d+:[A-Z]+\d+)"')
_HIDDEN_ROW = re.compile(rb'<(?:\w+:)?row [^>]*hidden="(?:1|true)"[^>]*(?<!/)>(?!</)')
_CONTROL = re.compile(r"_x(00[01][0-9A-F])_")
_FORMULA = re.compile(rb"<(?:\w+:)?f[ >]")


def sheets(content: bytes, path: Path) -> Iterator[Sheet]:
    for title, sheet in _load(content, values=True).items():
        source = f"{path}, sheet {title}"
        finish = partial(_finish, content, sheet, source)
        yield Sheet(source, title, partial(_texts, sheet), finish, sheet.sheet_state != "visible")


def _load(content: bytes, values: bool) -> dict[str, Any]:
    from openpyxl import load_workbook

    book = load_workbook(io.BytesIO(content), read_only=True, data_only=values, keep_links=False)
    for sheet in book.worksheets:
        sheet.reset_dimensions()  # some writers state them wrongly
    return {sheet.title: sheet for sheet in book.worksheets}


def _texts(sheet: Any) -> Iterator[list[str]]:
    return ([_shown(cell) for cell in row] for row in sheet.iter_rows())


def _shown(cell: Any) -> str:
    if type(cell.value) in (int, float):
        return as_formatted(cell.value, cell.number_format)
    return _CONTROL.sub(lambda match: chr(int(match[1], 16)), as_text(cell.value))


def _finish(content: bytes, sheet: Any, source: str, rows: list[list[str]]) -> Grid:
    """A read-only sheet does not list its formulas, merged cells or hidden rows. Its XML does."""
    from openpyxl.utils import range_boundaries

    xml = ZipFile(io.BytesIO(content)).read(sheet._worksheet_path)
    struck = _struck(sheet) if any(font.strike for font in sheet.parent._fonts) else ()
    if _FORMULA.search(xml):
        _require_saved_values(sheet, _load(content, values=False)[sheet.title], source)
    grid = Grid(rows, hidden_rows=len(_HIDDEN_ROW.findall(xml)), struck_rows=tuple(struck))
    for span in _MERGED.findall(xml):
        left, top, right, bottom = range_boundaries(span.decode())
        if left == right:
            grid.fill_down(top - 1, bottom - 1, left - 1)
    return grid


def _struck(sheet: Any) -> Iterator[int]:
    for number, row in enumerate(sheet.iter_rows(), 1):
        if any(cell.value is not None and cell.font.strike for cell in row):
            yield number


def _require_saved_values(values: Any, formulas: Any, source: str) -> None:
    for saved, written in zip(values.iter_rows(), formulas.iter_rows(), strict=True):
        for result, cell in zip(saved, written, strict=True):
            if cell.data_type == "f" and result.value is None and result.data_type == "n":
                cause = "this formula has no saved result; open the workbook in Excel and save it"
                raise refuse(f"{source}, cell {cell.coordinate}", cause)

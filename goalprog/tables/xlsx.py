"""Read the sheets of an Excel workbook as text. Nothing in it is ever run."""

import io
import re
from collections.abc import Iterator, Sequence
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
_NEVER_CALCULATED = re.compile(rb'fullCalcOnLoad="(?:1|true)"')
"""Matches the flag that is set by libraries that cannot calculate formulas.

One of them, XlsxWriter, stores 0 as each formula's result.
"""
_STRICT = b"purl.oclc.org/ooxml/"
_NAMESPACES = {
    b"spreadsheetml/main": b"spreadsheetml/2006/main",
    b"officeDocument/relationships": b"officeDocument/2006/relationships",
}


def sheets(content: bytes, path: Path) -> Iterator[Sheet]:
    content = _as_transitional(content)
    for title, sheet in _load(content, values=True).items():
        source = f"{path}, sheet {title}"
        finish = partial(_finish, content, sheet, source)
        yield Sheet(source, title, partial(_texts, sheet), finish, sheet.sheet_state != "visible")


def _as_transitional(content: bytes) -> bytes:
    """Convert a Strict Open XML workbook to the usual namespaces, which openpyxl requires."""
    strict, usual = ZipFile(io.BytesIO(content)), io.BytesIO()
    if _STRICT not in _book_xml(content):
        return content
    with ZipFile(usual, "w") as archive:
        for name in strict.namelist():
            part = strict.read(name)
            for old, new in _NAMESPACES.items():
                part = part.replace(_STRICT + old, b"schemas.openxmlformats.org/" + new)
            archive.writestr(name, part)
    return usual.getvalue()


def _book_xml(content: bytes) -> bytes:
    archive = ZipFile(io.BytesIO(content))
    return archive.read("xl/workbook.xml") if "xl/workbook.xml" in archive.namelist() else b""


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
    """Build a sheet's grid, filling in merged cells and noting hidden and struck-through rows.

    Raises InputError if a formula has no saved result. Formulas, merged cells and hidden rows are
    found in the XML, since openpyxl's read-only sheets do not list them.
    """
    from openpyxl.utils import range_boundaries

    xml = ZipFile(io.BytesIO(content)).read(sheet._worksheet_path)
    struck = _struck(sheet) if any(font.strike for font in sheet.parent._fonts) else ()
    if _FORMULA.search(xml):
        no_result = [None, 0] if _NEVER_CALCULATED.search(_book_xml(content)) else [None]
        _require_saved_values(sheet, _load(content, values=False)[sheet.title], no_result, source)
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


def _require_saved_values(
    values: Any, formulas: Any, no_result: Sequence[int | None], source: str
) -> None:
    for saved, written in zip(values.iter_rows(), formulas.iter_rows(), strict=True):
        for result, cell in zip(saved, written, strict=True):
            if cell.data_type == "f" and result.value in no_result and result.data_type == "n":
                cause = "this formula has no saved result; open the workbook in Excel and save it"
                raise refuse(f"{source}, cell {cell.coordinate}", cause)

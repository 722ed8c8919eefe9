"""Read the sheets of an Excel workbook as text. Nothing in it is ever run."""

import io
import re
import warnings
import zipfile
from collections.abc import Iterator
from itertools import islice
from pathlib import Path
from typing import Any

from goalprog.errors import InputError, refuse, suggestion
from goalprog.tables.limits import MB, UNPACKED_WORKBOOK_BYTES
from goalprog.tables.table import HEADER_SEARCH, Grid, Layout, as_text, bounded
from goalprog.words import key, listing

_MERGED = re.compile(rb'<(?:\w+:)?mergeCell ref="([A-Z]+\d+:[A-Z]+\d+)"')
_CONTROL = re.compile(r"_x(00[01][0-9A-F])_")
_FORMULA = re.compile(rb"<(?:\w+:)?f[ >]")


def read_grid(content: bytes, path: Path, sheet_name: str | None, layout: Layout) -> Grid:
    """The named sheet, or else the one that has the layout's columns."""
    try:
        with warnings.catch_warnings(action="ignore"):  # about styles and extensions
            return _read(content, path, sheet_name, layout)
    except InputError:
        raise
    except Exception as error:  # noqa: BLE001 - openpyxl lets out whatever its parsers raise
        raise refuse(path, f"this is not a readable .xlsx workbook ({error})") from None


def _read(content: bytes, path: Path, sheet_name: str | None, layout: Layout) -> Grid:
    archive = zipfile.ZipFile(io.BytesIO(content))
    unpacked = sum(member.file_size for member in archive.infolist())
    if unpacked > UNPACKED_WORKBOOK_BYTES:
        sizes = f"{unpacked / MB:,.0f} MB, and the limit is {UNPACKED_WORKBOOK_BYTES // MB} MB"
        raise refuse(path, f"unpacked, the workbook is {sizes}")
    sheets = _sheets(content, values=True)
    title = _choose(sheets, path, sheet_name, layout)
    source, sheet = f"{path}, sheet {title}", sheets[title]
    rows = bounded(_texts(sheet), source)
    xml = archive.read(sheet._worksheet_path)  # read-only sheets do not list their merged cells
    if _FORMULA.search(xml):
        _require_saved_values(sheet, _sheets(content, values=False)[title], source)
    for span in _MERGED.findall(xml):
        _fill_down(rows, span.decode())
    return Grid(source, rows)


def _sheets(content: bytes, values: bool) -> dict[str, Any]:
    from openpyxl import load_workbook

    book = load_workbook(io.BytesIO(content), read_only=True, data_only=values, keep_links=False)
    for sheet in book.worksheets:
        sheet.reset_dimensions()  # some writers state them wrongly
    return {sheet.title: sheet for sheet in book.worksheets}


def _choose(sheets: dict[str, Any], path: Path, wanted: str | None, layout: Layout) -> str:
    if wanted is not None:
        for title in sheets:
            if key(title) == key(wanted):
                return title
        raise refuse(path, f"there is no sheet {wanted}{suggestion(wanted, sheets)}")
    fits = {
        title: (
            max(map(layout.fit, islice(_texts(sheet), HEADER_SEARCH)), default=0),
            any(word in key(title) for word in layout.sheet_words),
        )
        for title, sheet in sheets.items()
    }
    best = [title for title, fit in fits.items() if fit == max(fits.values())]
    if len(best) > 1 and fits[best[0]][0] == len(layout.required):
        cause = f"sheets {listing(best)} could each be the {layout.name}"
        raise refuse(path, f"{cause}; name one, as in {path.name}#{best[0]}")
    return best[0]


def _texts(sheet: Any) -> Iterator[list[str]]:
    return ([_shown(cell) for cell in row] for row in sheet.iter_rows())


def _shown(cell: Any) -> str:
    """A cell's value, with the leading zeros or the percent sign that its format shows."""
    value = cell.value
    if type(value) in (int, float):
        if type(value) is int and re.fullmatch("0{2,20}", cell.number_format):
            return str(value).zfill(len(cell.number_format))
        if cell.number_format.endswith("%"):
            return f"{100 * value:.13g}%"
    return _CONTROL.sub(lambda match: chr(int(match[1], 16)), as_text(value))


def _require_saved_values(values: Any, formulas: Any, source: str) -> None:
    for saved, written in zip(values.iter_rows(), formulas.iter_rows(), strict=True):
        for result, cell in zip(saved, written, strict=True):
            if cell.data_type == "f" and result.value is None and result.data_type == "n":
                cause = "this formula has no saved result; open the workbook in Excel and save it"
                raise refuse(f"{source}, cell {cell.coordinate}", cause)


def _fill_down(rows: list[list[str]], span: str) -> None:
    """Cells merged down a column all show the top one's value."""
    from openpyxl.utils import range_boundaries

    left, top, right, bottom = range_boundaries(span)
    if left == right and top <= len(rows) and left <= len(rows[top - 1]):
        for row in rows[top:bottom]:
            row += [""] * (left - len(row))
            row[left - 1] = rows[top - 1][left - 1]

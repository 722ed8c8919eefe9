"""Read the sheets of an Excel 97 to 2003 workbook as text."""

import io
from collections.abc import Iterator
from functools import partial
from pathlib import Path
from typing import Any

from goalprog.tables.grid import Grid, Sheet, as_formatted, as_text


def sheets(content: bytes, path: Path) -> Iterator[Sheet]:
    import xlrd

    options = {"formatting_info": True, "ragged_rows": True, "logfile": io.StringIO()}
    for sheet in xlrd.open_workbook(file_contents=content, **options).sheets():
        reading = partial(_texts, sheet), partial(_finish, sheet)
        yield Sheet(f"{path}, sheet {sheet.name}", sheet.name, *reading, bool(sheet.visibility))


def _texts(sheet: Any) -> Iterator[list[str]]:
    return ([_shown(cell, sheet.book) for cell in row] for row in sheet.get_rows())


def _shown(cell: Any, book: Any) -> str:
    import xlrd

    match cell.ctype:
        case xlrd.XL_CELL_NUMBER:
            style = book.format_map.get(book.xf_list[cell.xf_index].format_key)
            return as_formatted(cell.value, (style and style.format_str) or "")
        case xlrd.XL_CELL_DATE:
            return as_text(xlrd.xldate_as_datetime(cell.value, book.datemode))
        case xlrd.XL_CELL_BOOLEAN:
            return as_text(bool(cell.value))
        case xlrd.XL_CELL_ERROR:
            return as_text(xlrd.error_text_from_code[cell.value])
    return as_text(cell.value)


def _finish(sheet: Any, rows: list[list[str]]) -> Grid:
    hidden = (k for k, row in sheet.rowinfo_map.items() if row.hidden and k < len(rows))
    grid = Grid(rows, hidden_rows=sum(any(rows[k]) for k in hidden))
    for top, below, left, beyond in sheet.merged_cells:
        if beyond == left + 1:
            grid.fill_down(top, below - 1, left)
    return grid

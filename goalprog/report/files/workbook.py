"""Tables as an Excel workbook, in which text stays text."""

import io
from collections.abc import Mapping
from typing import Any

from goalprog.tables.view import View, shown

_LONGEST_CELL, _LONGEST_SHEET_NAME = 32_767, 31
"""Excel's limits, in characters."""


def workbook(sheets: Mapping[str, View]) -> bytes:
    from xlsxwriter import Workbook

    content = io.BytesIO()
    options = {"strings_to_formulas": False, "strings_to_urls": False, "in_memory": True}
    with Workbook(content, options) as book:
        bold = book.add_format({"bold": True, "bottom": 1})
        for name, view in sheets.items():
            sheet = book.add_worksheet(name[:_LONGEST_SHEET_NAME].strip(" '"))
            sheet.add_write_handler(str, _write_text)
            sheet.write_row(0, 0, view.header, bold)
            for number, row in enumerate(view.rows, 1):
                sheet.write_row(number, 0, row)
            for position, column in enumerate(zip(view.header, *view.rows[:200], strict=True)):
                sheet.set_column(
                    position, position, min(max(len(shown(cell)) for cell in column) + 4, 70)
                )
            sheet.freeze_panes(1, 0)
            sheet.autofilter(0, 0, len(view.rows), len(view.header) - 1)
    return content.getvalue()


def _write_text(sheet: Any, row: int, column: int, text: str, *style: Any) -> int:
    """Write a cell as a string, never as a formula, truncated to Excel's limit.

    A longer string is an error, on which XlsxWriter drops the rest of the row.
    """
    fitted = text if len(text) <= _LONGEST_CELL else text[: _LONGEST_CELL - 1] + "…"
    return int(sheet.write_string(row, column, fitted, *style))

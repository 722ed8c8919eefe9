"""Workbooks of each kind, from rows of Python values."""

from typing import NamedTuple

import openpyxl
import xlwt
from odf import opendocument, style, table, text


class Shown(NamedTuple):
    """A number with one of Excel's formats, and the text that it then shows."""

    value: float
    format: str
    text: str


def write(path, sheets, hidden=(), merged=()):
    """`merged` has the first sheet's spans as (top, bottom, left, right), from 0."""
    {".xlsx": _xlsx, ".xls": _xls, ".ods": _ods}[path.suffix](path, sheets, hidden, merged)
    return path


def _xlsx(path, sheets, hidden, merged):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for title, rows in sheets.items():
        sheet = book.create_sheet(title)
        sheet.sheet_state = "hidden" if title in hidden else "visible"
        for r, c, value in _cells(rows):
            cell = sheet.cell(r + 1, c + 1, value.value if isinstance(value, Shown) else value)
            cell.number_format = value.format if isinstance(value, Shown) else "General"
    for top, bottom, left, right in merged:
        book.worksheets[0].merge_cells(None, top + 1, left + 1, bottom + 1, right + 1)
    book.save(path)


def _xls(path, sheets, hidden, merged):
    book = xlwt.Workbook()
    for title, rows in sheets.items():
        sheet = book.add_sheet(title)
        sheet.visibility = int(title in hidden)
        for r, c, value in _cells(rows):
            if isinstance(value, Shown):
                sheet.write(r, c, value.value, xlwt.easyxf(num_format_str=value.format))
            elif value == "#N/A":
                sheet.row(r).set_cell_error(c, "#N/A!")
            else:
                sheet.write(r, c, value)
    for span in merged:
        book.get_sheet(0).merge(*span)
    book.save(str(path))


def _ods(path, sheets, hidden, merged):
    book, unseen = opendocument.OpenDocumentSpreadsheet(), style.Style(name="no", family="table")
    unseen.addElement(style.TableProperties(display="false"))
    book.automaticstyles.addElement(unseen)
    spans = {(t, left): (b - t + 1, right - left + 1) for t, b, left, right in merged}
    for title, rows in sheets.items():
        sheet = table.Table(name=title, **({"stylename": unseen} if title in hidden else {}))
        for r, values in enumerate(rows):
            sheet.addElement(row := table.TableRow())
            for c, value in enumerate(values):
                row.addElement(_ods_cell(value, *spans.pop((r, c), (1, 1))))
            row.addElement(table.TableCell(numbercolumnsrepeated=16_000))
        sheet.addElement(rest := table.TableRow(numberrowsrepeated=1_048_000))
        rest.addElement(table.TableCell(numbercolumnsrepeated=16_384))
        book.spreadsheet.addElement(sheet)
    book.save(str(path))


def _ods_cell(value, down, across):
    typed = {"valuetype": "string"}
    if isinstance(value, Shown):
        typed = {
            "valuetype": "percentage" if value.format == "0%" else "float",
            "value": value.value,
        }
    elif isinstance(value, int | float):
        typed = {"valuetype": "float", "value": value}
    cell = table.TableCell(numberrowsspanned=down, numbercolumnsspanned=across, **typed)
    if value is not None:
        cell.addElement(text.P(text=value.text if isinstance(value, Shown) else str(value)))
    return cell


def _cells(rows):
    cells = ((r, c, value) for r, row in enumerate(rows) for c, value in enumerate(row))
    return (cell for cell in cells if cell[2] is not None)

"""Open a table from a text file, a workbook or a DataFrame."""

import hashlib
import re
from collections.abc import Sequence
from pathlib import Path
from typing import TYPE_CHECKING, TypeAlias

import numpy as np

from goalprog.errors import InputError, refuse, suggestion
from goalprog.tables import delimited
from goalprog.tables.grid import Sheet, as_text
from goalprog.tables.layout import Layout, find_header
from goalprog.tables.limits import TABLE_BYTES, TEXT_TABLE
from goalprog.tables.table import Table
from goalprog.tables.text import Reading
from goalprog.tables.workbook import SUFFIXES, is_workbook, open_workbook
from goalprog.words import key, listing

if TYPE_CHECKING:
    from pandas import DataFrame

Source: TypeAlias = "str | Path | DataFrame"
"""A text file, a workbook, `book.xlsx#Sheet`, or a DataFrame."""

_WITH_SHEET = re.compile(rf"(.*\.(?:{'|'.join(s[1:] for s in SUFFIXES)}))#(.+)", re.IGNORECASE)


def open_table(source: Source, layout: Layout, reading: Reading) -> Table:
    """Read a source as a table. From a workbook, take the named sheet or else the best fit."""
    return take(choose(sheets_in(source, layout, reading), layout), layout, reading)


def take(sheet: Sheet, layout: Layout, reading: Reading) -> Table:
    reading.taken.add(sheet)
    if sheet.hidden:
        reading.warn(f"{sheet.source} is hidden, and is read as the {layout.name}.")
    return Table.of(sheet, layout, reading)


def split_sheet(name: str) -> tuple[Path, str | None]:
    with_sheet = _WITH_SHEET.fullmatch(name)
    return (Path(with_sheet[1]), with_sheet[2]) if with_sheet else (Path(name), None)


def sheets_in(source: Source, layout: Layout, reading: Reading) -> list[Sheet]:
    """The candidate sheets of a source.

    Only a workbook with no `#Sheet` gives several. Sheets that the user ignores are left out,
    unless that would leave none.
    """
    if not isinstance(source, str | Path):
        sheet = _from_frame(source, layout)
        name = sheet.source + "'" * sum(name.startswith(sheet.source) for name in reading.hashes)
        reading.hashes[name] = hashlib.sha256(repr(sheet.grid.rows).encode()).hexdigest()
        return [sheet]
    path, wanted = split_sheet(str(source))
    if path not in reading.workbooks:
        content = reading.read(path, TABLE_BYTES)
        if not is_workbook(content):
            return [delimited.read_sheet(reading.decode(content, path), path, layout)]
        reading.workbooks[path] = open_workbook(content, path)
    sheets = reading.workbooks[path]
    if wanted is None:
        return [sheet for sheet in sheets if key(sheet.title) not in layout.ignored] or sheets
    if named := [sheet for sheet in sheets if key(sheet.title) == key(wanted)]:
        return named[:1]
    near = suggestion(wanted, (sheet.title for sheet in sheets))
    raise refuse(path, f"there is no sheet {wanted}{near}")


def fitting(sheets: Sequence[Sheet], layout: Layout) -> list[Sheet]:
    """The sheets that have every column that the layout requires."""
    return [sheet for sheet in sheets if layout.is_complete(find_header(sheet.head, layout).fit)]


def choose(sheets: Sequence[Sheet], layout: Layout) -> Sheet:
    """Pick the sheet that best fits the layout, by its columns and then by its title.

    Raises InputError if the choice is ambiguous. A hidden sheet is never picked over a visible
    sheet that has every required column.
    """
    if len(sheets) == 1:
        return sheets[0]
    merits = {
        sheet: (
            find_header(sheet.head, layout).fit,
            any(word in key(sheet.title) for word in layout.sheet_words),
            not sheet.hidden,
        )
        for sheet in sheets
    }
    best = [sheet for sheet in sheets if merits[sheet] == max(merits.values())]
    complete = fitting(sheets, layout)
    if best[0].hidden and any(not sheet.hidden for sheet in complete):
        raise _undecided(complete, layout)
    if len(best) > 1 and complete:
        raise _undecided(best, layout)
    return max(best, key=lambda sheet: len(sheet.head))


def _undecided(sheets: Sequence[Sheet], layout: Layout) -> InputError:
    path = Path(sheets[0].source.removesuffix(f", sheet {sheets[0].title}"))
    names = [f"{path.name}#{sheet.title}" for sheet in sheets]
    cause = f"sheets {listing([sheet.title for sheet in sheets])} could each be the {layout.name}"
    return refuse(path, f"{cause}; name one, as in {names[0]}, or list them: [{', '.join(names)}]")


def _from_frame(frame: "DataFrame", layout: Layout) -> Sheet:
    if frame.index.name is not None and frame.index.name not in frame.columns:
        frame = frame.reset_index()
    cells, missing = frame.to_numpy(object, copy=True), frame.isna().to_numpy()
    for k, kind in enumerate(frame.dtypes):
        kind = getattr(getattr(kind, "categories", None), "dtype", kind)
        if kind.kind == "f" and kind.itemsize < 8:  # as float64, 0.1 would be 0.10000000149
            narrow = np.where(missing[:, k], 0, cells[:, k]).astype(f"f{kind.itemsize}")
            cells[:, k] = list(narrow)
    rows = [list(map(str, frame.columns))]
    rows += (
        ["" if absent else as_text(cell) for cell, absent in zip(*pair, strict=True)]
        for pair in zip(cells, missing, strict=True)
    )
    return Sheet(f"the {layout.name}", "", rows.copy, largest=TEXT_TABLE)

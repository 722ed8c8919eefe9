"""Open a table, wherever it is."""

import hashlib
import re
from pathlib import Path
from typing import TYPE_CHECKING, TypeAlias

from goalprog.errors import refuse
from goalprog.tables import delimited, workbook
from goalprog.tables.limits import TABLE_BYTES
from goalprog.tables.table import Grid, Layout, Table, as_text, bounded
from goalprog.tables.text import Reading

if TYPE_CHECKING:
    from pandas import DataFrame

Source: TypeAlias = "str | Path | DataFrame"
"""A CSV, TSV or xlsx file, `book.xlsx#Sheet`, or a DataFrame."""


def open_table(source: Source, layout: Layout, reading: Reading) -> Table:
    if isinstance(source, str | Path):
        grid = _from_file(str(source), layout, reading)
    else:
        grid = _from_frame(source, layout)
        reading.hashes[grid.source] = hashlib.sha256(repr(grid.rows).encode()).hexdigest()
    return Table.from_grid(grid, layout, reading)


def split_sheet(name: str) -> tuple[Path, str | None]:
    with_sheet = re.fullmatch(r"(.*\.xls[xm])#(.+)", name, re.IGNORECASE)
    return (Path(with_sheet[1]), with_sheet[2]) if with_sheet else (Path(name), None)


def _from_file(name: str, layout: Layout, reading: Reading) -> Grid:
    path, sheet = split_sheet(name)
    content = reading.read(path, TABLE_BYTES)
    if content.startswith(b"PK\x03\x04"):
        return workbook.read_grid(content, path, sheet, layout)
    if content.startswith(b"\xd0\xcf\x11\xe0"):
        raise refuse(path, "this is an old .xls or a locked workbook; save it as plain .xlsx")
    return delimited.read_grid(reading.decode(content, path), str(path), layout)


def _from_frame(frame: "DataFrame", layout: Layout) -> Grid:
    source = f"the {layout.name}"
    if frame.index.name is not None and frame.index.name not in frame.columns:
        frame = frame.reset_index()
    cells, missing = frame.to_numpy(object), frame.isna().to_numpy()
    rows = (
        ["" if absent else as_text(cell) for cell, absent in zip(*pair, strict=True)]
        for pair in zip(cells, missing, strict=True)
    )
    return Grid(source, [list(map(str, frame.columns)), *bounded(rows, source)])

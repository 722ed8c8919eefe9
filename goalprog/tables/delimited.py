"""Read CSV and other delimited text, and write CSV."""

import csv
import io
import re
from collections.abc import Iterable, Iterator, Sequence
from contextlib import suppress
from functools import partial
from itertools import islice
from pathlib import Path

from goalprog.errors import InputError, refuse
from goalprog.tables.grid import HEADER_SEARCH, Grid, Sheet
from goalprog.tables.layout import Fit, Layout, find_header
from goalprog.tables.limits import LINE_LENGTH, TEXT_TABLE

_LINE = re.compile(r"([^\r\n]*+)(?:\r?\r?\n|\r|\Z)")
_FORMULA = re.compile(r"'*[=+\-@\t\r]")
_PLAIN_NUMBER = re.compile(r"-\d+(\.\d+)?")


def read_sheet(text: str, path: Path, layout: Layout) -> Sheet:
    """Parse delimited text as a sheet, detecting the delimiter.

    The delimiter chosen is the one whose header has most of the layout's required columns. A tie
    goes to the header with most cells.
    """

    def merit(delimiter: str) -> tuple[Fit, int]:
        head: list[list[str]] = []
        with suppress(InputError):  # a wrong delimiter can break the quoting
            head.extend(islice(_records(text, delimiter, str(path)), HEADER_SEARCH))
        header = find_header(head, layout)
        return header.fit, len(header.names)

    def finish(rows: list[list[str]]) -> Grid:
        if "'" in text:
            rows = [[cell[1:] if _is_guarded(cell) else cell for cell in row] for row in rows]
        if '="' in text:  # Excel's way of keeping leading zeros
            rows = [[re.sub(r'^="([^"]*)"$', r"\1", cell) for cell in row] for row in rows]
        return Grid(rows, padded=False)

    marks = [mark for mark in ",;\t|" if mark in text] or [","]
    delimiter = max(marks, key=merit) if marks[1:] else marks[0]
    records = partial(_records, text, delimiter, str(path))
    return Sheet(str(path), path.stem, records, finish, largest=TEXT_TABLE)


def _records(text: str, delimiter: str, source: str) -> Iterator[list[str]]:
    count = 0
    try:
        for record in csv.reader(
            _lines(text), delimiter=delimiter, skipinitialspace=True, strict=True
        ):
            count += 1
            yield record
    except csv.Error as error:
        cause = f"a quotation mark is unmatched, or a cell or a line is too long ({error})"
        raise refuse(f"{source}, row {count + 1}", cause) from None


def _lines(text: str) -> Iterator[str]:
    """Yield the lines of a text, whichever line endings it uses."""
    for line in _LINE.finditer(text):
        if line.end() - line.start() > LINE_LENGTH:
            raise csv.Error(f"the limit is {LINE_LENGTH:,} characters")
        yield line[1].rstrip(" ") + "\n"


def write_csv(header: Sequence[str], rows: Iterable[Sequence[object]]) -> bytes:
    """Encode rows as UTF-8 CSV.

    Text that a spreadsheet would take for a formula gets a leading `'`, which `read_sheet` removes.
    """
    out = io.StringIO()
    writer = csv.writer(out, lineterminator="\n")
    writer.writerow(map(_cell, header))
    writer.writerows(zip(*map(_column, zip(*rows, strict=True)), strict=True))
    return out.getvalue().encode()


def _column(cells: Sequence[object]) -> Iterable[object]:
    """Each different cell is formatted once. 1 and 1.0 are written alike, but True is not."""
    written = {cell: _cell(cell) for cell in set(cells)}
    return map(
        _cell if any(isinstance(cell, bool) for cell in written) else written.__getitem__, cells
    )


def _cell(value: object) -> object:
    if isinstance(value, float):
        return "" if value != value else f"{value:.12g}"
    if isinstance(value, str) and _needs_guard(value):
        return f"'{value}"
    return value


def _needs_guard(text: str) -> bool:
    return bool(_FORMULA.match(text)) and not _PLAIN_NUMBER.fullmatch(text)


def _is_guarded(cell: str) -> bool:
    return cell.startswith("'") and _needs_guard(cell[1:])

"""Work out which of the given files and sheets are the cadet, AFSC and degree tables."""

from collections.abc import Sequence
from pathlib import Path
from typing import Any

from goalprog.airforce.reading.folders import find_tables
from goalprog.airforce.reading.headers import DEGREES
from goalprog.airforce.reading.reader import CadetReader
from goalprog.errors import Findings, InputError, refuse
from goalprog.reading.missing import guesses
from goalprog.spellings import RELEASED_TERMS
from goalprog.tables.grid import Sheet
from goalprog.tables.layout import Layout, find_header
from goalprog.tables.sources import sheets_in, split_sheet
from goalprog.tables.table import Table
from goalprog.tables.text import Reading
from goalprog.words import key, listing

_READER = CadetReader(RELEASED_TERMS)
CADETS, AFSCS = _READER.people_layout, _READER.places_layout


def discover(paths: Sequence[Path]) -> tuple[dict[str, Any], dict[str, str]]:
    """Return the `data` for these files, and a guessed header for each missing required role."""
    if len(paths) == 1 and paths[0].is_dir():
        return find_tables(paths[0], Findings(), {}), {}
    reading = Reading()
    files = {sheet: path for path in paths for sheet in sheets_in(path, CADETS, reading)}
    sheets = [sheet for sheet in files if not sheet.hidden and any(map(any, sheet.head))]
    if len(sheets) < 2:
        raise refuse(listing([*map(str, paths)]), "give a table of cadets and a table of AFSCs")

    def name(sheet: Sheet) -> str:
        file = split_sheet(str(files[sheet]))[0]
        return f"{file}#{sheet.title}" if file in reading.workbooks else sheet.source

    fields = _likeliest_afscs(sheets)
    degrees = [sheet for sheet in sheets if sheet is not fields and _is_degree_table(sheet)]
    rest = [sheet for sheet in sheets if sheet not in (fields, *degrees)] or degrees
    cadets, first = list[str](), list[Sheet]()
    for path in dict.fromkeys(files[sheet] for sheet in rest):
        book = [sheet for sheet in rest if files[sheet] == path]
        try:
            chosen = _READER.people_sheets(book)
            cadets += [str(path)] if _fit(chosen[0], CADETS) > 1 else map(name, chosen)
        except InputError as error:
            advice = "give the one that is meant, or each of them, as FILE#SHEET"
            raise refuse(path, f"{error.faults[0].cause.partition(';')[0]}; {advice}") from None
        first += chosen
    data = {"cadets": cadets, "afscs": name(fields)} | (
        {"degrees": name(degrees[0])} if degrees else {}
    )

    people = Table.of(max(first, key=lambda sheet: _fit(sheet, CADETS)), CADETS, Findings())
    places = Table.of(fields, AFSCS, Findings())
    guessed: dict[str, str | None] = {}
    for table, layout in [(people, CADETS), (places, AFSCS)]:
        guessed |= guesses(table, _READER.absent(table, layout), _READER.hints, RELEASED_TERMS)
    return data, {role: header for role, header in guessed.items() if header}


def _fit(sheet: Sheet, layout: Layout) -> int:
    return find_header(sheet.head, layout).fit.in_any_spelling


def _likeliest_afscs(sheets: Sequence[Sheet]) -> Sheet:
    """The sheet that is most likely to be the AFSC table, judged first by its columns.

    Ties go to a sheet that is shaped like a table, then to a title such as `Quotas`, and then to
    the shorter sheet, since there are fewer AFSCs than cadets.
    """

    def merit(sheet: Sheet) -> tuple[int, bool, bool, int]:
        named = any(word in key(sheet.title) for word in ("afsc", "quota", "target", "field"))
        is_table = sum(sum(map(bool, row)) > 1 for row in sheet.head) > 1
        return 2 * _fit(sheet, AFSCS) - _fit(sheet, CADETS), is_table, named, -len(sheet.head)

    return max(sheets, key=merit)


def _is_degree_table(sheet: Sheet) -> bool:
    names = find_header(sheet.head, DEGREES).names
    return bool(_fit(sheet, DEGREES)) and "person" not in CADETS.claims(names)

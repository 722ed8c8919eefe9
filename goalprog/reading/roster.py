"""Collect the people's tables, which may be split by groups of people or by topic."""

from collections import defaultdict
from contextlib import suppress

from goalprog.errors import Findings, InputError
from goalprog.instance.instance import Places
from goalprog.reading.joining import adds_to, is_about, joined
from goalprog.reading.long_form import widened
from goalprog.reading.reader import Reader, Request
from goalprog.tables.combining import stacked
from goalprog.tables.grid import Sheet
from goalprog.tables.layout import find_header
from goalprog.tables.sources import take
from goalprog.tables.table import Table


def gather(reader: Reader, places: Places, request: Request) -> list[Table]:
    """Read the people's tables, and return one table for each separate group of people.

    A table that adds columns for the same people is joined to theirs. A workbook's other sheets are
    joined too, if they have a topic that the people's tables lack.
    """
    reading, files = request.reading, request.people_files

    def read(sheet: Sheet) -> Table:
        table = widened(
            take(sheet, reader.people_layout, reading),
            places.choosable,
            reader.header_nouns,
            reading,
        )
        return reader.with_roles(table, places, request)

    tables = [read(sheet) for sheets in files for sheet in reader.people_sheets(sheets)]
    parts, additions = list[Table](), defaultdict(list)
    for table in sorted(tables, key=lambda table: not reader.is_roster(table, places)):
        if adds_to(parts, table):
            additions[reader.topics(table, places) or table].append(table)
        else:
            parts.append(table)

    present = frozenset.intersection(*(reader.topics(part, places) for part in parts)).union(
        *(reader.topics(table, places) for alike in additions.values() for table in alike),
        reader.unwanted_topics(request),
    )
    for sheet in (sheet for sheets in files for sheet in sheets if sheet not in reading.taken):
        other = None if sheet.hidden else as_people(reader, sheet, places)
        if other and is_about(parts, other) and (new := reader.topics(other, places) - present):
            additions[new].append(read(sheet))
    for alike in additions.values():
        parts = joined(parts, stacked(alike), reader.rival_roles, reading)
    return parts


def as_people(reader: Reader, sheet: Sheet, places: Places) -> Table | None:
    """Try to read a sheet as a table of people, or return None. No findings are reported."""
    layout = reader.people_layout
    if "person" in layout.claims(find_header(sheet.head, layout).names):
        with suppress(InputError):
            table = Table.of(sheet, layout, Findings())
            return widened(table, places.choosable, reader.header_nouns, Findings())
    return None

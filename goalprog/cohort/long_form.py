"""Turn a table with a row for each choice into one with a row for each cadet."""

import re
from collections import defaultdict

from goalprog.cohort.cohort import Afscs
from goalprog.cohort.layouts import words_of
from goalprog.cohort.wishes import names_afscs, numbered
from goalprog.errors import Findings
from goalprog.tables.combining import with_borrowed
from goalprog.tables.table import Borrowed, Table
from goalprog.words import listing, quoted

_CHOICE = re.compile(
    r"((afsc|cadet) )?((choice|pref|preference|rank|ranking|order|priority|no|number) ?)+"
)
_WEIGHT = re.compile(r"((choice|pref|preference) )?(weight|wt|wgt|utility|util)")


def widened(table: Table, afscs: Afscs, findings: Findings) -> Table:
    """Any other table is returned as it is."""
    if "cadet" not in table.roles or numbered(table, "pref"):
        return table
    records = defaultdict(list)
    for record, cadet in enumerate(table.columns[table.roles["cadet"]]):
        records[cadet].append(record)
    if len(records) == len(table):
        return table
    groups = list(records.values())
    varying = [own for own in table.columns if _first_to_differ(table.columns[own], groups)]
    codes = [own for own in varying if names_afscs(table.columns[own], afscs)]
    choice = _column(table, "choice", _CHOICE, [own for own in varying if own not in codes])
    if not codes or choice is None:
        return table

    weight = _column(table, "weight", _WEIGHT, list(table.columns))
    chosen = {"pref": codes[0], **({"weight": weight} if weight else {})}
    columns = {
        f"{kind}_{place}": Borrowed(table, column, own)
        for place, own in _by_place(table, choice, groups, findings).items()
        for kind, column in chosen.items()
    }
    roles = {role: role for role in columns}
    folded = {choice, *chosen.values()}
    for own in table.roles.values():
        if own in set(varying) - folded and (clash := _first_to_differ(table.columns[own], groups)):
            cause = f"{quoted(table.columns[own][clash])} is not what this cadet's other rows have"
            findings.fault(table.place(clash, own), cause, "rows differ")
    for own, cells in table.columns.items():
        if own not in {*folded, *varying} or (own in table.roles.values() and own not in folded):
            firsts = [next((k for k in group if cells[k]), group[0]) for group in groups]
            columns[own] = Borrowed(table, own, firsts)
    roles |= {role: own for role, own in table.roles.items() if own in columns}

    note = f"{table.source} is read as a row for each choice, numbered by {table.headers[choice]}"
    left = [table.headers[own] for own in varying if own not in {*folded, *columns}]
    findings.note(note + (f"; {listing(left, len(left))} is not read." if left else "."))
    rows = [table.rows[group[0]] for group in groups]
    bare = Table(table.source, table.title, table.header_row, rows, stated=table.stated)
    return with_borrowed(bare, columns, roles)


def _first_to_differ(cells: list[str], groups: list[list[int]]) -> int | None:
    """A record whose cell is filled, and is not that of the same cadet's earlier records."""
    for group in groups:
        filled = [record for record in group if cells[record]]
        if others := [record for record in filled if cells[record] != cells[filled[0]]]:
            return others[0]
    return None


def _column(table: Table, role: str, spelling: re.Pattern[str], among: list[str]) -> str | None:
    spelt = (own for own in among if spelling.fullmatch(words_of(table.headers[own])))
    return table.roles.get(role) or next(spelt, None)


def _by_place(
    table: Table, choice: str, groups: list[list[int]], findings: Findings
) -> dict[int, list[int | None]]:
    """For each place from 1, the record of each cadet's choice."""
    places = defaultdict[int, list[int | None]](lambda: [None] * len(groups))
    for cadet, group in enumerate(groups):
        for record in group:
            cell = table.columns[choice][record]
            match = re.fullmatch(r"(?:[a-z]+ )?([1-9]\d{0,2})(?: 0| [a-z]+)?", words_of(cell))
            if match and places[int(match[1])][cadet] is None:
                places[int(match[1])][cadet] = record
            else:
                cause = "is given twice for this cadet" if match else "is not a choice from 1 up"
                findings.fault(table.place(record, choice), f"{quoted(cell)} {cause}", "choice")
    return places

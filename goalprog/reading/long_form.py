"""Turn a table with a row for each choice into one with a row for each person."""

import re
from collections import defaultdict

from goalprog.errors import Findings
from goalprog.instance.instance import Places
from goalprog.reading.choices import names_places, numbered
from goalprog.reading.headers import HeaderNouns, words_of
from goalprog.tables.combining import with_borrowed
from goalprog.tables.table import Borrowed, Table
from goalprog.words import listing, quoted

_RANK = "((choice|pref|preference|rank|ranking|order|priority|no|number) ?)+"
_WEIGHT = "((choice|pref|preference) )?(weight|wt|wgt|utility|util)"


def widened(table: Table, places: Places, nouns: HeaderNouns, findings: Findings) -> Table:
    """Pivot a table with a row for each choice to a row for each person. Others are unchanged."""
    if "person" not in table.roles or numbered(table, "pref"):
        return table
    records = defaultdict(list)
    for record, person in enumerate(table.columns[table.roles["person"]]):
        records[person].append(record)
    if len(records) == len(table):
        return table
    groups = list(records.values())
    varying = [name for name, cells in table.columns.items() if _first_to_differ(cells, groups)]
    naming = [name for name in varying if names_places(table.columns[name], places)]
    rank_spelling = f"(({nouns.place}|{nouns.person}) )?{_RANK}"
    rank = _column(table, "choice", rank_spelling, [name for name in varying if name not in naming])
    if not naming or rank is None:
        return table

    weight = _column(table, "weight", _WEIGHT, list(table.columns))
    chosen = {"pref": naming[0], **({"weight": weight} if weight else {})}
    columns = {
        f"{kind}_{number}": Borrowed(table, column, sources)
        for number, sources in _by_rank(table, rank, groups, findings).items()
        for kind, column in chosen.items()
    }
    roles, folded = {role: role for role in columns}, {rank, *chosen.values()}
    for name in (name for name in table.roles.values() if name in set(varying) - folded):
        if clash := _first_to_differ(table.columns[name], groups):
            cell, person = quoted(table.columns[name][clash]), findings.terms.person
            cause = f"{cell} is not what this {person}'s other rows have"
            findings.fault(table.place(clash, name), cause, "rows differ")
    for name, cells in table.columns.items():
        if name not in folded and (name not in varying or name in table.roles.values()):
            firsts = [next((k for k in group if cells[k]), group[0]) for group in groups]
            columns[name] = Borrowed(table, name, firsts)
    roles |= {role: name for role, name in table.roles.items() if name in columns}

    note = f"{table.source} is read as a row for each choice, numbered by {table.headers[rank]}"
    left = [table.headers[name] for name in varying if name not in {*folded, *columns}]
    findings.note(note + (f"; {listing(left, len(left))} is not read." if left else "."))
    rows = [table.rows[group[0]] for group in groups]
    bare = Table(table.source, table.title, table.header_row, rows, stated=table.stated)
    return with_borrowed(bare, columns, roles)


def _first_to_differ(cells: list[str], groups: list[list[int]]) -> int | None:
    """A record whose filled cell differs from the same person's first filled cell, or None."""
    for group in groups:
        filled = [record for record in group if cells[record]]
        if others := [record for record in filled if cells[record] != cells[filled[0]]]:
            return others[0]
    return None


def _column(table: Table, role: str, spelling: str, among: list[str]) -> str | None:
    spelt = (name for name in among if re.fullmatch(spelling, words_of(table.headers[name])))
    return table.roles.get(role) or next(spelt, None)


def _by_rank(
    table: Table, column: str, groups: list[list[int]], findings: Findings
) -> dict[int, list[int | None]]:
    """For each rank from 1, the record of each person's choice."""
    records = defaultdict[int, list[int | None]](lambda: [None] * len(groups))
    for person, group in enumerate(groups):
        for record in group:
            cell = table.columns[column][record]
            match = re.fullmatch(r"(?:[a-z]+ )?([1-9]\d{0,2})(?: 0| [a-z]+)?", words_of(cell))
            if match and records[int(match[1])][person] is None:
                records[int(match[1])][person] = record
            else:
                twice = f"is given twice for this {findings.terms.person}"
                cause = f"{quoted(cell)} {twice if match else 'is not a choice from 1 up'}"
                findings.fault(table.place(record, column), cause, "choice")
    return records

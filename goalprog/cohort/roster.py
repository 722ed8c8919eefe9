"""Gather the cadets from one table, from one for each source, or from one for each topic."""

from collections import defaultdict
from collections.abc import Sequence
from contextlib import suppress

from goalprog.cohort.cohort import Afscs
from goalprog.cohort.commissions import source_in_title
from goalprog.cohort.degrees import tier_columns
from goalprog.cohort.long_form import widened
from goalprog.cohort.names import loosely, matched_ids
from goalprog.cohort.wishes import numbered, ranked_columns
from goalprog.errors import Findings, InputError
from goalprog.tables.combining import stacked, with_borrowed
from goalprog.tables.grid import Sheet
from goalprog.tables.layout import Layout, find_header
from goalprog.tables.sources import choose, fitting, take
from goalprog.tables.table import Borrowed, Table
from goalprog.tables.text import Reading
from goalprog.words import listing, plural, quoted


def gather(
    books: Sequence[Sequence[Sheet]],
    layout: Layout,
    afscs: Afscs,
    by_degree: bool,
    reading: Reading,
) -> list[Table]:
    """Tables of different cadets. One that says more of the same cadets is joined to them.

    A workbook's other sheets are joined too if they have a topic that the cadets' own lack.
    """
    sheets = [sheet for book in books for sheet in own_sheets(book, layout)]
    tables = [widened(take(sheet, layout, reading), afscs, reading) for sheet in sheets]
    parts, additions = list[Table](), defaultdict(list)
    for table in sorted(tables, key=lambda table: not topics(table, afscs) & {"source", "merit"}):
        if is_about(parts, table) and any(_new_columns(part, table) for part in parts):
            additions[topics(table, afscs) or table].append(table)
        else:
            parts.append(table)

    present = frozenset.intersection(*(topics(part, afscs) for part in parts)).union(
        *(topics(table, afscs) for alike in additions.values() for table in alike),
        ["tiers" if by_degree else "degrees"],
    )
    for sheet in (sheet for book in books for sheet in book if sheet not in reading.taken):
        other = None if sheet.hidden else glance(sheet, layout, afscs)
        if other and is_about(parts, other) and (new := topics(other, afscs) - present):
            additions[new].append(widened(take(sheet, layout, reading), afscs, reading))
    for alike in additions.values():
        parts = _joined(parts, stacked(alike), reading)
    return parts


def own_sheets(sheets: Sequence[Sheet], layout: Layout) -> list[Sheet]:
    """A sheet for each source, if that is how a workbook is laid out, or else the one that fits."""
    shown = [sheet for sheet in sheets if not sheet.hidden]
    if len(shown) > 1:
        needed = len(layout.required) - 1  # its title may stand in for the source
        nearly = (s for s in shown if find_header(s.head, layout).fit.in_any_spelling >= needed)
        by_source = [sheet for sheet in nearly if source_in_title(sheet.title)]
        sources = {source_in_title(sheet.title) for sheet in by_source}
        if 1 < len(sources) == len(by_source) and set(fitting(shown, layout)) <= set(by_source):
            return by_source
    return [choose(sheets, layout)]


def glance(sheet: Sheet, layout: Layout, afscs: Afscs) -> Table | None:
    """A sheet as a table of cadets, if it can be read as one. Nothing is said of its faults."""
    if "cadet" in layout.claims(find_header(sheet.head, layout).names):
        with suppress(InputError):
            return widened(Table.of(sheet, layout, Findings()), afscs, Findings())
    return None


def topics(table: Table, afscs: Afscs) -> frozenset[str]:
    roles = table.roles.keys()
    has = {
        "source": roles & {"source", "usafa"} or source_in_title(table.title),
        "merit": roles & {"percentile", "class_rank"},
        "choices": numbered(table, "pref") or "prefs" in roles or ranked_columns(table, afscs),
        "weights": numbered(table, "weight"),
        "tiers": tier_columns(table, afscs, spelt_otherwise=True),
        "degrees": roles & {"cip", "cip_1", "cip_2"},
    }
    return frozenset(topic for topic, columns in has.items() if columns)


def is_about(parts: Sequence[Table], table: Table) -> bool:
    """Whether most of a table's cadets are in these."""
    theirs = set(map(loosely, table.columns.get(table.roles.get("cadet", ""), [])))
    ours = {loosely(cadet) for part in parts for cadet in _ids(part, table)}
    return 2 * len(theirs & ours) > len(theirs)


def _ids(part: Table, other: Table) -> list[str]:
    """In the terms in which the other table names them, which may be by name and not by number."""
    names = other.roles.get("cadet", ""), part.roles.get("cadet", "")
    return next((part.columns[name] for name in names if name in part.columns), [])


def _new_columns(part: Table, table: Table) -> list[str]:
    shared = {own for role, own in table.roles.items() if role in part.roles}
    return [own for own in table.columns if own not in shared and own not in part.columns]


def _joined(parts: list[Table], table: Table, findings: Findings) -> list[Table]:
    column, ours = table.roles["cadet"], [cadet for part in parts for cadet in _ids(part, table)]
    table.labels(column, findings)
    records = {cadet: k for k, cadet in enumerate(matched_ids(table, column, ours, findings))}
    for cadet in records.keys() - {*ours, ""}:
        cause = f"cadet {quoted(cadet)} is not in {listing([part.source for part in parts])}"
        findings.fault(table.place(records[cadet], column), cause, "unknown cadet")
    if absent := [cadet for cadet in ours if cadet not in records]:
        cadets = f"{plural(len(absent), 'cadet')}: {listing(absent)}"
        findings.warn(f"{table.source} has no row for {cadets}.")
    findings.note(f"{table.source} is joined to the cadets by its column {table.headers[column]}.")
    return [_with_columns(part, table, records, findings) for part in parts]


def _with_columns(part: Table, table: Table, records: dict[str, int], findings: Findings) -> Table:
    at, new = [records.get(cadet) for cadet in _ids(part, table)], _new_columns(part, table)
    ours = {own: part.roles[role] for role, own in table.roles.items() if role in part.roles}
    for own in (own for own in table.columns if own not in (*new, table.roles["cadet"])):
        pairs = zip(part.columns[ours.get(own, own)], at, strict=True)
        for cell, record in ((cell, record) for cell, record in pairs if record is not None):
            if (theirs := table.columns[own][record]) and loosely(theirs) != loosely(cell):
                clash = f"{quoted(theirs)} is not read, as {part.source} has {quoted(cell)}"
                findings.warn(f"{table.place(record, own)}: {clash}.")
                break
    rivals = {"source": "usafa", "usafa": "source", "class_rank": "percentile"}
    roles = {
        r: own for r, own in table.roles.items() if own in new and rivals.get(r) not in part.roles
    }
    part.stated.update(table.stated)
    return with_borrowed(part, {own: Borrowed(table, own, at) for own in new}, roles)

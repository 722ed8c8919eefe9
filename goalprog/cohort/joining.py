"""Join a table to those of the same cadets, or the same AFSCs, by their ids."""

from collections.abc import Sequence

from goalprog.cohort.names import loosely, matched_ids
from goalprog.errors import Findings
from goalprog.tables.combining import with_borrowed
from goalprog.tables.table import Borrowed, Table
from goalprog.words import listing, plural, quoted


def adds_to(parts: Sequence[Table], table: Table) -> bool:
    return is_about(parts, table) and any(_new_columns(part, table) for part in parts)


def is_about(parts: Sequence[Table], table: Table) -> bool:
    """Whether most of a table's cadets or AFSCs are in these."""
    theirs = set(map(loosely, table.columns.get(_id(table), [])))
    ours = {loosely(cadet) for part in parts for cadet in _ids(part, table)}
    return 2 * len(theirs & ours) > len(theirs)


def _ids(part: Table, other: Table) -> list[str]:
    """In the terms in which the other table names them, which may be by name and not by number."""
    names = _id(other), _id(part)
    return next((part.columns[name] for name in names if name in part.columns), [])


def _new_columns(part: Table, table: Table) -> list[str]:
    shared = {own for role, own in table.roles.items() if role in part.roles}
    return [own for own in table.columns if own not in shared and own not in part.columns]


def joined(parts: list[Table], table: Table, findings: Findings) -> list[Table]:
    column, ours = _id(table), [cadet for part in parts for cadet in _ids(part, table)]
    table.labels(column, findings)
    records = {cadet: k for k, cadet in enumerate(matched_ids(table, column, ours, findings))}
    for cadet in records.keys() - {*ours, ""}:
        cause = (
            f"{_noun(table)} {quoted(cadet)} is not in {listing([part.source for part in parts])}"
        )
        findings.fault(table.place(records[cadet], column), cause, "unknown cadet")
    if absent := [cadet for cadet in ours if cadet not in records]:
        cadets = f"{plural(len(absent), _noun(table))}: {listing(absent)}"
        findings.warn(f"{table.source} has no row for {cadets}.")
    findings.note(
        f"{table.source} is joined to the {_noun(table)}s by its column {table.headers[column]}."
    )
    return [_with_columns(part, table, records, findings) for part in parts]


def _with_columns(part: Table, table: Table, records: dict[str, int], findings: Findings) -> Table:
    at, new = [records.get(cadet) for cadet in _ids(part, table)], _new_columns(part, table)
    ours = {own: part.roles[role] for role, own in table.roles.items() if role in part.roles}
    for own in (own for own in table.columns if own not in (*new, _id(table))):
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


def _id(table: Table) -> str:
    return table.roles.get("cadet") or table.roles.get("afsc", "")


def _noun(table: Table) -> str:
    return "cadet" if "cadet" in table.roles else "AFSC"

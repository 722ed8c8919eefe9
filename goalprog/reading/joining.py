"""Join a table by id to other tables about the same people or the same places."""

from collections.abc import Mapping, Sequence

from goalprog.errors import Findings
from goalprog.instance.names import loosely, matched_ids
from goalprog.tables.combining import with_borrowed
from goalprog.tables.table import Borrowed, Table
from goalprog.words import listing, plural, quoted


def adds_to(parts: Sequence[Table], table: Table) -> bool:
    return (
        bool(parts) and is_about(parts, table) and any(_new_columns(part, table) for part in parts)
    )


def is_about(parts: Sequence[Table], table: Table) -> bool:
    """Whether most of a table's people or places are in these parts."""
    offered = set(map(loosely, table.columns.get(_id_column(table), [])))
    known = {loosely(name) for part in parts for name in _ids(part, table)}
    return 2 * len(offered & known) > len(offered)


def joined(
    parts: list[Table], table: Table, rival_roles: Mapping[str, str], findings: Findings
) -> list[Table]:
    """Add the new columns of `table` to each of `parts`, matching rows by id."""
    column, known = _id_column(table), [name for part in parts for name in _ids(part, table)]
    terms = findings.terms
    nouns = (terms.person, terms.people) if "person" in table.roles else (terms.place, terms.places)
    table.labels(column, findings)
    records = {name: k for k, name in enumerate(matched_ids(table, column, known, findings))}
    for name in records.keys() - {*known, ""}:
        cause = f"{nouns[0]} {quoted(name)} is not in {listing([part.source for part in parts])}"
        findings.fault(table.place(records[name], column), cause, "unknown id")
    if absent := [name for name in known if name not in records]:
        findings.warn(
            f"{table.source} has no row for {plural(len(absent), *nouns)}: {listing(absent)}."
        )
    findings.note(
        f"{table.source} is joined to the {nouns[1]} by its column {table.headers[column]}."
    )
    return [_with_columns(part, table, records, rival_roles, findings) for part in parts]


def _with_columns(
    part: Table,
    table: Table,
    records: dict[str, int],
    rival_roles: Mapping[str, str],
    findings: Findings,
) -> Table:
    sources, new = [records.get(name) for name in _ids(part, table)], _new_columns(part, table)
    same_role = {
        column: part.roles[role] for role, column in table.roles.items() if role in part.roles
    }
    for column in (column for column in table.columns if column not in (*new, _id_column(table))):
        for kept, record in zip(part.columns[same_role.get(column, column)], sources, strict=True):
            cell = "" if record is None else table.columns[column][record]
            if record is not None and cell and loosely(cell) != loosely(kept):
                clash = f"{quoted(cell)} is not read, as {part.source} has {quoted(kept)}"
                findings.warn(f"{table.place(record, column)}: {clash}.")
                break
    roles = {
        role: column
        for role, column in table.roles.items()
        if column in new and rival_roles.get(role) not in part.roles
    }
    part.stated.update(table.stated)
    return with_borrowed(part, {column: Borrowed(table, column, sources) for column in new}, roles)


def _ids(part: Table, other: Table) -> list[str]:
    """The ids of `part`, from the column that `other` uses as its id if `part` has that column.

    The other table may identify its rows by name, for example, where `part` uses a number.
    """
    columns = _id_column(other), _id_column(part)
    return next((part.columns[column] for column in columns if column in part.columns), [])


def _new_columns(part: Table, table: Table) -> list[str]:
    shared = {column for role, column in table.roles.items() if role in part.roles}
    return [
        column for column in table.columns if column not in shared and column not in part.columns
    ]


def _id_column(table: Table) -> str:
    return table.roles.get("person") or table.roles.get("place", "")

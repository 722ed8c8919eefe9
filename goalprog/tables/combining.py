"""Combine tables by stacking their rows or by adding columns."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

from goalprog.tables.table import Borrowed, Table


def stacked(parts: Sequence[Table]) -> Table:
    """Stack tables vertically. Columns are matched by their role, or else by their name."""
    if len(parts) == 1:
        return parts[0]
    first, rows = parts[0], [row for part in parts for row in part.rows]
    source = " and ".join(part.source for part in parts)
    whole = Table(
        source, first.title, first.header_row, rows, ignored=first.ignored, parts=tuple(parts)
    )
    start = 0
    for part in parts:
        names = {
            column: whole.roles.setdefault(role, column) for role, column in part.roles.items()
        }
        for column, cells in part.columns.items():
            name = names.get(column, column)
            whole.headers.setdefault(name, part.headers[column])
            whole.columns.setdefault(name, [""] * len(rows))[start : start + len(part)] = cells
            whole.used.update({name: part.used[column]} if column in part.used else {})
        whole.stated.update(part.stated)
        start += len(part)
    return whole


def with_borrowed(table: Table, columns: Mapping[str, Borrowed], roles: Mapping[str, str]) -> Table:
    """A copy of the table with columns from other tables added at the right, and their `roles`."""
    cells = {
        name: ["" if record is None else lender.columns[column][record] for record in records]
        for name, (lender, column, records) in columns.items()
    }
    headers = {name: lent.table.headers[lent.column] for name, lent in columns.items()}
    return replace(
        table,
        headers=table.headers | headers,
        columns=table.columns | cells,
        roles=table.roles | dict(roles),
        used=dict(table.used),
        borrowed=table.borrowed | dict(columns),
    )

"""A table of text cells that can report each cell's location in the user's spreadsheet."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from itertools import zip_longest
from typing import NamedTuple, Self

from goalprog.errors import Findings, refuse
from goalprog.tables.grid import ERROR_VALUE, HEADER_SEARCH, Sheet, clean
from goalprog.tables.layout import STATED, USUAL, Layout, find_header
from goalprog.tables.margins import Margin, margins
from goalprog.words import key, listing, plural, quoted

_MARGINS = {"total": "a total", "header": "the header again", "remark": "a remark"}


class Borrowed(NamedTuple):
    """The origin of a column that was copied from another table, with the source of each cell."""

    table: "Table"
    column: str
    records: Sequence[int | None]


@dataclass(frozen=True, eq=False)
class Table:
    source: str
    title: str
    header_row: int
    rows: list[int]
    """Each record's row number, as a spreadsheet shows it."""
    headers: dict[str, str] = field(default_factory=dict)
    """Maps each column's key to its header as written."""
    columns: dict[str, list[str]] = field(default_factory=dict)
    roles: dict[str, str] = field(default_factory=dict)
    """Maps each role, which is our name for a column, to that column's key."""
    stated: set[str] = field(default_factory=set)
    """The roles that the user mapped in `data.columns`."""
    ignored: frozenset[str] = frozenset()
    """The keys of the columns that the user listed under `data.ignore`."""
    used: dict[str, str] = field(default_factory=dict)
    """Maps the key of each column that has been read so far to what it was read as."""
    totals: dict[str, str] = field(default_factory=dict)
    """The cells of the last row of totals, by column key."""
    borrowed: dict[str, Borrowed] = field(default_factory=dict)
    parts: tuple["Table", ...] = ()
    """The tables that were stacked to make this table, if any."""

    @classmethod
    def of(cls, sheet: Sheet, layout: Layout, findings: Findings) -> Self:
        """Read a sheet as a table, leaving out totals, remarks and repeats of the header.

        It does not check that the required columns are present.
        """
        grid, source = sheet.grid, sheet.source
        header, top, _ = find_header(grid.rows[:HEADER_SEARCH], layout)
        if not any(header):
            raise refuse(source, f"no header found in the first {HEADER_SEARCH} rows")
        header = [header[0] or layout.corner, *header[1:]]
        width = max(i for i, name in enumerate(header, 1) if name)
        numbered = list(enumerate(grid.rows, 1))[top + 1 :]
        body = {number: row for number, row in numbered if clean("".join(row))}
        body = _without_side_notes(body, width, source, findings)

        claims = layout.claims(header)
        named = [header.index(claims[role][1][0]) for role in layout.required[0] if role in claims]
        skipped = list(margins(body, header, named[0])) if named else []
        _report(skipped, source, findings)
        totals = [body[row] for row, kind, _ in skipped if kind == "total"]
        for margin in skipped:
            del body[margin.row]
        if not body:
            raise refuse(source, f"the {layout.name} has a header but no rows")
        if len(body) * max(len(header), *map(len, body.values())) > sheet.largest.cells:
            raise refuse(source, f"there are more than the limit of {sheet.largest.cells:,} cells")
        if not grid.padded and (short := [str(n) for n, row in body.items() if len(row) < width]):
            findings.note(f"{source}: row {listing(short)} ends early; the rest is read as empty.")
        if struck := [str(row) for row in grid.struck_rows if row in body]:
            findings.warn(
                f"{source}: row {listing(struck)} has struck-through cells, which are read too."
            )
        if grid.hidden_rows:
            findings.warn(f"{source}: hidden rows are read too, and it has {grid.hidden_rows:,}.")

        table = cls(source, sheet.title, top + 1, list(body), ignored=layout.ignored)
        stored = zip_longest(*body.values(), fillvalue="")
        for index, (name, cells) in enumerate(zip_longest(header, stored), 1):
            table._add_column(index, name or "", cells or [""] * len(body), findings)
        table.totals.update(zip(map(key, header), totals[-1] if totals else [], strict=False))
        for role, (standing, names) in claims.items():
            table._add_role(role, standing, names, findings)
        return table

    def _add_column(self, index: int, name: str, cells: Sequence[str], findings: Findings) -> None:
        cleaned = {cell: clean(cell) for cell in set(cells)}
        column = list(map(cleaned.__getitem__, cells))
        if key(name) in self.headers:
            findings.fault(self.header_place, f"the column {name} appears twice")
        elif name:
            self.headers[key(name)], self.columns[key(name)] = name, column
        elif any(column) and not self.headers:
            findings.note(f"{self.source}: column {index} has no header, and is not read.")
        elif any(column):
            for row, cell in zip(self.rows, column, strict=True):
                if cell:
                    cause = f"{quoted(cell)} stands under no header; has the row slipped?"
                    findings.fault(f"{self.source}, row {row}, column {index}", cause, "headless")

    def _add_role(self, role: str, standing: int, names: list[str], findings: Findings) -> None:
        """Give a role to the column whose header matches it best.

        If several headers tie and are our names or the user's, that is a fault. If they are other
        spellings, none gets the role, so the role is later reported as missing or the columns as
        unread.
        """
        rivals = len(set(map(key, names))) > 1
        if rivals and standing < USUAL:
            cause = f"the columns {listing(names)} say the same thing; remove one"
            findings.fault(self.header_place, cause)
        if not rivals or standing < USUAL:
            self.roles[role] = key(names[0])
        if standing == STATED:
            self.stated.add(role)

    def __len__(self) -> int:
        return len(self.rows)

    def use(self, role: str) -> str | None:
        """The key of the column that has this role, which from now on counts as read."""
        if (column := self.roles.get(role)) is not None:
            self.used[column] = role
        return column

    def rename(self, column: str, role: str) -> None:
        """Give a column a role, and change the column's key to the role's name."""
        self.roles[role], self.headers[role] = role, self.headers.pop(column)
        self.columns[role] = self.columns.pop(column)
        if column in self.borrowed:
            self.borrowed[role] = self.borrowed.pop(column)

    @property
    def unused(self) -> list[str]:
        """The keys of the columns that hold something, and have not been read."""
        return [
            name for name, cells in self.columns.items() if name not in self.used and any(cells)
        ]

    @property
    def header_place(self) -> str:
        return f"{self.source}, row {self.header_row}"

    def place(self, record: int, column: str | None = None) -> str:
        for part in self.parts:
            if record < len(part):
                return part.place(record, column if column in part.columns else None)
            record -= len(part)
        if (lent := self.borrowed.get(column or "")) and (at := lent.records[record]) is not None:
            return lent.table.place(at, lent.column)
        row = f"{self.source}, row {self.rows[record]}"
        return row if column is None else f"{row}, column {self.headers[column]}"

    def labels(
        self, column: str, findings: Findings, fold: bool = False, along_with: str | None = None
    ) -> tuple[str, ...]:
        """A column of ids. An empty or repeated cell is a fault.

        `fold` compares cells by `key`. An id may be repeated beside other cells of `along_with`.
        """
        seen: dict[tuple[str, str], int] = {}
        beside = self.columns[along_with] if along_with else [""] * len(self)
        for record, label in enumerate(self.columns[column]):
            first = seen.setdefault((key(label) if fold else label, beside[record]), record)
            if not label or ERROR_VALUE.fullmatch(label):
                cause = f"{quoted(label)} is an error value" if label else "this is empty"
                findings.fault(self.place(record, column), cause, f"empty {column}")
            elif first != record:
                earlier = self.place(first) if self.parts else f"row {self.rows[first]}"
                cause = f"{quoted(label)} is repeated from {earlier}"
                findings.fault(self.place(record, column), cause, f"repeated {column}")
        return tuple(self.columns[column])


def _without_side_notes(
    body: dict[int, list[str]], width: int, source: str, findings: Findings
) -> dict[int, list[str]]:
    """Drop the cells to the right of the table, with a warning, if an empty column sets them apart.

    The empty column shows that they are notes, and not a row that has shifted to the right.
    """
    wide = {number: row for number, row in body.items() if any(row[width:])}
    if not wide or any(row[width] for row in wide.values()):
        return body
    first = next(cell for row in wide.values() for cell in row[width:] if cell)
    rows = plural(len(wide), "row")
    findings.warn(f"{source}: {rows} with cells beside the table, such as {quoted(first)}, unread.")
    return {number: row[:width] for number, row in body.items() if clean("".join(row[:width]))}


def _report(skipped: list[Margin], source: str, findings: Findings) -> None:
    for row, kind, text in skipped:
        if kind == "doubtful remark":
            findings.warn(f"{source}: row {row} has only {quoted(text)}, and is left out.")
        else:
            findings.note(f"{source}: row {row} ({quoted(text)}) is left out as {_MARGINS[kind]}.")

"""The tables that `goalprog check` prints, showing how each input sheet and column was read."""

import re
from collections.abc import Iterator
from itertools import groupby

from goalprog.methods.problem import Problem
from goalprog.report.wording.unused import unused_columns
from goalprog.tables.table import Table
from goalprog.tables.view import View

_LONGEST_RUN = 3
"""More columns of one kind than this are shown as their first and last."""


def account(problem: Problem) -> Iterator[View]:
    instance, terms = problem.instance, problem.terms
    unused = {(unread.source, unread.column) for unread in unused_columns(problem)}
    for whole, count in [
        (instance.people.table, terms.count_people),
        (instance.places.table, terms.count_places),
    ]:
        for table in whole.parts or [whole]:
            idle = {
                name
                for name in table.columns
                if {(table.source, name), (whole.source, name)} & unused
            }
            used = (whole.used if whole is instance.places.table else {}) | table.used
            roles = {column: terms.key(role) for column, role in used.items()}
            title = f"{table.source}: {count(len(table))} below row {table.header_row}"
            yield View(title, ["column", "read as"], list(_rows(table, roles, idle)))
    if tables := [(file, terms.key(name)) for name, file in instance.data.get("pairs", {}).items()]:
        yield View("Tables of pairs", ["file", "read as"], tables)


def _rows(table: Table, used: dict[str, str], idle: set[str]) -> Iterator[tuple[str, str]]:
    def role(column: str) -> str:
        spare = (
            "not read"
            if column in idle
            else "for a goal"
            if any(table.columns[column])
            else "empty"
        )
        return used.get(column, spare)

    def header(column: str) -> str:
        lender = table.borrowed[column].table if column in table.borrowed else table
        elsewhere = lender.source != table.source
        return " ".join(table.headers[column].split()) + f" ({lender.title})" * elsewhere

    def kind(column: str) -> str:
        numbered = re.match(r"(pref|weight|qual|rank)_|tier rule", role(column))
        return numbered[0] if numbered else column

    first = {
        kind(column): position for position, column in reversed(list(enumerate(table.columns)))
    }
    for _, alike in groupby(sorted(table.columns, key=lambda column: first[kind(column)]), kind):
        run = [(header(column), role(column)) for column in alike]
        if len(run) > _LONGEST_RUN:
            yield f"{run[0][0]} ... {run[-1][0]}", f"{run[0][1]} ... {run[-1][1]} ({len(run)})"
        else:
            yield from run

"""Which sheet and which column became what."""

import re
from collections.abc import Iterator
from itertools import groupby

from goalprog.analysis.doubts import unused_columns
from goalprog.methods.problem import Problem
from goalprog.tables.table import Table
from goalprog.tables.view import View
from goalprog.words import plural

_LONGEST_RUN = 3
"""More columns of one kind than this are shown as their first and last."""


def account(problem: Problem) -> Iterator[View]:
    cohort = problem.cohort
    unused = {(own.source, own.column) for own in unused_columns(problem)}
    for noun, whole in [("cadet", cohort.cadets.table), ("AFSC", cohort.afscs.table)]:
        for table in whole.parts or [whole]:
            idle = {
                own for own in table.columns if {(table.source, own), (whole.source, own)} & unused
            }
            used = whole.used if noun == "AFSC" and whole.parts else {}
            title = f"{table.source}: {plural(len(table), noun)} below row {table.header_row}"
            title = problem.priorities.vocabulary(title)
            yield View(title, ["column", "read as"], list(_rows(table, used | table.used, idle)))
    if tables := [*cohort.data.get("pairs", {}).items()]:
        yield View("Tables of pairs", ["file", "read as"], [own[::-1] for own in tables])


def _rows(table: Table, used: dict[str, str], idle: set[str]) -> Iterator[tuple[str, str]]:
    def role(own: str) -> str:
        spare = "not read" if own in idle else "for a goal" if any(table.columns[own]) else "empty"
        return used.get(own, spare)

    def header(own: str) -> str:
        lender = table.borrowed[own].table if own in table.borrowed else table
        elsewhere = lender.source != table.source
        return " ".join(table.headers[own].split()) + f" ({lender.title})" * elsewhere

    def kind(own: str) -> str:
        numbered = re.match(r"(pref|weight|qual|rank)_|tier rule", role(own))
        return numbered[0] if numbered else own

    first = {kind(own): place for place, own in reversed(list(enumerate(table.columns)))}
    for _, alike in groupby(sorted(table.columns, key=lambda own: first[kind(own)]), kind):
        run = [(header(own), role(own)) for own in alike]
        if len(run) > _LONGEST_RUN:
            yield f"{run[0][0]} ... {run[-1][0]}", f"{run[0][1]} ... {run[-1][1]} ({len(run)})"
        else:
            yield from run

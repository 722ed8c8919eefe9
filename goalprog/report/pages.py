"""The HTML reports: single files that fetch nothing."""

import math
import re
import sys
from contextlib import suppress
from functools import cache
from html import escape
from importlib.util import cache_from_source
from pathlib import Path
from typing import Any

from jinja2 import Environment, PackageLoader, StrictUndefined
from jinja2.bccache import Bucket, FileSystemBytecodeCache
from markupsafe import Markup

from goalprog import __version__
from goalprog.cohort.cohort import NOWHERE
from goalprog.goals.base import WHOLE_CLASS
from goalprog.goals.measure import AT_LEAST
from goalprog.methods.assignment import Assignment
from goalprog.methods.problem import Problem
from goalprog.report import charts, verdict, views
from goalprog.report.notes import notes, warnings
from goalprog.report.phrases import title
from goalprog.tables.view import View, shown
from goalprog.words import number

_AS_GIVEN = re.compile(
    r"(<tbody data-as-given>.*?</tbody>|<style>.*?</style>|<script>.*?</script>)", re.DOTALL
)
"""The parts of a page that `words` leaves alone."""
_MOST_COLUMNS = 12
"""Of the list of cadets. The CSV file and the workbook have all that were carried."""


def assignment_page(assignment: Assignment) -> bytes:
    problem = assignment.problem
    levels = [
        [
            k,
            title(problem, level.goals),
            level.value,
            verdict.proof(level, assignment.sought),
            f"{level.seconds:.2f}",
        ]
        for k, level in enumerate(assignment.levels, 1)
    ]
    return render(
        "assignment.html",
        problem,
        title=problem.priorities.name or "Assignment",
        status=assignment.status,
        alarms=verdict.alarms(assignment),
        sentences=verdict.sentences(assignment),
        levels=View("Levels", ["level", "goals", "value", "proof", "seconds"], levels),
        panels=charts.panels(assignment),
        misses=sum(1 for _ in assignment.all_misses()),
        grid=_miss_grid(assignment),
        causes=verdict.distinct_causes(assignment),
        changes=None if problem.cohort.published is None else views.changes(assignment),
        cadets=views.assignments(assignment).filled().first_columns(_MOST_COLUMNS),
    )


def _miss_grid(assignment: Assignment) -> View:
    """None where an AFSC has no row, nothing where it meets it, and else the signed miss."""
    afscs, columns = assignment.problem.cohort.afscs, {}
    for name, measure in assignment.problem.measures.items():
        if measure.form != "objective" and measure.labels not in ((), (WHOLE_CLASS,)):
            sign = "\u2212" if measure.sense == AT_LEAST else "+"
            sizes = {
                miss.row: sign
                + number(math.ceil(miss.shortfall) if measure.counts_cadets else miss.shortfall, 3)
                for miss in assignment.misses(measure)
            }
            columns[name] = [
                None if row == NOWHERE else sizes.get(row, "") for row in measure.row_of
            ]
    return View(
        "Misses", ["AFSC", *columns], list(zip(afscs.codes, *columns.values(), strict=True))
    )


def _table_rows(view: View) -> Markup:
    """Outside the template, and once for each different cell: a class may have 100,000 rows."""
    columns = []
    for numeric, column in zip(view.numeric, zip(*view.rows, strict=True), strict=False):
        opening = '<td class="n">' if numeric else "<td>"
        cells = {cell: f"{opening}{escape(shown(cell))}</td>" for cell in set(column)}
        columns.append(map(cells.__getitem__, column))
    return Markup("\n".join(f"<tr>{''.join(row)}</tr>" for row in zip(*columns, strict=True)))


class _CompiledTemplates(FileSystemBytecodeCache):
    """Kept beside Python's own bytecode, and like that done without where it cannot be written."""

    def __init__(self) -> None:
        super().__init__(str(Path(cache_from_source(__file__)).parent))

    def dump_bytecode(self, bucket: Bucket) -> None:
        if not sys.dont_write_bytecode:
            with suppress(OSError):
                super().dump_bytecode(bucket)


@cache
def _templates() -> Environment:
    loader = PackageLoader("goalprog.report")
    environment = Environment(
        loader=loader,
        bytecode_cache=_CompiledTemplates(),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    environment.filters |= {"table_rows": _table_rows, "number": number}
    return environment


def render(template: str, problem: Problem, **content: Any) -> bytes:
    """Every page has a `title` and `sentences`, and may have a `status` and `alarms`."""
    about = {
        "warnings": warnings(problem),
        "notes": notes(problem),
        "inputs": problem.cohort.hashes,
    }
    content = {"status": None, "alarms": [], "version": __version__, **about} | content
    parts = _AS_GIVEN.split(_templates().get_template(template).render(**content))
    parts[::2] = map(problem.priorities.vocabulary, parts[::2])
    return "".join(parts).encode()

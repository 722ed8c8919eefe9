"""The HTML reports: single files that fetch nothing."""

import re
import sys
from collections import defaultdict
from collections.abc import Mapping
from contextlib import suppress
from functools import cache
from html import escape
from importlib.util import cache_from_source
from pathlib import Path
from typing import Any, NamedTuple

from jinja2 import ChoiceLoader, Environment, PackageLoader, StrictUndefined
from jinja2.bccache import Bucket, FileSystemBytecodeCache
from markupsafe import Markup

from goalprog import __version__
from goalprog.cohort.cohort import NOWHERE
from goalprog.goals.base import WHOLE_CLASS
from goalprog.goals.measure import AT_LEAST
from goalprog.methods.assignment import Assignment
from goalprog.methods.problem import Problem
from goalprog.report import charts, verdict, views
from goalprog.report.brief import Brief
from goalprog.report.notes import notes, warnings
from goalprog.report.phrases import asks, title
from goalprog.tables.view import View, shown
from goalprog.vocabulary import Vocabulary
from goalprog.words import number

_AS_GIVEN = re.compile(
    r"(<tbody data-as-given>.*?</tbody>|<style>.*?</style>|<script>.*?</script>|<bdi>.*?</bdi>"
    r"""| (?:class|href|id|name|value|for|data-[a-z-]+)="[^"]*")""",
    re.DOTALL,
)
"""The parts of a page that `words` leaves alone."""
_MOST_COLUMNS = 12
"""Of the list of cadets. The CSV file and the workbook have all that were carried."""


def assignment_page(assignment: Assignment, brief: Brief) -> bytes:
    problem = assignment.problem
    return render(
        "assignment.html",
        problem,
        title=problem.priorities.name or "Assignment",
        status=assignment.status,
        alarms=verdict.alarms(assignment),
        sentences=verdict.sentences(assignment),
        brief=brief,
        order=[_place(problem, level.goals) for level in problem.levels]
        * (assignment.method == "lexicographic"),
        goals=_what_goals_ask(problem),
        levels=_levels(assignment),
        panels=charts.panels(assignment),
        grid=miss_grid(assignment),
        changes=None if problem.cohort.published is None else views.changes(assignment).headed(),
        cadets=views.assignments(assignment).filled().first_columns(_MOST_COLUMNS).headed(),
    )


def _what_goals_ask(problem: Problem) -> dict[str, str]:
    families = defaultdict(list)
    for measure in problem.goals:
        families[measure.family].append(measure)
    sentences = {problem.priorities.title(k): asks(problem, k, v) for k, v in families.items()}
    return {goal: sentence for goal, sentence in sentences.items() if sentence}


def _place(problem: Problem, goals: tuple[str, ...]) -> str:
    hard = all(problem.measures[name].hard for name in goals)
    return title(problem, goals) + " (never missed, whatever its place)" * hard


def _levels(assignment: Assignment) -> View:
    rows = [
        [
            f"{k}. {title(assignment.problem, level.goals)}",
            level.value,
            level.bound,
            verdict.proof(level, assignment.sought),
        ]
        for k, level in enumerate(assignment.levels, 1)
    ]
    return View("Levels", ["Level", "Value", "Bound", "Proof"], rows)


class Column(NamedTuple):
    """One goal's column of the grid of misses."""

    name: str
    title: str
    cells: list[str | None]
    """For each AFSC: None where it has no row, nothing where it meets it, and else the miss."""


class Grid(NamedTuple):
    afscs: tuple[str, ...]
    columns: list[Column]


def miss_grid(assignment: Assignment) -> Grid:
    problem, columns = assignment.problem, []
    for measure in dict.fromkeys([*problem.goals, *problem.measures.values()]):
        if measure.form != "objective" and measure.labels not in ((), (WHOLE_CLASS,)):
            sign = "\u2212" if measure.sense == AT_LEAST else "+"
            beyond = "low" if measure.sense == AT_LEAST else "high"
            sizes = [
                (f"{sign}{size:,}" if measure.counts_cadets else beyond) if size else ""
                for size in assignment.missed_by_row(measure.name).tolist()
            ]
            cells = [None if row == NOWHERE else sizes[row] for row in measure.row_of]
            columns.append(Column(measure.name, title(problem, [measure.name]), cells))
    return Grid(problem.cohort.afscs.codes, columns)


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
def _templates(package: str) -> Environment:
    """A package's own templates, and the report's."""
    loader = ChoiceLoader([PackageLoader(package), PackageLoader(__package__)])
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
    return fill(template, problem.priorities.vocabulary, content).encode()


def fill(
    template: str, said: Vocabulary, content: Mapping[str, Any], package: str = __package__
) -> str:
    parts = _AS_GIVEN.split(_templates(package).get_template(template).render(content))
    parts[::2] = map(said, parts[::2])
    return "".join(parts)

"""The report of one assignment."""

from collections import defaultdict
from typing import NamedTuple

import numpy as np

from goalprog.goals.measure import AT_LEAST
from goalprog.instance.pairs import NOWHERE
from goalprog.methods.assignment import Assignment
from goalprog.methods.problem import Problem
from goalprog.report.files import views
from goalprog.report.files.headings import headed
from goalprog.report.pages import charts
from goalprog.report.pages.rendering import render
from goalprog.report.wording import verdict
from goalprog.report.wording.brief import Brief
from goalprog.report.wording.phrases import asks, is_deep_step, title
from goalprog.tables.view import View

_MOST_COLUMNS = 12
"""The most columns in the page's list of people. The CSV file and the workbook have them all."""


def assignment_page(assignment: Assignment, brief: Brief) -> bytes:
    problem, terms = assignment.problem, assignment.problem.terms
    return render(
        "assignment.html",
        problem,
        title=problem.priorities.name or "Assignment",
        status=assignment.status,
        alarms=verdict.alarms(assignment),
        sentences=verdict.sentences(assignment),
        brief=brief,
        order=_order(problem) if assignment.solved and problem.method.is_ordered else {},
        goals=_what_goals_ask(problem),
        levels=_levels(assignment),
        panels=charts.panels(assignment),
        grid=miss_grid(assignment),
        changes=None
        if problem.instance.published is None
        else headed(views.changes(assignment), terms),
        people=headed(views.assignments(assignment).filled().first_columns(_MOST_COLUMNS), terms),
    )


def _what_goals_ask(problem: Problem) -> dict[str, str]:
    families = defaultdict(list)
    for measure in problem.goals:
        families[measure.family].append(measure)
    sentences = {
        problem.titles.of(family): asks(problem, measures) for family, measures in families.items()
    }
    return {goal: sentence for goal, sentence in sentences.items() if sentence}


def _order(problem: Problem) -> dict[int, str]:
    """The title of each level by its number, without the deep steps of a long list.

    Levels of only hard rules are dropped at the end, but kept elsewhere to preserve the numbering.
    """
    levels = [level.goals for level in problem.levels]
    while levels and not problem.without_rules(levels[-1]):
        levels.pop()
    return {
        number: title(problem, goals) + " (a hard rule)" * (not problem.without_rules(goals))
        for number, goals in enumerate(levels, 1)
        if not is_deep_step(problem, goals)
    }


def _levels(assignment: Assignment) -> View:
    problem = assignment.problem
    rows = [
        [
            f"{number}. {title(problem, level.goals)}",
            level.value,
            level.bound,
            verdict.proof(level, assignment.was_optimised),
        ]
        for number, level in enumerate(assignment.levels, 1)
        if problem.without_rules(level.goals)
    ]
    return View("Levels", ["Level", "Value", "Bound", "Proof"], rows)


class GridColumn(NamedTuple):
    """One goal's column of the grid of misses."""

    name: str
    title: str
    cells: list[str | None]
    """For each place: None if it has no row, "" if it meets the goal, or else the miss as text."""


class MissGrid(NamedTuple):
    places: tuple[str, ...]
    columns: list[GridColumn]
    caption: str = ""


def miss_grid(assignment: Assignment) -> MissGrid:
    problem, columns = assignment.problem, []
    for measure in dict.fromkeys([*problem.goals, *problem.measures.values()]):
        if (
            measure.form != "objective"
            and measure.labels
            and not (measure.is_for_the_class or measure.per_person)
        ):
            sign, beyond = ("\u2212", "low") if measure.sense == AT_LEAST else ("+", "high")
            sizes = [
                (f"{sign}{size:,}" if measure.is_count else beyond) if size else ""
                for size in assignment.missed_by_row(measure.name).tolist()
            ]
            cells = [None if row == NOWHERE else sizes[row] for row in measure.row_of]
            columns.append(GridColumn(measure.name, problem.titles.of(measure.name), cells))
    ids = problem.instance.places.ids
    if len(ids) <= charts.MOST_PLACES_SHOWN:
        return MissGrid(ids, columns)
    has_miss = np.array(
        [any(column.cells[place] for column in columns) for place in range(len(ids))]
    )
    shown = charts.places_that_matter(assignment, has_miss, np.arange(len(ids)))
    shown = np.sort(shown[: has_miss.sum()]).tolist()
    kept = [column._replace(cells=[column.cells[place] for place in shown]) for column in columns]
    caption = (
        f"{problem.terms.count_places(int(has_miss.sum()))} have a miss, "
        "and goals.csv lists them all."
    )
    return MissGrid(
        tuple(ids[place] for place in shown),
        kept * bool(shown),
        caption * bool(has_miss.sum() > len(shown)),
    )

"""Goals as plain figures, such as counts of people, which reports show instead of values.

A miss is in whole people. Each row's miss is rounded up, since exceeding a limit of 104.5 by a half
means one person too many.
"""

import math
from collections.abc import Iterator, Mapping
from typing import NamedTuple

import numpy as np

from goalprog.goals.measure import AT_LEAST, Measure
from goalprog.methods.assignment import Assignment
from goalprog.methods.problem import Problem
from goalprog.methods.two_sided import envious
from goalprog.report.wording import phrases
from goalprog.tables.view import View
from goalprog.words import capitalised, number

_AVERAGE_DECIMALS = 2
_SPELT = dict(enumerate(["two", "three", "four", "five", "six", "seven", "eight", "nine"], 2))


class Figure(NamedTuple):
    nouns: tuple[str, str] | None
    """What is counted, in the singular and the plural. None for a figure that is no count."""
    rest: str
    value: float
    more_is_better: bool
    minor: bool = False
    """True for a surplus, which reports may leave out in favour of other figures."""

    def after(self, count: float) -> str:
        """The figure's words after the number `count`, such as `people short of the target`."""
        return f"{self.nouns[count != 1]} {self.rest}".strip() if self.nouns else self.rest

    @property
    def label(self) -> str:
        return capitalised(self.after(0))

    @property
    def rounded(self) -> float:
        return (
            round(self.value, _AVERAGE_DECIMALS)
            if abs(self.value) > 1
            else float(f"{self.value:.3g}")
        )

    def __str__(self) -> str:
        if not self.nouns:
            return f"{self.rest} {number(self.rounded)}"
        return f"{self.value:,} {self.after(self.value)}"


def figures(assignment: Assignment, name: str) -> list[Figure]:
    """The figures of one measure, the main one first."""
    problem, measure = assignment.problem, assignment.problem.measures[name]
    if measure.form == "objective":
        return _of_objective(assignment, measure)
    if not measure.labels:
        return []
    unit, missing = phrases.unit(measure), phrases.missing(problem, measure)
    found = [Figure(unit, missing, assignment.missed(name), False)]
    if measure.is_count and measure.reward.any():
        spare = int(np.floor(assignment.attainments[name].surplus).sum())
        found.append(
            Figure(unit, f'to spare on "{problem.titles.of(name)}"', spare, True, minor=True)
        )
    if phrases.is_a_total_for_each_person(measure):
        found.append(Figure(None, f"total {missing}", assignment.shortfall(name), False))
    if (measure.rises or measure.minimax) and measure.labels[1:]:
        worst = f"most {missing} {phrases.within(measure)} one {phrases.row_noun(measure)[0]}"
        if measure.is_count:
            found.append(Figure(None, worst, int(assignment.missed_by_row(name).max()), False))
        elif measure.minimax:
            found.append(
                Figure(None, worst, float(assignment.attainments[name].shortfall.max()), False)
            )
    return found


def total_of(assignment: Assignment, measure: Measure) -> float:
    return math.fsum(measure.entries(assignment.chosen).amount)


def _of_objective(assignment: Assignment, measure: Measure) -> list[Figure]:
    by_choice = [_choices(assignment, top) for top in measure.top_choices]
    total, subject, is_good = (
        total_of(assignment, measure),
        phrases.subject(measure),
        measure.sense == AT_LEAST,
    )
    if measure.stated_amounts.dtype == bool:
        return by_choice or [Figure(None, subject, round(total), is_good)]
    return [
        *by_choice,
        Figure(None, f"average {subject}", total / assignment.sample_size, is_good),
    ]


def _choices(assignment: Assignment, top: int) -> Figure:
    noun = "first choice" if top == 1 else f"top-{_SPELT.get(top, top)} choice"
    return Figure((noun, f"{noun}s"), "", assignment.count_within(top), True)


def general_figures(assignment: Assignment) -> Iterator[Figure]:
    """Yield the figures reported whatever the goals: top choices, unplaced people and envy."""
    terms = assignment.problem.terms
    if assignment.problem.instance.has_choices:
        yield from (_choices(assignment, top) for top in (1, 3))
    if lowest := lowest_choice(assignment):
        yield Figure(None, "lowest choice given", lowest, False)
    yield Figure((terms.person, terms.people), "not placed", assignment.unplaced, False)
    if (envy := envious(assignment)) is not None:
        yield Figure((f"envious {terms.person}", f"envious {terms.people}"), "", len(envy), False)


def lowest_choice(assignment: Assignment) -> int:
    """The largest rank that anyone gets, if the lists are too long to show each step. Else 0."""
    problem = assignment.problem
    hides_steps = any(phrases.is_deep_step(problem, level.goals) for level in problem.levels)
    return int(assignment.rank.max(initial=0)) if hides_steps else 0


def shown_goals(problem: Problem) -> list[Measure]:
    return [goal for goal in problem.goals if not phrases.is_deep_step(problem, [goal.name])]


def by_label(assignment: Assignment) -> dict[str, Figure]:
    """Every figure of an assignment by its label, in the order of the levels."""
    of_goals = (
        figure
        for goal in shown_goals(assignment.problem)
        for figure in figures(assignment, goal.name)
    )
    return {figure.label: figure for figure in (*of_goals, *general_figures(assignment))}


def side_by_side(
    assignments: Mapping[str, Assignment], differing: bool = False, minor: bool = True
) -> View:
    """A table with a row for each figure and a column for each assignment.

    Figures that are 0 in every assignment are left out or, with `differing`, figures that are equal
    in every assignment. With `minor` False, so are surpluses.
    """
    columns, rows = list(map(by_label, assignments.values())), []
    every = (figure for column in columns for figure in column.values())
    for label in dict.fromkeys(figure.label for figure in every if minor or not figure.minor):
        cells = [column[label].rounded if label in column else None for column in columns]
        if len(set(cells)) > 1 if differing else any(cells):
            rows.append([label, *cells])
    return View("Side by side", ["", *assignments], rows)

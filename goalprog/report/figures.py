"""Goals as plain figures, and what changes in the world between two assignments.

People read these in place of objective values. A miss is in whole cadets: each AFSC's is rounded
up, since a limit of 104.5 that is passed by a half is passed by one cadet.
"""

import math
from collections.abc import Iterable, Iterator, Mapping
from typing import NamedTuple

import numpy as np

from goalprog.arrays import Ints
from goalprog.cohort.cohort import NOWHERE
from goalprog.exact import difference
from goalprog.goals.base import WHOLE_CLASS
from goalprog.goals.measure import AT_LEAST, Measure, Pairs
from goalprog.methods.assignment import Assignment
from goalprog.methods.problem import Problem
from goalprog.methods.stable import envious
from goalprog.report.phrases import direction, missing, title
from goalprog.tables.view import View
from goalprog.words import listing, number, percent

_MOST_PLACES_NAMED = 3
_AVERAGE_PLACES = 2
_SPELT = dict(enumerate(["two", "three", "four", "five", "six", "seven", "eight", "nine"], 2))
_VISIBLE_CHANGE = 0.01
"""An average that moves by a smaller share may round to the same, so its total is given."""


class Figure(NamedTuple):
    noun: str
    """What is counted, in the singular. Empty for a figure that is no count."""
    rest: str
    value: float
    more_is_better: bool
    minor: bool = False
    """A surplus, which is mentioned only where there is room."""

    @property
    def label(self) -> str:
        text = f"{self.noun}s {self.rest}".strip() if self.noun else self.rest
        return text[0].upper() + text[1:]

    @property
    def rounded(self) -> float:
        return (
            round(self.value, _AVERAGE_PLACES)
            if abs(self.value) > 1
            else float(f"{self.value:.3g}")
        )

    def __str__(self) -> str:
        """`61 cadets short of the target`."""
        if not self.noun:
            return f"{self.rest} {number(self.rounded)}"
        return f"{self.value:,} {self.noun}{'s' * (self.value != 1)} {self.rest}".strip()


class Difference(NamedTuple):
    better: bool
    text: str
    """`14 fewer first choices`."""
    minor: bool = False


def figures(assignment: Assignment, name: str) -> list[Figure]:
    """Those of one measure, the main one first."""
    problem, measure = assignment.problem, assignment.problem.measures[name]
    if measure.form == "objective":
        return _of_objective(assignment, measure)
    if not measure.labels:
        return []
    noun = "cadet" if measure.counts_cadets else row_noun(measure)
    found = [Figure(noun, missing(problem, measure), assignment.missed(name), False)]
    if measure.counts_cadets and measure.reward.any():
        spare = int(np.floor(assignment.standings[name].surplus).sum())
        found.append(
            Figure("cadet", f'to spare on "{title(problem, [name])}"', spare, True, minor=True)
        )
    if measure.counts_cadets and (measure.rises or measure.minimax) and measure.labels[1:]:
        rest = f"most {missing(problem, measure)} in one {row_noun(measure)}"
        found.append(Figure("", rest, int(assignment.missed_by_row(name).max()), False))
    return found


def row_noun(measure: Measure) -> str:
    return "AFSC" if (measure.row_of != NOWHERE).sum() == len(measure.labels) else "group"


def _of_objective(assignment: Assignment, measure: Measure) -> list[Figure]:
    if measure.name in assignment.problem.steps:
        return [_choices(assignment, int(measure.name.rpartition("_")[2]))]
    total = _total(assignment, measure)
    if measure.amounts.dtype == bool:
        return [Figure("", measure.subject, round(total), measure.sense == AT_LEAST)]
    average = Figure(
        "", f"average {measure.subject}", total / len(assignment.afsc_of), measure.sense == AT_LEAST
    )
    by_choice = measure.name == "preference_order"
    return [_choices(assignment, 1), _choices(assignment, 3), average] if by_choice else [average]


def _choices(assignment: Assignment, top: int) -> Figure:
    noun = "first choice" if top == 1 else f"top-{_SPELT.get(top, top)} choice"
    return Figure(noun, "", assignment.count_within(top), True)


def _in_any_case(assignment: Assignment) -> Iterator[Figure]:
    """What people ask about, whether or not it is a goal."""
    if assignment.problem.cohort.cadets.rank.any():
        yield from (_choices(assignment, top) for top in (1, 3))
    yield Figure("cadet", "not placed", assignment.unplaced, False)
    if (envy := envious(assignment)) is not None:
        yield Figure("envious cadet", "", len(envy), False)


def by_label(assignment: Assignment) -> dict[str, Figure]:
    """Every figure, in the order of the levels."""
    of_goals = (own for goal in assignment.problem.goals for own in figures(assignment, goal.name))
    return {own.label: own for own in (*of_goals, *_in_any_case(assignment))}


def side_by_side(
    assignments: Mapping[str, Assignment], differing: bool = False, minor: bool = True
) -> View:
    """A column for each assignment. Figures that are 0 in all of them are left out."""
    columns, rows = list(map(by_label, assignments.values())), []
    every = (own for column in columns for own in column.values())
    for label in dict.fromkeys(own.label for own in every if minor or not own.minor):
        cells = [column[label].rounded if label in column else None for column in columns]
        if len(set(cells)) > 1 if differing else any(cells):
            rows.append([label, *cells])
    return View("Side by side", ["", *assignments], rows)


def differences(
    before: Assignment, after: Assignment, names: Iterable[str] | None = None, located: bool = False
) -> list[Difference]:
    """On these measures, or else in everything. `located` says where each miss changes.

    Both are measured by the goals of `after`, so that lowering a target is never itself a gain.
    """
    if before.problem is not after.problem:
        before = Assignment(after.problem, before.afsc_of, ())
    found = [
        own
        for name in ([goal.name for goal in after.problem.goals] if names is None else names)
        for own in _of_measure(before, after, after.problem.measures[name], located)
    ]
    if names is None:
        found += _counted(_in_any_case(before), _in_any_case(after))
    return list(dict.fromkeys(found))


def gains_and_losses(found: list[Difference]) -> tuple[list[str], list[str]]:
    """A side lists its surpluses only if it has nothing else."""

    def side(better: bool) -> list[str]:
        own = [each for each in found if each.better == better]
        return [each.text for each in own if not each.minor] or [each.text for each in own]

    return side(True), side(False)


def _of_measure(
    before: Assignment, after: Assignment, measure: Measure, located: bool
) -> list[Difference]:
    old, new = figures(before, measure.name), figures(after, measure.name)
    found = list(_counted(old, new))
    if located and measure.form != "objective" and old and old[0].value != new[0].value:
        where = _where(before, after, measure, found[0].better)
        found[0] = found[0]._replace(text=found[0].text + where)
    change = after.standings[measure.name].total - before.standings[measure.name].total
    if not change or any(own.better == (change > 0) for own in found):
        return found
    if measure.form == "objective":
        return [*found, Difference(change > 0, _in_all(before, after, measure, change > 0))]
    if len(_moved(before, after, measure.name, better := change > 0)):
        return [*found, Difference(better, _shifted(before, after, measure, better))]
    named = title(after.problem, [measure.name])
    return [
        *found,
        Difference(better, f'{"more" if better else "less"} to spare on "{named}"', True),
    ]


def _counted(before: Iterable[Figure], after: Iterable[Figure]) -> Iterator[Difference]:
    old = {own.label: own.value for own in before}
    for own in (own for own in after if own.noun):
        if change := own.value - old.get(own.label, own.value):
            yield Difference((change > 0) == own.more_is_better, _more(own, change), own.minor)


def _more(figure: Figure, change: float) -> str:
    noun = figure.noun + "s" * (abs(change) != 1)
    return f"{_count(abs(change))} {'more' if change > 0 else 'fewer'} {noun} {figure.rest}".strip()


def _count(cadets: float) -> str:
    return "one" if cadets == 1 else number(cadets)


def _in_all(before: Assignment, after: Assignment, measure: Measure, better: bool) -> str:
    """A change in a goal without a miss that its counts do not show."""
    change = difference(_total(after, measure), _total(before, measure))
    if not change or (change * measure.sense > 0) != better:
        return f"{measure.subject} where it counts for {'more' if better else 'less'}"
    way, (old, new) = (
        "higher" if change > 0 else "lower",
        (figures(own, measure.name)[-1] for own in (before, after)),
    )
    if math.isclose(old.value, new.value, rel_tol=_VISIBLE_CHANGE):
        return f"a {way} total {measure.subject} (by {number(float(f'{abs(change):.4g}'))})"
    return f"a {way} {new.rest} ({number(new.rounded)} against {number(old.rounded)})"


def _total(assignment: Assignment, measure: Measure) -> float:
    return math.fsum(measure.entries(Pairs.of(assignment.afsc_of))[2])


def _moved(before: Assignment, after: Assignment, name: str, better: bool) -> Ints:
    """The rows whose miss changes that way, most of all first."""
    change = (after.standings[name].shortfall - before.standings[name].shortfall) * (-1) ** better
    return np.argsort(-change, kind="stable")[: np.count_nonzero(change > 0)]


def _where(before: Assignment, after: Assignment, measure: Measure, better: bool) -> str:
    """` in 13N, which is already 26% over`."""
    if measure.labels == (WHOLE_CLASS,):
        return ""
    rows = _moved(before, after, measure.name, better)
    where = " in " + listing(
        [measure.labels[row] for row in rows], _MOST_PLACES_NAMED, row_noun(measure)
    )
    miss, bound = before.standings[measure.name].shortfall[rows[0]], measure.bound[rows[0]]
    if better or len(rows) > 1 or measure.form != "count" or not bound or miss < bound / 100:
        return where
    return f"{where}, which is already {percent(miss / bound)} {direction(measure)}"


def _shifted(before: Assignment, after: Assignment, measure: Measure, better: bool) -> str:
    """A change in a goal's value that its totals do not show."""
    problem: Problem = after.problem
    name, named = measure.name, f'"{title(problem, [measure.name])}"'
    rows = _moved(before, after, name, better)
    old, new = before.missed_by_row(name)[rows], after.missed_by_row(name)[rows]
    if not measure.counts_cadets or old[0] == new[0]:
        where = _where(before, after, measure, better)
        return f"a {'narrower' if better else 'wider'} miss on {named}{where}"
    if len(rows) == 1:
        here = _more(figures(after, name)[0], int(new[0] - old[0]))
        return (
            here
            + _where(before, after, measure, better)
            + _in_return(before, after, measure, better)
        )
    who = f"cadets {missing(problem, measure)}"
    example = f"{measure.labels[rows[0]]} goes from {old[0]:,} to {new[0]:,}"
    if measure.rises or measure.minimax:
        return f"a {'more' if better else 'less'} even spread of {who} ({example})"
    return f"a shift of {who} to where they weigh {'less' if better else 'more'} ({example})"


def _in_return(before: Assignment, after: Assignment, measure: Measure, better: bool) -> str:
    """` (for one fewer in 14N)`."""
    change = (after.missed_by_row(measure.name) - before.missed_by_row(measure.name)) * (
        1 if better else -1
    )
    if not len(rows := np.flatnonzero(change > 0)):
        return ""
    places = listing([measure.labels[row] for row in rows], _MOST_PLACES_NAMED, row_noun(measure))
    return f" (for {_count(int(change[rows].sum()))} {'more' if better else 'fewer'} in {places})"

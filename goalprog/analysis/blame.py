"""Split a miss among its causes.

Find the least that the row could miss by with nothing in the way, then under the hard rules, then
with one more level held each time. Each rise is the part that the latest obstacle causes.
"""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import replace
from fractions import Fraction
from itertools import pairwise
from typing import Literal, NamedTuple, TypeAlias

import numpy as np

from goalprog.clock import Clock
from goalprog.engine.levels import SolveState
from goalprog.engine.model.point import Point
from goalprog.engine.model.rows import ZERO, Objective, Rows
from goalprog.exact import exact
from goalprog.methods.assignment import Miss
from goalprog.methods.ordered import History

_SHARE = 0.25
"""Of the time that remains, for each solve. A split takes about four."""


ShareCause: TypeAlias = Literal["supply", "hard_rules", "level", "tolerance", "tie"]


class Share(NamedTuple):
    cause: ShareCause
    level: int | None
    """The level that is in the way, or whose tolerance was spent."""
    start: Fraction
    end: Fraction
    """It takes the miss from `start` up to this."""


class Blame(NamedTuple):
    shares: list[Share]
    proven: bool


def split_miss(miss: Miss, history: History, short_of_supply: bool, clock: Clock) -> Blame:
    """Where supply is short, a miss that could only be passed to a rival row is due to that."""
    search = _Search(miss, history, clock)
    own = history.assignment.problem.level_of(miss.measure.name)
    supply = search.for_want_of_supply() if short_of_supply else ZERO
    least = search.least_misses(supply)
    causes = [
        Share("supply", None, ZERO, supply),
        Share("hard_rules", None, supply, least[0]),
        *(Share("level", k, *ends) for k, ends in zip(search.order, pairwise(least), strict=True)),
        Share("tie", None, least[-1], search.actual),
    ]
    unbought = least[own] if least[own] == search.actual else max(search.unbought(own), least[own])
    shares = [share._replace(end=min(share.end, unbought)) for share in causes]
    shares.append(Share("tolerance", own, unbought, search.actual))
    return Blame(list(_merged(shares)), search.proven)


def _merged(shares: list[Share]) -> Iterator[Share]:
    """A level with a tolerance is in the way twice, and gets one share for both."""
    sizes = defaultdict[tuple[ShareCause, int | None], Fraction](Fraction)
    for cause, level, start, end in shares:
        sizes[cause, level] += max(end - start, ZERO)
    reached = ZERO
    for (cause, level), size in sizes.items():
        if size:
            yield Share(cause, level, reached, reached + size)
        reached += size


class _Search:
    def __init__(self, miss: Miss, history: History, clock: Clock) -> None:
        self.history, self.clock = history, clock
        self.proven = history.assignment.status == "optimal"
        self.point = Point.whole(history.formulation.point(history.assignment.afsc_of))
        self.rows = miss.measure.plain().rows(history.formulation.pairs)
        self.row = self.rows.select(np.array([miss.row]))
        self.actual = -self.row.value(self.point)
        self.levels = dict(enumerate((done.objective for done in history.states[-1].passes), 1))
        self.tolerant = [k for k in list(self.levels)[:-1] if self.levels[k].has_tolerance]
        self.order = [*self.levels, *self.tolerant]
        """The levels as they are held: first within their tolerances, and then as they ended."""

    def for_want_of_supply(self) -> Fraction:
        """The least miss, with no rule or level in the way, that leaves no rival row worse off."""
        return self._least(self.history.formulation.free.subject_to([self._no_worse(self.rows)]))

    def least_misses(self, floor: Fraction) -> list[Fraction]:
        """Under the hard rules, and then with each further level held. None is below `floor`."""
        *obstacles, end = self.history.states
        last = end.passes[-1].objective
        if last.has_tolerance:  # nothing came after it to spend its tolerance
            end = obstacles[-1].holding(last, last.value(self.point))
        obstacles.append(end)
        for level in map(self.levels.__getitem__, self.tolerant):
            obstacles.append(obstacles[-1].holding(level, level.value(self.point)))

        def filled(low: Fraction, between: list[SolveState], high: Fraction) -> list[Fraction]:
            """It only rises, so equal ends settle all that lies between them."""
            if low == high or not between:
                return [low] * len(between)
            k = len(between) // 2
            middle = min(max(self._least(between[k]), low), high)
            return [
                *filled(low, between[:k], middle),
                middle,
                *filled(middle, between[k + 1 :], high),
            ]

        return filled(floor, obstacles, self.actual)

    def unbought(self, own: int) -> Fraction:
        """What would be left of the miss if its level's tolerance had not been spent.

        It would go if that harmed no other row, or if every optimum of the level has less of it.
        """
        before, done = self.history.states[own - 1], self.history.states[own].passes[-1]
        level, value = done.objective, done.objective.value(self.point)
        if not level.has_tolerance or value >= done.best:
            return self.actual
        unharmed = before.holding(level, value).subject_to(map(self._no_worse, level.goals))
        at_its_best = before.then(level.without_tolerance(), self.clock.part(_SHARE))
        most = Objective((Rows.linear("miss", -self.row.matrix),))
        largest = self._miss_in(at_its_best.then(most, self.clock.part(_SHARE)))
        return min(self._least(unharmed), largest)

    def _least(self, start: SolveState) -> Fraction:
        start = replace(start, settings=replace(start.settings, gap=0)).starting_from(self.point.x)
        return self._miss_in(start.then(Objective((self.row,)), self.clock.part(_SHARE)))

    def _miss_in(self, end: SolveState) -> Fraction:
        self.proven &= end.passes[-1].status == "optimal"
        return self.actual if end.point is None else -self.row.value(end.point)

    def _no_worse(self, rows: Rows) -> Rows:
        """Each row missed by no more than it is."""
        slacks = rows.bare_slacks(self.point)
        limits = [
            exact(rhs) + min(slack, ZERO) for rhs, slack in zip(rows.rhs, slacks, strict=True)
        ]
        return replace(rows, rhs=np.array(limits, float))

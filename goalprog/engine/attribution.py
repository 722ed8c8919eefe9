"""Split the miss of one row among its causes.

The row's miss is minimised without any hard rule, then under the hard rules, then with one more
level held each time. Each increase in the minimum is attributed to the constraint added last.
"""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace
from fractions import Fraction
from functools import cached_property
from itertools import pairwise
from typing import Literal, NamedTuple, TypeAlias

import numpy as np

from goalprog.clock import Clock
from goalprog.engine.explanation import minimise_miss
from goalprog.engine.levels import SolveState
from goalprog.engine.model.point import Point
from goalprog.engine.model.rows import ZERO, Objective, Rows
from goalprog.exact import exact

_SHARE = 0.25
"""The share of the remaining time that each solve gets. A split takes about four solves."""

ShareCause: TypeAlias = Literal["supply", "hard_rules", "level", "tolerance", "tie"]


class Share(NamedTuple):
    cause: ShareCause
    level: int | None
    """The level, from 1, that causes this part of the miss or whose tolerance was spent."""
    start: Fraction
    end: Fraction
    """This cause accounts for the part of the miss from `start` to `end`."""


class Attribution(NamedTuple):
    shares: list[Share]
    proven: bool


@dataclass(eq=False)
class MissedRow:
    rows: Rows
    """All the rows of the missed row's goal, each with a penalty of 1 and no reward."""
    row: int
    level: int
    """The level of the row's goal, counted from 1."""
    states: Sequence[SolveState]
    """A solve's start, and its state after each level."""
    solution: Point
    clock: Clock
    _proven: bool = field(default=True, init=False)

    def split(self, without_rules: SolveState | None = None) -> Attribution:
        """Split the row's miss into a share for each cause.

        `without_rules` is the model without its hard rules. If it is given, the miss that remains
        there, with no other row of the goal made worse, is attributed to supply.
        """
        supply = ZERO
        if without_rules is not None:
            supply = self._least(without_rules.subject_to([self._no_worse(self.rows)]))
        least, order = self._least_misses(supply), [*self._levels, *self._tolerant]
        causes = [
            Share("supply", None, ZERO, supply),
            Share("hard_rules", None, supply, least[0]),
            *(Share("level", k, *ends) for k, ends in zip(order, pairwise(least), strict=True)),
            Share("tie", None, least[-1], self._actual),
        ]
        unspent = least[self.level]
        if unspent < self._actual:
            unspent = max(self._if_tolerance_were_unspent(), unspent)
        shares = [share._replace(end=min(share.end, unspent)) for share in causes]
        shares.append(Share("tolerance", self.level, unspent, self._actual))
        return Attribution(list(_merged(shares)), self._proven)

    @cached_property
    def _alone(self) -> Rows:
        return self.rows.select(np.array([self.row]))

    @cached_property
    def _actual(self) -> Fraction:
        return -self._alone.value(self.solution)

    @cached_property
    def _levels(self) -> dict[int, Objective]:
        return dict(enumerate((done.objective for done in self.states[-1].passes), 1))

    @cached_property
    def _tolerant(self) -> list[int]:
        """The numbers of the levels with a tolerance, except the last level.

        Each is held twice: first within its tolerance, and then at its final value.
        """
        return [number for number in list(self._levels)[:-1] if self._levels[number].has_tolerance]

    def _least_misses(self, floor: Fraction) -> list[Fraction]:
        """The row's least miss under the hard rules, and then with each further level held.

        No result is below `floor`.
        """
        *obstacles, end = self.states
        last = end.passes[-1].objective
        if last.has_tolerance:  # nothing came after it to spend its tolerance
            end = obstacles[-1].holding(last, last.value(self.solution))
        obstacles.append(end)
        for level in map(self._levels.__getitem__, self._tolerant):
            obstacles.append(obstacles[-1].holding(level, level.value(self.solution)))

        def bisected(low: Fraction, between: list[SolveState], high: Fraction) -> list[Fraction]:
            """The least miss in each state, by bisection: it is monotone, from low to high."""
            if low == high or not between:
                return [low] * len(between)
            k = len(between) // 2
            middle = min(max(self._least(between[k]), low), high)
            return [
                *bisected(low, between[:k], middle),
                middle,
                *bisected(middle, between[k + 1 :], high),
            ]

        return bisected(floor, obstacles, self._actual)

    def _if_tolerance_were_unspent(self) -> Fraction:
        """The miss that would remain if the row's level had not spent its tolerance.

        That is the smaller of the least miss that harms no other row of the level, and the largest
        miss in any optimum of the level.
        """
        before, done = self.states[self.level - 1], self.states[self.level].passes[-1]
        level, value = done.objective, done.objective.value(self.solution)
        if not level.has_tolerance or value >= done.best:
            return self._actual
        unharmed = before.holding(level, value).subject_to(map(self._no_worse, level.goals))
        at_its_best = before.then(level.without_tolerance(), self.clock.part(_SHARE))
        most = Objective((Rows.linear("miss", -self._alone.matrix),))
        largest = self._miss_in(at_its_best.then(most, self.clock.part(_SHARE)))
        return min(self._least(unharmed), largest)

    def _least(self, start: SolveState) -> Fraction:
        return self._miss_in(
            minimise_miss(self._alone, start, self.solution, self.clock.part(_SHARE))
        )

    def _miss_in(self, end: SolveState) -> Fraction:
        self._proven &= end.passes[-1].status == "optimal"
        return self._actual if end.point is None else -self._alone.value(end.point)

    def _no_worse(self, rows: Rows) -> Rows:
        """The rows, relaxed so that each may be missed by as much as the solution misses it."""
        slacks = rows.bare_slacks(self.solution)
        limits = [
            exact(rhs) + min(slack, ZERO) for rhs, slack in zip(rows.rhs, slacks, strict=True)
        ]
        return replace(rows, rhs=np.array(limits, float))


def _merged(shares: list[Share]) -> Iterator[Share]:
    """Merge shares with the same cause and level, such as the two of a level with a tolerance."""
    sizes = defaultdict[tuple[ShareCause, int | None], Fraction](Fraction)
    for cause, level, start, end in shares:
        sizes[cause, level] += max(end - start, ZERO)
    reached = ZERO
    for (cause, level), size in sizes.items():
        if size:
            yield Share(cause, level, reached, reached + size)
        reached += size

"""Model variables that say whom a limit turns away: the cutoff scores of admission systems.

Each set of a limit has a step for every grade among its pairs, and a top step above them all. A
step has a count of the chosen pairs of its grade or higher, and a binary that may be 1 only if
those fill the set and no lower pair is chosen. Compare Ágoston, Biró and McBride, "Integer
programming methods for special college admissions problems" (2016).
"""

from typing import NamedTuple

import numpy as np

from goalprog.arrays import Floats, Ints, numbered
from goalprog.goals.variables import Links
from goalprog.instance.pairs import NOWHERE, Pairs


class Graded(NamedTuple):
    """Some pairs as one limit sees them."""

    seats: Floats
    set: Ints
    grade: Ints
    grade_if_chosen: Ints
    """The same, except that a pinned pair has the top grade, since it cannot be displaced."""
    top: int

    def highest_turned_away(self) -> Ints:
        """With these pairs chosen, the highest grade that each set turns away, or else -1."""
        inside, lowest = self.set != NOWHERE, np.full(len(self.seats), self.top)
        np.minimum.at(lowest, self.set[inside], self.grade_if_chosen[inside])
        is_full = np.bincount(self.set[inside], minlength=len(self.seats)) >= self.seats
        return np.where(is_full, lowest, -1)


class Cutoffs:
    """One limit's variables: a binary for each step, and then a count for each."""

    def __init__(self, pairs: Graded, rivals: Ints, first_column: int) -> None:
        """Of the pairs with the same number in `rivals`, an assignment has at most one."""
        self._pairs, self._inside = pairs, np.flatnonzero(pairs.set != NOWHERE)
        sets, number = numbered(pairs.set[self._inside])
        span = pairs.top + 1
        own, if_chosen = (
            number * span + it[self._inside] for it in (pairs.grade, pairs.grade_if_chosen)
        )
        steps = np.union1d(own, np.arange(len(sets)) * span + pairs.top)
        self._set, self._grade = sets[steps // span], steps % span
        self._step, self._step_if_chosen = np.searchsorted(steps, [own, if_chosen])
        self._rivals, self._turns_away = rivals[self._inside], first_column + np.arange(len(steps))
        self.upper = np.append(np.ones(len(steps)), self._counts(pairs))

    def values(self, chosen: Graded) -> Floats:
        turns_away = self._grade <= chosen.highest_turned_away()[self._set]
        return np.append(turns_away, self._counts(chosen)).astype(float)

    def _counts(self, chosen: Graded) -> Ints:
        span = chosen.top + 1
        held = np.sort(chosen.set * span + chosen.grade_if_chosen)
        first, end = np.searchsorted(held, [self._set * span + self._grade, (self._set + 1) * span])
        return np.asarray(end - first)

    def refusing(self) -> Ints:
        """For each pair, the column of a binary that is 1 only if the pair is turned away.

        Someone who is alone on their step is turned away only by higher grades, so they get the
        next step's binary. That is much tighter in the linear relaxation.
        """
        occupied = np.unique([self._step, self._rivals], axis=1)[0]
        is_alone = np.bincount(occupied)[self._step] == 1
        columns = np.full(len(self._pairs.set), NOWHERE)
        columns[self._inside] = self._turns_away[self._step + is_alone]
        return columns

    def links(self) -> list[Links]:
        turns_away, steps = self._turns_away, np.arange(len(self._set))
        count, is_top = turns_away + len(steps), self._grade == self._pairs.top
        above = np.where(is_top, NOWHERE, count + 1)
        counting = (
            Links.of(
                len(steps),
                0,
                (steps, count, sign),
                (steps, above, -sign),
                (self._step_if_chosen, self._inside, -sign),
            )
            for sign in (1, -1)
        )
        seats = self._pairs.seats[self._set]
        only_if_full = Links.of(len(steps), 0, (steps, count, 1), (steps, turns_away, -seats))
        rows, lower = steps[: (~is_top).sum()], turns_away[~is_top]
        lower_grades_too = Links.of(len(rows), 0, (rows, lower, 1), (rows, lower + 1, -1))

        movable = np.flatnonzero(~is_top[self._step_if_chosen])
        _, row = numbered(Pairs(self._step[movable], self._rivals[movable]).keys)
        higher = turns_away[self._step[movable[np.unique(row, return_index=True)[1]]]] + 1
        terms = (row, self._inside[movable], -1), (np.arange(len(higher)), higher, -1)
        return [*counting, only_if_full, lower_grades_too, Links.of(len(higher), -1, *terms)]

"""What it would cost to require one more thing of an assignment, and who would have to move."""

from collections import Counter
from dataclasses import dataclass
from itertools import zip_longest
from typing import NamedTuple

from goalprog.clock import Clock
from goalprog.engine.explanation import first_level_harmed
from goalprog.engine.model.rows import Objective, Rows
from goalprog.instance.pairs import NOWHERE
from goalprog.methods.assignment import Assignment
from goalprog.methods.ordered import History


class Move(NamedTuple):
    person: str
    source: str
    destination: str


@dataclass(frozen=True, eq=False)
class WhatIf:
    alternative: Assignment | None
    """The assignment with the fewest moves that meets the rule at `cost`, if any was found."""
    level: int | None = None
    """The first level that would get worse, from 1, or None if no level would."""
    cost: float = 0
    moves: tuple[Move, ...] = ()
    proven: bool = True

    def outdoes(self, actual: Assignment) -> bool:
        """Whether `actual` is unproven and the alternative may simply be a better assignment."""
        if actual.status == "optimal" or self.alternative is None:
            return False
        spared = zip(self.alternative.levels, actual.levels[: (self.level or 1) - 1], strict=False)
        return self.level is None or any(theirs.value > ours.best for theirs, ours in spared)


def require(history: History, rule: Rows, clock: Clock, first_mover: int | None = None) -> WhatIf:
    """Find the first level that adding `rule` worsens, and the fewest moves at that cost.

    A move of the person `first_mover` is listed first.
    """
    actual, formulation = history.assignment, history.formulation
    point = formulation.point(actual.chosen)
    forced, level, cost, certain = first_level_harmed(
        lambda state: state.subject_to([rule]), history.states, point, clock
    )
    if forced.failed:
        return WhatIf(None, proven=forced.status == "infeasible")
    is_kept = point.x[: len(formulation.pairs)]
    if actual.problem.instance.people.get_several:  # a place that is added is a move too
        is_kept = (2 * is_kept - 1) * (formulation.pairs.place != NOWHERE)
    staying = Rows.linear("stays", formulation.over_pairs(is_kept))
    nearest = forced.then(Objective((staying,)), clock.part(0.5))
    alternative = Assignment.scored(actual.problem, formulation.chosen(nearest))
    return WhatIf(
        alternative,
        level=level + 1 if certain and level is not None else None,
        cost=float(cost),
        moves=_chain(actual, alternative, first_mover),
        proven=nearest.status == "optimal" and actual.status == "optimal",
    )


def _chain(before: Assignment, after: Assignment, first: int | None) -> tuple[Move, ...]:
    """The moves, each followed where possible by the one that makes room for it."""
    instance, waiting = before.problem.instance, list[tuple[int, int, int]]()
    for person in before.placed_otherwise(after).tolist():
        old, new = set(before.places_of(person)), set(after.places_of(person))
        swaps = zip_longest(sorted(old - new), sorted(new - old), fillvalue=NOWHERE)
        waiting += [(person, source, destination) for source, destination in swaps]
    moves, entered, arrivals = [], None, Counter(destination for *_, destination in waiting)
    while waiting:
        step = min(
            waiting, key=lambda step: (step[0] != first, step[1] != entered, arrivals[step[1]] > 0)
        )
        waiting.remove(step)
        person, source, entered = step
        arrivals[entered] -= 1
        moves.append(
            Move(instance.people.ids[person], *map(instance.places.id_at, (source, entered)))
        )
    return tuple(moves)

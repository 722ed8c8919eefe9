"""Find the first level that one more requirement would make worse."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from fractions import Fraction
from functools import partial
from typing import NamedTuple, TypeAlias

from goalprog.clock import Clock
from goalprog.engine.levels import SolveState
from goalprog.engine.model.point import Point
from goalprog.engine.model.rows import ZERO

Demand: TypeAlias = Callable[[SolveState], SolveState]
"""It adds a rule or a hold."""


class Sacrifice(NamedTuple):
    """What a requirement costs."""

    state: SolveState
    """The best under the requirement, with a pass for each level that was held or solved."""
    level: int | None = None
    """The first level that is worse there, counted from 0. None if no level is."""
    cost: Fraction = ZERO
    certain: bool = False
    """A bound proves that the level must be worse."""


def insist_on(
    demand: Demand, states: Sequence[SolveState], actual: Point, clock: Clock
) -> Sacrifice:
    """Hold as many levels as the demand allows, and do as well as it can on the next.

    `states` are a solve's start and its state after each level, and `actual` is its solution. If
    the last level loses nothing, the levels with a tolerance are tried in turn, as they are when
    unspent tolerance is won back. The state has failed if no solution meets the demand.
    """
    levels = [done.objective for done in states[-1].passes]

    def attempt(start: SolveState, place: int) -> Sacrifice:
        level = levels[place].without_tolerance()
        value = level.value(actual)
        end = start.then(level, clock.part(0.5), floor=partial(min, value))
        if end.point is None:
            return Sacrifice(end)
        cost, noise = value - Fraction(end.passes[-1].best), level.noise(actual, end.point)
        if cost <= noise:
            return Sacrifice(end)
        return Sacrifice(end, place, cost, certain=end.passes[-1].bound < value)

    for place in reversed(range(len(levels))):
        found = attempt(demand(states[place]), place)
        if found.state.status != "infeasible":
            break
    if found.state.failed:
        return found
    if place < len(levels) - 1:  # with this level held there was no solution, which is the proof
        return found._replace(level=place, certain=True)
    passes = found.state.passes
    for place in (place for place, level in enumerate(levels[:-1]) if level.has_tolerance):
        if found.level is not None or found.state.status != "optimal":
            break
        found = attempt(found.state, place)
    if found.state.status == "optimal":
        found = found._replace(state=replace(found.state, passes=passes))
    return found

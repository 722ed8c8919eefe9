"""Explain a miss: find its minimum, and the first level that reducing the miss would worsen."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from fractions import Fraction
from functools import partial
from typing import NamedTuple, TypeAlias

import numpy as np

from goalprog.clock import Clock
from goalprog.engine.levels import SolveState
from goalprog.engine.model.point import Point
from goalprog.engine.model.rows import ZERO, Objective, Rows

Condition: TypeAlias = Callable[[SolveState], SolveState]
"""A function that adds a hard rule or a held level to a state."""


class Harm(NamedTuple):
    """The effect on the levels of imposing a further condition."""

    state: SolveState
    """The best solution under the condition, with a pass for each level held or solved."""
    level: int | None = None
    """The first level that is worse there, counted from 0. None if no level is."""
    cost: Fraction = ZERO
    certain: bool = False
    """Whether a bound proves that the level must be worse."""


def miss_of(rows: Rows) -> Objective:
    """An objective that minimises the rows' total unweighted shortfall, with a gap of 0."""
    flat = replace(rows, penalty=np.ones(len(rows)), reward=np.zeros(len(rows)), rises=None)
    return Objective((flat,), gap=0)


def minimise_miss(rows: Rows, start: SolveState, actual: Point, clock: Clock) -> SolveState:
    """Minimise the rows' shortfall under the constraints of `start`, warm-started at `actual`."""
    return replace(start, point=actual).then(miss_of(rows), clock)


def first_level_harmed(
    condition: Condition, states: Sequence[SolveState], actual: Point, clock: Clock
) -> Harm:
    """Find the first level that gets worse under `condition`, and by how much.

    As many levels are held as the condition allows, and the next one is maximised. `states` are a
    solve's start and its state after each level, and `actual` is its solution. If the last level
    loses nothing, the levels with a tolerance are tried in turn, as in `reclaim`. The returned
    state has failed if no solution meets the condition.
    """
    levels = [done.objective for done in states[-1].passes]

    def attempt(start: SolveState, position: int) -> Harm:
        level = levels[position].without_tolerance()
        value = level.value(actual)
        end = start.then(level, clock.part(0.5), floor=partial(min, value))
        if end.point is None:
            return Harm(end)
        cost, noise = value - Fraction(end.passes[-1].best), level.noise(actual, end.point)
        if cost <= noise:
            return Harm(end)
        return Harm(end, position, cost, certain=end.passes[-1].bound < value)

    for position in reversed(range(len(levels))):
        found = attempt(condition(states[position]), position)
        if found.state.status != "infeasible":
            break
    if found.state.failed:
        return found
    if position < len(levels) - 1:  # holding this level was infeasible, so it must get worse
        return found._replace(level=position, certain=True)
    passes = found.state.passes
    for position in (position for position, level in enumerate(levels[:-1]) if level.has_tolerance):
        if found.level is not None or found.state.status != "optimal":
            break
        found = attempt(found.state, position)
    if found.state.status == "optimal":
        found = found._replace(state=replace(found.state, passes=passes))
    return found

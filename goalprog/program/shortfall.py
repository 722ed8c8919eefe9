"""Why a goal was missed: how much the constraints force, and which level causes the rest."""

from collections.abc import Hashable, Sequence
from dataclasses import replace
from fractions import Fraction
from typing import NamedTuple

import numpy as np

from goalprog.clock import Clock
from goalprog.engine.explanation import first_level_harmed, minimise_miss, miss_of
from goalprog.engine.levels import SolveState
from goalprog.engine.model.point import Point
from goalprog.engine.model.rows import ZERO, Objective, Rows
from goalprog.engine.reclaiming import reclaim
from goalprog.program.conflict import Conflict
from goalprog.program.goals import ModelGoal
from goalprog.program.plan import Plan

_SHARE = 0.3
"""The share of the remaining time for finding the least miss, and then for the conflict.

Finding what a smaller miss would cost needs the most time, and gets the rest.
"""
_SECONDS_FOR_A_CONFLICT = 20
"""The time limit for shrinking a conflict. One that takes longer is usually too large to read."""
_CLEARLY_LESS = Fraction(1, 10_000)
"""The least relative decrease in a continuous miss that a floating-point solver can resolve."""


class Account(NamedTuple):
    least: Fraction
    """The smallest miss that the constraints alone allow."""
    proven: bool
    conflict: Conflict
    """Constraints that rule out a miss below `least`. Empty unless `least` is proven and not 0."""
    alternative: SolveState | None = None
    """The best solution with the least miss, if that is less than the actual one."""
    level: int | None = None
    """The number of the first level that is worse in `alternative`."""
    cost: Fraction = ZERO


def account_for(
    goal: ModelGoal, key: Hashable, plan: Plan, states: Sequence[SolveState], clock: Clock
) -> Account:
    """Explain the miss of the goal's member `key`, or of the whole goal if `key` is None."""
    asked = [key is None or member.key == key for member in goal.members for _ in member.sides]
    rows, start, actual = plan.goals[goal].select(np.array(asked)), states[0], states[-1]
    assert actual.point is not None
    miss, allowance = miss_of(rows), clock.part(_SHARE).within(plan.alone(goal).time_limit)
    alone = minimise_miss(rows, start, actual.point, allowance)
    least, proven = -Fraction(alone.passes[-1].best), alone.status == "optimal"
    conflict = _in_the_way(miss, least, plan, start, clock) if least and proven else Conflict()
    if -least - miss.value(actual.point) <= _noise(miss, actual, alone):
        return Account(-miss.value(actual.point), proven, conflict)

    def condition(state: SolveState) -> SolveState:
        held = state.holding(miss, -least) if least else state.subject_to([rows])
        return held if state.passes else replace(held, point=alone.point)

    forced, place, cost, certain = first_level_harmed(condition, states, actual.point, clock)
    if forced.failed:
        return Account(least, False, conflict)
    alternative = reclaim(forced.through(plan.objectives[len(forced.passes) :], clock)[-1], clock)
    proven &= actual.status == alternative.status == "optimal" and (certain or place is None)
    proven &= not any(start.settings.is_loose(level) for level in plan.objectives)
    if not (start.region.structure or start.region.variables.integer.any()):
        alternative = _with_fewest_changes(alternative, actual.point, plan, clock)
    level = None if place is None else list(plan.levels)[place]
    return Account(least, proven, conflict, alternative, level, cost)


def _with_fewest_changes(
    alternative: SolveState, actual: Point, plan: Plan, clock: Clock
) -> SolveState:
    """Among the solutions tied with `alternative`, pick one that worsens `actual`'s misses least.

    A linear program usually has very many tied optima.
    """
    if (point := alternative.point) is None:
        return alternative
    state = alternative
    for level in filter(lambda level: level.has_tolerance, plan.objectives):
        state = state.holding(level, level.value(point))
    no_worse = []
    for rows in (rows for goal, rows in plan.goals.items() if goal.has_target):
        reached, ones = np.minimum(rows.rhs, rows.matrix @ actual.x), np.ones(len(rows))
        no_worse.append(replace(rows, rhs=reached, penalty=ones, reward=0 * ones))
    nearest = state.then(Objective((Rows.joined("changes", no_worse),)), clock)
    return replace(alternative, point=nearest.point or point)


def _in_the_way(
    miss: Objective, least: Fraction, plan: Plan, start: SolveState, clock: Clock
) -> Conflict:
    """Find a few constraints that rule out a miss smaller than `least`."""
    step = start.encoding.with_objective(miss.goals).step
    floor = min(step or least, least * _CLEARLY_LESS) - least
    briefly = clock.part(_SHARE).within(_SECONDS_FOR_A_CONFLICT)
    return plan.model.conflict(start, lambda state: state.holding(miss, floor), briefly)


def _noise(objective: Objective, *states: SolveState) -> Fraction:
    return objective.noise(*(state.point for state in states if state.point))

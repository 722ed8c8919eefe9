"""Why a goal was missed: how much of it the constraints force, and which level takes the rest."""

from collections.abc import Sequence
from dataclasses import replace
from fractions import Fraction
from typing import NamedTuple

from goalprog.clock import Clock
from goalprog.engine.insisting import insist_on
from goalprog.engine.levels import SolveState
from goalprog.engine.model.rows import ZERO, Objective, Rows
from goalprog.engine.model.tolerances import DEFAULT_GAP
from goalprog.program.plan import Plan

_SHARE = 0.3
"""Of the time that remains, for the least miss and then for the conflict. The price needs most."""


class Account(NamedTuple):
    least: Fraction
    """The smallest miss that the constraints alone allow."""
    proven: bool
    conflict: Sequence[str] | None = None
    """Constraints that forbid meeting the goal, if that is proven."""
    alternative: SolveState | None = None
    """The best solution with the least miss, if that is less than the actual one."""
    level: int | None = None
    """The first that is worse there."""
    cost: Fraction = ZERO


def account_for(
    rows: Rows, own_level: Objective, plan: Plan, states: Sequence[SolveState], clock: Clock
) -> Account:
    """The rows are those of the goal, or of one of its members."""
    start, actual = states[0], states[-1]
    assert actual.point is not None
    unweighted = replace(rows, penalty=1 + 0 * rows.penalty, reward=0 * rows.reward)
    miss = Objective((unweighted,), time_limit=own_level.time_limit, gap=0)
    alone = replace(start, point=actual.point).then(miss, clock.part(_SHARE))
    least, proven = -Fraction(alone.passes[-1].best), alone.status == "optimal"
    conflict = plan.model.conflict(start, [rows], clock.part(_SHARE)) if least and proven else None
    if -least <= miss.value(actual.point) + _noise(least, actual, alone):
        return Account(-miss.value(actual.point), proven, conflict)

    def demand(state: SolveState) -> SolveState:
        held = state.holding(miss, -least) if least else state.subject_to([rows])
        return held if state.passes else replace(held, point=alone.point)

    forced = insist_on(demand, states, clock)
    if forced.failed:
        return Account(least, False, conflict)
    depth, attempt = len(forced.passes), forced.passes[-1]
    value = attempt.objective.value(actual.point)
    # Short of the last level, the step below was infeasible, which proves that this one suffers.
    certain = depth < len(plan.levels)
    suffers = certain or value - attempt.best > _noise(value, actual, forced)
    alternative = forced.through(list(plan.levels.values())[depth:], clock)[-1]
    proven &= actual.status == alternative.status == "optimal"
    proven &= certain or attempt.bound < value or not suffers
    level, cost = list(plan.levels)[depth - 1], value - Fraction(attempt.best)
    return Account(least, proven, conflict, alternative, *((level, cost) if suffers else ()))


def _noise(value: Fraction, *states: SolveState) -> float:
    """Two values that are this close are the same, if either came from a floating-point solver."""
    inexact = any(own.point and own.point.is_approximate for own in states)
    return DEFAULT_GAP * abs(float(value)) * inexact

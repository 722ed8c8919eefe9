"""Find the first level that one more demand would make worse."""

from collections.abc import Callable, Sequence
from typing import TypeAlias

from goalprog.clock import Clock
from goalprog.engine.levels import SolveState

Demand: TypeAlias = Callable[[SolveState], SolveState]
"""It adds a rule or a hold."""


def insist_on(demand: Demand, states: Sequence[SolveState], clock: Clock) -> SolveState:
    """Hold as many levels as the demand allows, and do as well as it can on the next.

    `states` are a solve's start and its state after each level. The last pass of the answer is that
    next level's. It is infeasible only if the demand is so with no level held.
    """
    for depth, done in reversed(list(enumerate(states[-1].passes))):
        forced = demand(states[depth]).then(done.objective.without_tolerance(), clock.part(0.5))
        if forced.status != "infeasible":
            break
    return forced

"""Recover the tolerance that a level gave up without any benefit to later levels."""

from dataclasses import replace

from goalprog.clock import Clock
from goalprog.engine.levels import SolveState


def reclaim(end: SolveState, clock: Clock) -> SolveState:
    """Maximise each level with a tolerance again, highest first, without worsening any other.

    A later pass is indifferent to an earlier level above its floor, and often ends on that floor.
    """
    if (point := end.point) is None:
        return end
    tolerant = [done for done in end.passes if done.objective.has_tolerance]
    strict = [done.objective.without_tolerance() for done in tolerant]
    for done, level in zip(tolerant, strict, strict=True):
        value, state = level.value(point), replace(end, point=point)
        if done.best - value <= level.noise(point) or clock.expired:
            continue
        for other in strict:
            state = state.holding(other, other.value(point))
        better = state.then(level, clock).point
        if better and level.value(better) - value > level.noise(point, better):
            point = better
    return replace(end, point=point)

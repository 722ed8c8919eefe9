"""The trade-off between two goals: every point that cannot gain on one without losing on the other.

Each point is the best for the first goal while the second is kept above some floor. Unlike
varying a weight, that also reaches the points that lie in the curve's dents.
"""

from collections.abc import Callable
from fractions import Fraction
from typing import Generic, NamedTuple, TypeVar

from goalprog.clock import Clock
from goalprog.engine.levels import SolveState
from goalprog.engine.model.rows import ZERO, Objective

_FINEST = 100_000
"""A goal that moves in no countable steps is traced to one part in this many of its range ..."""
_ABOVE_NOISE = 100
"""... or to this multiple of its floating-point noise, if that is more."""

T = TypeVar("T")


class Tradeoff(NamedTuple, Generic[T]):
    first: Fraction
    second: Fraction
    outcome: T
    proven: bool


class _Interval(NamedTuple):
    """Values of the second goal at which a point may still lie."""

    low: Fraction
    high: Fraction
    barren: bool = False
    """Halving found nothing last time, so look from the low end, which settles it or finds one."""


def trace_curve(
    base: SolveState,
    first: Objective,
    second: Objective,
    most: int,
    clock: Clock,
    read: Callable[[SolveState], T],
    announce: Callable[[Tradeoff[T]], None] = lambda point: None,
) -> tuple[list[Tradeoff[T]], bool]:
    """The points from the best for the first goal to the best for the second, and if that is all.

    With `most` above 0, it stops at that many points, having filled the widest intervals first.
    `base` holds a solution, so there are none only if a goal can gain without end.
    """

    noise = [ZERO, ZERO]  # of each goal's value, at the points so far

    def best(start: SolveState, order: list[Objective]) -> Tradeoff[T] | None:
        end = start.through(order, clock.part(0.5))[-1]
        if end.point is None:
            return None
        values = first.value(end.point), second.value(end.point)
        noise[:] = map(max, noise, (first.noise(end.point), second.noise(end.point)))
        announce(point := Tradeoff(*values, read(end), end.status == "optimal"))
        return point

    start, finish = best(base, [first, second]), best(base, [second, first])
    if start is None or finish is None:
        return [], False
    encoding = base.encoding.with_objective(second.goals)
    finest = max((finish.second - start.second) / _FINEST, _ABOVE_NOISE * noise[1])
    step = encoding.step if encoding.model.step else finest if finest > 0 else Fraction(1)
    points = [start, finish]
    intervals, certain = [_Interval(start.second + step, finish.second - step)], True
    while intervals := [own for own in intervals if own.high > own.low - step / 2]:
        if len(points) == most or clock.expired:
            break
        intervals.sort(key=lambda own: own.high - own.low)
        low, high, barren = intervals.pop()
        floor = low if barren else low + step * ((high - low) // (2 * step))
        point = best(base.holding(second, floor - step / 4), [first, second])
        certain &= point is not None and point.proven
        new = point is not None and point.second < high + step / 2
        if point is not None and new:
            points.append(point)
            intervals.append(_Interval(point.second + step, high))
        intervals.append(_Interval(low, floor - step, barren=not new))
    certain &= (
        start.proven and finish.proven and not any(map(base.settings.is_loose, (first, second)))
    )
    complete = certain and not intervals
    return _undominated(points, *noise), complete


def _undominated(
    points: list[Tradeoff[T]], first_noise: Fraction, second_noise: Fraction
) -> list[Tradeoff[T]]:
    """From the best for the first goal. Each next point loses on it, and gains on the second."""
    kept: list[Tradeoff[T]] = []
    for point in sorted(points, key=lambda point: (-point.first, -point.second)):
        if kept and point.second <= kept[-1].second + second_noise:
            continue
        if kept and point.first >= kept[-1].first - first_noise:
            kept.pop()
        kept.append(point)
    return kept

"""The Pareto front of two goals, by the epsilon-constraint method.

Each point is the best for the first goal while the second is kept above some floor. Unlike a
weighted sum, that also reaches the unsupported points, which lie inside the front's convex hull.
"""

from collections.abc import Callable, Collection, Hashable, Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property
from numbers import Integral
from typing import Generic, NamedTuple, TypeVar

from goalprog.clock import Clock
from goalprog.engine.levels import SolveState
from goalprog.engine.model.rows import ZERO, Objective
from goalprog.errors import refuse

_FINEST = 100_000
"""A goal without discrete steps is traced at a resolution of its range divided by this."""
_ABOVE_NOISE = 100
"""The resolution is also at least this multiple of the goal's floating-point noise."""

T = TypeVar("T")


class ParetoPoint(NamedTuple, Generic[T]):
    first: Fraction
    second: Fraction
    outcome: T
    proven: bool


@dataclass(frozen=True, eq=False)
class ParetoFront(Generic[T]):
    points: list[ParetoPoint[T]]
    """From the best for the first goal to the best for the second."""
    complete: bool
    """False if points may be missing, because of the point limit, the time limit or a loose gap."""

    def is_unsupported(self, point: ParetoPoint[T]) -> bool:
        """Whether a convex combination of other points dominates it, so no weights reach it."""
        return all(point is not corner for corner in self._convex_hull)

    @cached_property
    def _convex_hull(self) -> list[ParetoPoint[T]]:
        hull: list[ParetoPoint[T]] = []
        for right in self.points:
            while len(hull) > 1 and _is_below_line(hull[-1], hull[-2], right):
                hull.pop()
            hull.append(right)
        return hull


def _is_below_line(point: ParetoPoint[T], left: ParetoPoint[T], right: ParetoPoint[T]) -> bool:
    share = (point.second - left.second) / (right.second - left.second)
    return point.first < left.first + share * (right.first - left.first)


def levels_to_hold(
    levels: Sequence[Collection[Hashable]],
    sides: tuple[Collection[Hashable], Collection[Hashable]],
    hold: int | None,
    most: int,
) -> int:
    """Validate a request for a Pareto front, and return how many leading levels to hold.

    By default these are the levels before the first goal of either side. A level without goals only
    bounds the goals of the next level, so it is not held without that level.
    """
    one, other = map(set, sides)
    on_a_level = set[Hashable]().union(*levels)
    are_two_goals = one and other and not one & other and one | other <= on_a_level
    if not (are_two_goals and isinstance(most, Integral)) or most == 1 or most < 0:
        raise refuse("frontier", "it takes two different goals, and at least two points")
    if hold is None:
        first = next(
            position for position, goals in enumerate(levels) if (one | other) & set(goals)
        )
        return sum(map(bool, levels[:first]))
    if not (isinstance(hold, Integral) and 0 <= hold <= len(levels)):
        raise refuse("frontier", f"hold is a number of levels, from 0 to {len(levels)}")
    return hold


class _Interval(NamedTuple):
    """A range of the second goal's values that may still contain a Pareto point."""

    low: Fraction
    high: Fraction
    was_empty: bool = False
    """Whether the last bisection found no new point.

    The next solve then uses `low` as its floor, which finds a point or rules the interval out.
    """


def trace_front(
    base: SolveState,
    first: Objective,
    second: Objective,
    most: int,
    clock: Clock,
    read: Callable[[SolveState], T],
    announce: Callable[[ParetoPoint[T]], None] = lambda point: None,
) -> ParetoFront[T]:
    """Trace the Pareto front of two objectives by the epsilon-constraint method.

    `read` turns each solved state into its point's outcome. With `most` above 0, the search stops
    at that many points, having bisected the widest intervals first. `base` must be feasible, so the
    front is empty only if a goal is unbounded.
    """

    noise = [ZERO, ZERO]  # of each goal's value, at the points so far

    def best(start: SolveState, order: list[Objective]) -> ParetoPoint[T] | None:
        end = start.through(order, clock.part(0.5))[-1]
        if end.point is None:
            return None
        values = first.value(end.point), second.value(end.point)
        noise[:] = map(max, noise, (first.noise(end.point), second.noise(end.point)))
        announce(point := ParetoPoint(*values, read(end), end.status == "optimal"))
        return point

    start, finish = best(base, [first, second]), best(base, [second, first])
    if start is None or finish is None:
        return ParetoFront([], complete=False)
    encoding = base.encoding.with_objective(second.goals)
    finest = max((finish.second - start.second) / _FINEST, _ABOVE_NOISE * noise[1])
    step = encoding.step if encoding.model.step else finest if finest > 0 else Fraction(1)
    points = [start, finish]
    intervals, certain = [_Interval(start.second + step, finish.second - step)], True
    while intervals := [gap for gap in intervals if gap.high > gap.low - step / 2]:
        if len(points) == most or clock.expired:
            break
        intervals.sort(key=lambda gap: gap.high - gap.low)
        low, high, was_empty = intervals.pop()
        floor = low if was_empty else low + step * ((high - low) // (2 * step))
        point = best(base.holding(second, floor - step / 4), [first, second])
        certain &= point is not None and point.proven
        new = point is not None and point.second < high + step / 2
        if point is not None and new:
            points.append(point)
            intervals.append(_Interval(point.second + step, high))
        intervals.append(_Interval(low, floor - step, was_empty=not new))
    certain &= (
        start.proven and finish.proven and not any(map(base.settings.is_loose, (first, second)))
    )
    complete = certain and not intervals
    return ParetoFront(_undominated(points, *noise), complete)


def _undominated(
    points: list[ParetoPoint[T]], first_noise: Fraction, second_noise: Fraction
) -> list[ParetoPoint[T]]:
    """The points that no other dominates, allowing for noise, from the best for the first goal."""
    kept: list[ParetoPoint[T]] = []
    for point in sorted(points, key=lambda point: (-point.first, -point.second)):
        if kept and point.second <= kept[-1].second + second_noise:
            continue
        if kept and point.first >= kept[-1].first - first_noise:
            kept.pop()
        kept.append(point)
    return kept

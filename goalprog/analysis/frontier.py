"""The trade-off between two goals: every point that cannot gain on one without losing on the other.

Each point is the best for the first goal while the second is kept above some floor. Unlike
varying a weight, that also reaches the points that lie in the curve's dents.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from fractions import Fraction
from typing import NamedTuple

from goalprog.clock import Clock
from goalprog.engine.levels import SolveState
from goalprog.engine.model.rows import Objective
from goalprog.errors import refuse
from goalprog.methods.assignment import Assignment
from goalprog.methods.formulation import Formulation
from goalprog.methods.problem import Problem
from goalprog.priorities.schema import Level

_FINEST = 100_000
"""A goal that moves in no countable steps is traced to one part in this many of its range."""


class Tradeoff(NamedTuple):
    first: Fraction
    second: Fraction
    assignment: Assignment
    proven: bool


@dataclass(frozen=True, eq=False)
class Frontier:
    goals: tuple[tuple[str, ...], tuple[str, ...]]
    """The measures on each of its two sides."""
    points: list[Tradeoff]
    """From the best for the first goal to the best for the second."""
    complete: bool
    """False if points were skipped, for their number or for time."""

    def in_dent(self, point: Tradeoff) -> bool:
        """Whether a mix of two other points beats it, so that no weighting would choose it."""
        hull: list[Tradeoff] = []
        for other in self.points:
            while len(hull) > 1 and _below(hull[-1], hull[-2], other):
                hull.pop()
            hull.append(other)
        return all(point is not corner for corner in hull)


class _Interval(NamedTuple):
    """Values of the second goal at which a point may still lie."""

    low: Fraction
    high: Fraction
    barren: bool = False
    """Halving found nothing last time, so look from the low end, which settles it or finds one."""


def _below(point: Tradeoff, left: Tradeoff, right: Tradeoff) -> bool:
    share = (point.second - left.second) / (right.second - left.second)
    line = left.first + share * (right.first - left.first)
    return point.first < line


def trace_frontier(
    problem: Problem,
    names: tuple[Sequence[str], Sequence[str]],
    held: int | None,
    most: int,
    clock: Clock,
    announce: Callable[[Tradeoff], None] = lambda point: None,
) -> Frontier:
    """Hold the first `held` levels: by default, all those before either goal.

    With `most` above 0, it stops at that many points, having filled the widest intervals first.
    """
    goals = [tuple({n: None for name in side for n in problem.named(name)}) for side in names]
    if (
        {*goals[0]} & {*goals[1]}
        or "usafa_limit" in (*goals[0], *goals[1])
        or not all(goals)
        or most == 1
        or most < 0
    ):
        raise refuse("frontier", "it takes two different goals, and at least two points")
    before = next(
        k for k, level in enumerate(problem.levels) if {*level.goals} & {*goals[0], *goals[1]}
    )
    if held is not None and not 0 <= held <= len(problem.levels):
        raise refuse("--hold", f"there are only {len(problem.levels)} levels")
    formulation = Formulation(problem)
    first, second = (formulation.objective(Level.of(side)) for side in goals)
    levels = [
        formulation.objective(level) for level in problem.levels[: before if held is None else held]
    ]
    base = formulation.solve([*levels, Objective(())], clock.part(0.5))[-1]

    def best(start: SolveState, order: list[Objective]) -> Tradeoff | None:
        end = start.through(order, clock.part(0.5))[-1]
        if end.failed:
            return None
        assignment = Assignment.scored(problem, formulation.afsc_of(end))
        point = Tradeoff(
            assignment.exact_value(goals[0]),
            assignment.exact_value(goals[1]),
            assignment,
            end.status == "optimal",
        )
        announce(point)
        return point

    start, finish = best(base, [first, second]), best(base, [second, first])
    assert start is not None  # base holds an assignment, which no further level can lose
    assert finish is not None
    encoding = base.encoding.with_objective(second.goals)
    finest = (finish.second - start.second) / _FINEST
    step = encoding.step if encoding.model.step else finest if finest > 0 else Fraction(1)
    points = [start, finish] if finish.second > start.second + step / 2 else [start]
    intervals, certain = [_Interval(start.second + step, finish.second - step)], True
    while (
        intervals := [interval for interval in intervals if interval.high > interval.low - step / 2]
    ) and not clock.expired:
        if len(points) == most:
            break
        intervals.sort(key=lambda interval: interval.high - interval.low)
        interval = intervals.pop()
        floor = interval.low + (
            0 if interval.barren else step * ((interval.high - interval.low) // (2 * step))
        )
        point = best(base.holding(second, floor - step / 4), [first, second])
        certain &= point is not None and point.proven
        new = point is not None and point.second < interval.high + step / 2
        if point is not None and new:
            points.append(point)
            intervals.append(_Interval(point.second + step, interval.high))
        intervals.append(_Interval(interval.low, floor - step, barren=not new))
    kept = [
        p for p in points if not any(q.first >= p.first and q.second > p.second for q in points)
    ]
    complete = certain and not intervals and start.proven and finish.proven
    return Frontier((goals[0], goals[1]), sorted(kept, key=lambda point: point.second), complete)

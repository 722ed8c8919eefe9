"""The trade-off between two goals: every point that cannot gain on one without losing on the other.

Each point is the best for the first goal while the second is kept above some floor. Unlike
varying a weight, that also reaches the points that lie in the curve's dents.
"""

from collections.abc import Callable
from dataclasses import dataclass
from fractions import Fraction
from typing import Any, NamedTuple

from goalprog.clock import Clock
from goalprog.engine.levels import Descent
from goalprog.engine.model.rows import Level
from goalprog.errors import refuse
from goalprog.methods.formulation import Formulation
from goalprog.methods.outcome import Outcome
from goalprog.methods.problem import Plan, Problem
from goalprog.tables.view import View
from goalprog.words import number

_FINEST = 100_000
"""A goal that moves in no countable steps is traced to one part in this many of its range."""


class Point(NamedTuple):
    first: Fraction
    second: Fraction
    outcome: Outcome
    proven: bool


@dataclass(frozen=True, eq=False)
class Frontier:
    titles: tuple[str, str]
    points: list[Point]
    """From the best for the first goal to the best for the second."""
    complete: bool
    """False if points were skipped, for their number or for time."""

    def in_dent(self, point: Point) -> bool:
        """Whether a mix of two other points beats it, so that no weighting would choose it."""
        hull: list[Point] = []
        for other in self.points:
            while len(hull) > 1 and _below(hull[-1], hull[-2], other):
                hull.pop()
            hull.append(other)
        return all(point is not corner for corner in hull)

    def sentences(self) -> list[str]:
        (first, second), start, end = self.titles, self.points[0], self.points[-1]
        if len(self.points) == 1:
            return [
                f"There is no trade-off: one assignment is the best for both {first} and {second}."
            ]
        extent = "are the whole curve" if self.complete else "lie on the curve, which may have more"
        dented = sum(map(self.in_dent, self.points))
        return [
            f"From the best for {first} to the best for {second}, {second} gains "
            f"{number(end.second - start.second)} and {first} loses "
            f"{number(start.first - end.first)}.",
            f"These {len(self.points)} points {extent}."
            + (f" No weighting reaches the {dented} in its dents." if dented else ""),
        ]

    def view(self) -> View:
        header = ["point", *self.titles, "top_1", "top_3", "in_dent", "proven"]
        rows = [
            [
                k,
                float(p.first),
                float(p.second),
                *(round(p.outcome.share_within(n), 4) for n in (1, 3)),
                self.in_dent(p),
                p.proven,
            ]
            for k, p in enumerate(self.points, 1)
        ]
        return View("Non-dominated values (higher is better)", header, rows)

    def summary(self) -> dict[str, Any]:
        return {
            "goals": list(self.titles),
            "complete": self.complete,
            "points": self.view().records(),
        }


class _Gap(NamedTuple):
    """Values of the second goal at which a point may still lie."""

    low: Fraction
    high: Fraction
    barren: bool = False
    """Halving found nothing last time, so look from the low end, which settles it or finds one."""


def _below(point: Point, left: Point, right: Point) -> bool:
    share = (point.second - left.second) / (right.second - left.second)
    line = left.first + share * (right.first - left.first)
    return point.first < line


def trace_frontier(
    problem: Problem,
    names: tuple[str, str],
    held: int | None,
    most: int,
    clock: Clock,
    announce: Callable[[Point], None] = lambda point: None,
) -> Frontier:
    """Hold the first `held` levels: by default, all those before either goal.

    With `most` above 0, it stops at that many points, having filled the widest gaps first.
    """
    goals = [
        tuple({n: None for name in side.split(",") for n in problem.named(name)}) for side in names
    ]
    if {*goals[0]} & {*goals[1]} or "usafa_limit" in (*goals[0], *goals[1]) or most == 1:
        raise refuse("frontier", "it takes two different goals, and at least two points")
    before = next(
        k for k, plan in enumerate(problem.plans) if {*plan.names} & {*goals[0], *goals[1]}
    )
    if held is not None and held > len(problem.plans):
        raise refuse("--hold", f"there are only {len(problem.plans)} levels")
    formulation = Formulation(problem)
    first, second = (formulation.level(Plan(side)) for side in goals)
    levels = [formulation.level(plan) for plan in problem.plans[: before if held is None else held]]
    base = formulation.descend([*levels, Level(())], clock.part(0.5))[-1]

    def best(start: Descent, order: list[Level]) -> Point | None:
        end = start.through(order, clock.part(0.5))[-1]
        if end.failed:
            return None
        outcome = Outcome.scored(problem, formulation.assignment(end))
        point = Point(
            outcome.exact_value(goals[0]),
            outcome.exact_value(goals[1]),
            outcome,
            end.status == "optimal",
        )
        announce(point)
        return point

    start, finish = best(base, [first, second]), best(base, [second, first])
    assert start is not None  # base holds an assignment, which no further level can lose
    assert finish is not None
    stage = base.stage.aiming_at(second.goals)
    finest = (finish.second - start.second) / _FINEST
    step = stage.step if stage.model.step else finest if finest > 0 else Fraction(1)
    points = [start, finish] if finish.second > start.second + step / 2 else [start]
    gaps, certain = [_Gap(start.second + step, finish.second - step)], True
    while (gaps := [gap for gap in gaps if gap.high > gap.low - step / 2]) and not clock.expired:
        if len(points) == most:
            break
        gaps.sort(key=lambda gap: gap.high - gap.low)
        gap = gaps.pop()
        floor = gap.low + (0 if gap.barren else step * ((gap.high - gap.low) // (2 * step)))
        point = best(base.keeping(second, floor - step / 4), [first, second])
        certain &= point is not None and point.proven
        new = point is not None and point.second < gap.high + step / 2
        if point is not None and new:
            points.append(point)
            gaps.append(_Gap(point.second + step, gap.high))
        gaps.append(_Gap(gap.low, floor - step, barren=not new))
    kept = [
        p for p in points if not any(q.first >= p.first and q.second > p.second for q in points)
    ]
    titles = problem.title(goals[0]), problem.title(goals[1])
    complete = certain and not gaps and start.proven and finish.proven
    return Frontier(titles, sorted(kept, key=lambda point: point.second), complete)

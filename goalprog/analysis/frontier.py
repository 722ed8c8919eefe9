"""The trade-off between two goals of an assignment."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import TypeAlias

from goalprog.clock import Clock
from goalprog.engine.curve import Tradeoff, trace_curve
from goalprog.engine.levels import SolveState
from goalprog.engine.model.rows import Objective
from goalprog.errors import refuse
from goalprog.methods.assignment import Assignment
from goalprog.methods.formulation import Formulation
from goalprog.methods.problem import Problem
from goalprog.priorities.schema import Level

CurvePoint: TypeAlias = Tradeoff[Assignment]


@dataclass(frozen=True, eq=False)
class Frontier:
    goals: tuple[tuple[str, ...], tuple[str, ...]]
    """The measures on each of its two sides."""
    points: list[CurvePoint]
    """From the best for the first goal to the best for the second."""
    complete: bool
    """False if points may have been skipped, for their number, for time or within a loose gap."""

    def in_dent(self, point: CurvePoint) -> bool:
        """Whether a mix of two other points beats it, so that no weighting would choose it."""
        hull: list[CurvePoint] = []
        for other in self.points:
            while len(hull) > 1 and _below(hull[-1], hull[-2], other):
                hull.pop()
            hull.append(other)
        return all(point is not corner for corner in hull)


def _below(point: CurvePoint, left: CurvePoint, right: CurvePoint) -> bool:
    share = (point.second - left.second) / (right.second - left.second)
    line = left.first + share * (right.first - left.first)
    return point.first < line


def trace_frontier(
    problem: Problem,
    names: tuple[Sequence[str], Sequence[str]],
    held: int | None,
    most: int,
    clock: Clock,
    announce: Callable[[CurvePoint], None] = lambda point: None,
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

    def read(end: SolveState) -> Assignment:
        return Assignment.scored(problem, formulation.afsc_of(end))

    points, complete = trace_curve(base, first, second, most, clock, read, announce)
    return Frontier((goals[0], goals[1]), points, complete)

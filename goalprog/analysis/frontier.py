"""The Pareto front of two goals of an assignment."""

from collections.abc import Callable, Sequence
from typing import NamedTuple, TypeAlias

from goalprog.clock import Clock
from goalprog.engine.levels import SolveState
from goalprog.engine.model.rows import Objective
from goalprog.engine.pareto import ParetoFront, ParetoPoint, levels_to_hold, trace_front
from goalprog.methods.assignment import Assignment
from goalprog.methods.formulation import Formulation
from goalprog.methods.problem import Problem
from goalprog.priorities.schema import Level

AssignmentPoint: TypeAlias = ParetoPoint[Assignment]


class Frontier(NamedTuple):
    goals: tuple[tuple[str, ...], tuple[str, ...]]
    """The measure names of each of the two objectives."""
    front: ParetoFront[Assignment]


def trace_frontier(
    problem: Problem,
    names: tuple[Sequence[str], Sequence[str]],
    hold: int | None,
    most: int,
    clock: Clock,
    announce: Callable[[AssignmentPoint], None] = lambda point: None,
) -> Frontier:
    one, other = (
        tuple({measure: None for name in side for measure in problem.named(name)}) for side in names
    )
    held = levels_to_hold([level.goals for level in problem.levels], (one, other), hold, most)
    formulation = Formulation(problem)
    levels = formulation.objectives[:held]
    base = formulation.solve([*levels, Objective(())], clock.part(0.5))[-1]

    def read(end: SolveState) -> Assignment:
        return Assignment.scored(problem, formulation.chosen(end))

    first, second = (formulation.objective(Level.of(side)) for side in (one, other))
    return Frontier((one, other), trace_front(base, first, second, most, clock, read, announce))

"""The weighted and lexicographic methods: one level, or several in order."""

from dataclasses import dataclass

from goalprog.clock import Clock
from goalprog.engine.levels import Observer, SolveState
from goalprog.methods.assignment import Assignment, level_results
from goalprog.methods.formulation import Formulation
from goalprog.methods.problem import Problem
from goalprog.methods.replay import rounds_of


@dataclass(frozen=True, eq=False)
class History:
    """A solve with every step kept, so that a question can start again from any level."""

    formulation: Formulation
    steps: list[SolveState]
    """Step k holds the first k levels."""
    assignment: Assignment


def solve_in_order(problem: Problem, clock: Clock, observe: Observer | None = None) -> History:
    formulation = Formulation(problem)
    hint = problem.cohort.published_places() if "fewest_moves" in problem.measures else None
    steps = formulation.solve(formulation.objectives, clock, observe, hint=hint)
    assignment = Assignment(problem, formulation.afsc_of(steps[-1]), level_results(steps[-1]))
    return History(formulation, steps, assignment)


def retrace(assignment: Assignment, clock: Clock, observe: Observer | None = None) -> History:
    """The steps that lead to a finished run's own assignment."""
    (only,) = rounds_of(assignment)
    steps = [only.formulation.start()]
    for claim in only.claims:
        if observe:
            observe(claim.objective)
        steps.append(claim.solve(steps[-1], clock.part(0.5)))
    return History(only.formulation, steps, assignment)

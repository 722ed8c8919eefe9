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
    """A solve with every state kept, so that a question can start again from any level."""

    formulation: Formulation
    states: list[SolveState]
    """State k holds the first k levels."""
    assignment: Assignment


def solve_in_order(problem: Problem, clock: Clock, observe: Observer | None = None) -> History:
    formulation = Formulation(problem)
    hint = problem.cohort.published_places() if "fewest_moves" in problem.measures else None
    states = formulation.solve(formulation.objectives, clock, observe, hint=hint)
    assignment = Assignment(problem, formulation.afsc_of(states[-1]), level_results(states[-1]))
    return History(formulation, states, assignment)


def retrace(assignment: Assignment, clock: Clock, observe: Observer | None = None) -> History:
    """The states that lead to a finished run's own assignment."""
    if not assignment.sought:
        return History(Formulation(assignment.problem), [], assignment)
    (only,) = rounds_of(assignment)
    states = [only.formulation.start()]
    for claim in only.claims:
        if observe:
            observe(claim.objective)
        states.append(claim.solve(states[-1], clock.part(0.5)))
        if observe:
            observe(states[-1].passes[-1])
    return History(only.formulation, states, assignment)

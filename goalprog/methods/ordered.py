"""The weighted and lexicographic methods: one level, or several in order."""

from dataclasses import dataclass

from goalprog.clock import Clock
from goalprog.engine.levels import Descent, Observer
from goalprog.methods.formulation import Formulation
from goalprog.methods.outcome import Outcome, outcomes_of
from goalprog.methods.problem import Problem
from goalprog.methods.replay import rounds_of


@dataclass(frozen=True, eq=False)
class Trail:
    """A solve with every step kept, so that a question can start again from any level."""

    formulation: Formulation
    steps: list[Descent]
    """Step k holds the first k levels."""
    outcome: Outcome


def solve_in_order(problem: Problem, clock: Clock, observe: Observer | None = None) -> Trail:
    formulation = Formulation(problem)
    hint = problem.cohort.published_places() if "fewest_moves" in problem.measures else None
    steps = formulation.descend(formulation.levels, clock, observe, hint=hint)
    outcome = Outcome(problem, formulation.assignment(steps[-1]), outcomes_of(steps[-1]))
    return Trail(formulation, steps, outcome)


def retrace(outcome: Outcome, clock: Clock, observe: Observer | None = None) -> Trail:
    """The steps that lead to a finished run's own assignment."""
    (only,) = rounds_of(outcome)
    steps = [only.formulation.start()]
    for claim in only.claims:
        if observe:
            observe(claim.level)
        steps.append(claim.solve(steps[-1], clock.part(0.5)))
    return Trail(only.formulation, steps, outcome)

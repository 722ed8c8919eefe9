"""The weighted and lexicographic methods: one level, or several in order."""

from dataclasses import dataclass
from functools import cached_property

from goalprog.clock import Clock
from goalprog.engine.levels import Descent, Observer
from goalprog.methods.formulation import Formulation
from goalprog.methods.outcome import Outcome, outcomes_of
from goalprog.methods.problem import Problem


@dataclass(frozen=True, eq=False)
class Trail:
    """A solve with every step kept, so that a question can start again from any level."""

    formulation: Formulation
    steps: list[Descent]
    """Step k holds the first k levels."""

    @cached_property
    def outcome(self) -> Outcome:
        end = self.steps[-1]
        return Outcome(self.formulation.problem, self.formulation.assignment(end), outcomes_of(end))


def solve_in_order(problem: Problem, clock: Clock, observe: Observer | None = None) -> Trail:
    formulation = Formulation(problem)
    levels = [formulation.level(plan) for plan in problem.plans]
    hint = problem.cohort.published_places() if "fewest_moves" in problem.measures else None
    return Trail(formulation, formulation.descend(levels, clock, observe, hint=hint))

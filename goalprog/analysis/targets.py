"""Lower the targets to what can be attained, as the thesis does in section 4.2.1."""

from dataclasses import dataclass

import numpy as np

from goalprog.arrays import Floats
from goalprog.clock import Clock
from goalprog.cohort.cohort import Cohort, totals
from goalprog.cohort.needs import unmet
from goalprog.engine.model.rows import Objective
from goalprog.errors import InputError
from goalprog.goals.builtin import Target
from goalprog.methods.formulation import Formulation
from goalprog.methods.problem import Problem
from goalprog.methods.watching import Watcher


@dataclass(frozen=True, eq=False)
class Attainable:
    cohort: Cohort
    target: Floats
    status: str


def attainable_targets(problem: Problem, clock: Clock, watch: Watcher | None = None) -> Attainable:
    """The least total cut under the other hard rules, shared in proportion where AFSCs compete."""
    cohort, conventions = problem.cohort, problem.priorities.conventions
    if faults := list(unmet(cohort, {"target"})):
        raise InputError(*faults)
    formulation = Formulation(problem, rules=[r for r in problem.rules if r.name != "target"])
    goals = (goal.measures(cohort, conventions)[0] for goal in (Target(), Target(spread=True)))
    levels = [Objective((formulation.rows(goal),)) for goal in goals]
    end = formulation.solve(levels, clock, watch)[-1]
    assigned = totals(cohort.afscs, formulation.afsc_of(end))
    return Attainable(cohort, np.minimum(cohort.afscs.target, assigned), end.status)

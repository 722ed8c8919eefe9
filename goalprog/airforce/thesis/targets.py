"""Lower the targets to what can be attained, as the thesis does in section 4.2.1."""

from dataclasses import dataclass

import numpy as np

from goalprog.arrays import Floats
from goalprog.clock import Clock
from goalprog.engine.model.rows import Objective
from goalprog.errors import InputError
from goalprog.goals.builtin.sizes import Target
from goalprog.instance.instance import Instance
from goalprog.methods.assignment import Assignment
from goalprog.methods.formulation import Formulation
from goalprog.methods.problem import Problem
from goalprog.methods.watching import Watcher


@dataclass(frozen=True, eq=False)
class Attainable:
    instance: Instance
    target: Floats
    status: str


def attainable_targets(problem: Problem, clock: Clock, watch: Watcher | None = None) -> Attainable:
    """Lower the targets by the least total that the other hard rules allow.

    Where AFSCs compete for cadets, the cut is shared in proportion to their targets.
    """
    instance, conventions = problem.instance, problem.priorities.conventions
    if faults := list(instance.reader.unmet(instance, {"target"})):
        raise InputError(*faults)
    formulation = Formulation(problem, rules=[r for r in problem.rules if r.name != "target"])
    goals = (goal.measures(instance, conventions)[0] for goal in (Target(), Target(spread=True)))
    levels = [Objective((formulation.rows(goal),)) for goal in goals]
    end = formulation.solve(levels, clock, watch)[-1]
    assigned = Assignment(problem, formulation.chosen(end)).totals()
    return Attainable(instance, np.minimum(instance.places.target, assigned), end.status)

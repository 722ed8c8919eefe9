"""Prepare a problem for its solution method, and run the method."""

import time
from collections.abc import Mapping
from dataclasses import replace

from goalprog.clock import Clock
from goalprog.engine.reuse import ProvenLevels
from goalprog.errors import refuse
from goalprog.instance.instance import Instance
from goalprog.methods.assignment import Assignment
from goalprog.methods.normalise import KINDS, normalise
from goalprog.methods.problem import Problem
from goalprog.methods.watching import Watcher
from goalprog.priorities.schema import BasePriorities


def prepare(
    instance: Instance,
    priorities: BasePriorities,
    clock: Clock,
    watch: Watcher | None = None,
    normalised: Mapping[str, tuple[float, float]] | None = None,
) -> Problem:
    """Build the problem that the method solves, with normalised weights if they are asked for.

    Normalising runs the solver, unless `normalised` supplies the factors. No other step here does.
    """
    problem = priorities.solution_method.prepare(Problem.of(instance, priorities))
    if not priorities.normalise or problem.tolerated is not None:
        return problem
    if normalised is not None:
        return problem.reweighted(normalised)
    kinds = KINDS if any(goal.reward.any() for goal in problem.goals) else KINDS[:1]
    found = normalise(problem, clock.part(0.5), watch, kinds)
    return replace(problem.reweighted(found.weights), unproven_maxima=tuple(found.unproven))


def run(
    instance: Instance,
    priorities: BasePriorities,
    clock: Clock,
    watch: Watcher | None = None,
    proven: ProvenLevels | None = None,
) -> Assignment:
    """Solve by the clock's deadline or within the priorities' time limit, whichever is sooner."""
    started, clock = time.monotonic(), clock.within(priorities.solver.time_limit)
    problem = prepare(instance, priorities, clock, watch)
    if refusal := problem.method.refusal(problem):
        raise refuse("method", refusal)
    assignment = problem.method.solve(problem, clock, watch, proven)
    return replace(assignment, interrupted=clock.interrupted, seconds=time.monotonic() - started)

"""Choose the method, and run it."""

import time
from collections.abc import Mapping
from dataclasses import replace

from goalprog.clock import Clock
from goalprog.cohort.cohort import Cohort
from goalprog.methods.assignment import Assignment
from goalprog.methods.classic import as_classic
from goalprog.methods.normalise import KINDS, normalise
from goalprog.methods.ordered import solve_in_order
from goalprog.methods.problem import Problem
from goalprog.methods.reuse import ProvenLevels
from goalprog.methods.stable import solve_stable
from goalprog.methods.tiered import solve_tiered
from goalprog.methods.watching import Watcher
from goalprog.priorities.schema import Priorities


def prepare(
    cohort: Cohort,
    priorities: Priorities,
    clock: Clock,
    watch: Watcher | None = None,
    normalised: Mapping[str, tuple[float, float]] | None = None,
) -> Problem:
    """The problem that the method solves.

    Only `normalise` makes this take any solving, unless its weights are already `normalised`.
    """
    problem = Problem.of(cohort, priorities)
    if priorities.method in ("classic", "original"):
        return as_classic(problem)
    if not priorities.normalise:
        return problem
    if normalised is not None:
        return problem.reweighted(normalised)
    kinds = KINDS if any(goal.reward.any() for goal in problem.goals) else KINDS[:1]
    found = normalise(problem, clock.part(0.5), watch, kinds)
    return replace(problem.reweighted(found.weights), unproven_maxima=tuple(found.unproven))


def run(
    cohort: Cohort,
    priorities: Priorities,
    clock: Clock,
    watch: Watcher | None = None,
    proven: ProvenLevels | None = None,
) -> Assignment:
    """Solve by the clock's deadline or within the priorities' time limit, whichever is sooner."""
    started = time.monotonic()
    clock = clock.within(priorities.solver.time_limit)
    problem = prepare(cohort, priorities, clock, watch)
    if priorities.method == "tiered":
        assignment = solve_tiered(problem, clock, watch)
    elif priorities.method == "stable":
        assignment = solve_stable(problem)
    else:
        assignment = solve_in_order(problem, clock, watch, proven).assignment
    return replace(assignment, interrupted=clock.interrupted, seconds=time.monotonic() - started)

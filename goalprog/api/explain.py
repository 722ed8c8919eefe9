"""Ask why."""

import threading
from dataclasses import replace
from pathlib import Path

from goalprog.analysis.audit.saved import Saved
from goalprog.analysis.explain import question
from goalprog.api.call import calling, with_solver
from goalprog.cohort.cohort import Cohort
from goalprog.errors import refuse
from goalprog.methods.assignment import Assignment
from goalprog.methods.ordered import retrace, solve_in_order
from goalprog.methods.stable import solve_stable
from goalprog.priorities.schema import Priorities
from goalprog.progress import Listener
from goalprog.report.analysis import Analysis
from goalprog.report.explain import present
from goalprog.report.result import Result, assignment_of


def explain(
    run: Result | str | Path | tuple[Cohort, Priorities],
    *,
    goal: str | None = None,
    afsc: str | None = None,
    cadet: str | None = None,
    backend: str | None = None,
    time_limit: float | None = None,
    progress: Listener | None = None,
    cancel: threading.Event | None = None,
) -> Analysis:
    """Why a goal was missed, everywhere or in one AFSC, or why a cadet missed a better choice.

    `run` is a result, its folder, or a cohort and priorities to solve first. The time limit applies
    once to solving its levels, and again to the question. Setting `cancel` acts as Ctrl-C.
    """
    with calling(progress, run[1] if isinstance(run, tuple) else None, cancel) as call:
        unlimited, finished = call.clock, None
        if isinstance(run, tuple):
            cohort, priorities = run
            priorities = with_solver(priorities, backend=backend, time_limit=time_limit)
            problem = call.prepare(cohort, priorities)
        else:
            finished = _finished(run)
            priorities = with_solver(
                finished.problem.priorities, backend=backend, time_limit=time_limit
            )
            problem = replace(finished.problem, priorities=priorities)
        answer = question(
            problem, *(own if own is None else str(own) for own in (goal, afsc, cadet))
        )
        clock = call.clock.within(priorities.solver.time_limit)
        if finished is None and priorities.method == "stable":
            finished = solve_stable(problem)
        if finished is None:
            history = solve_in_order(problem, clock, call.watch)
        else:
            history = retrace(replace(finished, problem=problem), clock, call.watch)
        return present(
            history.assignment, answer(history, unlimited.within(priorities.solver.time_limit))
        )


def _finished(run: Result | str | Path) -> Assignment:
    if not isinstance(run, Result):
        return Saved.open(Path(run)).unchanged_assignment()
    if not assignment_of(run).solved:
        raise refuse("explain", "an assignment that was only scored has no optimum to argue from")
    return assignment_of(run)

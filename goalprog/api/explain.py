"""Explain a missed goal, or a person's placement."""

import threading
from dataclasses import replace
from pathlib import Path

from goalprog.airforce.priorities import Priorities
from goalprog.analysis.audit.saved import Saved
from goalprog.analysis.explain import question
from goalprog.api.call import calling, either_spelling, with_solver
from goalprog.api.result import Result, assignment_of
from goalprog.compat.cohort import Cohort
from goalprog.errors import refuse
from goalprog.methods.assignment import Assignment
from goalprog.methods.ordered import retrace, solve_in_order
from goalprog.progress import Listener
from goalprog.report.answers.analysis import Analysis
from goalprog.report.answers.explain import present


def explain(
    run: Result | str | Path | tuple[Cohort, Priorities],
    *,
    goal: str | None = None,
    place: str | None = None,
    person: str | None = None,
    afsc: str | None = None,
    cadet: str | None = None,
    backend: str | None = None,
    time_limit: float | None = None,
    progress: Listener | None = None,
    cancel: threading.Event | None = None,
) -> Analysis:
    """Why a goal was missed, or why a person did not get a better choice.

    Args:
        run: A result, its folder, or a cohort and priorities to solve first.
        goal: The goal whose misses are to be explained.
        place: With `goal`, explain only its miss in this place.
        person: Alone, whose better choices to explain. With `goal`, whose row of it.
        afsc: The same as `place`.
        cadet: The same as `person`.
        backend: `scip` or `cp-sat`, in place of the run's.
        time_limit: Seconds for solving the run's levels, and as many again for the question.
        progress: Is called as each level starts and ends.
        cancel: Setting it, from any thread, acts as Ctrl-C.
    """
    given = {"goal": goal, "place": place, "person": person, "afsc": afsc, "cadet": cadet}
    asked = either_spelling(
        "explain", {name: str(value) for name, value in given.items() if value is not None}
    )
    with calling(progress, cancel) as call:
        unlimited, finished = call.clock, None
        if isinstance(run, tuple):
            problem = call.prepare(
                run[0], with_solver(run[1], backend=backend, time_limit=time_limit)
            )
        else:
            finished = _finished(run)
            priorities = with_solver(
                finished.problem.priorities, backend=backend, time_limit=time_limit
            )
            problem = replace(finished.problem, priorities=priorities)
        answer = question(problem, asked.get("goal"), asked.get("place"), asked.get("person"))
        clock = call.clock.within(seconds := problem.priorities.solver.time_limit)
        if finished is None and not problem.method.optimises:
            finished = problem.method.solve(problem, clock, None, None)
        if finished is None:
            history = solve_in_order(problem, clock, call.watch)
        else:
            history = retrace(replace(finished, problem=problem), clock, call.watch)
        return present(history.assignment, answer(history, unlimited.within(seconds)))


def _finished(run: Result | str | Path) -> Assignment:
    if not isinstance(run, Result):
        return Saved.open(Path(run), Priorities).unchanged_assignment()
    if not assignment_of(run).solved:
        raise refuse("explain", "an assignment that was only scored has no optimum to argue from")
    return assignment_of(run)

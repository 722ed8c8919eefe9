"""Make an assignment, or measure one."""

import threading
from dataclasses import replace

from goalprog.airforce.priorities import Priorities
from goalprog.analysis.replan import with_fewest_moves
from goalprog.analysis.trades import price_order
from goalprog.api.call import calling
from goalprog.api.result import Result
from goalprog.compat.cohort import Cohort
from goalprog.engine.reuse import ProvenLevels
from goalprog.errors import refuse
from goalprog.methods.amending import amended
from goalprog.methods.assignment import Assignment
from goalprog.methods.problem import Problem
from goalprog.methods.solving import run
from goalprog.progress import Listener
from goalprog.reading.assignments import read_assignment
from goalprog.reading.tables import with_published
from goalprog.tables.sources import Source
from goalprog.tables.text import Reading


class Workbench:
    """Solves for one cohort again and again, reusing the first levels that have not changed.

    Args:
        cohort: The people and the places.
    """

    def __init__(self, cohort: Cohort) -> None:
        self._cohort, self._proven = cohort, ProvenLevels()

    def solve(
        self,
        priorities: Priorities,
        *,
        trades: bool = False,
        progress: Listener | None = None,
        cancel: threading.Event | None = None,
    ) -> Result:
        """Solve as the function `solve` does, reusing the levels that are already proven.

        Args:
            priorities: The goals, their order and the method.
            trades: Also find what each missed goal gave way to, and at what price.
            progress: Is called as each level starts and ends.
            cancel: Setting it, from any thread, acts as Ctrl-C.
        """
        with calling(progress, cancel) as call:
            assignment = run(self._cohort, priorities, call.clock, call.watch, self._proven)
            if not trades:
                return Result(assignment)
            clock = call.clock.restart(priorities.solver.time_limit)
            return Result(assignment, price_order(assignment, self._proven, clock))


def solve(
    cohort: Cohort,
    priorities: Priorities,
    *,
    trades: bool = False,
    progress: Listener | None = None,
) -> Result:
    """Assign the people. At the time limit or on Ctrl-C, the result is the best so far.

    Args:
        cohort: The people and the places.
        priorities: The goals, their order and the method.
        trades: Also find what each missed goal gave way to, and at what price.
        progress: Is called as each level starts and ends.

    Raises:
        ConflictError: If the hard rules cannot all hold.
        NoAssignmentError: If no assignment is found in time.
    """
    return Workbench(cohort).solve(priorities, trades=trades, progress=progress)


def replan(
    cohort: Cohort,
    priorities: Priorities,
    published: "Source | Result | None" = None,
    *,
    level: int | None = None,
    progress: Listener | None = None,
) -> Result:
    """Solve again after a change, moving the fewest people from the published assignment.

    Args:
        cohort: The people and the places as they are now.
        priorities: The goals, their order and the method.
        published: A result, its folder, or any table of people and their places. By default it is
            the one that the cohort was read with.
        level: The position, from 1, that moving the fewest takes among the levels.
        progress: Is called as each level starts and ends.
    """
    if published is not None:
        cohort = with_published(cohort, _table(published))
    if cohort.published is None:
        raise refuse("replan", "it needs the published assignment")
    return solve(
        cohort,
        with_fewest_moves(priorities, Problem.of(cohort, priorities), level),
        progress=progress,
    )


def score(
    cohort: Cohort,
    priorities: Priorities,
    assignment: "Source | Result",
    *,
    column: str | None = None,
) -> Result:
    """Measure any assignment, without solving.

    Args:
        cohort: The people and the places.
        priorities: The goals to measure it by.
        assignment: A result, its folder, or any table of people and their places.
        column: The table's column of places, if it has several.
    """
    reading = Reading(terms=priorities.words.over(cohort.terms))
    chosen = read_assignment(_table(assignment), amended(cohort, priorities), reading, column)
    notes, warnings = (*cohort.notes, *reading.notes), (*cohort.warnings, *reading.warnings)
    with calling() as call:
        problem = call.prepare(replace(cohort, notes=notes, warnings=warnings), priorities)
    return Result(Assignment.scored(problem, chosen))


def _table(assignment: "Source | Result") -> Source:
    return assignment.assignments if isinstance(assignment, Result) else assignment

"""Make an assignment, or measure one."""

import threading

from goalprog.analysis.replan import with_fewest_moves
from goalprog.analysis.trades import price_order
from goalprog.api.call import calling
from goalprog.cohort.assignments import read_assignment
from goalprog.cohort.cohort import Cohort
from goalprog.cohort.reading import with_published
from goalprog.errors import refuse
from goalprog.methods.assignment import Assignment
from goalprog.methods.problem import Problem
from goalprog.methods.reuse import ProvenLevels
from goalprog.methods.solving import run
from goalprog.priorities.schema import Priorities
from goalprog.progress import Listener
from goalprog.report.result import Result
from goalprog.tables.sources import Source
from goalprog.tables.text import Reading


class Workbench:
    """Solves one class again and again, reusing the first levels that have not changed."""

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
        """The result that `solve` gives. Setting `cancel`, from any thread, acts as Ctrl-C."""
        with calling(progress, priorities, cancel) as call:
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
    """Assign every cadet. At the time limit or on Ctrl-C, the result is the best so far.

    With `trades`, further solves find what each missed goal was given up for, and at what price.
    Raises ConflictError if the hard rules conflict, and NoAssignmentError if none is found.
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
    """Solve again after a change, moving the fewest cadets from the published assignment.

    That is a result, its folder or any table of cadets and AFSCs, and by default the cohort's own.
    `level` is the place, from 1, of moving the fewest among the levels.
    """
    if published is not None:
        cohort = with_published(cohort, _table(published))
    if cohort.published is None:
        raise refuse("replan", "it needs the published assignment")
    return solve(
        cohort, with_fewest_moves(Problem.of(cohort, priorities), level), progress=progress
    )


def score(cohort: Cohort, priorities: Priorities, assignment: "Source | Result") -> Result:
    """Measure any assignment: a result, or any table with the columns `cadet` and `afsc`."""
    with calling() as call:
        problem = call.prepare(cohort, priorities)
    return Result(
        Assignment.scored(problem, read_assignment(_table(assignment), cohort, Reading()))
    )


def _table(assignment: "Source | Result") -> Source:
    return assignment.assignments if isinstance(assignment, Result) else assignment

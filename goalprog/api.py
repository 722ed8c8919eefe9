"""Solve and score from Python."""

import math
from html import escape
from pathlib import Path
from typing import TYPE_CHECKING, Any

from goalprog.analysis.comparison import Comparison, yardstick
from goalprog.clock import Clock
from goalprog.cohort.assignments import read_assignment
from goalprog.cohort.model import Cohort
from goalprog.errors import refuse
from goalprog.methods.outcome import Outcome
from goalprog.methods.solving import prepare, run
from goalprog.priorities.schema import Priorities
from goalprog.report import verdict, views
from goalprog.report.files import outcome_files
from goalprog.report.summary import summary
from goalprog.tables.saving import save_files
from goalprog.tables.sources import Source
from goalprog.tables.text import Reading
from goalprog.tables.view import View

if TYPE_CHECKING:
    from pandas import DataFrame


class Result:
    """An assignment and its figures. Made by `solve` and `score`."""

    def __init__(self, outcome: Outcome) -> None:
        self._outcome = outcome

    @property
    def status(self) -> str:
        """`optimal` if proven, else `feasible`. A scored assignment may be `infeasible`."""
        return self._outcome.status

    @property
    def objective(self) -> float:
        """The value of all goals, or the utility under the classic and original methods."""
        return self._outcome.objective

    @property
    def assignments(self) -> "DataFrame":
        """A row for each cadet, in input order."""
        return views.assignments(self._outcome).frame()

    @property
    def goals(self) -> "DataFrame":
        """A row for each goal and AFSC."""
        return views.goals(self._outcome).frame()

    @property
    def levels(self) -> "DataFrame":
        """A row for each pass."""
        return views.levels(self._outcome).frame()

    def summary(self) -> dict[str, Any]:
        """What summary.json holds."""
        return summary(self._outcome)

    def write(self, folder: str | Path, *, excel: bool = False) -> None:
        """Write the files that `goalprog run` writes."""
        files = outcome_files(self._outcome, Path(folder), excel)
        save_files(Path(folder), files, self._outcome.problem.cohort.hashes)

    def __repr__(self) -> str:
        return "\n".join([*verdict.alarms(self._outcome), *verdict.sentences(self._outcome)])

    def _repr_html_(self) -> str:
        paragraphs = "".join(f"<p>{escape(line)}</p>" for line in repr(self).splitlines())
        return paragraphs + self.levels.to_html(index=False)


def solve(cohort: Cohort, priorities: Priorities) -> Result:
    """Assign every cadet. At the time limit or on Ctrl-C, the result is the best so far.

    Raises ConflictError if the hard rules conflict, and NoAssignmentError if time runs out first.
    """
    with Clock(math.inf).catching_interrupts() as clock:
        return Result(run(cohort, priorities, clock))


def score(cohort: Cohort, priorities: Priorities, assignment: Source) -> Result:
    """Measure any assignment: a file or a DataFrame with the columns `cadet` and `afsc`."""
    problem = prepare(cohort, priorities, Clock.start(priorities.solver.time_limit))
    return Result(Outcome.scored(problem, read_assignment(assignment, cohort, Reading())))


def compare(**results: Result) -> "DataFrame":
    """Results of one class side by side, all measured by the first one's priorities."""
    if not results:
        raise refuse("compare", "give it results by name, as in compare(weighted=a, ordered=b)")
    outcomes = {name: result._outcome for name, result in results.items()}
    first = next(iter(outcomes.values())).problem
    comparison = Comparison.of(yardstick(first.cohort, first.priorities, Clock(math.inf)), outcomes)
    shortfalls = ([f"shortfall of {goal}", *rest] for goal, *rest in comparison.by_goal().rows)
    rows = [*comparison.overview().rows, *comparison.by_level().rows, *shortfalls]
    return View("", ["", *results], rows).frame().set_index("")

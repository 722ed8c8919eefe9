"""Set assignments side by side."""

from collections.abc import Callable, Mapping
from functools import partial
from itertools import chain
from pathlib import Path
from typing import TYPE_CHECKING, TypeAlias

from goalprog.airforce.priorities import Priorities
from goalprog.analysis.audit.saved import with_saved_proof
from goalprog.analysis.comparison import Comparison, methods_for, yardstick
from goalprog.api.call import calling
from goalprog.api.result import Result, assignment_of
from goalprog.api.solve import solve
from goalprog.clock import Clock
from goalprog.compat.cohort import Cohort
from goalprog.errors import ConflictError, NoAssignmentError, refuse
from goalprog.methods.assignment import Assignment
from goalprog.parallel import Send, in_parallel
from goalprog.progress import Listener, Progress
from goalprog.reading.assignments import read_assignment
from goalprog.report.answers.comparison import in_one_table
from goalprog.tables.text import Reading

if TYPE_CHECKING:
    from pandas import DataFrame

Inputs: TypeAlias = tuple[Cohort, Priorities]


def compare(**results: Result) -> "DataFrame":
    """Results for the same people side by side, all measured by the first one's priorities.

    Args:
        **results: Each under the name of its column, as in `compare(weighted=a, ordered=b)`.
    """
    if not results:
        raise refuse("compare", "give it results by name, as in compare(weighted=a, ordered=b)")
    assignments = {name: assignment_of(result) for name, result in results.items()}
    first = next(iter(assignments.values())).problem
    with calling() as call:
        problem = yardstick(first.instance, first.priorities, call.clock)
    return in_one_table(Comparison.of(problem, assignments)).frame().set_index("")


class Contenders:
    """The entries of a comparison: saved assignments, and inputs that are still to be solved.

    All are measured by one set of priorities. Everything is read before anything is solved, so that
    a bad file is reported at once.
    """

    def __init__(self, measured_by: Inputs, entries: Mapping[str, Inputs | Path]) -> None:
        """Read the saved assignments among the entries.

        If `measured_by` is the only entry, it is replaced by an entry for each method that suits
        it.
        """
        with calling() as call:
            self._problem = problem = yardstick(*measured_by, call.clock)
        self.reading = Reading(terms=problem.terms)
        """The file hashes, notes and warnings from reading the saved assignments."""
        self._entries = {
            label: self._saved(entry) if isinstance(entry, Path) else entry
            for label, entry in entries.items()
        }
        if list(entries.values()) == [measured_by]:
            cohort, priorities = measured_by
            self._entries = {
                name: (cohort, priorities.replace(method=name)) for name in methods_for(problem)
            }

    @property
    def unsolved(self) -> dict[str, Inputs]:
        return {label: it for label, it in self._entries.items() if isinstance(it, tuple)}

    def _saved(self, path: Path) -> Assignment:
        chosen = read_assignment(path, self._problem.instance, self.reading)
        return with_saved_proof(Assignment.scored(self._problem, chosen), path, self.reading)

    def compared(
        self, announce: Callable[[Cohort, Priorities], None], progress: Listener
    ) -> Comparison:
        """Solve the entries that are not yet solved, and compare them all.

        `announce` is called before each entry's progress. After Ctrl-C no further entry is solved.
        """
        unsolved = self.unsolved

        def listen(event: Inputs | Progress) -> None:
            progress(event) if isinstance(event, Progress) else announce(*event)

        with calling() as call:
            tasks = [partial(_solved, inputs) for inputs in unsolved.values()]
            solved = in_parallel(tasks, call.clock, listen, chain(*unsolved.values()))
            outcomes = self._entries | dict(zip(unsolved, solved, strict=True))
        assignments = {label: it for label, it in outcomes.items() if isinstance(it, Assignment)}
        failures = {label: it for label, it in outcomes.items() if isinstance(it, Exception)}
        if not assignments:
            raise next(iter(failures.values()), NoAssignmentError())
        return Comparison.of(self._problem, assignments, failures)


def _solved(inputs: Inputs, clock: Clock, send: Send) -> Assignment | Exception | None:
    if clock.interrupted:
        return None
    send(inputs)
    try:
        return assignment_of(solve(*inputs, progress=send))
    except (ConflictError, NoAssignmentError) as error:
        return error

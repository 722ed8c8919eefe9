"""The state behind the page: its recent results, and the single thread that solves."""

import threading
from collections import OrderedDict
from collections.abc import Callable
from concurrent.futures import Future, ThreadPoolExecutor
from contextlib import suppress
from itertools import count
from pathlib import Path

from goalprog import (
    Analysis,
    Cohort,
    ConflictError,
    NoAssignmentError,
    Priorities,
    Progress,
    Result,
    Workbench,
    explain,
)
from goalprog.analysis.slips import slips
from goalprog.api.result import assignment_of, is_priced, priorities_of, renamed
from goalprog.errors import Fault, InputError, refuse
from goalprog.methods.problem import Problem, levels_of
from goalprog.priorities.writing import to_document
from goalprog.serve.scenarios import ScenarioStore
from goalprog.terms import Terms

FILE = 0
"""The number of the file's result. Saved scenarios are positive, and unsaved results negative."""
_MOST_PASSING = 16
"""How many unsaved results stay in memory, since an open tab may still be showing them."""


class Workspace:
    def __init__(self, cohort: Cohort, priorities: Priorities, folder: Path) -> None:
        self.cohort, self.priorities, self.store = cohort, priorities, ScenarioStore(folder, cohort)
        self.terms = priorities.words.over(cohort.terms)
        self.draft = FILE, priorities
        """The number of the scenario that the form started from, and the edited priorities."""
        self._bench, self._results, self._numbers = (
            Workbench(cohort),
            OrderedDict[int, Result](),
            count(-1, -1),
        )
        self.last_shown: int | None = None
        self._of_the_file: Result | None = None
        self._origins = {FILE: priorities}
        """The priorities of the file and of removed scenarios, from which a form may start."""
        self._worker = ThreadPoolExecutor(1)
        self._solving, self._asking, self._pricing = (threading.Event() for _ in range(3))
        self._closing = threading.Event()

    @property
    def scenarios(self) -> dict[int, Result]:
        return ({FILE: self._of_the_file} if self._of_the_file else {}) | self.store.results

    @property
    def baseline(self) -> int:
        return self.store.baseline or FILE

    def result(self, number: int) -> Result:
        if (found := self.scenarios.get(number) or self._results.get(number)) is None:
            raise refuse("", "That result is no longer here. Reload the page.")
        return found

    def name_of(self, number: int) -> str:
        kept = self.store.outdated.get(number)
        return (kept or priorities_of(self.result(number))).name

    def priorities_of(self, number: int) -> Priorities:
        if number in self._origins:
            return self._origins[number]
        kept = self.store.outdated.get(number)
        kept = kept or priorities_of(self.result(number))
        return kept.replace(name=self.priorities.name)

    def cancel(self) -> None:
        for event in (self._solving, self._asking, self._pricing):
            event.set()

    def close(self) -> None:
        self._closing.set()
        self.cancel()

    def solve(
        self,
        origin: int,
        priorities: Priorities,
        progress: Callable[[Progress], None],
        show: Callable[[int], None],
    ) -> Future[bool]:
        """Cancel the current work and queue a solve. The future gives False if that is cancelled.

        `show` is called with the result's number, and again if the priorities file is then solved
        for comparison.
        """
        self.cancel()
        self._refuse_slips(self.priorities_of(origin), priorities)
        self.draft = origin, priorities
        solving = self._solving = threading.Event()
        comparing = self._pricing = threading.Event()

        def work() -> bool:
            try:
                result = (
                    None
                    if solving.is_set()
                    else self._bench.solve(priorities, progress=progress, cancel=solving)
                )
            except NoAssignmentError:
                if not solving.is_set():
                    raise
            if solving.is_set() or result is None:
                return False
            number = next(self._numbers)
            self._results[number], self.last_shown = result, number
            while len(self._results) > _MOST_PASSING:
                self._results.popitem(last=False)
            is_as_good = result.status == "optimal" or self._of_the_file is None
            if is_as_good and _same(priorities, self.priorities, self.terms):
                self._of_the_file = result
            show(number)
            if self._of_the_file is None and self._solve_the_file(comparing):
                show(number)
            return True

        return self._worker.submit(work)

    def _refuse_slips(self, origin: Priorities, changed: Priorities) -> None:
        """Raise an InputError for any slip (likely mistake) in `changed` that `origin` lacks.

        A slip that the form started with only gets a warning, as it does in a file.
        """
        found, known = (
            slips(Problem.of(self.cohort, changed)),
            {*slips(Problem.of(self.cohort, origin))},
        )
        if faults := [
            Fault(setting, slip.cause)
            for slip in found
            if slip not in known
            for setting in filter(None, [slip.setting, slip.other_setting])
        ]:
            raise InputError(*faults)

    def _solve_the_file(self, cancel: threading.Event) -> bool:
        """Solve the unchanged priorities file for comparison. Returns whether it gave a result."""
        with suppress(ConflictError, NoAssignmentError):
            result = self._bench.solve(self.priorities, cancel=cancel)
            self._of_the_file = None if cancel.is_set() else result
        return self._of_the_file is not None

    def priced(self, number: int, *, to_the_end: bool) -> Future[Result]:
        """Queue the computation of a result's trades. The future gives the result with them.

        Unless `to_the_end`, a new solve or `explain` request cancels it, and the trades are left
        out.
        """
        result, cancel = self.result(number), self._closing
        if not to_the_end:
            cancel = self._pricing = threading.Event()
        return self._worker.submit(self._with_trades, number, result, cancel)

    def _with_trades(self, number: int, result: Result, cancel: threading.Event) -> Result:
        result = self._results.get(number, result)  # an earlier request may have priced it since
        assignment = assignment_of(result)
        if is_priced(result) or number > FILE or result.status != "optimal":
            return result
        with suppress(NoAssignmentError):
            priced = self._bench.solve(priorities_of(result), trades=True, cancel=cancel)
            if not cancel.is_set() and assignment_of(priced).fingerprint == assignment.fingerprint:
                self._of_the_file = priced if self._of_the_file is result else self._of_the_file
                self._results.update({number: priced} if number in self._results else {})
                return priced
        return result

    def explain(
        self, number: int, goal: str | None, place: str | None, person: str | None
    ) -> Future[Analysis]:
        """Queue an explanation of a result.

        This cancels an earlier explanation and a cancellable computation of trades, but not a
        solve.
        """
        result = self.result(number)
        for event in (self._asking, self._pricing):
            event.set()
        asking = self._asking = threading.Event()
        return self._worker.submit(
            explain, result, goal=goal, place=place, person=person, cancel=asking
        )

    def keep(self, result: Result, name: str) -> int:
        return self.store.add(renamed(result, name))

    def remove(self, number: int) -> None:
        if number in self.store.removed:
            return
        if number not in self.store.results | self.store.outdated:
            raise refuse("", "That scenario is not among those kept. Reload the page.")
        self._origins[number] = self.priorities_of(number)
        self.store.remove(number, self.name_of(number))

    def restore(self, number: int) -> None:
        if number in self.store.removed:
            self.store.restore(number)


def _same(one: Priorities, other: Priorities, terms: Terms) -> bool:
    """Whether two sets of priorities are equal once an implicit last level is made explicit.

    The page always lists that level, and a file may leave it out.
    """

    def meaning(priorities: Priorities) -> object:
        return to_document(priorities, terms) | {"levels": levels_of(priorities)}

    return meaning(one) == meaning(other)

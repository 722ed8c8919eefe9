"""What the page is working on: the results in hand, and the one thread that solves."""

import threading
from collections import OrderedDict
from collections.abc import Callable, Iterator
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
from goalprog.errors import refuse
from goalprog.methods.problem import Problem, levels_of
from goalprog.priorities.loading import to_document
from goalprog.report.result import assignment_of, renamed
from goalprog.serve.shelf import Shelf

FILE = 0
"""The number of the file's own result. Kept scenarios count up from it, and passing ones down."""
_MOST_PASSING = 16
"""Results that were not kept, and that some open tab may still be showing."""


class Desk:
    def __init__(self, cohort: Cohort, priorities: Priorities, folder: Path) -> None:
        self.cohort, self.priorities, self.shelf = cohort, priorities, Shelf(folder, cohort)
        self.draft = FILE, priorities
        """The scenario that the page last started from, and what it has been changed into."""
        self._bench, self._results, self._numbers = (
            Workbench(cohort),
            OrderedDict[int, Result](),
            count(-1, -1),
        )
        self._of_the_file: Result | None = None
        self._origins = {FILE: priorities}
        """Also those of removed scenarios, which a form may have started from."""
        self._worker = ThreadPoolExecutor(1)
        self._solving, self._asking, self._pricing = (threading.Event() for _ in range(3))

    @property
    def scenarios(self) -> dict[int, Result]:
        return ({FILE: self._of_the_file} if self._of_the_file else {}) | self.shelf.results

    @property
    def baseline(self) -> int:
        return self.shelf.baseline or FILE

    def result(self, number: int) -> Result:
        if (found := self.scenarios.get(number) or self._results.get(number)) is None:
            raise refuse("", "That result is no longer here. Reload the page.")
        return found

    def priorities_of(self, number: int) -> Priorities:
        if number in self._origins:
            return self._origins[number]
        return assignment_of(self.result(number)).problem.priorities.replace(
            name=self.priorities.name
        )

    def cancel(self) -> None:
        for event in (self._solving, self._asking, self._pricing):
            event.set()

    def solve(
        self,
        origin: int,
        priorities: Priorities,
        progress: Callable[[Progress], None],
        show: Callable[[int], None],
    ) -> Future[bool]:
        """Overtake whatever is in hand. The future says whether this solve was itself let finish.

        `show` is told the result's number, and again whenever there is more to say of it.
        """
        self.cancel()
        Problem.of(self.cohort, priorities)  # so that a draft can always be shown again
        self.draft = origin, priorities
        solving = self._solving = threading.Event()
        pricing = self._pricing = threading.Event()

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
            for latest in self._in_ever_more_detail(result, priorities, pricing):
                self._results[number] = latest
                show(number)
            while len(self._results) > _MOST_PASSING:
                self._results.popitem(last=False)
            return True

        return self._worker.submit(work)

    def _in_ever_more_detail(
        self, result: Result, priorities: Priorities, cancel: threading.Event
    ) -> Iterator[Result]:
        """At once, then with the file's own result to set it against, then with its trades."""
        unchanged = result.status == "optimal" or self._of_the_file is None
        if unchanged and _same(priorities, self.priorities):
            self._of_the_file = result
        yield result
        with suppress(ConflictError, NoAssignmentError):
            if self._of_the_file is None:
                own = self._bench.solve(self.priorities, cancel=cancel)
                if not cancel.is_set():
                    self._of_the_file = own
                    yield result
        with suppress(NoAssignmentError):
            if result.status == "optimal" and priorities.method in ("lexicographic", "weighted"):
                priced = self._bench.solve(priorities, trades=True, cancel=cancel)
                if not cancel.is_set():
                    yield priced

    def explain(
        self, number: int, goal: str | None, afsc: str | None, cadet: str | None
    ) -> Future[Analysis]:
        """It overtakes an earlier question, and the pricing of the order, but not a solve."""
        result = self.result(number)
        for event in (self._asking, self._pricing):
            event.set()
        asking = self._asking = threading.Event()
        return self._worker.submit(
            explain, result, goal=goal, afsc=afsc, cadet=cadet, cancel=asking
        )

    def keep(self, number: int, name: str) -> int:
        return self.shelf.add(renamed(self.result(number), name))

    def remove(self, number: int) -> None:
        if number not in self.shelf.results:
            raise refuse("", "That scenario is not among those kept. Reload the page.")
        self._origins[number] = self.priorities_of(number)
        self.shelf.remove(number)


def _same(one: Priorities, other: Priorities) -> bool:
    """The page spells out a last level that a file may leave unsaid."""

    def meaning(own: Priorities) -> object:
        return to_document(own) | {"levels": levels_of(own)}

    return meaning(one) == meaning(other)

"""What every public function does around its own work."""

import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, replace
from typing import Any, TypeVar

from goalprog.clock import Clock
from goalprog.cohort.cohort import Cohort
from goalprog.errors import refuse
from goalprog.methods.failures import UnsolvedError
from goalprog.methods.problem import Problem
from goalprog.methods.solving import prepare
from goalprog.methods.watching import Milestone
from goalprog.priorities.schema import Priorities
from goalprog.progress import Listener, Progress
from goalprog.report.failures import worded
from goalprog.report.progress import of_level

Event = TypeVar("Event")
_LONGEST = 1e9
"""Seconds, as in a priorities file."""


@dataclass
class Call:
    clock: Clock
    progress: Listener | None

    def prepare(self, cohort: Cohort, priorities: Priorities) -> Problem:
        """Also starts the clock on the priorities' time limit."""
        self.clock = self.clock.within(priorities.solver.time_limit)
        return prepare(cohort, priorities, self.clock)

    def watch(self, milestone: Milestone) -> None:
        """Tell the caller of a level that starts or ends. One without goals only finds a point."""
        if self.progress and milestone.goals:
            self.progress(of_level(milestone))

    def announcing(self, word: Callable[[Event], Progress]) -> Callable[[Event], None]:
        def announce(event: Event) -> None:
            if self.progress:
                self.progress(word(event))

        return announce


@contextmanager
def calling(
    progress: Listener | None = None,
    priorities: Priorities | None = None,
    cancel: threading.Event | None = None,
) -> Iterator[Call]:
    """Ctrl-C or `cancel` ends the work as the time limit would, and a failure is put into words."""
    clock = Clock.current() if cancel is None else replace(Clock.current(), interrupt=cancel)
    try:
        with clock.catching_interrupts():
            yield Call(clock, progress)
    except UnsolvedError as error:
        raise worded(error, priorities.vocabulary if priorities else str) from None


def seconds(time_limit: float) -> float:
    if not 0 <= time_limit <= _LONGEST:
        raise refuse("--time-limit", "expected a number of seconds, 0 or more")
    return time_limit


def with_solver(priorities: Priorities, **settings: Any) -> Priorities:
    """A copy with those of the solver's settings changed that are not None."""
    given = {name: value for name, value in settings.items() if value is not None}
    seconds(given.get("time_limit", 0))
    return priorities.replace(solver=dict(priorities.solver) | given)

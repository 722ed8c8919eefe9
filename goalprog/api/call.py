"""What every public function does around its own work."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from typing import Any, TypeVar

from goalprog.clock import Clock
from goalprog.cohort.cohort import Cohort
from goalprog.engine.levels import Pass
from goalprog.engine.model.rows import Objective
from goalprog.errors import refuse
from goalprog.methods.failures import UnsolvedError
from goalprog.methods.problem import Problem
from goalprog.methods.solving import prepare
from goalprog.priorities.schema import Priorities
from goalprog.report.failures import worded
from goalprog.report.progress import Listener, Progress, of_level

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

    def observe(self, event: Objective | Pass) -> None:
        """Tell the caller of a level that starts or ends. One without goals only finds a point."""
        objective = event if isinstance(event, Objective) else event.objective
        if self.progress and objective.goals:
            self.progress(of_level(event))

    def announcing(self, word: Callable[[Event], Progress]) -> Callable[[Event], None]:
        def announce(event: Event) -> None:
            if self.progress:
                self.progress(word(event))

        return announce


@contextmanager
def calling(progress: Listener | None = None, said: Callable[[str], str] = str) -> Iterator[Call]:
    """Ctrl-C ends the work as the time limit would, and a failure is put into words."""
    try:
        with Clock.current().catching_interrupts() as clock:
            yield Call(clock, progress)
    except UnsolvedError as error:
        raise worded(error, said) from None


def seconds(time_limit: float) -> float:
    if not 0 <= time_limit <= _LONGEST:
        raise refuse("--time-limit", "expected a number of seconds, 0 or more")
    return time_limit


def with_solver(priorities: Priorities, **settings: Any) -> Priorities:
    """A copy with those of the solver's settings changed that are not None."""
    given = {name: value for name, value in settings.items() if value is not None}
    seconds(given.get("time_limit", 0))
    return priorities.replace(solver=dict(priorities.solver) | given)

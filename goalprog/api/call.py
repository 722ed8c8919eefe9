"""Shared by the public functions: the clock, interrupts, progress and error messages."""

import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, replace
from typing import Any, TypeVar

from goalprog.airforce.priorities import Priorities
from goalprog.clock import Clock
from goalprog.compat.cohort import Cohort
from goalprog.errors import refuse
from goalprog.methods.failures import UnsolvedError
from goalprog.methods.problem import Problem
from goalprog.methods.solving import prepare
from goalprog.methods.watching import Milestone
from goalprog.priorities.checking import Kind
from goalprog.progress import Listener, Progress
from goalprog.report.wording.failures import worded
from goalprog.report.wording.phrases import is_deep_step
from goalprog.report.wording.progress import of_level
from goalprog.spellings import with_neutral_keys

Event = TypeVar("Event")
_LONGEST = 1e9
"""The longest time limit in seconds, the same as in a priorities file."""


@dataclass
class Call:
    clock: Clock
    progress: Listener | None

    def prepare(self, cohort: Cohort, priorities: Priorities) -> Problem:
        """Start the priorities' time limit on the clock, and build the problem."""
        self.clock = self.clock.within(priorities.solver.time_limit)
        return prepare(cohort, priorities, self.clock)

    def watch(self, milestone: Milestone) -> None:
        """Report a level's start or end to `progress`, unless the level has only hard rules."""
        problem, goals, done = milestone.problem, milestone.goals, milestone.done
        is_unproven = done is not None and done.status != "optimal"
        is_told = (
            not is_deep_step(problem, goals)
            if problem.without_rules(goals)
            else bool(goals) and is_unproven
        )
        if self.progress and is_told:
            self.progress(of_level(milestone))

    def announcing(self, word: Callable[[Event], Progress]) -> Callable[[Event], None]:
        def announce(event: Event) -> None:
            if self.progress:
                self.progress(word(event))

        return announce


@contextmanager
def calling(
    progress: Listener | None = None,
    cancel: threading.Event | None = None,
) -> Iterator[Call]:
    """The context in which a public function runs. Yields its Call.

    Ctrl-C or `cancel` ends the work as the time limit would. An UnsolvedError becomes a public
    error with a readable message.
    """
    clock = Clock.current() if cancel is None else replace(Clock.current(), interrupt=cancel)
    try:
        with clock.catching_interrupts():
            yield Call(clock, progress)
    except UnsolvedError as error:
        raise worded(error) from None


def seconds(time_limit: float) -> float:
    if not 0 <= time_limit <= _LONGEST:
        raise refuse("--time-limit", "expected a number of seconds, 0 or more")
    return time_limit


def with_solver(priorities: Kind, **settings: Any) -> Kind:
    """The priorities with some solver settings changed. A value of None changes nothing."""
    given = {name: value for name, value in settings.items() if value is not None}
    seconds(given.get("time_limit", 0))
    return priorities.replace(solver=dict(priorities.solver) | given)


def either_spelling(function: str, arguments: dict[str, Any]) -> dict[str, Any]:
    """A function's arguments under their neutral names."""
    try:
        return with_neutral_keys(arguments)
    except ValueError as error:
        raise refuse(function, str(error)) from None

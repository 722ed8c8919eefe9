"""Deadlines for solves. Ctrl-C makes a deadline expire at once."""

import math
import signal
import threading
import time
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass, field, replace
from typing import Self, TypeVar

T = TypeVar("T")


@dataclass(frozen=True)
class Clock:
    deadline: float
    interrupt: threading.Event = field(default_factory=threading.Event)

    @classmethod
    def start(cls, seconds: float) -> Self:
        return cls(time.monotonic() + seconds)

    @classmethod
    def current(cls) -> "Clock":
        """The clock of the enclosing `catching_interrupts` block, or else one without a deadline.

        That is how a command's deadline and Ctrl-C reach the public functions that it calls.
        """
        return _current.get() or cls(math.inf)

    @property
    def interrupted(self) -> bool:
        return self.interrupt.is_set()

    @property
    def remaining(self) -> float:
        return 0.0 if self.interrupted else max(self.deadline - time.monotonic(), 0.0)

    @property
    def expired(self) -> bool:
        return self.remaining == 0

    def part(self, share: float) -> Self:
        """A clock that runs out after this share of the remaining time."""
        return replace(self, deadline=time.monotonic() + share * self.remaining)

    def shared_among(self, tasks: Sequence[T]) -> Iterator[tuple[T, Self]]:
        """Yield each task with a clock for twice an even share of the time that then remains.

        Most tasks need far less than their share. No task gets more than the remaining time.
        """
        for done, task in enumerate(tasks):
            yield task, self.part(min(2 / (len(tasks) - done), 1))

    def within(self, seconds: float) -> Self:
        """A clock that runs out after `seconds`, or at this clock's deadline if that is sooner."""
        return self.restart(min(self.remaining, seconds))

    def restart(self, seconds: float) -> Self:
        """A clock that runs out `seconds` from now, and shares this clock's Ctrl-C flag."""
        return replace(self, deadline=time.monotonic() + seconds)

    @contextmanager
    def catching_interrupts(self) -> Iterator[Self]:
        """Within this block, Ctrl-C expires the clock instead of raising KeyboardInterrupt."""
        # A handler that a host program installed outside Python could not be put back.
        previous = signal.getsignal(signal.SIGINT)
        can_catch = previous is not None and threading.current_thread() is threading.main_thread()
        token = _current.set(self)
        if can_catch:
            signal.signal(signal.SIGINT, lambda *_: self.interrupt.set())
        try:
            yield self
        finally:
            _current.reset(token)
            if can_catch:
                signal.signal(signal.SIGINT, previous)


_current: ContextVar[Clock | None] = ContextVar("clock", default=None)

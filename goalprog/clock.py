"""Deadlines, and Ctrl-C as one more way for time to run out."""

import signal
import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field, replace
from typing import Self


@dataclass(frozen=True)
class Clock:
    deadline: float
    interrupt: threading.Event = field(default_factory=threading.Event)

    @classmethod
    def start(cls, seconds: float) -> Self:
        return cls(time.monotonic() + seconds)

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

    def restart(self, seconds: float) -> Self:
        """A new allowance that still answers to the same Ctrl-C."""
        return replace(self, deadline=time.monotonic() + seconds)

    @contextmanager
    def catching_interrupts(self) -> Iterator[Self]:
        """While this lasts, Ctrl-C runs the clock out instead of raising KeyboardInterrupt."""
        if threading.current_thread() is not threading.main_thread():
            yield self
            return
        previous = signal.signal(signal.SIGINT, lambda *_: self.interrupt.set())
        try:
            yield self
        finally:
            signal.signal(signal.SIGINT, previous)

"""What every solver is asked, what it answers, and how it is stopped."""

import threading
from collections.abc import Callable
from dataclasses import dataclass
from typing import TypeAlias, TypeVar

import numpy as np

from goalprog.arrays import Floats
from goalprog.clock import Clock
from goalprog.engine.model.arrays import Model

T = TypeVar("T")

GLANCE = 0.04
"""The work of a first node alone, with few cuts."""

_POLL = 0.02
"""Seconds between looks at the clock."""
_GRACE_AT_THE_LIMIT = 5.0
"""Seconds that a solver gets to hand over its solution when time is up ..."""
_GRACE_ON_INTERRUPT = 1.0
"""... and after Ctrl-C, when somebody is waiting."""


@dataclass(frozen=True)
class Effort:
    """When the solver may stop."""

    gap: float
    relative_gap: float = 0
    enough: float = np.inf
    """A value that is good enough."""
    work: float = np.inf
    """About this many seconds, counted in work and not by the clock, so that runs repeat."""


@dataclass(frozen=True, eq=False)
class Reply:
    point: Floats | None = None
    bound: float = np.inf
    """-inf if there is no solution, inf if nothing was proved."""
    resolution: float = 0
    """The finest gap for which this solver's word is enough. Infinite if it is for none."""


Solver: TypeAlias = Callable[[Model, Effort, Floats | None, Clock], Reply]
"""Maximises a model, from a hint if there is one. Trouble is an empty reply, never an error."""


def watched(
    solve: Callable[[], T],
    stop: Callable[[], object],
    clock: Clock,
    meanwhile: Callable[[], None] = lambda: None,
) -> T | None:
    """Solve off the main thread, which stays free to hear Ctrl-C and to watch the clock.

    Returns None if the solver is too slow to stop. It is still told to until it does.
    """
    results: list[T] = []
    worker = threading.Thread(target=lambda: results.append(solve()), daemon=True)
    worker.start()

    def insist() -> None:  # a solver forgets a request that comes before its search has begun
        while worker.is_alive():
            stop()
            worker.join(_POLL)

    try:
        while worker.is_alive() and not clock.expired:
            worker.join(_POLL)
            meanwhile()
    finally:
        if worker.is_alive():
            threading.Thread(target=insist, daemon=True).start()
            patience = clock.restart(_GRACE_AT_THE_LIMIT)
            while worker.is_alive() and not patience.expired:
                worker.join(_POLL)
            worker.join(_GRACE_ON_INTERRUPT * clock.interrupted)
    return results[0] if results else None

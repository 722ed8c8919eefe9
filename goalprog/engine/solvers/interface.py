"""The common interface of the solvers: stopping criteria, replies and interruption."""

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
"""An `Effort.work` that allows only the root node, with few rounds of cuts."""

_POLL = 0.02
"""Seconds between looks at the clock."""
_GRACE_AT_THE_LIMIT = 5.0
"""Seconds that a solver gets to return its solution after the time limit."""
_GRACE_ON_INTERRUPT = 1.0
"""Seconds that a solver gets to return its solution after Ctrl-C."""


@dataclass(frozen=True)
class Effort:
    """A solver's stopping criteria."""

    gap: float
    relative_gap: float = 0
    enough: float = np.inf
    """An objective value at which the solver may stop."""
    work: float = np.inf
    """A deterministic work limit, in approximate seconds, so that runs are reproducible."""


@dataclass(frozen=True, eq=False)
class Reply:
    point: Floats | None = None
    bound: float = np.inf
    """-inf if there is no solution, inf if nothing was proved."""
    resolution: float = 0
    """The smallest gap at which the bound needs no second solver. Infinite if it always does."""


Solver: TypeAlias = Callable[[Model, Effort, Floats | None, Clock], Reply]
"""A function that maximises a model from an optional warm start. On failure its reply is empty."""


def watched(
    solve: Callable[[], T],
    stop: Callable[[], object],
    clock: Clock,
    meanwhile: Callable[[], None] = lambda: None,
) -> T | None:
    """Run `solve` on a worker thread, and call `stop` when the clock expires or on Ctrl-C.

    Returns None if the solver is too slow to stop. `stop` is then still called until it does.
    """
    results, errors = list[T](), list[MemoryError]()

    def work() -> None:
        try:
            results.append(solve())
        except MemoryError as error:
            errors.append(error)

    worker = threading.Thread(target=work, daemon=True)
    worker.start()

    def insist() -> None:  # a solver ignores a stop request made before its search begins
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
    if errors:
        raise errors[0]
    return results[0] if results else None

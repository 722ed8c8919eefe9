"""Solve levels one after another, holding each at the value that it reached."""

import math
import time
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, replace
from functools import cache
from typing import Literal, Self, TypeAlias

from threadpoolctl import ThreadpoolController

from goalprog.arrays import Floats
from goalprog.engine.backends import Backend
from goalprog.engine.best import Best
from goalprog.engine.clock import Clock
from goalprog.engine.direct import solve_directly
from goalprog.engine.rows import Rows
from goalprog.engine.search import Search
from goalprog.engine.stage import Stage

_thread_pools = cache(ThreadpoolController)

Status: TypeAlias = Literal["optimal", "feasible", "infeasible", "unbounded", "unknown"]
"""`optimal` is proven within the gap. `unknown` means that time ran out before any solution."""


@contextmanager
def _on_one_thread() -> Iterator[None]:
    """BLAS threads would make sums, and with them ties, vary from machine to machine."""
    with _thread_pools().limit(limits=1):
        yield


@dataclass(frozen=True)
class Settings:
    backend: Backend = "scip"
    gap: float = 1e-6
    shortcuts: bool = True
    """False hands every level whole to the back end: slower, and a check on the shortcuts."""


@dataclass(frozen=True, eq=False)
class Level:
    goals: tuple[Rows, ...]
    absolute: float = 0
    relative: float = 0
    """Later levels may spend the looser of the two tolerances."""

    @property
    def names(self) -> tuple[str, ...]:
        return tuple(rows.name for rows in self.goals)

    def value(self, x: Floats) -> float:
        return sum((rows.value(x) for rows in self.goals), 0.0)

    def tolerance(self, best: float) -> float:
        return max(self.absolute, self.relative * abs(best))


@dataclass(frozen=True, eq=False)
class Pass:
    level: Level
    status: Status
    best: float
    """The level's value when its pass ended."""
    bound: float
    seconds: float

    @property
    def floor(self) -> float:
        """The value at which the level is held."""
        return self.best - self.level.tolerance(self.best)


Observer: TypeAlias = Callable[[Level | Pass], None]
"""Told of each level as it starts, and of its pass when it ends."""


@dataclass(frozen=True, eq=False)
class Descent:
    """The levels solved so far. It never changes, so different orders can share a start."""

    stage: Stage
    settings: Settings
    x: Floats | None = None
    """The best values of the decision variables."""
    passes: tuple[Pass, ...] = ()

    @property
    def status(self) -> Status:
        unproven = [done.status for done in self.passes if done.status != "optimal"]
        return unproven[-1] if unproven else "optimal"

    @property
    def failed(self) -> bool:
        return self.status not in ("optimal", "feasible")

    def starting_from(self, x: Floats) -> Self:
        """Offer the next pass a first solution, which it ignores if that breaks a rule."""
        return replace(self, x=x)

    def subject_to(self, rules: Iterable[Rows]) -> Self:
        """Add hard rows. The next pass starts from the best point only if that obeys them."""
        return replace(self, stage=self.stage.aiming_at(rows.as_rules() for rows in rules))

    def keeping(self, level: Level, floor: float) -> Self:
        """Hold a level at a value of the caller's choosing, without solving it."""
        return replace(self, stage=self.stage.aiming_at(level.goals).holding(floor))

    @_on_one_thread()
    def then(self, level: Level, clock: Clock) -> Self:
        """Maximise one more level, and hold it."""
        started, stage = time.monotonic(), self.stage.aiming_at(level.goals)
        best = self._search(stage, clock)
        if best.point is None or best.unbounded:
            status: Status = "infeasible" if best.infeasible else "unknown"
            status = "unbounded" if best.unbounded else status
            failure = Pass(level, status, -math.inf, best.bound, time.monotonic() - started)
            return replace(self, x=None, passes=(*self.passes, failure))

        x = best.point[: len(stage.variables)]
        value = level.value(x)
        model, floor = stage.model, best.value - level.tolerance(value)
        for certificate in best.certificates:
            model = certificate.tighten(model, floor)
        stage = replace(stage, model=model).holding(floor)
        status = "optimal" if best.proven else "feasible"
        done = Pass(level, status, value, max(best.bound, value), time.monotonic() - started)
        return replace(self, stage=stage, x=x, passes=(*self.passes, done))

    def _search(self, stage: Stage, clock: Clock) -> Best:
        settings, best = self.settings, Best(stage, self.settings.gap)
        if self.x is not None:
            best.offer(self.x)
        if settings.shortcuts and stage.model.choices.columns:
            Search(best, settings.backend, clock).run()
        else:
            solve_directly(best, settings.backend, settings.gap, clock)
        return best

    def through(
        self, levels: Sequence[Level], clock: Clock, observe: Observer | None = None
    ) -> list[Self]:
        """Solve the levels in order, and return this descent and the one after each level.

        A level may take half the time that remains, so that a hard one leaves some for the rest.
        """
        steps = [self]
        for number, level in enumerate(levels, 1):
            if observe:
                observe(level)
            step = steps[-1].then(level, clock if number == len(levels) else clock.part(0.5))
            if step.status == "unknown" and not clock.expired:
                step = steps[-1].then(level, clock)
            if observe:
                observe(step.passes[-1])
            steps.append(step)
            if step.failed:
                break
        return steps

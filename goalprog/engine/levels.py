"""Solve levels one after another, holding each at the value that it reached."""

import math
import time
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import cache
from typing import Literal, Self, TypeAlias

from threadpoolctl import ThreadpoolController

from goalprog.arrays import Floats
from goalprog.clock import Clock
from goalprog.engine.judge import Gap, Hold, Judge, Region, Value
from goalprog.engine.model.arrays import Choices, Columns
from goalprog.engine.model.point import Point
from goalprog.engine.model.rows import ZERO, Level, Rows
from goalprog.engine.model.stage import Stage
from goalprog.engine.order import Part, in_order
from goalprog.engine.reasons import Reason, why_unproven
from goalprog.engine.search.incumbent import Incumbent
from goalprog.engine.search.maximise import Settings, maximise

_thread_pools = cache(ThreadpoolController)

Status: TypeAlias = Literal["optimal", "feasible", "infeasible", "unbounded", "unknown"]
"""`optimal` is proven within the gap. `unknown` has neither a solution nor a proof of none."""


@contextmanager
def _on_one_thread() -> Iterator[None]:
    """BLAS threads would make sums, and with them ties, vary from machine to machine."""
    with _thread_pools().limit(limits=1):
        yield


@dataclass(frozen=True, eq=False)
class Pass:
    level: Level
    holds: tuple[Hold, ...]
    """The earlier levels, as they were held for it."""
    status: Status
    best: Value
    """The level's value when its pass ended."""
    bound: Value
    seconds: float
    reason: Reason | None = None
    """Why it is only `feasible` or `unknown`."""


Observer: TypeAlias = Callable[[Level | Pass], None]
"""Told of each level as it starts, and of its pass when it ends."""


@dataclass(frozen=True, eq=False)
class Descent:
    """The levels solved so far. It never changes, so different orders can share a start."""

    region: Region
    """The rules and the held levels as they were stated."""
    stage: Stage
    """The same, encoded."""
    settings: Settings
    point: Point | None = None
    passes: tuple[Pass, ...] = ()

    @classmethod
    def over(
        cls,
        variables: Columns,
        choices: Choices,
        settings: Settings,
        implied: Columns | None = None,
    ) -> Self:
        """`implied` has tighter bounds that follow from the rules which will be added."""
        stage = Stage.over(variables if implied is None else implied, choices)
        return cls(Region(variables, choices), stage, settings)

    @property
    def status(self) -> Status:
        unproven = [done.status for done in self.passes if done.status != "optimal"]
        return unproven[-1] if unproven else "optimal"

    @property
    def failed(self) -> bool:
        return self.status not in ("optimal", "feasible")

    def starting_from(self, x: Floats) -> Self:
        """Offer the next pass a first solution, which it ignores if that breaks a rule."""
        return replace(self, point=Point.near(x, self.region.variables))

    def subject_to(self, rules: Iterable[Rows]) -> Self:
        """Add hard rows. The next pass starts from the best point only if that obeys them."""
        hard = [rows.as_rules() for rows in rules]
        return replace(self, region=self.region.subject_to(hard), stage=self.stage.aiming_at(hard))

    def keeping(self, level: Level, floor: Fraction) -> Self:
        """Hold a level at a value of the caller's choosing, without solving it."""
        stage = self.stage.aiming_at(level.goals)
        slip = Gap.of(level, stage.variables, relative=0).at(floor)
        return self._holding(stage, Hold(level, floor, Fraction(slip)))

    @_on_one_thread()
    def then(
        self, level: Level, clock: Clock, floor: Callable[[Fraction], Fraction] | None = None
    ) -> Self:
        """Maximise one more level, and hold it within its tolerance, or at `floor(its best)`."""
        started, parts = (
            time.monotonic(),
            in_order(level, self.stage.variables, self.region.choices),
        )
        gap = Gap.of(level, self.stage.variables, self.settings.gap)
        steps, found, bound, reason = [self], list[Incumbent](), None, None
        for part in parts:
            last = part is parts[-1]
            share = clock if last else clock.part(0.5)
            best = steps[-1]._maximise(part, gap if last else None, found, share)
            if not best.judge.decided:
                reason = reason or why_unproven(best.judge, best.troubled, share)
            if best.judge.point is None or best.judge.unbounded:
                return self._failing(level, best.judge, time.monotonic() - started, reason)
            if bound is None and (last or not best.judge.proven):
                bound = _total(found) + best.judge.bound + Fraction(part.ceiling)
            found.append(best)
            if not last:
                steps.append(steps[-1]._holding_within(best, ZERO))

        value = _total(found)
        spend = level.tolerance(value) if floor is None else value - floor(value)
        # A part is held by itself only if nothing that the tolerance allows could trade it away.
        firm = next(
            k
            for k, (part, best) in enumerate(zip(parts, found, strict=True))
            if part is parts[-1] or part.lead <= spend or not best.judge.proven
        )
        if firm == len(parts) - 1:
            held = steps[firm]._holding_within(found[firm], spend)
        else:
            rest = Level(tuple(rows for part in parts[firm:] for rows in part.level.goals))
            held = steps[firm].keeping(rest if firm else level, _total(found[firm:]) - spend)
        assert bound is not None
        status: Status = "feasible" if reason else "optimal"
        seconds = time.monotonic() - started
        done = Pass(level, self.region.holds, status, value, bound, seconds, reason)
        return replace(held, point=found[-1].judge.point, passes=(*self.passes, done))

    def _maximise(
        self, part: Part, gap: Gap | None, earlier: list[Incumbent], clock: Clock
    ) -> Incumbent:
        """Within the level's gap, or exactly if there is none."""
        stage = self.stage.aiming_at(part.level.goals, cuts=self.settings.shortcuts)
        own = Gap.of(part.level, stage.variables, gap.relative if gap else 0)
        judge = Judge(self.region, part.level, replace(own, elsewhere=_total(earlier)), stage.step)
        if self.point is not None:
            judge.offer(self.point)
        return maximise(stage, judge, self.settings, clock)

    def _holding_within(self, best: Incumbent, spend: Fraction) -> Self:
        judge, model = best.judge, best.model
        floor = Fraction(judge.value) - spend
        for certificate in best.certificates:
            model = certificate.tighten(model, best.value - float(spend) - best.noise)
        held = self._holding(
            replace(best.stage, model=model), Hold(judge.level, floor, judge.spare)
        )
        return replace(held, point=judge.point)

    def _holding(self, stage: Stage, hold: Hold) -> Self:
        """A level whose steps can be counted is held exactly."""
        hold = hold._replace(slip=ZERO) if stage.model.step else hold
        return replace(self, region=self.region.holding(hold), stage=stage.holding(hold.floor))

    def _failing(self, level: Level, judge: Judge, seconds: float, reason: Reason | None) -> Self:
        status: Status = "unknown" if reason else "unbounded" if judge.unbounded else "infeasible"
        bound = -math.inf if judge.infeasible else math.inf
        failure = Pass(level, self.region.holds, status, -math.inf, bound, seconds, reason)
        return replace(self, point=None, passes=(*self.passes, failure))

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
            share = clock if number == len(levels) else clock.part(0.5)
            step = steps[-1].then(level, share)
            if step.status == "unknown" and share.expired and not clock.expired:
                step = steps[-1].then(level, clock)
            if observe:
                observe(step.passes[-1])
            steps.append(step)
            if step.failed:
                break
        return steps


def _total(found: list[Incumbent]) -> Fraction:
    return sum((Fraction(best.judge.value) for best in found), ZERO)

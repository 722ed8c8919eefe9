"""Maximise one level: the usual way first, and then every other way until the judge is content."""

import math
from dataclasses import dataclass, replace

import numpy as np

from goalprog.clock import Clock
from goalprog.engine.judge import Gap, Hold, Judge, Region
from goalprog.engine.model.point import Point
from goalprog.engine.model.rows import ZERO, Level, Rows
from goalprog.engine.model.stage import Stage
from goalprog.engine.model.tolerances import DEFAULT_GAP
from goalprog.engine.search.certificate import Certificate
from goalprog.engine.search.direct import solve_directly
from goalprog.engine.search.incumbent import Incumbent
from goalprog.engine.search.rational import is_small, solve_exactly
from goalprog.engine.search.search import Search
from goalprog.engine.solvers.interface import Backend

_TRIES = 3
"""Each try that finds a better point lets the next one work on narrower, better scaled columns."""
_LAST_RESORT_WORK = 10


@dataclass(frozen=True)
class Settings:
    backend: Backend = "scip"
    gap: float = DEFAULT_GAP
    shortcuts: bool = True
    """False hands every level whole to the back end: slower, and a check on the shortcuts."""


def maximise(stage: Stage, judge: Judge, settings: Settings, clock: Clock) -> Incumbent:
    """Search until the judge has decided, the time is up, or nothing is left to try."""
    if judge.point is not None:  # the judge has the last word on what the holds allow
        stage = replace(stage, model=stage.model.admitting(stage.complete(judge.point.x)))
    best = Incumbent(stage, judge)
    if Certificate.of(stage.model).bound == math.inf and _has_endless_gain(judge, clock):
        _find_any_point(stage, judge, settings, clock)
        judge.unbounded = judge.point is not None
        return best

    for _ in range(_TRIES):
        before = judge.value
        if settings.shortcuts and stage.model.choices.columns:
            Search(best, settings.backend, clock).run()
        else:
            solve_directly(best, settings.backend, clock, tighten=settings.shortcuts)
        if judge.decided or clock.expired or judge.value == before:
            break
    if not (judge.decided or clock.expired):
        best.troubled = True
        _last_resort(best, clock)
    return best


def _last_resort(best: Incumbent, clock: Clock) -> None:
    """Exact fractions, if few enough variables can still improve on the best point."""
    judge, model = best.judge, best.model
    for certificate in best.certificates:
        model = certificate.tighten(model, best.value - best.noise)
    variables = model.columns[np.arange(len(best.stage.variables))]
    if is_small(judge, variables, _LAST_RESORT_WORK):
        solve_exactly(judge, variables, best.point, _LAST_RESORT_WORK, clock)


def _find_any_point(stage: Stage, judge: Judge, settings: Settings, clock: Clock) -> None:
    aimless = Judge(judge.region, Level(()), judge.gap, ZERO)
    if judge.point is None:
        maximise(stage.aiming_at(()), aimless, settings, clock)
    if aimless.point is not None:
        judge.offer(aimless.point)
    if aimless.infeasible:
        judge.take_bound(-math.inf)


def _has_endless_gain(judge: Judge, clock: Clock) -> bool:
    """Whether some direction gains and never meets a rule or a hold: a proof of `unbounded`.

    The directions are the points of the same program with every limit and target at 0.
    """
    region, variables = judge.region, judge.region.variables
    no = np.zeros(len(variables), bool)
    lower, upper = -1.0 * np.isinf(variables.lower), 1.0 * np.isinf(variables.upper)
    directions = replace(variables, lower=lower, upper=upper, integer=no, whole=no)
    rules = tuple(map(_at_zero, region.rules))
    levels = [*(hold.level for hold in region.holds), judge.level]
    *held, level = (Level(tuple(map(_at_zero, level.goals))) for level in levels)

    stage = Stage.over(directions, region.choices).aiming_at(rules)
    for earlier in held:
        stage = stage.aiming_at(earlier.goals).holding(ZERO)
    cone = Region(directions, region.choices, rules, tuple(Hold(kept, ZERO) for kept in held))
    ray = Judge(cone, level, Gap.of(level, directions, DEFAULT_GAP), ZERO)
    ray.offer(Point.whole(np.zeros(len(variables))))
    best = Incumbent(stage.aiming_at(level.goals), ray)
    solve_directly(best, "scip", clock, tighten=False)
    return ray.value > 0


def _at_zero(rows: Rows) -> Rows:
    """A reward above its penalty is on a bounded row, which no such direction changes."""
    reward = np.minimum(rows.reward, rows.penalty)
    return replace(rows, rhs=0 * rows.rhs, reward=reward, span=(-np.inf, np.inf))

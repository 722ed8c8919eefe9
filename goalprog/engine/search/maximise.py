"""Maximise one level: the usual way first, and then every other way until the judge is content."""

import math
from dataclasses import replace

import numpy as np

from goalprog.clock import Clock
from goalprog.engine.judge import Gap, Hold, Judge, Region
from goalprog.engine.model.encoding import Encoding
from goalprog.engine.model.point import Point
from goalprog.engine.model.rows import ZERO, Objective, Rows
from goalprog.engine.model.tolerances import DEFAULT_GAP
from goalprog.engine.search.certificate import Certificate
from goalprog.engine.search.direct import solve_directly
from goalprog.engine.search.grouped import search
from goalprog.engine.search.incumbent import Incumbent
from goalprog.engine.search.rational import is_small, solve_exactly
from goalprog.engine.search.structured import solve_structured
from goalprog.engine.settings import Settings

_TRIES = 3
"""Each try that finds a better point lets the next one work on narrower, better scaled columns."""
_LAST_RESORT_WORK = 10
"""Seconds of exact fractions, which bounds the wait when there is no time limit."""


def maximise(encoding: Encoding, judge: Judge, settings: Settings, clock: Clock) -> Incumbent:
    """Search until the judge has decided, the time is up, or nothing is left to try."""
    if judge.point is not None:  # the judge has the last word on what the holds allow
        encoding = replace(
            encoding, model=encoding.model.admitting(encoding.complete(judge.point.x))
        )
    incumbent = Incumbent(encoding, judge)
    if judge.region.structure:
        solve_structured(incumbent, judge.region.structure, settings, clock)
        return incumbent
    if Certificate.of(encoding.model).bound == math.inf and _has_endless_gain(judge, clock):
        _find_any_point(encoding, judge, settings, clock)
        judge.unbounded = judge.point is not None
        return incumbent

    for _ in range(_TRIES):
        before = judge.value
        if settings.shortcuts and encoding.model.groups.columns:
            search(incumbent, settings.backend, clock)
        else:
            solve_directly(incumbent, settings.backend, clock, tighten=settings.shortcuts)
        if judge.decided or clock.expired or judge.value == before:
            break
    if not (judge.decided or clock.expired):
        incumbent.troubled = True
        _last_resort(incumbent, clock)
    return incumbent


def _last_resort(incumbent: Incumbent, clock: Clock) -> None:
    """Exact fractions, if few enough variables can still improve on the best point."""
    judge, model = incumbent.judge, incumbent.model
    for certificate in incumbent.certificates:
        model = certificate.tighten(model, incumbent.value - incumbent.noise)
    variables = model.columns[np.arange(len(incumbent.encoding.variables))]
    if is_small(judge, variables, _LAST_RESORT_WORK):
        solve_exactly(judge, variables, incumbent.point, _LAST_RESORT_WORK, clock)


def _find_any_point(encoding: Encoding, judge: Judge, settings: Settings, clock: Clock) -> None:
    aimless = Judge(judge.region, Objective(()), judge.gap, ZERO)
    if judge.point is None:
        maximise(encoding.with_objective(()), aimless, settings, clock)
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
    objectives = [*(hold.objective for hold in region.holds), judge.objective]
    *held, objective = (
        Objective(tuple(map(_at_zero, objective.goals))) for objective in objectives
    )

    encoding = Encoding.over(directions, region.groups).with_objective(rules)
    for earlier in held:
        encoding = encoding.with_objective(earlier.goals).holding(ZERO)
    cone = Region(directions, region.groups, rules, tuple(Hold(kept, ZERO) for kept in held))
    ray = Judge(cone, objective, Gap.of(objective, directions, DEFAULT_GAP), ZERO)
    ray.offer(Point.whole(np.zeros(len(variables))))
    incumbent = Incumbent(encoding.with_objective(objective.goals), ray)
    solve_directly(incumbent, "scip", clock, tighten=False)
    return ray.value > 0


def _at_zero(rows: Rows) -> Rows:
    """A reward above its penalty is on a bounded row, which no such direction changes."""
    reward = np.minimum(rows.reward, rows.penalty)
    return replace(rows, rhs=0 * rows.rhs, reward=reward, span=(-np.inf, np.inf))

"""Maximise one level: with the strategy that suits it, then with the others until it is decided."""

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
from goalprog.engine.search.linear import is_linear, solve_linear
from goalprog.engine.search.rational import is_small, solve_exactly
from goalprog.engine.search.structured import solve_structured
from goalprog.engine.settings import SIMPLEX_BACKENDS, Settings

_TRIES = 3
"""Each try that finds a better point lets the next one work on narrower, better scaled columns."""
_LAST_RESORT_WORK = 10
"""Seconds of exact fractions, which bounds the wait when there is no time limit."""


def maximise(encoding: Encoding, judge: Judge, settings: Settings, clock: Clock) -> Incumbent:
    """Search until the judge has decided, the time is up, or nothing is left to try."""
    if judge.region.structure:
        incumbent = _admitting_the_best_point(encoding, judge)
        solve_structured(incumbent, judge.region.structure, settings, clock)
        return incumbent
    strategies = [_as_a_mixed_integer_program]
    if is_linear(encoding.model):
        strategies.insert(0 if settings.backend in SIMPLEX_BACKENDS else 1, _as_a_linear_program)
    troubled = False
    for strategy in strategies:
        incumbent = strategy(encoding, judge, settings, clock)
        incumbent.troubled |= troubled
        if judge.decided or clock.expired:
            return incumbent
        troubled = True
    incumbent.troubled = True
    _last_resort(incumbent, clock)
    return incumbent


def _admitting_the_best_point(encoding: Encoding, judge: Judge) -> Incumbent:
    """The judge has the last word on what the holds allow, so the model must accept its point."""
    if judge.point is not None:
        model = encoding.model.admitting(encoding.complete(judge.point.x))
        encoding = replace(encoding, model=model)
    return Incumbent(encoding, judge)


def _as_a_linear_program(
    encoding: Encoding, judge: Judge, settings: Settings, clock: Clock
) -> Incumbent:
    incumbent = Incumbent(encoding, judge)
    if solve_linear(incumbent, settings.backend, clock) and _has_endless_gain(judge, clock):
        _prove_unbounded(encoding, judge, settings, clock)
    return incumbent


def _as_a_mixed_integer_program(
    encoding: Encoding, judge: Judge, settings: Settings, clock: Clock
) -> Incumbent:
    incumbent = _admitting_the_best_point(encoding, judge)
    if Certificate.of(encoding.model).bound == math.inf and _has_endless_gain(judge, clock):
        _prove_unbounded(encoding, judge, settings, clock)
        return incumbent
    backend = "highs" if settings.backend == "glop" else settings.backend
    for _ in range(_TRIES):
        before = judge.value
        if settings.shortcuts and encoding.model.groups.columns:
            search(incumbent, backend, clock)
        else:
            solve_directly(incumbent, backend, clock, tighten=settings.shortcuts)
        if judge.decided or clock.expired or judge.value == before:
            break
    return incumbent


def _last_resort(incumbent: Incumbent, clock: Clock) -> None:
    """Exact fractions, if few enough variables can still improve on the best point."""
    judge, model = incumbent.judge, incumbent.model
    for certificate in incumbent.certificates:
        model = certificate.tighten(model, incumbent.value - incumbent.noise)
    variables = model.columns[np.arange(len(incumbent.encoding.variables))]
    if is_small(judge, variables, _LAST_RESORT_WORK):
        solve_exactly(judge, variables, incumbent.point, _LAST_RESORT_WORK, clock)


def _prove_unbounded(encoding: Encoding, judge: Judge, settings: Settings, clock: Clock) -> None:
    """A level with a direction of endless gain is unbounded if it has any solution at all."""
    aimless = Judge(judge.region, Objective(()), judge.gap, ZERO)
    if judge.point is None:
        maximise(encoding.with_objective(()), aimless, settings, clock)
    if aimless.point is not None:
        judge.offer(aimless.point)
    if aimless.infeasible:
        judge.take_bound(-math.inf)
    judge.unbounded = judge.point is not None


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
    encoding = encoding.with_objective(objective.goals)
    maximise(encoding, ray, Settings("highs", shortcuts=False), clock)
    return ray.value > 0


def _at_zero(rows: Rows) -> Rows:
    """A reward above its penalty is on a bounded row, which no such direction changes."""
    reward = np.minimum(rows.reward, rows.penalty)
    return replace(rows, rhs=0 * rows.rhs, reward=reward, span=(-np.inf, np.inf))

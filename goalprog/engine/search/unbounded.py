"""Prove that a level is unbounded, by a feasible point and an improving ray."""

import math
from collections.abc import Callable
from dataclasses import replace
from typing import TypeAlias

import numpy as np

from goalprog.clock import Clock
from goalprog.engine.judge import Gap, Hold, Judge, Region
from goalprog.engine.model.encoding import Encoding
from goalprog.engine.model.point import Point
from goalprog.engine.model.rows import ZERO, Objective, Rows
from goalprog.engine.model.tolerances import DEFAULT_GAP
from goalprog.engine.settings import Settings

Maximiser: TypeAlias = Callable[[Encoding, Judge, Settings, Clock], object]


def prove_unbounded(
    encoding: Encoding, judge: Judge, settings: Settings, clock: Clock, maximise: Maximiser
) -> bool:
    """Search for an improving ray, and return whether there is one.

    If there is, and a feasible point is found, the `Judge` is told that the level is unbounded.
    """
    if not _has_improving_ray(judge, clock, maximise):
        return False
    aimless = Judge(judge.region, Objective(()), judge.gap, ZERO)
    if judge.point is None:
        maximise(encoding.with_objective(()), aimless, settings, clock)
    if aimless.point is not None:
        judge.offer(aimless.point)
    if aimless.infeasible:
        judge.take_bound(-math.inf)
    judge.unbounded = judge.point is not None
    return True


def _has_improving_ray(judge: Judge, clock: Clock, maximise: Maximiser) -> bool:
    """Whether the recession cone has a direction that improves the level.

    The cone is the same program with every finite limit and target set to 0.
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
    maximise(
        encoding.with_objective(objective.goals), ray, Settings("highs", shortcuts=False), clock
    )
    return ray.value > 0


def _at_zero(rows: Rows) -> Rows:
    """The rows for the recession cone: right-hand sides of 0, and rewards capped at penalties.

    The cap is harmless: a reward above its penalty is on a bounded row, which no ray changes.
    """
    reward = np.minimum(rows.reward, rows.penalty)
    return replace(rows, rhs=0 * rows.rhs, reward=reward, span=(-np.inf, np.inf))

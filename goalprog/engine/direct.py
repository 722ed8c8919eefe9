"""Solve a pass by handing the whole model to the back end."""

import math
from dataclasses import replace

import numpy as np

from goalprog.arrays import Floats
from goalprog.engine import backends
from goalprog.engine.backends import Backend, Effort
from goalprog.engine.best import Best
from goalprog.engine.certificate import Certificate
from goalprog.engine.clock import Clock
from goalprog.engine.model import Model


def solve_directly(best: Best, backend: Backend, gap: float, clock: Clock) -> None:
    model, effort = best.model, Effort(relative_gap=gap / 2)
    reply = backends.solve(model, backend, effort, best.point, clock)
    if reply.point is not None and not best.offer(reply.point):
        # Rounding a near-integer can break a big-M row.
        mended = backends.solve(_with_integers_at(model, reply.point), backend, effort, None, clock)
        if mended.point is not None:
            best.offer(mended.point)
    if (reply.unbounded or reply.bound == -math.inf) and Certificate.of(model).bound == math.inf:
        # SCIP often answers "infeasible or unbounded". Any solution at all tells which.
        aimless = replace(model, gain=np.zeros(len(model.gain)))
        reply = backends.solve(aimless, backend, effort, None, clock)
        best.unbounded = reply.point is not None
    if not best.unbounded:
        best.take_bound(reply.bound)


def _with_integers_at(model: Model, point: Floats) -> Model:
    columns, whole = model.columns, np.rint(point)
    lower = np.where(columns.integer, whole, columns.lower)
    upper = np.where(columns.integer, whole, columns.upper)
    return replace(model, columns=replace(columns, lower=lower, upper=upper))

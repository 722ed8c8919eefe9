"""Solve a pass over a CP-SAT model."""

import math
from dataclasses import replace

import numpy as np

from goalprog.clock import Clock
from goalprog.engine.model.structure import Structure
from goalprog.engine.model.tolerances import MARGIN
from goalprog.engine.search.certificate import Certificate
from goalprog.engine.search.incumbent import Incumbent
from goalprog.engine.settings import Settings
from goalprog.engine.solvers.interface import Effort
from goalprog.engine.solvers.structured import CpSatTask

_PRESOLVE_BY_TRY = True, False, False
"""Whether each attempt uses presolve. An unverified answer is retried on narrower columns."""


def solve_structured(
    incumbent: Incumbent, structure: Structure, settings: Settings, clock: Clock
) -> None:
    judge, encoding = incumbent.judge, incumbent.encoding
    certificate = Certificate.of(model := incumbent.model)
    incumbent.take_bound(certificate.bound)
    relative = MARGIN * min(judge.gap.relative, 1) if judge.gap.is_loose else 0
    for presolve in _PRESOLVE_BY_TRY:
        if judge.decided or clock.expired or incumbent.stopped:
            return
        if incumbent.point is not None:
            narrow = certificate.tighten(model, incumbent.value - incumbent.noise).columns
            columns = encoding.variables + narrow[np.arange(len(encoding.variables), len(narrow))]
            model = replace(model, columns=columns).admitting(incumbent.point)
        task = CpSatTask(structure, replace(encoding, model=model), judge.gap.elsewhere)
        effort = Effort(incumbent.effort(incumbent.bound).gap, relative)
        answer = task.solve(effort, judge.point, settings, presolve, clock)
        if answer.point is not None:
            judge.offer(answer.point)
        incumbent.stopped = answer.stopped
        if answer.exact and math.isfinite(answer.bound):
            judge.take_bound(answer.bound + encoding.offset)
        else:
            incumbent.take_bound(float(answer.bound))
        incumbent.troubled |= not answer.stopped

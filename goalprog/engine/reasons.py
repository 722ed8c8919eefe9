"""Why a pass ended without a proof."""

import math
from typing import Literal, NamedTuple

import numpy as np

from goalprog.clock import Clock
from goalprog.engine.judge import Judge, cheapest_unit
from goalprog.engine.model.tolerances import WIDEST_ROW


class Reason(NamedTuple):
    cause: Literal["time_limit", "level_limit", "solver_limit", "interrupt", "numerics"]
    far_apart: tuple[str, str] | None = None
    """The heaviest and the lightest goal of a level, if they are too far apart for the solvers."""
    cut_short: bool = False
    """After the numerical trouble, time ran out while other ways were being tried."""


def why_unproven(judge: Judge, troubled: bool, stopped: bool, clock: Clock) -> Reason:
    if clock.interrupted or (clock.expired and not troubled):
        return Reason("interrupt" if clock.interrupted else "time_limit")
    if stopped and not (troubled or clock.expired):
        return Reason("solver_limit")
    widest, far_apart = WIDEST_ROW, None
    for objective in [*(hold.objective for hold in judge.region.holds), judge.objective]:
        for light in objective.goals:
            unit = cheapest_unit(light, judge.region.variables)
            for heavy in objective.goals if math.isfinite(unit) else ():
                weight = np.maximum(heavy.penalty, heavy.reward).max(initial=0)
                if (ratio := weight * np.abs(heavy.matrix.data).max(initial=0) / unit) > widest:
                    widest, far_apart = ratio, (heavy.name, light.name)
    return Reason("numerics", far_apart, clock.expired)

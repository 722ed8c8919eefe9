"""Why a pass ended without a proof."""

import math
from typing import Literal, NamedTuple, TypeAlias

import numpy as np

from goalprog.clock import Clock
from goalprog.engine.judge import Judge, cheapest_unit
from goalprog.engine.model.arrays import Columns, by_row
from goalprog.engine.model.rows import Objective, Rows
from goalprog.engine.model.tolerances import WIDEST_ROW

Cause: TypeAlias = Literal[
    "time_limit",
    "level_limit",
    "solver_limit",
    "interrupt",
    "memory",
    "far_apart_weights",
    "big_m",
    "far_apart_coefficients",
    "numerics",
]
"""Why a pass is unproven. The last four are numerical trouble, and `numerics` is the catch-all."""


class Reason(NamedTuple):
    cause: Cause
    far_apart: tuple[str, str] | None = None
    """The heaviest and the lightest goal of a level, if they are too far apart for the solvers."""
    cut_short: bool = False
    """Whether time ran out while other methods were being tried after numerical trouble."""
    has_gap: bool = False
    """Whether there is a solution and a finite bound, despite the numerical trouble."""

    @property
    def is_numerical(self) -> bool:
        return self.cause in ("far_apart_weights", "big_m", "far_apart_coefficients", "numerics")


def why_unproven(judge: Judge, troubled: bool, stopped: bool, clock: Clock) -> Reason:
    if clock.interrupted or (clock.expired and not troubled):
        return Reason("interrupt" if clock.interrupted else "time_limit")
    if stopped and not (troubled or clock.expired):
        return Reason("solver_limit")
    region = judge.region
    levels = [*(hold.objective for hold in region.holds), judge.objective]
    every_row = [*region.rules, *(rows for level in levels for rows in level.goals)]
    causes = {_wide_row_cause(rows, region.variables) for rows in every_row}
    far_apart = _far_apart_goals(levels, region.variables)
    cause: Cause = "numerics"
    if far_apart:
        cause = "far_apart_weights"
    elif "big_m" in causes:
        cause = "big_m"
    elif "far_apart_coefficients" in causes:
        cause = "far_apart_coefficients"
    has_gap = judge.point is not None and math.isfinite(judge.bound)
    return Reason(cause, far_apart, clock.expired, has_gap)


def _far_apart_goals(levels: list[Objective], variables: Columns) -> tuple[str, str] | None:
    """The names of the two goals on one level whose weights differ most, heaviest first.

    One goal is named twice if its own weights differ most. None if no ratio exceeds WIDEST_ROW.
    """
    widest, far_apart = WIDEST_ROW, None
    for level in levels:
        for light in level.goals:
            unit = cheapest_unit(light, variables)
            for heavy in level.goals if math.isfinite(unit) else ():
                weights = np.append(heavy.penalty, heavy.reward)
                ratio = weights.max(initial=0) * np.abs(heavy.matrix.data).max(initial=0) / unit
                if heavy is light:
                    ratio = weights.max(initial=0) / weights[weights > 0].min(initial=np.inf)
                if ratio > widest:
                    widest, far_apart = ratio, (heavy.name, light.name)
    return far_apart


def _wide_row_cause(rows: Rows, variables: Columns) -> Cause | None:
    """Classify rows whose coefficients are too far apart, or return None if there are none.

    The cause is `big_m` if a huge coefficient is a binary's and the model is not all binary.
    """
    matrix, sizes = rows.matrix, np.abs(rows.matrix.data)
    smallest = np.repeat(by_row(np.minimum, matrix, sizes, 1), np.diff(matrix.indptr))
    dwarfs = sizes >= WIDEST_ROW * smallest
    is_binary = variables.integer & (variables.lower == 0) & (variables.upper == 1)
    if (dwarfs & is_binary[matrix.indices]).any() and not is_binary.all():
        return "big_m"
    return "far_apart_coefficients" if dwarfs.any() else None

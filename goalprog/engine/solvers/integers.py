"""Restate a model in integers, for CP-SAT.

An integer row is unchanged. Any other row is scaled, rounded and relaxed by the largest possible
rounding error. Gains are rounded up, so a bound on the result is valid for the original.
"""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from goalprog.arrays import Floats
from goalprog.engine.model.arrays import Model
from goalprog.engine.model.tolerances import LARGEST_COUNT, LARGEST_WHOLE, SUM_ROUNDING

_LARGEST_SUM = 2.0**59
"""The cap on a row's activity. CP-SAT adds rows together, and refuses any that may pass 2**62."""
_GRID = 2.0**-29
"""The grid step of a continuous column, as a share of its largest absolute value.

That leaves as many bits again for the column's coefficients.
"""


class InIntegers(NamedTuple):
    model: Model
    units: Floats
    """The amount of each original column that one unit of its integer column stands for."""
    scale: float
    """What the objective was multiplied by."""
    exact: bool
    """Nothing was rounded."""

    @property
    def is_large(self) -> bool:
        """Whether the model was rounded or has large coefficients.

        On such models, CP-SAT's presolve has cut off optima.
        """
        largest = np.abs(self.model.constraints.matrix.data).max(initial=0)
        return bool(not self.exact or largest > LARGEST_COUNT)


def in_integers(model: Model, noise: Floats) -> InIntegers | None:
    """Restate the model in integers, or return None if the columns' ranges are too wide.

    `noise` is the rounding error already in each row's limits. The new objective drops the model's
    offset, and has only an offset that corrects for rounding the gains.
    """
    columns, rows = model.columns, model.constraints
    if not np.isfinite(columns.reach).all():
        return None
    units = np.where(columns.whole | (columns.reach == 0), 1, _GRID * columns.reach)
    units = np.exp2(np.ceil(np.log2(units)))
    lower, upper = np.floor(columns.lower / units), np.ceil(columns.upper / units)
    reach = np.maximum(np.maximum(np.abs(lower), np.abs(upper)), 1)
    if reach.max() > LARGEST_WHOLE or reach.sum() > _LARGEST_SUM:
        return None

    exact = rows.matrix.copy()
    exact.data *= units[exact.indices]
    sums = abs(exact) @ reach
    kept = rows.whole & (sums <= _LARGEST_SUM)
    factors = np.where(kept, 1, _largest_factor(sums))
    exact.data *= np.repeat(factors, np.diff(exact.indptr))
    rounded = exact.rint()
    give = abs(exact - rounded) @ reach + abs(exact) @ ~columns.whole
    give += np.where(kept, 0, SUM_ROUNDING * factors * sums) + factors * noise
    rounded.eliminate_zeros()
    row_lower = np.clip(np.ceil(factors * rows.lower - give), -2 * _LARGEST_SUM, 2 * _LARGEST_SUM)
    row_upper = np.clip(np.floor(factors * rows.upper + give), -2 * _LARGEST_SUM, 2 * _LARGEST_SUM)

    size = np.abs(model.gain * units) @ reach
    if in_steps := size <= _LARGEST_SUM * model.step:
        step = model.step or 1
        scale, gain, excess = 1 / step, np.rint(model.gain / step), 0.0
    else:
        scale = float(_largest_factor(size))
        gain = np.ceil(model.gain * units * scale)
        excess = float((gain - model.gain * units * scale) @ lower)

    everything = np.ones(len(columns), bool)
    restated = replace(
        model,
        columns=replace(columns, lower=lower, upper=upper, integer=everything, whole=everything),
        constraints=replace(rows, matrix=rounded, lower=row_lower, upper=row_upper),
        gain=gain,
        offset=-excess,
    )
    return InIntegers(restated, units, scale, bool(in_steps and kept.all()))


def _largest_factor(sums: Floats) -> Floats:
    """The largest power of two by which each sum can be scaled and stay within _LARGEST_SUM."""
    return np.exp2(np.floor(np.log2(_LARGEST_SUM / np.where(sums > 0, sums, 1))))

"""Restate a model in integers, for CP-SAT.

MPSolver would do this itself, but its rounding can cut off solutions. Here every row gives way
by all that rounding could add and every gain is rounded up, so a bound on the result is true.
"""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from goalprog.arrays import Floats
from goalprog.engine.lattice import step_of
from goalprog.engine.model import Model

_GRID = 2.0**-27
"""The steps in which a continuous column moves."""
_LARGEST_SUM = 2.0**50


class InIntegers(NamedTuple):
    model: Model
    units: Floats
    """Of each column."""
    scale: float
    """What the objective was multiplied by."""


def in_integers(model: Model) -> InIntegers:
    columns, rows = model.columns, model.constraints
    units = np.where(columns.whole, 1, _GRID)
    lower, upper = np.floor(columns.lower / units), np.ceil(columns.upper / units)
    reach = np.maximum(np.maximum(np.abs(lower), np.abs(upper)), 1)

    exact = rows.matrix.copy()
    exact.data *= units[exact.indices]
    factors = np.where(rows.whole, 1, _largest_factor(abs(exact) @ reach))
    exact.data *= np.repeat(factors, np.diff(exact.indptr))
    rounded = exact.rint()
    give = abs(exact - rounded) @ reach + abs(exact) @ ~columns.whole
    give += np.where(rows.whole, 0, 1e-12 * _LARGEST_SUM)  # for the noise in the limits
    rounded.eliminate_zeros()
    row_lower = np.clip(np.ceil(factors * rows.lower - give), -2 * _LARGEST_SUM, 2 * _LARGEST_SUM)
    row_upper = np.clip(np.floor(factors * rows.upper + give), -2 * _LARGEST_SUM, 2 * _LARGEST_SUM)

    if step := step_of(model.gain, columns.whole):
        scale, gain, excess = 1 / step, np.rint(model.gain / step), 0.0
    else:
        scale = float(_largest_factor(np.abs(model.gain * units) @ reach))
        gain = np.ceil(model.gain * units * scale)
        excess = float((gain - model.gain * units * scale) @ lower)

    everything = np.ones(len(columns), bool)
    restated = replace(
        model,
        columns=replace(columns, lower=lower, upper=upper, integer=everything, whole=everything),
        constraints=replace(rows, matrix=rounded, lower=row_lower, upper=row_upper),
        gain=gain,
        offset=model.offset * scale - excess,
    )
    return InIntegers(restated, units, scale)


def _largest_factor(sums: Floats) -> Floats:
    """A power of two, so that multiplying by it rounds nothing."""
    return np.exp2(np.floor(np.log2(_LARGEST_SUM / np.maximum(sums, 1))))

"""The steps in which a sum over whole numbers moves."""

from dataclasses import replace

import numpy as np
from scipy.sparse import csr_array

from goalprog.arrays import Flags, Floats
from goalprog.engine.model import Constraints, Model

_DECIMALS = 10**9
_MOST_STEPS = 1e8
"""A coefficient of more steps than this is past what solvers tell apart."""
_COUNTING_VALUES = 6
"""A row with more different coefficients than this is a measurement, not a count."""


def step_of(coefficients: Floats, whole: Flags) -> float:
    """The largest number of which `coefficients @ x` is always a multiple, or 0 if none."""
    used = coefficients != 0
    if not used.any():
        return 1.0
    scaled = np.abs(coefficients[used]) * _DECIMALS
    rounded = np.rint(scaled)
    exact = np.abs(scaled - rounded) <= 1e-12 * scaled
    if not (whole[used].all() and exact.all() and rounded.max() < 2**62):
        return 0.0
    step = int(np.gcd.reduce(rounded.astype(np.int64)))
    return step / _DECIMALS if rounded.max() <= _MOST_STEPS * step else 0.0


def snap(steps: float) -> float:
    """Remove float noise from a number of steps, ahead of rounding it up or down."""
    nearest = float(np.rint(steps))
    return nearest if abs(steps - nearest) <= 1e-7 + 1e-13 * abs(steps) else steps


def in_steps(matrix: csr_array, rhs: Floats, whole: Flags) -> tuple[Constraints, Floats]:
    """Restate `matrix @ x >= rhs` with whole coefficients where that can be done.

    Also returns the unit that each row was divided by. The right-hand sides stay fractional.
    """
    matrix = matrix.astype(float, copy=True)
    matrix.eliminate_zeros()
    count = len(rhs)
    units, on_lattice, fine = np.ones(count), np.zeros(count, bool), np.ones(count, bool)
    for i in range(count):
        span = slice(matrix.indptr[i], matrix.indptr[i + 1])
        data = matrix.data[span]
        if step := step_of(data, whole[matrix.indices[span]]):
            data[:] = np.rint(data / step)
            units[i], on_lattice[i] = step, True
        fine[i] = len(np.unique(data)) > _COUNTING_VALUES
    lower = np.array([snap(b) if w else b for b, w in zip(rhs / units, on_lattice, strict=True)])
    upper, held = np.full(count, np.inf), np.zeros(count, bool)
    return Constraints(matrix, lower, upper, on_lattice, fine, held), units


def at_least(model: Model, floor: float) -> Constraints:
    """The row that keeps the model's objective at `floor` or above."""
    whole, size = model.columns.whole, 1.0
    if not step_of(model.gain, whole):  # tiny weights would hide within the solvers' tolerances
        size = min(float(np.abs(model.gain).max()), 1)
    gain, rhs = csr_array(model.gain[None] / size), np.array([(floor - model.offset) / size])
    row, _ = in_steps(gain, rhs, whole)
    lower = np.ceil(row.lower) if row.whole[0] else row.lower
    return replace(row, lower=lower, held=np.ones(1, bool))

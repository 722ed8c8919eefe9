"""Rescale a goal's rows so that a row over integer variables has coprime integer coefficients."""

import math
from fractions import Fraction
from typing import NamedTuple

import numpy as np
from scipy.sparse import csr_array

from goalprog.arrays import Flags, Floats
from goalprog.engine.model.arrays import Columns, extreme_terms, row_sums
from goalprog.engine.model.rows import Rows
from goalprog.engine.model.tolerances import LARGEST_COUNT, LARGEST_WHOLE, SUM_ROUNDING
from goalprog.exact import exact

_ONE = Fraction(1)
_COUNTING_VALUES = 6
"""A row with more different coefficients than this is a measurement, not a count."""


class RowInSteps(NamedTuple):
    unit: Fraction
    """The row's divisor: its coefficients' GCD if it is whole, else about its largest entry."""
    whole: bool
    """Whether the row's variables are integers, and floats can hold its steps exactly."""
    measured: bool
    rhs: Fraction
    least: float
    most: float


def in_steps(rows: Rows, variables: Columns) -> tuple[csr_array, list[RowInSteps]]:
    """The matrix with each row divided by its unit, and a `RowInSteps` for each row."""
    matrix = rows.matrix.astype(float, copy=True)
    whole = row_sums(matrix, ~variables.whole[matrix.indices]) == 0
    sizes = row_sums(matrix, np.abs(matrix.data)) + np.abs(rows.rhs)
    lengths, units = np.diff(matrix.indptr), [_ONE] * len(rows)
    only_counts = (
        whole & (sizes <= LARGEST_WHOLE) & (row_sums(matrix, np.abs(matrix.data) != 1) == 0)
    )
    measured = [False] * len(rows)
    for i in np.flatnonzero(~only_counts).tolist():
        start, end = matrix.indptr[i : i + 2]
        numerators, data = rows.exact.numerators[start:end], matrix.data[start:end]
        divisor = abs(int(np.gcd.reduce(numerators))) if whole[i] and lengths[i] else 0
        unit = Fraction(divisor, rows.exact.denominator) or _ONE
        whole[i] &= sizes[i] <= LARGEST_WHOLE * unit
        if whole[i]:
            data[:] = numerators // max(divisor, 1)
        else:
            unit = Fraction(2) ** math.frexp(np.abs(data).max(initial=0))[1]
            data /= float(unit)
        units[i], measured[i] = unit, is_measured(data)

    sizes = np.array(units, float)
    least, most = extreme_terms(matrix, variables)
    least = np.maximum(_sum_downward(matrix, least, whole), rows.span[0] / sizes)
    most = np.minimum(-_sum_downward(matrix, -most, whole), rows.span[1] / sizes)
    least, most = np.where(whole, np.floor(least), least), np.where(whole, np.ceil(most), most)
    rhs = [_rhs(rows, i, unit, whole[i]) for i, unit in enumerate(units)]
    facts = units, whole.tolist(), measured, rhs, least.tolist(), np.maximum(most, least).tolist()
    return matrix, list(map(RowInSteps, *facts))


def is_measured(coefficients: Floats) -> bool:
    values = np.unique(coefficients)
    return bool(len(values) > _COUNTING_VALUES or np.abs(values).max(initial=0) > LARGEST_COUNT)


def _sum_downward(matrix: csr_array, terms: Floats, whole: Flags) -> Floats:
    """Sum `terms` by row, and subtract the possible rounding error to give a safe lower bound."""
    gross = row_sums(matrix, np.abs(terms))
    error = np.where(whole & (gross <= LARGEST_WHOLE), 0, SUM_ROUNDING * gross)
    return row_sums(matrix, terms) - error


def _rhs(rows: Rows, i: int, unit: Fraction, whole: bool) -> Fraction:
    """Row i's right-hand side in steps, rounded to an integer if it is within tolerance of one."""
    steps = exact(rows.rhs[i]) / unit
    if whole and rows.give[i] and abs(steps - round(steps)) * unit <= rows.give[i]:
        return Fraction(round(steps))
    return steps

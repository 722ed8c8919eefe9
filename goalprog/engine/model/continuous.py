"""Encode rows over continuous variables, vectorised and with the user's coefficients unchanged.

An elastic row gets one deviation column, as in any textbook goal program. A row that is followed
by its negation, which is how an equality or a range is stated, becomes one two-sided constraint.
"""

from functools import partial

import numpy as np
from scipy.sparse import csr_array

from goalprog.arrays import Flags, Floats, Ints
from goalprog.engine.model.arrays import Columns, Constraints, extreme_terms, row_sums
from goalprog.engine.model.hinges import EncodedGoal
from goalprog.engine.model.rows import ZERO, Rows
from goalprog.engine.model.tolerances import SUM_ROUNDING

_ROOM = 2
"""A deviation's bound is this multiple of its largest value, so that no optimum lies on it."""


def continuous_rows(rows: Rows, variables: Columns) -> Flags:
    """Flag the rows that `encode_continuous` can encode. The others need `hinges.encode`."""
    if rows.minimax or rows.rises or variables.whole.all():
        return np.zeros(len(rows), bool)
    has_continuous: Flags = row_sums(rows.matrix, ~variables.whole[rows.matrix.indices]) > 0
    is_constant: Flags = np.diff(rows.matrix.indptr) == 0
    concave = rows.hard or rows.reward <= rows.penalty
    return (has_continuous | (is_constant & rows.hard)) & concave


def encode_continuous(rows: Rows, variables: Columns, first_auxiliary: int) -> EncodedGoal:
    """Encode a goal's continuous rows, with a deviation column for each row that needs one.

    A row's value is `slope * (activity - rhs)`, less a cost for each unit of deviation.
    """
    least, most = _activity_range(rows, variables)
    can_be_missed = (least < rows.rhs) & (not rows.hard)
    always_missed = can_be_missed & (most < rows.rhs)
    slopes = np.where(always_missed, rows.penalty, rows.reward)
    elastic = can_be_missed & (rows.penalty > slopes)
    costs = (rows.penalty - slopes)[elastic]

    matrix, rhs = (
        (rows.matrix, rows.rhs) if rows.hard else (rows.matrix[elastic], rows.rhs[elastic])
    )
    constraints, places, signs = two_sided(matrix, rhs)
    earlier = np.zeros(first_auxiliary - len(variables))
    columns = Columns.continuous(_ROOM * (rows.rhs - least)[elastic])
    if elastic.any():
        shape = len(constraints), len(earlier) + len(costs)
        deviations = csr_array((signs, (places, len(earlier) + np.arange(len(costs)))), shape)
        constraints = constraints.with_columns(deviations)
    return EncodedGoal(
        columns,
        constraints,
        gain=np.concatenate([slopes @ rows.matrix, earlier, -costs]),
        gross=np.concatenate([slopes @ rows.sizes, earlier, costs]),
        offset=-rows.exact_rhs.dot(slopes) if slopes.any() else ZERO,
        step=None if slopes.any() or elastic.any() else ZERO,
        fill=partial(_deviations, matrix, rhs) if elastic.any() else _nothing,
        worst=None,
    )


def two_sided(matrix: csr_array, rhs: Floats) -> tuple[Constraints, Ints, Floats]:
    """Turn `matrix @ x >= rhs` into constraints, merging a row and its negation into one range.

    Also returns, for each given row, the index of its constraint and its sign there.
    """
    upper_sides = _negations(matrix)
    upper_sides[1:] &= rhs[:-1] <= -rhs[1:]
    places, firsts = np.cumsum(~upper_sides) - 1, np.flatnonzero(~upper_sides)
    upper = np.full(len(firsts), np.inf)
    upper[places[upper_sides]] = -rhs[upper_sides]
    kept = matrix[firsts] if upper_sides.any() else matrix
    return Constraints.continuous(kept, rhs[firsts], upper), places, np.where(upper_sides, -1.0, 1)


def _negations(matrix: csr_array) -> Flags:
    """Flag each row that is the negation of the row before, unless that row is a negation too."""
    lengths = np.diff(matrix.indptr)
    above = np.maximum(np.arange(matrix.nnz) - np.repeat(lengths, lengths), 0)
    differs = (matrix.indices != matrix.indices[above]) | (matrix.data != -matrix.data[above])
    found: Flags = (row_sums(matrix, differs) == 0) & (lengths == np.append(-1, lengths[:-1]))
    found[1:] &= ~found[:-1]
    return found


def _activity_range(rows: Rows, variables: Columns) -> tuple[Floats, Floats]:
    """The minimum and maximum activity of each row, widened by the rounding error of its sum."""
    matrix, (low, high) = rows.matrix, extreme_terms(rows.matrix, variables)
    least = row_sums(matrix, low - SUM_ROUNDING * np.abs(low))
    most = row_sums(matrix, high + SUM_ROUNDING * np.abs(high))
    return np.maximum(least, rows.span[0]), np.minimum(most, rows.span[1])


def _deviations(matrix: csr_array, rhs: Floats, x: Floats) -> Floats:
    return np.maximum(rhs - matrix @ x, 0)  # type: ignore[no-any-return]


def _nothing(x: Floats) -> Floats:
    return np.zeros(0)

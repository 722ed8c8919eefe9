"""Encode hard rows that only count, all at once. `hinges` would take them one at a time."""

import numpy as np

from goalprog.engine.model.arrays import Columns, Constraints, compact
from goalprog.engine.model.hinges import EncodedGoal
from goalprog.engine.model.rows import ZERO, Rows
from goalprog.engine.model.tolerances import LARGEST_COUNT


def are_plain_rules(rows: Rows, variables: Columns) -> bool:
    """Whether they are hard, earn nothing, and count integer variables against whole limits."""
    are_whole = (np.rint(rows.rhs) == rows.rhs).all() and np.abs(rows.rhs).max(
        initial=0
    ) <= LARGEST_COUNT
    only_count = (np.abs(rows.matrix.data) == 1).all() and variables.whole.all()
    return bool(rows.hard and not rows.reward.any() and are_whole and only_count)


def encode_plain_rules(rows: Rows, width: int) -> EncodedGoal:
    constraints, zeros = (
        Constraints.counting(compact(rows.matrix, width), rows.rhs),
        np.zeros(width),
    )
    constraints.measured[:] = rows.are_side_rows
    return EncodedGoal(
        Columns.binary(0), constraints, zeros, zeros, ZERO, ZERO, np.zeros_like, None
    )

"""Split a level whose weights are very far apart into parts that are solved lexicographically.

If one step of the heavy rows is worth more than the light rows' whole range, no trade between
them can pay. Solving the heavy rows, holding them and then solving the light ones gives the same
optimum, and no solver has to see a penalty of a billion beside a reward of a millionth.
"""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from goalprog.arrays import Flags, Floats
from goalprog.engine.model.arrays import Columns, Groups, by_row
from goalprog.engine.model.encoding import Encoding
from goalprog.engine.model.rows import Objective, Rises, Rows
from goalprog.engine.model.tolerances import MARGIN, WIDEST_ROW


class Part(NamedTuple):
    objective: Objective
    lead: float = np.inf
    """By how much a step of this part outweighs all the parts after it."""
    ceiling: float = 0
    """The most that the parts after it can be worth."""


class _Terms(NamedTuple):
    """A goal's objective terms, by row. In each array, [0] is for penalties and [1] for rewards."""

    size: Floats
    """The weight times the row's smallest coefficient, which is at least the term's step.

    0 for a term that can never affect the value.
    """
    spread: Floats
    """The difference between the term's largest and smallest value."""
    most: Floats


def in_order(objective: Objective, variables: Columns, groups: Groups) -> list[Part]:
    """Split a level into parts to solve in turn, heaviest first. Usually there is only one."""
    terms = [_terms(rows, variables) for rows in objective.goals]
    size, spread, most = (
        np.concatenate([np.zeros(0), *(goal[field].ravel() for goal in terms)])
        for field in range(3)
    )
    # Try to split below each size, largest first. `lighter` is the total spread of the terms up to
    # each size.
    sizes = np.unique(size[size > 0])
    lighter = np.cumsum(np.bincount(np.searchsorted(sizes, size), spread, len(sizes)))
    parts, above = [], np.inf
    for cut, below in reversed(list(zip(sizes[1:], lighter, strict=False))):
        if below < cut:
            heavy = _between(objective, terms, cut, above)
            step = Encoding.over(variables, groups).with_objective(heavy.goals).step
            if (lead := MARGIN * step - below) > 0:
                parts.append(Part(heavy, lead, most[size < cut].sum() / MARGIN))
                above = cut
    return [*parts, Part(_between(objective, terms, 0, above) if parts else objective)]


def _terms(rows: Rows, variables: Columns) -> _Terms:
    least, most = rows.ranges(variables)
    steepest = rows.penalty + (rows.rises.extra.sum(axis=1) if rows.rises else 0)
    weights = np.array([steepest * (not rows.hard), rows.reward])
    depth = np.maximum([rows.rhs - least, most - rows.rhs], 0)
    counts = (weights > 0) & (depth > 0)
    smallest = by_row(np.minimum, rows.matrix, np.abs(rows.matrix.data), 1)
    size = np.where(counts, smallest * [rows.penalty, rows.reward], 0)
    if rows.minimax and counts[0].any():
        size[0, counts[0]] = size[0, counts[0]].min()
    else:  # a reward split from its penalty needs a binary, so keep them in one part if possible
        size = np.where(counts & (size.max(axis=0) <= WIDEST_ROW * size), size.max(axis=0), size)
    spread = weights * np.where(counts, np.minimum(depth, most - least), 0)
    most = np.array([np.zeros(len(rows)), rows.reward * np.where(counts[1], depth[1], 0)])
    return _Terms(size, spread, most)


def _between(objective: Objective, terms: list[_Terms], least: float, limit: float) -> Objective:
    """The objective with only the terms for which `least <= size < limit`."""
    kept = ((least <= goal.size) & (goal.size < limit) for goal in terms)
    return Objective(tuple(map(_with_only, objective.goals, kept)))


def _with_only(rows: Rows, kept: Flags) -> Rows:
    penalty, reward = kept
    rises = rows.rises and Rises(rows.rises.beyond, rows.rises.extra * penalty[:, None])
    weighted = replace(rows, penalty=rows.penalty * penalty, reward=rows.reward * reward)
    return replace(weighted, rises=rises).select((weighted.penalty > 0) | (weighted.reward > 0))

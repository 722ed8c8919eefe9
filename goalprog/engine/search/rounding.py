"""Round the relaxation's point, so that there is some answer when time is up."""

import math

import numpy as np

from goalprog.arrays import Floats
from goalprog.engine.search.incumbent import Incumbent

_SHUNNED = 1e-12
"""Scales a column's merit so far down that it is taken only if its group has no other."""


def offer_rounded(incumbent: Incumbent, shares: Floats) -> None:
    """Each group draws a column by its shares. Columns that worsen a violated row are avoided."""
    groups, rows = incumbent.model.groups, incumbent.model.constraints
    merit = shares[: groups.columns] / np.random.default_rng(0).exponential(size=groups.columns)
    point = incumbent.encoding.complete(groups.best(merit))
    if incumbent.offer(point) == -math.inf:
        harm = (rows.matrix[rows.violated(point)] < 0).sum(axis=0)[: groups.columns]
        incumbent.offer(groups.best(np.where(harm > 0, merit * _SHUNNED, merit)))

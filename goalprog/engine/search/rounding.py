"""Round the relaxation's point, so that there is some answer when time is up."""

import math

import numpy as np

from goalprog.arrays import Floats
from goalprog.engine.search.incumbent import Incumbent

_SHUNNED = 1e-12
"""A factor on a column's merit, so small that the column is taken only if there is no other."""


def offer_rounded(incumbent: Incumbent, shares: Floats) -> None:
    """Offer a randomised rounding of the LP solution `shares`: one column drawn for each group.

    If that is infeasible, a second point avoids the columns that worsen a violated row.
    """
    groups, rows = incumbent.model.groups, incumbent.model.constraints
    merit = shares[: groups.columns] / np.random.default_rng(0).exponential(size=groups.columns)
    others = np.rint(shares[groups.columns :])
    point = incumbent.encoding.complete(np.append(groups.best(merit), others))
    if incumbent.offer(point) == -math.inf:
        harm = (rows.matrix[rows.violated(point)] < 0).sum(axis=0)[: groups.columns]
        incumbent.offer(np.append(groups.best(np.where(harm > 0, merit * _SHUNNED, merit)), others))

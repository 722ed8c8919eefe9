"""Branch, ahead of the solver, on a count that weighs heavily in its row.

Under a 5% limit one person offsets 19 others. A fraction of that person is often the whole gap, and
a solver is slow to see it.
"""

import math
from typing import NamedTuple

import numpy as np

from goalprog.engine.model.arrays import Constraints
from goalprog.engine.search.relaxation import Relaxation

MOST_BRANCHES = 2
"""Each doubles the relaxations to solve. With more lopsided rows, branching is the solver's."""
_LOPSIDED = 5
"""How many times its smallest coefficient a row's largest must be."""
_FRACTIONAL = 0.01
"""An interior point is this near a whole count only if it is converging on it."""
_WORTHWHILE = 0.1
"""The share of the smallest gain that one unit of the count must be worth at its dual price."""
_SHARE_OF_THE_GAP = 0.5
"""The same, as a share of the gap that the cores have left."""


class Branch(NamedTuple):
    sides: list[Constraints]
    """The nearer first."""
    worth: float
    """What one unit of the count is worth at its dual price."""

    def could_close(self, gap: float) -> bool:
        """Otherwise each side would take as long to prove as both together."""
        return math.isinf(gap) or self.worth >= _SHARE_OF_THE_GAP * gap


def branch_of(relaxation: Relaxation, smallest_gain: float) -> Branch | None:
    """The branch on a fractional count, if one is worth taking."""
    model = relaxation.presolved.source
    rows, split = model.constraints, model.groups.columns
    counting = rows.whole & ~rows.measured & ~rows.held
    sizes, duals = abs(rows.matrix[counting][:, :split]), relaxation.certificate.duals[counting]
    spans = np.split(sizes.data, sizes.indptr[1:-1])
    lopsided = [i for i, row in enumerate(spans) if row.size and row.max() >= _LOPSIDED * row.min()]
    for i in lopsided if len(lopsided) <= MOST_BRANCHES else []:
        heavy = 1.0 * (sizes[[i]] == spans[i].max())
        count = float((heavy @ relaxation.shares[:split])[0])
        worth = float(abs(duals[i]) * spans[i].max())
        if worth > _WORTHWHILE * smallest_gain and abs(count - round(count)) > _FRACTIONAL:
            below = Constraints.counting(-heavy, -math.floor(count))
            above = Constraints.counting(heavy, math.ceil(count))
            return Branch([below, above] if round(count) < count else [above, below], worth)
    return None

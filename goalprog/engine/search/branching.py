"""Branch, before calling a solver, on a count that has a large coefficient in its row.

Under a 5% limit one person offsets 19 others. A fraction of that person is often the whole
integrality gap, and a solver is slow to find that branch.
"""

import math
from typing import NamedTuple

import numpy as np

from goalprog.engine.model.arrays import Constraints
from goalprog.engine.search.relaxation import Relaxation

MOST_BRANCHES = 2
"""The cap on branching depth and on lopsided rows. Each branch doubles the relaxations.

If more rows are lopsided, all branching is left to the solver.
"""
_LOPSIDED = 5
"""A row is lopsided if its largest coefficient is at least this multiple of its smallest."""
_FRACTIONAL = 0.01
"""A count is fractional if it is further than this from an integer.

An interior point comes nearer only if it is converging on that integer.
"""
_WORTHWHILE = 0.1
"""To branch, one unit of the count must be worth this share of the smallest gain at its dual."""
_SHARE_OF_THE_GAP = 0.5
"""One unit must also be worth this share of the gap that remains after searching the cores."""


class Branch(NamedTuple):
    sides: list[Constraints]
    """The constraint for each side of the branch, the side nearer the relaxed count first."""
    worth: float
    """What one unit of the count is worth at its dual price."""

    def could_close(self, gap: float) -> bool:
        """Whether branching could close much of this gap.

        If not, each side would take as long to prove as both together.
        """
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

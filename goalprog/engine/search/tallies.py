"""Count alike columns together, so that a solver can reason on how many and not on who.

Choice columns that every counting row treats alike (one field, one degree tier, one source) get
one integer column for their sum, and the counting rows are restated over those. The matrix
becomes several times sparser, and one branch on a tally does the work of hundreds on its members.
"""

from dataclasses import dataclass, replace

import numpy as np
from scipy.sparse import csr_array, eye_array, hstack

from goalprog.arrays import Floats
from goalprog.engine.model.arrays import Columns, Constraints, Model, same_columns


@dataclass(frozen=True, eq=False)
class Tallied:
    model: Model
    """The same model, with the tallies as its last columns and their sums as its last rows."""
    members: csr_array

    def extend(self, point: Floats) -> Floats:
        return np.append(point, self.members @ point)


def tally(model: Model) -> Tallied:
    rows, split, width = model.constraints, model.groups.columns, len(model.columns)
    counted = rows.matrix.copy()
    counted.data *= np.repeat(~rows.measured, np.diff(counted.indptr)) & (counted.indices < split)
    counted.eliminate_zeros()
    marks = np.random.default_rng(0).random(len(rows)) @ counted
    used = np.flatnonzero(marks)
    _, first, cell = np.unique(marks[used], return_index=True, return_inverse=True)
    count = len(first)
    members = csr_array((np.ones(len(used)), (cell, used)), shape=(count, width))
    restated = counted[:, used[first]]
    twin = np.arange(width)
    twin[used] = used[first][cell]
    if not same_columns(counted, twin):  # two fingerprints collided
        return Tallied(model, csr_array((0, width)))

    rows = replace(rows, matrix=hstack([rows.matrix - counted, restated], format="csr"))
    sums = hstack([members, -eye_array(count)], format="csr")
    extended = replace(
        model,
        columns=model.columns + Columns.integers(members @ model.columns.upper),
        constraints=Constraints.stack([rows, Constraints.counting(sums, 0, 0)], width + count),
        gain=np.append(model.gain, np.zeros(count)),
    )
    return Tallied(extended, members)

"""A smaller M for rows whose reward exceeds their penalty.

The binary of such a row needs to know how badly the row can be missed. Bounds alone allow a
thousand permitted degrees in one field, which leaves the relaxation useless. Other rows say
more: permitted degrees are at most the field's limit, less its mandatory and desired minimums,
plus whatever those three rows miss by. Each such sum of rows gives one more valid constraint.
"""

from itertools import combinations

import numpy as np
from scipy.sparse import csr_array, vstack

from goalprog.arrays import Floats
from goalprog.engine.model import Constraints, Model

_MOST_PARTS = 2


def cover_cuts(model: Model, first_row: int) -> Constraints:
    """The cuts for every switch that is constrained in `first_row` or later."""
    rows, split = model.constraints, model.choices.columns
    chosen, helpers = rows.matrix[:, :split], rows.matrix[:, split:].toarray()
    switches = model.columns.switch[split:]
    counting = rows.whole & ~rows.fine & ~rows.held & (np.diff(chosen.indptr) > 0)
    plain = np.flatnonzero(counting & (helpers >= 0).all(axis=1) & np.isfinite(rows.lower))
    switched = np.flatnonzero(counting & (helpers[:, switches] < 0).any(axis=1))

    cuts, lowers = [csr_array((0, len(model.columns)))], []
    for i in switched[switched >= first_row]:
        for parts in _sums_below(chosen[[i]].toarray()[0], chosen[plain], rows.lower[plain]):
            least = rows.lower[plain[parts]].sum()
            terms = helpers[i] + helpers[plain[parts]].sum(axis=0)
            terms[switches & (helpers[i] < 0)] += least - rows.lower[i]
            cuts.append(csr_array(np.append(chosen[[i]].toarray(), terms)[None]))
            lowers.append(least)
    yes = np.ones(len(lowers), bool)
    lower, upper = np.array(lowers, float), np.full(len(lowers), np.inf)
    return Constraints(vstack(cuts, format="csr"), lower, upper, whole=yes, fine=~yes, held=~yes)


def _sums_below(row: Floats, others: csr_array, lower: Floats) -> list[list[int]]:
    """Sets of other rows that add up to no more than `row`: one limit and a few minimums."""
    sums = []
    for limit in _below(row, others):
        room = row - others[[limit]].toarray()[0]
        if (room < 0).any():
            continue
        minimums = [k for k in _below(room, others) if lower[k] > 0]
        for count in range(_MOST_PARTS + 1):
            for parts in map(list, combinations(minimums, count)):
                if (others[parts].sum(axis=0) <= room).all():
                    sums.append([limit, *parts])
    return sums


def _below(row: Floats, others: csr_array) -> list[int]:
    """The rows whose stored entries are nowhere above `row`."""
    above = np.logical_or.reduceat(others.data > row[others.indices], others.indptr[:-1])
    return list(np.flatnonzero(~above))

"""A smaller M for rows whose reward exceeds their penalty.

The binary of such a row needs to know how badly the row can be missed. Bounds alone allow a
thousand permitted degrees in one field, which leaves the relaxation useless. Other rows say
more: permitted degrees are at most the field's limit, less its mandatory and desired minimums,
plus whatever those three rows miss by. Each such sum of rows gives one more valid constraint.
So does leaving out a row's negative terms, after which it cannot fall below 0.
"""

from collections.abc import Iterator
from dataclasses import replace
from itertools import combinations

import numpy as np
from scipy.sparse import csr_array

from goalprog.arrays import Floats
from goalprog.engine.model.arrays import Constraints, Model

_MOST_MINIMUMS = 2
"""In one cut. The number of cuts grows with this power of the number of rows."""


def cover_cuts(model: Model, first_row: int) -> Iterator[Constraints]:
    """The cuts for every indicator that is constrained in `first_row` or later."""
    rows, split = model.constraints, model.groups.columns
    chosen, auxiliaries = rows.matrix[:, :split], rows.matrix[:, split:].toarray()
    indicators = model.columns.indicator[split:]
    usable = ~rows.held & (np.diff(chosen.indptr) > 0) & np.isfinite(rows.lower)
    plain = np.flatnonzero(usable & rows.whole & ~rows.measured & (auxiliaries >= 0).all(axis=1))
    indicated = np.flatnonzero(usable & (auxiliaries[:, indicators] < 0).any(axis=1))
    others = chosen[plain]

    def cut(i: int, row: Floats, least: float, misses: Floats | float) -> Constraints:
        """Row i again, knowing that `row` plus these misses is never below `least`."""
        terms = auxiliaries[i] + misses
        terms[indicators & (auxiliaries[i] < 0)] += least - rows.lower[i]
        matrix, one = csr_array(np.append(row, terms)[None]), np.array([i])
        return replace(rows[one], matrix=matrix, lower=np.array([least], float))

    for i in indicated[indicated >= first_row]:
        row = chosen[[i]].toarray()[0]
        if row.min() < 0 < row.max():
            yield cut(i, np.maximum(row, 0), 0, 0)
        elif not rows.measured[i]:
            for parts in _sums_below(row, others, rows.lower[plain]):
                yield cut(
                    i, row, rows.lower[plain[parts]].sum(), auxiliaries[plain[parts]].sum(axis=0)
                )


def _sums_below(row: Floats, others: csr_array, lower: Floats) -> Iterator[list[int]]:
    """Sets of other rows that add up to no more than `row`: one limit and a few minimums."""
    for limit in _below(row, others):
        room = row - others[[limit]].toarray()[0]
        if (room < 0).any():
            continue
        minimums = [k for k in _below(room, others) if lower[k] > 0]
        for count in range(_MOST_MINIMUMS + 1):
            for parts in map(list, combinations(minimums, count)):
                if (others[parts].sum(axis=0) <= room).all():
                    yield [limit, *parts]


def _below(row: Floats, others: csr_array) -> list[int]:
    """The rows whose stored entries are nowhere above `row`."""
    above = np.logical_or.reduceat(others.data > row[others.indices], others.indptr[:-1])
    return list(np.flatnonzero(~above))

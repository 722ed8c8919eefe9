"""Valid inequalities with a smaller big M, for rows whose reward exceeds their penalty.

Such a row has an indicator binary, whose M is the most by which the row can be missed. Variable
bounds alone give a huge M, such as a thousand permitted degrees in one field, and a useless LP
relaxation. Other rows give a smaller M: permitted degrees are at most the field's limit, less its
mandatory and desired minimums, plus the misses of those three rows. Each such sum of rows gives one
cut. Dropping a row's negative terms gives another, since the rest cannot fall below 0.
"""

from collections.abc import Iterator
from dataclasses import replace
from itertools import combinations

import numpy as np
from scipy.sparse import csr_array

from goalprog.arrays import Floats
from goalprog.engine.model.arrays import Constraints, Model

_MOST_MINIMUMS = 2
"""The most minimum rows summed in one cut. The cuts number about (rows ** this)."""


def cover_cuts(model: Model, first_row: int) -> Iterator[Constraints]:
    """Yield the big-M cuts for each indicator constraint whose index is `first_row` or more."""
    rows, split = model.constraints, model.groups.columns
    chosen, auxiliaries = rows.matrix[:, :split], rows.matrix[:, split:].toarray()
    indicators = model.columns.indicator[split:]
    usable = ~rows.held & (np.diff(chosen.indptr) > 0) & np.isfinite(rows.lower)
    plain = np.flatnonzero(usable & rows.whole & ~rows.measured & (auxiliaries >= 0).all(axis=1))
    indicated = np.flatnonzero(usable & (auxiliaries[:, indicators] < 0).any(axis=1))
    others = chosen[plain]

    def cut(i: int, row: Floats, least: float, misses: Floats | float) -> Constraints:
        """Row i with a smaller M, given that `row @ x` plus the `misses` is at least `least`."""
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
    """Yield sets of `others` whose sum is at most `row`, entry by entry.

    Each set has one limit row and up to _MOST_MINIMUMS rows with a positive lower limit.
    """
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
    """The indices of the `others` in which no stored entry exceeds the same entry of `row`."""
    above = np.logical_or.reduceat(others.data > row[others.indices], others.indptr[:-1])
    return list(np.flatnonzero(~above))

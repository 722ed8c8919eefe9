"""Find, without solving, the rows that no assignment can meet together.

For a goal that counts cadets this is Hall's condition: some set of AFSCs needs more cadets than
can go to any of them, or has fewer places than there are cadets who can go nowhere else.
"""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
from ortools.graph.python.max_flow import SimpleMaxFlow

from goalprog.arrays import Flags, Ints
from goalprog.cohort.cohort import NOWHERE
from goalprog.goals.measure import AT_LEAST, Measure


@dataclass(frozen=True, eq=False)
class Pool:
    measure: Measure
    rows: tuple[int, ...]
    cadets: int
    """Those who can count in these rows or, for an upper bound, cannot avoid it."""
    places: int
    """What the rows ask for or allow, in whole cadets."""

    @property
    def shortage(self) -> int:
        return abs(self.places - self.cadets)

    @property
    def afscs(self) -> list[str]:
        return [self.measure.labels[row] for row in self.rows]


def pools(measure: Measure, allowed: Flags, may_stay: Flags) -> list[Pool]:
    """The strained pools of one goal, smallest first. `allowed` is cadets by AFSCs."""
    if measure.form != "count" or not measure.labels:
        return []
    counted = allowed & (measure.amounts > 0) & (measure.row_of != NOWHERE)
    reach = np.column_stack(
        [counted[:, measure.row_of == row].any(axis=1) for row in range(len(measure.labels))]
    )
    at_least = measure.sense == AT_LEAST
    if not at_least:
        reach = reach[(counted == allowed).all(axis=1) & ~may_stay]
    packed = np.packbits(reach, axis=1)
    _, first, sizes = np.unique(
        packed.view(f"V{packed.shape[1]}").ravel(), return_index=True, return_counts=True
    )
    reach, places = reach[first], (np.ceil if at_least else np.floor)(measure.bound).astype(np.intp)

    if at_least:
        strained = [rows for rows, _ in _overloaded(reach.T, places, sizes)]
    else:
        strained = [rows for _, rows in _overloaded(reach, sizes, places)]
    found = {}
    for rows in [*np.eye(len(places), dtype=bool), *strained]:
        involved = reach[:, rows].any(axis=1) if at_least else ~reach[:, ~rows].any(axis=1)
        pool = Pool(
            measure,
            tuple(np.flatnonzero(rows).tolist()),
            int(sizes[involved].sum()),
            int(places[rows].sum()),
        )
        if measure.sense * (pool.places - pool.cadets) > 0:
            found[pool.rows] = pool
    return list(found.values())


def _overloaded(linked: Flags, demand: Ints, supply: Ints) -> Iterator[tuple[Flags, Flags]]:
    """Connected sets of left nodes that demand more than their right neighbours supply."""
    left, right = linked.shape
    source, sink = left + right, left + right + 1
    tails, heads = np.nonzero(linked)
    flow = SimpleMaxFlow()
    flow.add_arc_with_capacity(source, sink, 0)
    flow.add_arcs_with_capacity(np.full(left, source), np.arange(left), demand)
    flow.add_arcs_with_capacity(tails, left + heads, np.full(len(tails), demand.sum() + 1))
    flow.add_arcs_with_capacity(left + np.arange(right), np.full(right, sink), supply)
    flow.solve(source, sink)
    remaining = np.isin(np.arange(left), flow.get_source_side_min_cut())
    while remaining.any():
        members, size = np.arange(left) == remaining.argmax(), 0
        while members.sum() > size:
            size, neighbours = members.sum(), linked[members].any(axis=0)
            members |= remaining & linked[:, neighbours].any(axis=1)
        remaining &= ~members
        yield members, neighbours

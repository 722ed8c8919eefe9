"""Find, without solving, the rows that no assignment can meet together.

For a goal that counts people this is Hall's condition: some set of places needs more people than
can go to any of them, or has fewer seats than there are people who can go nowhere else.
"""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
from ortools.graph.python.max_flow import SimpleMaxFlow
from scipy.sparse import csr_array

from goalprog.arrays import Flags, Ints
from goalprog.goals.measure import AT_LEAST, Measure
from goalprog.instance.pairs import Pairs


@dataclass(frozen=True, eq=False)
class Pool:
    measure: Measure
    rows: tuple[int, ...]
    people: int
    """How many people can count in these rows or, for an upper bound, must count in them."""
    seats: int
    """What the rows ask for or allow, in whole people."""

    @property
    def shortage(self) -> int:
        return abs(self.seats - self.people)

    @property
    def labels(self) -> list[str]:
        return [self.measure.labels[row] for row in self.rows]


def pools(measure: Measure, allowed: Pairs, may_stay_unplaced: Flags) -> list[Pool]:
    """The rows and sets of rows of a count goal that no assignment can meet, single rows first."""
    if measure.form != "count" or not measure.labels or measure.per_person or measure.variables:
        return []
    at_least, reach = measure.sense == AT_LEAST, _reach(measure, allowed, may_stay_unplaced)
    seats = (np.ceil if at_least else np.floor)(measure.bound).astype(np.intp)
    lengths = np.diff(reach.indptr)
    alone = reach.sum(axis=0) if at_least else reach[lengths == 1].sum(axis=0)
    found: dict[tuple[int, ...], Pool] = {
        (row,): Pool(measure, (row,), int(alone[row]), int(seats[row]))
        for row in np.flatnonzero(measure.sense * (seats - alone) > 0).tolist()
    }
    sets = list(_strained_sets(reach, seats, at_least))
    set_of_row = np.full(len(seats), len(sets))
    for number, rows in enumerate(sets):
        set_of_row[rows] = number
    members = csr_array(
        (np.ones(len(seats)), (np.arange(len(seats)), set_of_row)), (len(seats), len(sets) + 1)
    )
    within = (reach @ members).tocoo()
    counts = within.col if at_least else within.col[within.data == lengths[within.row]]
    for rows, people in zip(sets, np.bincount(counts, minlength=len(sets)).tolist(), strict=False):
        pool = Pool(measure, tuple(rows.tolist()), people, int(seats[rows].sum()))
        if measure.sense * (pool.seats - pool.people) > 0:
            found[pool.rows] = pool
    return list(found.values())


def _reach(measure: Measure, allowed: Pairs, may_stay_unplaced: Flags) -> csr_array:
    """A 0/1 matrix of people by rows, marking the rows in which each person can count.

    People who can count in no row are left out. For an upper bound, so are those who can avoid
    counting.
    """
    (pair, row, amount), people = measure.entries(allowed), len(may_stay_unplaced)
    person, row = allowed.person[pair[amount > 0]], row[amount > 0]
    reach = csr_array((np.ones(len(person)), (person, row)), shape=(people, len(measure.labels)))
    reach.data[:] = 1
    always_counts = np.bincount(person, minlength=people) == allowed.count_by_person(people)
    is_kept = True if measure.sense == AT_LEAST else always_counts & ~may_stay_unplaced
    return reach[is_kept & (np.diff(reach.indptr) > 0)]


def _strained_sets(reach: csr_array, seats: Ints, at_least: bool) -> Iterator[Ints]:
    """Yield connected sets of rows that may violate Hall's condition, found by a minimum cut.

    People who reach the same rows are merged by a hash, so the caller recounts each set's people.
    """
    hashes = reach @ np.random.default_rng(0).random(reach.shape[1])
    _, first, sizes = np.unique(hashes, return_index=True, return_counts=True)
    kinds = reach[first]
    linked, demand, supply = (kinds.T.tocsr(), seats, sizes) if at_least else (kinds, sizes, seats)
    (left, right), arcs = linked.shape, linked.tocoo()
    source, sink, flow = left + right, left + right + 1, SimpleMaxFlow()
    flow.add_arc_with_capacity(source, sink, 0)
    flow.add_arcs_with_capacity(np.full(left, source), np.arange(left), demand)
    flow.add_arcs_with_capacity(arcs.row, left + arcs.col, np.full(arcs.nnz, demand.sum() + 1))
    flow.add_arcs_with_capacity(left + np.arange(right), np.full(right, sink), supply)
    flow.solve(source, sink)
    is_cut_off = np.zeros(sink + 1, bool)
    is_cut_off[flow.get_source_side_min_cut()] = True
    rows = np.flatnonzero(is_cut_off[:left] if at_least else is_cut_off[left:source])
    if not len(rows):
        return
    from scipy.sparse.csgraph import connected_components

    inside = is_cut_off[arcs.row]
    graph = csr_array(
        (np.ones(inside.sum()), (arcs.row[inside], left + arcs.col[inside])), (source, source)
    )
    component = connected_components(graph, directed=False)[1][rows + (0 if at_least else left)]
    order = np.argsort(component, kind="stable")
    yield from sorted(np.split(rows[order], np.flatnonzero(np.diff(component[order])) + 1), key=min)

"""Find, without solving, the rows that no assignment can meet together.

For a goal that counts people this is Hall's condition: some set of places needs more people than
can go to any of them, or has fewer seats than there are people who can go nowhere else.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from ortools.graph.python.max_flow import SimpleMaxFlow
from scipy.sparse import csr_array

from goalprog.arrays import Floats, Ints
from goalprog.engine.model.arrays import with_entries
from goalprog.goals.builtin.groups import Together
from goalprog.goals.limits import most_in_each_place
from goalprog.goals.measure import AT_LEAST, Measure
from goalprog.instance.pairs import NOWHERE, Pairs


@dataclass(frozen=True, eq=False)
class Pool:
    measure: Measure
    rows: tuple[int, ...]
    people: int
    """How many people can count in these rows or, for an upper bound, must count in them."""
    seats: int
    """What the rows ask for or allow, in whole people."""
    counts_seats: bool = False
    """True if someone may count several times, so that `people` is a number of seats."""

    @property
    def shortage(self) -> int:
        return abs(self.seats - self.people)

    @property
    def labels(self) -> list[str]:
        return [self.measure.labels[row] for row in self.rows]


class Supply(NamedTuple):
    """Where people can go, and how many places each must and may get."""

    allowed: Pairs
    required: Ints
    most: Ints


class OversizedGroup(NamedTuple):
    """A group that must stay together, and that no place open to all of it can take."""

    measure: Measure
    row: int
    size: int
    largest_room: int | None
    """The most people that any such place takes. None if there is no such place."""


def oversized_groups(rules: Sequence[Measure], supply: Supply) -> Iterator[OversizedGroup]:
    for rule in (
        rule for rule in rules if isinstance(rule.goal, Together) and rule.counted_places.all()
    ):
        (pair, row, _), has_row = rule.entries(supply.allowed), rule.row_of != NOWHERE
        sizes, count = np.bincount(rule.row_of[has_row]), len(rule.labels)
        (group, place), members = np.unique(
            [row, supply.allowed.place[pair]], axis=1, return_counts=True
        )
        room, largest = most_in_each_place(rules, len(rule.counted_places)), np.full(count, -1.0)
        is_shared = members == sizes[group]
        np.maximum.at(largest, group[is_shared], room[place[is_shared]])
        must_be_placed = np.bincount(rule.row_of[has_row], supply.required[has_row], count) > 0
        for each in np.flatnonzero(must_be_placed & (largest < sizes)).tolist():
            yield OversizedGroup(
                rule, each, int(sizes[each]), None if largest[each] < 0 else int(largest[each])
            )


def pools(measure: Measure, supply: Supply) -> list[Pool]:
    """The rows and sets of rows of a count goal that no assignment can meet, single rows first."""
    if measure.form != "count" or not measure.labels or measure.per_person or measure.variables:
        return []
    at_least, (pair, row, amount) = measure.sense == AT_LEAST, measure.entries(supply.allowed)
    person, row, shape = (
        supply.allowed.person[pair[amount > 0]],
        row[amount > 0],
        (len(supply.most), len(measure.labels)),
    )
    reach = csr_array((np.ones(len(person)), (person, row)), shape)
    avoidable = supply.allowed.count_by_person(shape[0]) - supply.required
    seats = (np.ceil if at_least else np.floor)(measure.bound).astype(np.intp)

    def people_in(pairs: csr_array) -> Ints:
        """Given everyone's number of pairs in some sets, how many can count in each, or must."""
        who, count, each = pairs.tocoo().row, pairs.data, pairs.indices
        counted = (
            np.minimum(count, supply.most[who])
            if at_least
            else np.maximum(count - avoidable[who], 0)
        )
        return np.bincount(each, counted, pairs.shape[1]).astype(np.intp)

    alone = people_in(reach)
    found: dict[tuple[int, ...], Pool] = {
        (row,): Pool(
            measure, (row,), int(alone[row]), int(seats[row]), _is_shared(measure, row, supply)
        )
        for row in np.flatnonzero(measure.sense * (seats - alone) > 0).tolist()
    }
    units = (
        np.minimum(reach.sum(axis=1), supply.most) if at_least else reach.sum(axis=1) - avoidable
    )
    sets = list(_strained_sets(reach[units > 0], units[units > 0], seats, at_least))
    set_of_row = np.full(len(seats), len(sets))
    for number, rows in enumerate(sets):
        set_of_row[rows] = number
    members = csr_array(
        (np.ones(len(seats)), (np.arange(len(seats)), set_of_row)), (len(seats), len(sets) + 1)
    )
    for rows, people in zip(sets, people_in(reach @ members).tolist(), strict=False):
        pool = Pool(
            measure,
            tuple(rows.tolist()),
            people,
            int(seats[rows].sum()),
            bool(supply.most.max() > 1),
        )
        if measure.sense * (pool.seats - pool.people) > 0:
            found.setdefault(pool.rows, pool)
    return list(found.values())


def _is_shared(measure: Measure, row: int, supply: Supply) -> bool:
    """Whether one person may count more than once in a row."""
    return bool(supply.most.max() > 1 and (measure.row_of == row).sum() > 1)


def _strained_sets(reach: csr_array, units: Floats, seats: Ints, at_least: bool) -> Iterator[Ints]:
    """Yield connected sets of rows that may violate Hall's condition, found by a minimum cut.

    `reach` has each person's number of pairs in each row, and `units` how many of them can count,
    or must. People who are alike are merged by a hash, so the caller recounts each set's people.
    """
    # An arc that can carry all of a person's units gets no limit, so that it is never in the cut.
    unlimited = units.sum() + seats.sum() + 1
    reach = with_entries(
        reach, np.where(reach.data < np.repeat(units, np.diff(reach.indptr)), reach.data, unlimited)
    )
    weights = np.random.default_rng(0).random(reach.shape[1] + 1)
    _, first, alike = np.unique(
        reach @ weights[:-1] + units * weights[-1], return_index=True, return_counts=True
    )
    kinds, sizes = reach[first] * alike[:, None], (alike * units[first]).astype(np.intp)
    linked, demand, supply = (kinds.T, seats, sizes) if at_least else (kinds, sizes, seats)
    (left, right), arcs = linked.shape, linked.tocoo()
    source, sink, flow = left + right, left + right + 1, SimpleMaxFlow()
    flow.add_arc_with_capacity(source, sink, 0)
    flow.add_arcs_with_capacity(np.full(left, source), np.arange(left), demand)
    flow.add_arcs_with_capacity(arcs.row, left + arcs.col, arcs.data.astype(np.int64))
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

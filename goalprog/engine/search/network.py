"""Recognise a minimum-cost flow problem in the rows of a model with choice groups.

A counting row adds up a set of the groups' columns. If the sets are laminar (any two are nested or
disjoint), they form a tree through which each chosen column's unit flows to a sink: from a quota
within a place, to the place, to its supervisor. Rows that lie within one group form a second tree,
between the group and its columns. A row's limits bound the arc that leaves its node, and each of
its deviation columns is one more arc beside that. Any other row is a side row, and is left out.
"""

from dataclasses import dataclass, replace
from typing import NamedTuple, Self

import numpy as np
from ortools.graph.python.min_cost_flow import SimpleMinCostFlow
from scipy.sparse import csr_array

from goalprog.arrays import Flags, Floats, Ints
from goalprog.engine.model.arrays import Model, activity_range, by_row, row_sums

_ROOT = -1
_MOST_ROUNDS = 4
"""Of leaving out rows that cross others. A model that needs more is far from being a network."""
_LARGEST_PATH_COST = 2.0**60
"""OR-Tools multiplies each cost by the number of nodes, in 64 bits."""
_FINEST_COST = 2.0**40
"""Gains that are no whole numbers of some step are rounded to one part in this many."""


class Flow(NamedTuple):
    point: Floats
    """A value for each of the model's columns."""
    row_duals: Floats
    group_duals: Floats
    is_exact: bool
    """No gain was rounded, so the duals are optimal and are whole multiples of a step."""


class _Forest(NamedTuple):
    """Laminar sets as trees. _ROOT stands for no set."""

    parent: Ints
    """The smallest other set that contains each set."""
    leaf: Ints
    """The smallest set that contains each column."""
    crossing: Flags
    """The sets that only partly overlap a larger one. With any of these, it is no forest."""
    crossed: Flags
    """Those larger sets."""


@dataclass(frozen=True, eq=False)
class Network:
    """Its nodes are the groups, then the network's rows, and then the sink."""

    model: Model
    side_rows: Flags
    rows: Ints
    """The model's row for each row node."""
    signs: Floats
    """1 for a row that adds its set of columns, and -1 for one that subtracts it."""
    columns: Ints
    """The model's column for each of the first arcs. After those, each row node has an arc."""
    tails: Ints
    heads: Ints
    lower: Floats
    upper: Floats
    supply: Floats

    @classmethod
    def of(cls, model: Model, most_side_rows: int) -> Self | None:
        """None if more rows than that would have to be left out."""
        model = _with_decided_groups_fixed(model)
        columns, rows, groups = model.columns, model.constraints, model.groups
        free = np.flatnonzero(columns.lower < columns.upper)
        least, most = activity_range(rows.matrix, columns)
        can_bind = (least < rows.lower) | (most > rows.upper)
        is_unit = by_row(np.maximum, rows.matrix, np.abs(rows.matrix.data), 1) == 1
        if (can_bind & ~(is_unit & rows.whole)).sum() > most_side_rows:
            return None

        matrix, choices = rows.matrix[:, free], int(np.searchsorted(free, groups.columns))
        matrix.sort_indices()
        is_kept = can_bind & rows.whole & _are_counting_rows(matrix, choices, rows.held)
        sets, owner = matrix[:, :choices], groups.owner[free[:choices]]
        first, last = (
            by_row(end, sets, owner[sets.indices], 0) for end in (np.minimum, np.maximum)
        )
        is_inner = (first == last) & (np.diff(sets.indptr) > 0)
        has_gain = abs(matrix[:, choices:]) @ np.abs(model.gain[free[choices:]]) > 0
        for _ in range(_MOST_ROUNDS):
            if (can_bind & ~is_kept).sum() > most_side_rows:
                return None
            sides = [np.flatnonzero(is_kept & side) for side in (is_inner, ~is_inner)]
            forests = [_forest(sets[side]) for side in sides]
            if not any(forest.crossing.any() for forest in forests):
                return cls._with_arcs(model, can_bind & ~is_kept, free, matrix, sides, forests)
            for side, forest in zip(sides, forests, strict=True):
                rivals = side[forest.crossing], side[forest.crossed]
                is_kept[min(rivals, key=lambda rows: (has_gain[rows].sum(), len(rows)))] = False
        return None

    @classmethod
    def _with_arcs(
        cls,
        model: Model,
        side_rows: Flags,
        free: Ints,
        matrix: csr_array,
        sides: list[Ints],
        forests: list[_Forest],
    ) -> Self:
        groups, columns, rows = model.groups, model.columns, np.concatenate(sides)
        (inner, outer), matrix, choices = forests, matrix[rows], len(forests[0].leaf)
        first_inner = len(groups.sizes)
        first_outer, sink = first_inner + len(inner.parent), first_inner + len(rows)
        nodes, owner = np.arange(first_inner, sink), groups.owner[free[:choices]]

        inner_owner = owner[matrix.indices[matrix.indptr[: len(inner.parent)]]]
        above_inner = np.where(inner.parent == _ROOT, inner_owner, first_inner + inner.parent)
        below_outer = np.where(outer.parent == _ROOT, sink, first_outer + outer.parent)
        row_tails = np.append(above_inner, nodes[len(inner.parent) :])
        row_heads = np.append(nodes[: len(inner.parent)], below_outer)

        subtracts = row_sums(matrix, (matrix.indices < choices) & (matrix.data < 0)) > 0
        signs, deviations = np.where(subtracts, -1.0, 1.0), matrix[:, choices:].tocoo()
        ends = row_tails[deviations.row], row_heads[deviations.row]
        is_against = deviations.data * signs[deviations.row] > 0
        tails = np.where(inner.leaf == _ROOT, owner, first_inner + inner.leaf)
        heads = np.where(outer.leaf == _ROOT, sink, first_outer + outer.leaf)

        settled = np.where(columns.lower < columns.upper, 0, columns.lower)
        stated, arcs = (
            model.constraints[rows],
            np.append(free[:choices], free[choices + deviations.col]),
        )
        limits = np.sort(
            signs * (np.array([stated.lower, stated.upper]) - stated.matrix @ settled), axis=0
        )
        # A limit that the arc could reach only just would get a dual that no row can take.
        reach = abs(matrix) @ columns.reach[free] + 1
        units = groups.sizes - groups.total(settled)
        return cls(
            model,
            side_rows,
            rows,
            signs,
            arcs,
            tails=np.concatenate([tails, np.where(is_against, *ends[::-1]), row_tails]),
            heads=np.concatenate([heads, np.where(is_against, *ends), row_heads]),
            lower=np.append(columns.lower[arcs], np.maximum(np.ceil(limits[0]), -reach)),
            upper=np.append(columns.upper[arcs], np.minimum(np.floor(limits[1]), reach)),
            supply=np.concatenate([units, np.zeros(len(rows)), [-units.sum()]]),
        )

    def within(self, face: Model) -> Self:
        """The same network, under the tighter bounds of another model with the same rows."""
        stated, now = self.model.constraints, face.constraints
        at_lower, at_upper = (
            (now.upper < stated.upper)[self.rows],
            (now.lower > stated.lower)[self.rows],
        )
        at_lower, at_upper = np.where(self.signs > 0, [at_lower, at_upper], [at_upper, at_lower])
        lower, upper = self.lower[len(self.columns) :], self.upper[len(self.columns) :]
        return replace(
            self,
            lower=np.append(
                np.maximum(face.columns.lower, self.model.columns.lower)[self.columns],
                np.where(at_upper, upper, lower),
            ),
            upper=np.append(face.columns.upper[self.columns], np.where(at_lower, lower, upper)),
        )

    def maximise(self, gain: Floats, step: float) -> Flow | None:
        """None if there is no flow. Every gain is a whole multiple of `step`, unless that is 0."""
        nodes, gains = len(self.supply), gain[self.columns]
        largest = np.abs(gains).max(initial=0)
        coarsest = largest / min(_LARGEST_PATH_COST / nodes**1.5, _FINEST_COST)
        unit = max(step, coarsest) or 1
        cost = np.append(-np.rint(gains / unit), np.zeros(len(self.rows))).astype(np.int64)
        if (sent := self._cheapest_flow(cost)) is None:
            return None
        potential = unit * self._potentials(cost, sent)
        point = self.model.columns.lower.copy()
        point[self.columns] = sent[: len(self.columns)]
        tails, heads = self.tails[len(self.columns) :], self.heads[len(self.columns) :]
        row_duals = np.zeros(len(self.side_rows))
        row_duals[self.rows] = self.signs * (potential[tails] - potential[heads])
        group_duals = potential[: len(self.model.groups.sizes)] - potential[-1]
        return Flow(point, row_duals, group_duals, is_exact=step >= coarsest)

    def _cheapest_flow(self, cost: Ints) -> Floats | None:
        """OR-Tools' arcs start from 0, so each lower bound is sent beforehand."""
        nodes, room = len(self.supply), (self.upper - self.lower).astype(np.int64)
        if (room < 0).any():
            return None
        moved = np.bincount(self.heads, self.lower, nodes) - np.bincount(
            self.tails, self.lower, nodes
        )
        solver, open_arcs = SimpleMinCostFlow(), np.flatnonzero(room)
        arcs = solver.add_arcs_with_capacity_and_unit_cost(
            self.tails[open_arcs], self.heads[open_arcs], room[open_arcs], cost[open_arcs]
        )
        solver.set_nodes_supplies(np.arange(nodes), (self.supply + moved).astype(np.int64))
        if solver.solve() != solver.OPTIMAL:
            return None
        sent = self.lower.copy()
        sent[open_arcs] += solver.flows(arcs)
        return sent

    def _potentials(self, cost: Ints, sent: Floats) -> Ints:
        """Shortest distances in the residual graph, by Bellman and Ford's method.

        Under them no arc that could carry more, or less, has a negative reduced cost.
        """
        forward, backward, nodes = sent < self.upper, sent > self.lower, len(self.supply)
        tails = np.append(self.tails[forward], self.heads[backward])
        order = np.argsort(tails, kind="stable")
        heads = np.append(self.heads[forward], self.tails[backward])[order]
        lengths, degrees = (
            np.append(cost[forward], -cost[backward])[order],
            np.bincount(tails, minlength=nodes),
        )
        starts, distance, changed = (
            np.cumsum(degrees) - degrees,
            np.zeros(nodes, np.int64),
            np.arange(nodes),
        )
        while len(changed):
            counts = degrees[changed]
            arcs = np.repeat(starts[changed] - np.cumsum(counts) + counts, counts) + np.arange(
                counts.sum()
            )
            reached, before = np.repeat(distance[changed], counts) + lengths[arcs], distance.copy()
            np.minimum.at(distance, heads[arcs], reached)
            changed = np.flatnonzero(distance < before)
        return distance


def _with_decided_groups_fixed(model: Model) -> Model:
    """A group that needs all that its columns can give has no choice left, and so no arcs."""
    columns, groups, lower = model.columns, model.groups, model.columns.lower.copy()
    decided = np.flatnonzero(np.repeat(groups.total(columns.upper) == groups.sizes, groups.widths))
    lower[decided] = columns.upper[decided]
    return replace(model, columns=replace(columns, lower=lower))


def _are_counting_rows(matrix: csr_array, choices: int, held: Flags) -> Flags:
    """The rows that add or subtract a set of choices, beside deviation columns of their own."""
    is_choice = matrix.indices < choices
    adds, subtracts = (row_sums(matrix, is_choice & (matrix.data == sign)) > 0 for sign in (1, -1))
    is_unit = row_sums(matrix, np.abs(matrix.data) != 1) == 0
    counts = is_unit & ~(adds & subtracts) & ~(held & (row_sums(matrix, ~is_choice) > 0))
    uses = np.bincount(
        matrix.indices[np.repeat(counts, np.diff(matrix.indptr))], minlength=matrix.shape[1]
    )
    return np.asarray(counts & (row_sums(matrix, ~is_choice & (uses[matrix.indices] > 1)) == 0))


def _forest(sets: csr_array) -> _Forest:
    """List each column's sets from the largest down. In a forest, a set always follows the same."""
    count, order = sets.shape[0], np.argsort(-np.diff(sets.indptr), kind="stable")
    by_column = sets[order].tocsc()
    ranks, is_in_a_set = by_column.indices, np.diff(by_column.indptr) > 0
    previous = np.roll(ranks, 1).astype(np.intp)
    previous[by_column.indptr[:-1][is_in_a_set]] = _ROOT
    earliest, latest = np.full(count, count), np.full(count, _ROOT)
    np.minimum.at(earliest, ranks, previous)
    np.maximum.at(latest, ranks, previous)
    leaf = np.full(sets.shape[1], _ROOT)
    leaf[is_in_a_set] = order[ranks[by_column.indptr[1:][is_in_a_set] - 1]]
    rank_of, crosses = np.argsort(order), earliest < latest
    crossed = np.isin(np.arange(count), latest[crosses])
    return _Forest(
        np.append(order, _ROOT)[latest][rank_of], leaf, crosses[rank_of], crossed[rank_of]
    )

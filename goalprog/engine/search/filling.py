"""Which counts the groups can fill.

By Hall's theorem they can fill any counts, unless some set of tallies asks for more units than
there are in the groups that can reach it. A maximum flow finds the filling, or else such a set.
"""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from ortools.graph.python.max_flow import SimpleMaxFlow
from scipy.sparse import csr_array

from goalprog.arrays import Flags, Floats, Ints
from goalprog.engine.model.arrays import Groups

_USES = 1e-3, 0.05, 0.2
"""How much of a group a tally must have to depend on it. The least finds the sets that are full,
and the others those that are nearly so."""


class Overdrawn(NamedTuple):
    sets: Flags
    """A row for each set of tallies that asks for too much."""


@dataclass(frozen=True, eq=False)
class Transport:
    groups: Groups
    tally: Ints
    """The tally that each group column adds to."""
    count: int
    """Of tallies."""

    def supply(self, tallies: Flags) -> float:
        """The most that a set of tallies can come to."""
        return float(self.groups.sizes @ self.groups.highest(tallies[self.tally].astype(float)))

    def fill(self, counts: Floats) -> Floats | Overdrawn:
        """The group columns of a point with these counts, which add up to all the units."""
        groups, tallies = self.groups, np.arange(self.count)
        nodes = self.count + np.arange(len(groups.sizes))
        source, sink = nodes[-1] + 1, nodes[-1] + 2
        flow, units = SimpleMaxFlow(), int(groups.sizes.sum())
        arcs = flow.add_arcs_with_capacity(
            self.tally, nodes[groups.owner], np.full(groups.columns, units)
        )
        flow.add_arcs_with_capacity(np.full(self.count, source), tallies, counts.astype(np.int64))
        flow.add_arcs_with_capacity(nodes, np.full(len(nodes), sink), groups.sizes.astype(np.int64))
        flow.solve(source, sink)
        if flow.optimal_flow() == units:
            return np.asarray(flow.flows(arcs), float)
        smallest = np.isin(tallies, flow.get_source_side_min_cut())
        largest = ~np.isin(tallies, flow.get_sink_side_min_cut())
        return Overdrawn(np.array([smallest, largest]))

    def nearly_full(self, point: Floats) -> Flags:
        """Sets that have little to spare at a relaxed point, one to a row.

        A tally grows by drawing on the tallies that now have its groups, and they on others in
        turn. Together those have all that they can get.
        """
        reach = self._by_group(np.ones(self.groups.columns, bool))
        sets = []
        for least in _USES:
            sets.append(_closure(reach.T @ self._by_group(point[: self.groups.columns] > least)))
        return np.vstack(sets)

    def _by_group(self, columns: Flags) -> csr_array:
        places = self.groups.owner[columns], self.tally[columns]
        return csr_array((np.ones(len(places[0])), places), (len(self.groups.sizes), self.count))


def _closure(leads_to: csr_array) -> Flags:
    """For each node of a graph, the nodes that it can reach."""
    from scipy.sparse.csgraph import shortest_path

    return np.asarray(np.isfinite(shortest_path(leads_to, unweighted=True)))

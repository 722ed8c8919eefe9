"""Decide by maximum flow whether the groups can be assigned so as to give certain counts.

By Hall's theorem they can, unless some set of tallies needs more units than the groups with a
column in that set have. The flow gives the assignment, or else its minimum cut gives such a set.
"""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from ortools.graph.python.max_flow import SimpleMaxFlow
from scipy.sparse import csr_array

from goalprog.arrays import Flags, Floats, Ints
from goalprog.engine.model.arrays import Groups

_USES = 1e-3, 0.05, 0.2
"""Thresholds above which a group column counts as used in the LP solution.

The smallest finds the sets of tallies whose Hall inequality is tight, the others nearly tight.
"""


class Overdrawn(NamedTuple):
    sets: Flags
    """A row of flags for each set of tallies that violates Hall's condition."""


@dataclass(frozen=True, eq=False)
class Transport:
    groups: Groups
    tally: Ints
    """The tally that each group column adds to."""
    count: int
    """The number of tallies."""

    def supply(self, tallies: Flags) -> float:
        """An upper bound on the flagged tallies' sum: the size of their Hall neighbourhood."""
        return float(self.groups.sizes @ self.groups.highest(tallies[self.tally].astype(float)))

    def fill(self, counts: Floats) -> Floats | Overdrawn:
        """Group column values that give these counts, or else sets that violate Hall's condition.

        The counts must add up to the groups' total size.
        """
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
        """The sets of tallies whose Hall inequality is nearly tight at an LP solution, one a row.

        A tally can grow only by taking groups from the tallies that now use them, and so on. Each
        set is the closure of one tally under that relation, so it cannot grow further.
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

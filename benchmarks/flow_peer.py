"""A rank-maximal school choice as a careful analyst would write it on OR-Tools' min-cost flow.

It shares no code with goalprog. Given a city's folder, it prints how many get a top-k choice.
"""

import csv
import json
import sys
from pathlib import Path

import numpy as np
from ortools.graph.python.min_cost_flow import SimpleMinCostFlow


def read(path):
    with path.open(newline="") as file:
        return list(csv.reader(file))[1:]


def distances(nodes, tails, heads, lengths):
    """Bellman and Ford's method, relaxing only the arcs out of nodes that have just improved."""
    distance, improved = np.zeros(nodes, int), np.ones(nodes, bool)
    while improved.any():
        arcs, before = np.flatnonzero(improved[tails]), distance.copy()
        np.minimum.at(distance, heads[arcs], before[tails[arcs]] + lengths[arcs])
        improved = distance < before
    return distance


def solve(folder):
    students, schools = read(folder / "students.csv"), read(folder / "schools.csv")
    count, longest, sink = len(students), len(students[0]) - 2, len(students) + len(schools)
    node_of = {school[0]: node for node, school in enumerate(schools, count)} | {"": sink}
    # A student's last arc leaves them unplaced, and has the rank after their last choice.
    heads = [node_of[name] for student in students for name in (*student[2:], "")]
    heads = np.array(heads + [sink] * len(schools))
    tails = np.append(np.arange(count).repeat(longest + 1), np.arange(count, sink))
    ranks = np.append(np.tile(np.arange(1, longest + 2), count), np.full(len(schools), longest + 1))
    upper = np.append(np.ones(count * (longest + 1), int), [int(school[1]) for school in schools])
    supply = np.concatenate([np.ones(count, int), np.zeros(len(schools), int), [-count]])
    flow, free = np.zeros_like(upper), np.arange(len(upper))
    for top in (longest, *range(1, longest)):
        tail, head, cost, solver = (
            tails[free],
            heads[free],
            -1 * (ranks[free] <= top),
            SimpleMinCostFlow(),
        )
        arcs = solver.add_arcs_with_capacity_and_unit_cost(tail, head, upper[free], cost)
        solver.set_nodes_supplies(np.arange(sink + 1), supply)
        assert solver.solve() == solver.OPTIMAL
        flow[free] = sent = solver.flows(arcs)
        residual = np.append(sent < upper[free], sent > 0)
        both_ways = np.append(tail, head), np.append(head, tail), np.append(cost, -cost)
        price = distances(sink + 1, *(side[residual] for side in both_ways))
        is_fixed = cost != price[head] - price[tail]
        for ends, sign in ((head, 1), (tail, -1)):
            supply += sign * np.bincount(ends[is_fixed], sent[is_fixed], sink + 1).astype(int)
        free = free[~is_fixed]
    return [int(flow[ranks <= top].sum()) for top in range(1, longest + 1)]


if __name__ == "__main__":
    print(json.dumps(solve(Path(sys.argv[1]))))

"""Teams, reviews and courses of the outside sets, as a careful analyst would model them for HiGHS.

It shares no code with goalprog. Given a set's folder, it prints the number of pairs of each rank,
or for courses the seats and their total rating. Each level starts from the last solution, a level
that is already met is not solved, and a rank that nobody needs is removed from the model.
"""

import csv
import json
import sys
from collections import defaultdict
from pathlib import Path

import highspy
import numpy as np


def read(folder, name):
    with Path(folder, f"{name}.csv").open(newline="", encoding="utf-8-sig") as file:
        return list(csv.reader(file))[1:]


def grouped(keys):
    columns = defaultdict(list)
    for column, key in enumerate(keys):
        columns[key].append(column)
    return columns


class Model:
    def __init__(self, binaries):
        self.highs, self.every = highspy.Highs(), np.arange(binaries, dtype=np.int32)
        self.highs.silent()
        self.highs.setOptionValue("mip_rel_gap", 1e-6)
        self.highs.addVars(binaries, np.zeros(binaries), np.ones(binaries))
        self.highs.changeColsIntegrality(binaries, self.every, np.ones(binaries, np.uint8))
        self.x = None

    def row(self, least, most, columns, values=None):
        values = np.ones(len(columns)) if values is None else np.array(values, float)
        self.highs.addRow(least, most, len(columns), np.array(columns, np.int32), values)

    def minimise(self, cost):
        cost = np.pad(np.array(cost, float), (0, len(self.every) - len(cost)))
        if self.x is None or cost @ self.x or cost.min() < 0:
            self.highs.changeColsCost(len(cost), self.every, cost)
            if self.x is not None:
                self.highs.setSolution(len(cost), self.every, self.x)
            self.highs.run()
            self.x = np.rint(self.highs.getSolution().col_value)
        value, used = float(cost @ self.x), np.flatnonzero(cost).astype(np.int32)
        if value:
            self.row(-np.inf, value, used, cost[used])
        else:
            self.highs.changeColsBounds(len(used), used, *np.zeros((2, len(used))))
        return value

    def worst_first(self, ranks):
        for worst in sorted(set(ranks), reverse=True)[:-1]:
            self.minimise(np.equal(ranks, worst))
        return np.bincount(ranks, self.x[: len(ranks)])[1:].tolist()


def teams(folder):
    students, offered = read(folder, "students"), read(folder, "teams")
    of_topic, members = grouped(row[1] for row in offered), grouped(row[1] for row in students)
    first = {
        students[group[0]][0]: (len(group), students[group[0]][2]) for group in members.values()
    }
    pairs = [
        (student, team, int(rank), first[student][0])
        for student, topic, rank in read(folder, "choices")
        for team in of_topic[topic]
        if student in first and first[student][1] in offered[team][4].split("; ")
    ]
    model = Model(len(pairs) + len(offered))
    for columns in grouped(pair[0] for pair in pairs).values():
        model.row(1, 1, columns)
    for team, columns in grouped(pair[1] for pair in pairs).items():
        sizes, is_open = [pairs[column][3] for column in columns], len(pairs) + team
        model.row(0, np.inf, [*columns, is_open], [*sizes, -int(offered[team][2])])
        model.row(-np.inf, 0, [*columns, is_open], [*sizes, -int(offered[team][3])])
    return model.worst_first([pair[2] for pair in pairs])


def reviews(folder):
    bids = read(folder, "bids")
    model, loads, needs = (
        Model(len(bids)),
        dict(read(folder, "reviewers")),
        dict(read(folder, "papers")),
    )
    for reviewer, columns in grouped(bid[0] for bid in bids).items():
        model.row(0, int(loads[reviewer]), columns)
    for paper, columns in grouped(bid[1] for bid in bids).items():
        model.row(int(needs[paper]), int(needs[paper]), columns)
    return model.worst_first([int(bid[2]) for bid in bids])


def courses(folder):
    ratings = [row for row in read(folder, "ratings") if float(row[2])]
    sections = {row[0]: row for row in read(folder, "sections")}
    wants, model = {row[0]: int(row[2]) for row in read(folder, "students")}, Model(len(ratings))
    meetings = [(day, *row[4:6], row[0]) for row in sections.values() for day in row[3].split()]
    cliques = {
        frozenset(other for on, start, end, other in meetings if on == day and start <= at < end)
        for day, at, _, _ in meetings
    }
    cliques |= {
        frozenset(k for k in sections if sections[k][1] == row[1]) for row in sections.values()
    }
    cliques = sorted(sorted(it) for it in cliques if not any(it < other for other in cliques))
    for student, columns in grouped(row[0] for row in ratings).items():
        model.row(0, wants[student], columns)
        rated = {ratings[column][1]: column for column in columns}
        for clique in cliques:
            if len(clashing := [rated[section] for section in clique if section in rated]) > 1:
                model.row(0, 1, clashing)
    for section, columns in grouped(row[1] for row in ratings).items():
        model.row(0, int(sections[section][2]), columns)
    seats = -model.minimise([-1] * len(ratings))
    return [seats, -model.minimise([-float(row[2]) for row in ratings])]


if __name__ == "__main__":
    job = {"sdu": teams, "reviews": reviews, "umass": courses}[Path(sys.argv[1]).name.split("-")[0]]
    print(json.dumps({"values": job(sys.argv[1])}))

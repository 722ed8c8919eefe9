"""The four levels of `wpi-2017` as a careful analyst would write them for HiGHS.

It shares no code with goalprog. Given the data's folder, it prints the levels' values.
"""

import csv
import json
import sys
from pathlib import Path

import highspy
import numpy as np
from scipy.sparse import csr_array, eye_array, hstack, vstack

SHARE_OF_WOMEN, GAP = 0.3, 1e-6


def read(path):
    with path.open(newline="", encoding="utf-8-sig") as file:
        return np.array(list(csv.reader(file))[1:])[:, 1:]


def solve(folder):
    names = "student_info", "project_capacity", "student_preference", "project_preference"
    info, caps, ratings, scores = (read(Path(folder, f"{name}.csv")) for name in names)
    caps, ratings, scores = caps[:, 0].astype(float), ratings.astype(float), scores.astype(float)
    student, centre = np.nonzero(ratings)
    pairs, centres, everyone = np.arange(len(student)), len(caps), np.ones(len(ratings))

    def by(rows, amounts=1.0):
        return csr_array((amounts * np.ones(len(pairs)), (rows, pairs)))

    women = by(centre, (info[student, 0] == "Female") - SHARE_OF_WOMEN)
    shortfalls = vstack([csr_array((len(ratings) + centres, centres)), eye_array(centres)])
    matrix = hstack([vstack([by(student), by(centre), women]), shortfalls], "csr")
    favourite = ratings[student, centre] == ratings.max(axis=1)[student]
    gains = np.zeros((4, matrix.shape[1]))
    gains[0, pairs], gains[1, pairs], gains[3, pairs] = 1, favourite, scores[student, centre]
    gains[2, len(pairs) :] = -1

    highs, binary = highspy.Highs(), np.arange(matrix.shape[1]) < len(pairs)
    highs.silent()
    highs.setOptionValue("mip_rel_gap", GAP)
    highs.passModel(
        *(*matrix.shape[::-1], matrix.nnz, 2, 1, 0.0),  # by rows, and minimising
        *(-gains[0], 0.0 * binary, np.where(binary, 1, np.inf), np.zeros(matrix.shape[0])),
        np.concatenate([everyone, caps, np.full(centres, np.inf)]),
        *(matrix.indptr, matrix.indices, matrix.data, binary),
    )
    highs.setOptionValue("blend_multi_objectives", False)
    for priority, gain in enumerate(gains[::-1]):
        objective = highspy.HighsLinearObjective()
        objective.weight, objective.coefficients, objective.priority = -1, gain, priority
        objective.abs_tolerance, objective.rel_tolerance = 1e-6, -1
        highs.addLinearObjective(objective)
    highs.run()
    return {"values": (gains @ highs.getSolution().col_value).tolist()}


if __name__ == "__main__":
    print(json.dumps(solve(sys.argv[1])))

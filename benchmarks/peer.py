"""The peer: what a careful analyst would write for HiGHS, sharing no code with goalprog.

Each row has a shortfall, and a surplus only if that earns something. There are no binaries and no
big M, so no reward may exceed its penalty. The model is built in arrays and passed in one call, and
several levels go to HiGHS's own lexicographic mode. The argument and the result are as for
`literal.py`.
"""

import csv
import json
import sys
from pathlib import Path

import highspy
import numpy as np

USAFA_LIMIT, PREFERENCE_SHARE = 0.05, 0.5


def read(path):
    with path.open(newline="", encoding="utf-8") as file:
        header, *rows = csv.reader(file)
    return dict(zip(header, map(np.array, zip(*rows, strict=True)), strict=True))


def rows(afscs, a, tier, usafa, percentile, listed):
    """Yield (goal, coefficients, right-hand side) of each `>=` row of one AFSC."""
    target, ones = float(afscs["target"][a]), np.ones(len(tier))
    yield "target", ones, target
    yield "preference", listed - PREFERENCE_SHARE, 0
    for goal, column, sign, counted in [
        ("overclass", "overclass", -1, ones),
        ("mandatory", "mandatory_min", 1, tier == "M"),
        ("desired_min", "desired_min", 1, tier == "D"),
        ("desired_max", "desired_max", -1, tier == "D"),
        ("permitted", "permitted_max", -1, tier == "P"),
        ("usafa_min", "usafa_min", 1, usafa),
        ("usafa_max", "usafa_max", -1, usafa),
    ]:
        if afscs[column][a]:
            yield goal, sign * (1.0 * counted), sign * round(float(afscs[column][a]) * target, 9)
    for goal, sign in [("percentile_min", 1), ("percentile_max", -1)]:
        if afscs[goal][a]:
            yield goal, sign * (percentile - float(afscs[goal][a])), 0


def build(cadets, afscs, weights):
    """The constraints as (columns, coefficients, lower, upper), and each goal's value by column."""
    codes, usafa = afscs["afsc"], cadets["source"] == "USAFA"
    tiers = np.column_stack([cadets[f"qual_{code}"] for code in codes])
    listed, weight = np.zeros(tiers.shape, bool), np.zeros(tiers.shape)
    for name in (name for name in cadets if name.startswith("pref_")):
        chosen, given = cadets[name][:, None] == codes, cadets[f"weight_{name[5:]}"]
        listed |= chosen
        weight += chosen * np.where(given == "", "0", given).astype(float)[:, None]
    cadet, afsc = np.nonzero(tiers != "I")
    picks, percentile = np.arange(len(cadet)), cadets["percentile"].astype(float)
    once = np.split(picks, np.flatnonzero(np.diff(cadet)) + 1)
    constraints = [(own, np.ones(len(own)), 1, 1) for own in once]
    limited = picks[afscs["usafa_limited"][afsc] == "1"]
    constraints.append((limited, usafa[cadet[limited]] - USAFA_LIMIT, -np.inf, 0))

    values, width = {goal: {} for goal in weights}, len(picks)
    order = weights["preference_order"][1] * weight[cadet, afsc]
    values["preference_order"] = dict(zip(picks.tolist(), order.tolist(), strict=True))
    for a in range(len(codes)):
        own, who = picks[afsc == a], cadet[afsc == a]
        for goal, terms, rhs in rows(
            afscs, a, tiers[who, a], usafa[who], percentile[who], listed[who, a]
        ):
            penalty, reward = weights[goal]
            signs = [1, -1] if reward else [1]
            added = range(width, width + len(signs))
            values[goal] |= dict(zip(added, [-penalty, reward], strict=False))
            columns, terms = np.append(own[terms != 0], added), np.append(terms[terms != 0], signs)
            constraints.append((columns, terms, rhs, rhs if reward else np.inf))
            width += len(signs)
    return constraints, values, len(picks), width


def solve(folder, weights, levels, gap=1e-6):
    tables = (read(Path(folder, f"{name}.csv")) for name in ("cadets", "afscs"))
    constraints, values, picks, width = build(*tables, weights)
    gains = np.zeros((len(levels), width))
    for gain, level in zip(gains, levels, strict=True):
        for goal in level:
            gain[list(values[goal])] = list(values[goal].values())

    highs, binary = highspy.Highs(), np.arange(width) < picks
    highs.silent()
    highs.setOptionValue("mip_rel_gap", gap)
    columns, terms, lower, upper = zip(*constraints, strict=True)
    starts = np.cumsum([0, *map(len, columns)])
    highs.passModel(
        *(width, len(constraints), starts[-1], 2, 1, 0.0),  # by rows, and minimising
        *(-gains[0], np.zeros(width), np.where(binary, 1, np.inf), np.array(lower, float)),
        *(np.array(upper, float), starts, np.concatenate(columns), np.concatenate(terms), binary),
    )
    highs.setOptionValue("blend_multi_objectives", False)
    for priority, gain in enumerate(gains[::-1] if len(levels) > 1 else []):
        objective = highspy.HighsLinearObjective()
        objective.weight, objective.coefficients, objective.priority = -1, gain, priority
        objective.abs_tolerance, objective.rel_tolerance = 1e-6, -1
        highs.addLinearObjective(objective)
    highs.run()
    proven = highs.getModelStatus() == highspy.HighsModelStatus.kOptimal
    return {"values": (gains @ highs.getSolution().col_value).tolist(), "proven": proven}


if __name__ == "__main__":
    print(json.dumps(solve(**json.loads(sys.argv[1]))))

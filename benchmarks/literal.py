"""The baseline: the thesis's model as printed, sharing no code with goalprog.

Every row has both deviations, a binary and M = 2000. Levels are solved one after another, each
starting from the last answer on SCIP. The single argument is a JSON job (see `solve`), and the
last line printed is a JSON result.
"""

import csv
import json
import sys
from pathlib import Path

from ortools.linear_solver import pywraplp

BIG_M = 2000


def read(path):
    with path.open(newline="", encoding="utf-8") as file:
        return list(csv.DictReader(file))


def wishes(cadet):
    ranks = [key[5:] for key in cadet if key.startswith("pref_") and cadet[key]]
    return {cadet[f"pref_{rank}"]: float(cadet[f"weight_{rank}"]) for rank in ranks}


def rows(afsc, pool):
    """Yield (goal, sign, a coefficient for each cadet of `pool`, right-hand side)."""
    code, target = afsc["afsc"], float(afsc["target"])
    yield "target", 1, [1] * len(pool), target
    yield "preference", 1, [(code in cadet["wishes"]) - 0.5 for cadet in pool], 0
    for goal, column, sign, tiers, source in [
        ("overclass", "overclass", -1, "MDP", ""),
        ("mandatory", "mandatory_min", 1, "M", ""),
        ("desired_min", "desired_min", 1, "D", ""),
        ("desired_max", "desired_max", -1, "D", ""),
        ("permitted", "permitted_max", -1, "P", ""),
        ("usafa_min", "usafa_min", 1, "MDP", "USAFA"),
        ("usafa_max", "usafa_max", -1, "MDP", "USAFA"),
    ]:
        if afsc.get(column):
            counted = [c[f"qual_{code}"] in tiers and source in ("", c["source"]) for c in pool]
            yield goal, sign, counted, round(float(afsc[column]) * target, 9)
    for goal, sign in [("percentile_min", 1), ("percentile_max", -1)]:
        if afsc.get(goal):
            yield goal, sign, [float(c["percentile"]) - float(afsc[goal]) for c in pool], 0


def build(solver, cadets, afscs, weights):
    """Add the model. Return each goal's objective terms, and the rows for scoring."""
    terms, scored = {goal: [] for goal in weights}, []
    once = {cadet["cadet"]: solver.Constraint(1, 1) for cadet in cadets}
    usafa_limit = solver.Constraint(-solver.infinity(), 0)
    for afsc in afscs:
        pool = [cadet for cadet in cadets if cadet[f"qual_{afsc['afsc']}"] != "I"]
        picks = [solver.BoolVar("") for _ in pool]
        for cadet, pick in zip(pool, picks, strict=True):
            once[cadet["cadet"]].SetCoefficient(pick, 1)
            if afsc.get("usafa_limited") == "1":
                usafa_limit.SetCoefficient(pick, (cadet["source"] == "USAFA") - 0.05)
        given = [cadet["wishes"].get(afsc["afsc"], 0) for cadet in pool]
        reward = weights["preference_order"][1]
        terms["preference_order"] += [(x, reward * w) for x, w in zip(picks, given, strict=True)]
        scored.append(("preference_order", 1, picks, given, 0))
        for goal, sign, coefficients, rhs in rows(afsc, pool):
            short, over = (solver.NumVar(0, solver.infinity(), "") for _ in range(2))
            row = solver.Constraint(rhs, rhs)
            for pick, coefficient in zip(picks, coefficients, strict=True):
                if coefficient:
                    row.SetCoefficient(pick, float(coefficient))
            row.SetCoefficient(short, sign)
            row.SetCoefficient(over, -sign)
            missed = solver.BoolVar("")
            solver.Add(short <= BIG_M * missed)
            solver.Add(over <= BIG_M * (1 - missed))
            terms[goal] += [(short, -weights[goal][0]), (over, weights[goal][1])]
            scored.append((goal, sign, picks, coefficients, rhs))
    return terms, scored


def score(scored, weights):
    """Each goal's value, from the rounded assignment."""
    values = dict.fromkeys(weights, 0.0)
    for goal, sign, picks, coefficients, rhs in scored:
        total = sum(c for x, c in zip(picks, coefficients, strict=True) if x.solution_value() > 0.5)
        slack = sign * (total - rhs)
        values[goal] += slack * weights[goal][slack > 0]
    return values


def solve(folder, weights, levels, solver_name="SCIP", gap=1e-6, seconds=60):
    """Solve the class in `folder`. `weights` maps each goal to (penalty, reward)."""
    cadets = [{**cadet, "wishes": wishes(cadet)} for cadet in read(Path(folder, "cadets.csv"))]
    solver = pywraplp.Solver.CreateSolver(solver_name)
    terms, scored = build(solver, cadets, read(Path(folder, "afscs.csv")), weights)
    solver.SetTimeLimit(int(1000 * seconds))
    parameters = pywraplp.MPSolverParameters()
    parameters.SetDoubleParam(parameters.RELATIVE_MIP_GAP, gap)
    if solver_name == "HIGHS":  # MPSolver does not hand its gap to HiGHS
        solver.SetSolverSpecificParametersAsString(f"mip_rel_gap={gap}")

    values, proven = None, True
    for level in levels:
        level_terms = [term for goal in level for term in terms[goal] if term[1]]
        solver.Objective().Clear()
        for variable, coefficient in level_terms:
            solver.Objective().SetCoefficient(variable, coefficient)
        solver.Objective().SetMaximization()
        status = solver.Solve(parameters)
        proven &= status == solver.OPTIMAL
        if status in (solver.OPTIMAL, solver.FEASIBLE):
            values = score(scored, weights)
            if solver_name != "HIGHS":  # a hint crashes HiGHS in OR-Tools 9.15
                solver.SetHint(solver.variables(), [x.solution_value() for x in solver.variables()])
        if values is None:
            return {"values": None, "proven": False}
        hold = solver.Constraint(sum(values[goal] for goal in level) - 1e-6, solver.infinity())
        for variable, coefficient in level_terms:
            hold.SetCoefficient(variable, coefficient)
    return {"values": [sum(values[goal] for goal in level) for level in levels], "proven": proven}


if __name__ == "__main__":
    print(json.dumps(solve(**json.loads(sys.argv[1]))))

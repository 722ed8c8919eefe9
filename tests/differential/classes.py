"""Random classes with every option mixed, and a rival that tries to beat goalprog's answer.

The rival is the literal model on SciPy's HiGHS, and single moves. It needs no precision of its
own: whatever it finds is scored by the oracle in exact fractions.
"""

import random
from collections import defaultdict

import numpy as np
from scipy.optimize import Bounds, LinearConstraint, milp
from scipy.sparse import csr_array

from benchmarks.jobs import GOALS
from goalprog import ConflictError, NoAssignmentError, solve
from tests.cases import inputs
from tests.differential.programs import spendable
from tests.oracle import Case, exact

RIVAL_SECONDS = 1.5


def draw(seed, sizes=(40, 300)):
    rng = random.Random(seed)
    count, codes = round(sizes[0] * (sizes[1] / sizes[0]) ** rng.random()), "ABCDEFG"
    codes, amount = list(codes[: rng.randint(3, 7)]), 10 ** rng.choice([0, 4, 7, 10])
    places, usual_weight = rng.choice([2, 4, 4, 17]), rng.randint(-6, 8)

    def cadet(number):
        tiers = [rng.choice("MDPPI") for _ in codes]
        tiers[rng.randrange(len(codes))] = rng.choice("MDP")
        row = {f"qual_{code}": tier for code, tier in zip(codes, tiers, strict=True)}
        for rank, code in enumerate(sorted(codes, key=lambda c: rng.random() * (ord(c) - 62))[:3]):
            row |= {f"pref_{rank + 1}": code, f"weight_{rank + 1}": rng.randint(2, 100 - 30 * rank)}
        eligible = [code for code, tier in zip(codes, tiers, strict=True) if tier != "I"]
        return row | {
            "cadet": f"c{number}",
            "source": rng.choice(["ROTC", "ROTC", "USAFA", "OTS"]),
            "percentile": round(rng.random(), places),
            "cost": round(rng.random() * amount, 2),
            "assigned": rng.choice(eligible) if rng.random() < 0.02 else "",
        }

    def share(low, high):
        return rng.choice(["", round(rng.uniform(low, high), 2), round(rng.uniform(low, high), 2)])

    def afsc(code):
        return {
            "afsc": code,
            "target": round(count / len(codes) * rng.uniform(0.3, 1.7)),
            "overclass": share(1, 1.4),
            "mandatory_min": share(0.1, 0.8),
            "permitted_max": share(0.05, 0.5),
            **{f"{goal}_min": share(0.05, 0.35) for goal in ("desired", "usafa")},
            **{f"{goal}_max": share(0.35, 0.6) for goal in ("desired", "usafa")},
            "percentile_min": share(0.3, 0.5),
            "percentile_max": share(0.5, 0.7),
            "usafa_limited": int(rng.random() < 0.15),
        }

    def weight():
        power = rng.choice([rng.randint(-7, 8), usual_weight, usual_weight - 1])
        return float(f"{rng.choice([1, 1, 2.5, 3.2, 7, 10])}e{power}")

    def options(name):
        if name == "preference_order":
            return {"reward": weight()}
        given = {"penalty": weight(), "reward": rng.choice([0] * 6 + [weight()])}
        extras = [
            {"hard": True},
            {"minimax": True},
            {"scale": rng.choice(["target", "1/target"])},
            {"penalty": {"default": weight(), codes[0]: weight()}},
            rng.choice(
                [
                    {"spread": True},
                    {"rising": [{"beyond": 0.5, "times": 2}, {"beyond": 2, "times": 7}]},
                    {"rising": [{"beyond_share": 0.1, "times": 3}]},
                ]
            ),
        ]
        for extra, chance in zip(extras, [0.04, 0.15, 0.2, 0.1, 0.2], strict=True):
            given |= extra if rng.random() < chance else {}
        side = rng.choice(["at_least", "at_most"])
        return given | {
            "preference": {"share": rng.choice([0.5, 0.75, 0.9])},
            "cost": {
                "average": "cost",
                side: round(amount * rng.uniform(0.4, 0.6), 2),
                "afscs": codes[:2],
            },
            "ots": {"count": {"source": "OTS"}, side: rng.randint(1, count // 8)},
        }.get(name, {})

    names = rng.sample([*GOALS, "preference_order", "target", "cost", "ots"], rng.randint(2, 7))
    names = list(dict.fromkeys(names))
    cuts = sorted({0, len(names), *rng.choices(range(len(names)), k=rng.choice([0, 1, 2, 3]))})
    give = [{}] * 5 + [{"relative": 0.05}, {"absolute": weight()}]
    case = Case(
        cadets=[cadet(number) for number in range(count)],
        afscs=[afsc(code) for code in codes],
        goals={name: options(name) for name in names},
        levels=[names[start:end] for start, end in zip(cuts, cuts[1:], strict=False)],  # noqa: RUF007
        tolerances={place: rng.choice(give) for place in range(len(cuts) - 1)},
        usafa_limit=rng.choice([0.05, 0.3]),
        whole_cadets=rng.random() < 0.2,
        share_of=rng.choice([None, None, None, "assigned"]),
    )
    return case, {"backend": rng.choice(["scip", "cp-sat"]), "gap": rng.choice([1e-6, 1e-6, 0])}


class Literal:
    """A shortfall and a surplus on every row, with a binary where the surplus earns anything."""

    def __init__(self, case):
        self.case, self.rows, self.columns = case, [], []
        self.picks = {
            (c, code): self.column(1, integer=True)
            for c, cadet in enumerate(case.cadets)
            for code in case.options(cadet)
        }
        for c, cadet in enumerate(case.cadets):
            self.rows.append(({self.picks[c, code]: 1 for code in case.options(cadet)}, 1, 1))
        limited = [afsc["afsc"] for afsc in case.afscs if afsc["usafa_limited"]]
        excess = {
            j: (case.cadets[c]["source"] == "USAFA") - case.usafa_limit
            for (c, code), j in self.picks.items()
            if code in limited
        }
        self.rows.append((excess, -np.inf, 0))
        self.values = {goal: self.goal(goal) for goal in case.goals}

    def column(self, upper, integer=False):
        self.columns.append((float(upper), integer))
        return len(self.columns) - 1

    def goal(self, goal):
        case, options, value, costs = self.case, self.case.goals[goal], {}, []
        for afsc in case.afscs:
            if (empty := case.slack(goal, afsc, [])) is None:
                continue
            terms = {
                j: case.slack(goal, afsc, [case.cadets[c]]) - empty
                for (c, code), j in self.picks.items()
                if code == afsc["afsc"]
            }
            unit = max(map(abs, terms.values()), default=0) or 1
            terms, rhs = {j: a / unit for j, a in terms.items()}, -empty / unit
            far = sum(map(abs, terms.values())) + abs(rhs)
            short, over = self.column(0 if options.get("hard") else far), self.column(far)
            self.rows.append((terms | {short: 1, over: -1}, rhs, rhs))
            reward, ((_, penalty), *rises) = case.weights(goal, afsc["afsc"])
            value[over] = reward * unit
            costs.append({short: penalty * unit})
            for beyond, more in rises:
                past = self.column(far)
                self.rows.append(({past: 1, short: -1}, -beyond / unit, np.inf))
                costs[-1][past] = more * unit
            if reward:
                missed = self.column(1, integer=True)
                self.rows.append(({short: 1, missed: -far}, -np.inf, 0))
                self.rows.append(({over: 1, missed: far}, -np.inf, far))
        if options.get("minimax") and costs:
            worst, unit = self.column(np.inf), max(max(cost.values()) for cost in costs)
            self.rows += [
                ({j: -a / unit for j, a in c.items()} | {worst: 1}, 0, np.inf) for c in costs
            ]
            return value | {worst: -unit}
        return value | {j: -a for cost in costs for j, a in cost.items()}

    def total(self, goals, floor=0, alike=False):
        """A row for these goals' value, scaled to 1. `alike` scales each of them to 1 first."""
        terms = defaultdict(int)
        for value in map(self.values.get, goals):
            size = (max(map(abs, value.values()), default=0) or 1) if alike else 1
            terms |= {j: a / size for j, a in value.items()}
        size = max(map(abs, terms.values()), default=0) or 1
        return {j: a / size for j, a in terms.items()}, floor / size, np.inf

    def best(self, objective, holds):
        """An assignment, or None."""
        rows, gain = [*self.rows, *holds], np.zeros(len(self.columns))
        gain[list(objective)] = list(map(float, objective.values()))
        entries = [(i, j, float(a)) for i, (row, *_) in enumerate(rows) for j, a in row.items()]
        i, j, a = zip(*entries, strict=True)
        limits = np.array([ends for _, *ends in rows], float).T
        upper, integer = zip(*self.columns, strict=True)
        found = milp(
            -1e4 * gain,
            integrality=np.array(integer, int),
            bounds=Bounds(0, upper),
            constraints=LinearConstraint(csr_array((a, (i, j)), (len(rows), len(gain))), *limits),
            options={"time_limit": RIVAL_SECONDS, "mip_rel_gap": 1e-9},
        ).x
        if found is None:
            return None
        return tuple(code for (_, code), j in self.picks.items() if found[j] > 0.5)


def rivals(literal, ours, depth, floors):
    case, level = literal.case, literal.case.levels[depth]
    holds = [literal.total(goals, floor) for goals, floor in zip(case.levels, floors, strict=False)]
    yield literal.best(literal.total(level)[0], holds)
    # With no goal any worse, light goals show what heavy ones would hide.
    so_far = [goal for goals in case.levels[: depth + 1] for goal in goals]
    holds = [literal.total([goal], case.value([goal], ours)) for goal in so_far]
    yield literal.best(literal.total(level, alike=True)[0], holds)
    for c, code in random.Random(depth).sample(list(literal.picks), 25):
        yield (*ours[:c], code, *ours[c + 1 :])


def trial(seed, sizes=(40, 300), seconds=20):
    """Solve a random class, and return its status. An AssertionError is a false claim."""
    case, solver = draw(seed, sizes)
    cohort, priorities = inputs(case)
    literal = Literal(case)
    try:
        result = solve(cohort, priorities.replace(solver=solver | {"time_limit": seconds}))
    except ConflictError:
        witness = literal.best({}, [])
        assert witness is None or not case.obeys_rules(witness), "it is feasible"
        return "infeasible"
    except NoAssignmentError as error:
        return f"unknown ({'numerics' if error.trouble else 'time'})"

    ours, floors = tuple(result.assignments["afsc"]), []
    assert case.obeys_rules(ours), "a hard rule is broken"
    for depth, (goals, entry) in enumerate(
        zip(case.levels, result.summary()["levels"], strict=True)
    ):
        if entry["status"] != "optimal":
            return f"feasible ({'numerics' if 'numerical' in entry['reason'] else 'time'})"
        value, tolerance = case.value(goals, ours), case.tolerances[depth]
        best = exact(entry["best"]) if tolerance and entry["best"] != entry["value"] else value
        allowed = allowance(case, goals, best, solver["gap"])
        noise = abs(best) / 10**15 * (best != value)
        assert abs(exact(entry["value"]) - value) <= allowed + abs(value) / 10**12
        assert value >= best - spendable(tolerance, best) - allowed - noise, "a hold is broken"
        for rival in filter(None, rivals(literal, ours, depth, floors)):
            if (lead := case.value(goals, rival) - best) > allowed + noise:
                kept = (
                    case.value(g, rival) >= f for g, f in zip(case.levels, floors, strict=False)
                )
                assert not (case.obeys_rules(rival) and all(kept)), (
                    f"level {depth + 1} is {float(lead):g} short"
                )
        floors.append(best - spendable(tolerance, best) + noise)
    return "optimal"


def allowance(case, goals, best, gap):
    """The gap, and never a whole unit of any goal's miss."""
    weights = {g: [case.weights(g, code) for code in case.codes] for g in goals}
    penalties = [costs[0][1] for g in goals if g != "preference_order" for _, costs in weights[g]]
    largest = max(100 * max(reward, costs[0][1]) for g in goals for reward, costs in weights[g])
    relative = max(exact(max(gap, 1e-9)) * abs(best), largest / 10**9)
    return min([relative, *(penalty / 2 for penalty in penalties if gap <= 1e-6)])

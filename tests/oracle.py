"""The model stated a second time, in exact fractions, and solved by trying every assignment.

Nothing here is imported from goalprog. A case is plain data: cadets and AFSCs as rows of text,
goals as the options that a priorities file would give, and levels as lists of names.
"""

import math
from dataclasses import dataclass, field
from fractions import Fraction
from functools import cache
from itertools import product

DUMMY = "dummy"


@cache
def exact(value):
    return Fraction(str(value))


@dataclass
class Case:
    cadets: list
    afscs: list
    goals: dict
    levels: list = field(default_factory=list)
    tolerances: dict = field(default_factory=dict)
    usafa_limit: float | None = 0.05
    whole_cadets: bool = False
    share_of: str | None = None

    @property
    def codes(self):
        return [afsc["afsc"] for afsc in self.afscs]

    def options(self, cadet, any_degree=False):
        if cadet.get("assigned"):
            return [cadet["assigned"]]
        return [code for code in self.codes if any_degree or cadet[f"qual_{code}"] != "I"]

    def members(self, assignment, code):
        return [cadet for cadet, got in zip(self.cadets, assignment, strict=True) if got == code]

    def slacks(self, goal, assignment):
        """By AFSC, how far each row is beaten (positive) or missed (negative)."""
        found = {
            a["afsc"]: self.slack(goal, a, self.members(assignment, a["afsc"])) for a in self.afscs
        }
        return {code: slack for code, slack in found.items() if slack is not None}

    def slack(self, goal, afsc, members):
        code, target, count = afsc["afsc"], exact(afsc["target"]), len(members)
        options = self.goals.get(goal, {})
        if code not in options.get("afscs", [code]):
            return None
        if "average" in options or "count" in options:
            return self.custom_slack(options, members)
        if goal == "preference":
            share = exact(options.get("share", 0.5))
            return sum(code in wishes(cadet) for cadet in members) - share * count
        if goal == "preference_order":
            return sum(wishes(cadet).get(code, 0) for cadet in members)
        column = {"mandatory": "mandatory_min", "permitted": "permitted_max"}.get(goal, goal)
        if afsc.get(column) in (None, ""):
            return None
        bound, sign = exact(afsc[column]), 1 if column.endswith(("_min", "target")) else -1
        if goal.startswith("percentile"):
            return sign * sum(exact(cadet["percentile"]) - bound for cadet in members)
        if goal in ("target", "overclass"):
            counted, needed = count, target if goal == "target" else bound * target
        else:
            what, is_ = (
                ("source", "USAFA") if "usafa" in goal else (f"qual_{code}", goal[0].upper())
            )
            counted = sum(cadet[what] == is_ for cadet in members)
            if self.share_of == "assigned":
                return sign * (counted - bound * count)
            needed = bound * target
        if self.whole_cadets:
            needed = math.ceil(needed) if sign > 0 else math.floor(needed)
        return sign * (counted - needed)

    def custom_slack(self, options, members):
        sign, bound = (
            (1, options["at_least"]) if "at_least" in options else (-1, options["at_most"])
        )
        if "average" in options:
            return sign * sum(exact(cadet[options["average"]]) - exact(bound) for cadet in members)
        ((column, wanted),) = options["count"].items()
        return sign * (sum(cadet[column] == wanted for cadet in members) - exact(bound))

    def weights(self, goal, code):
        """A row's reward, and its penalty as (past how much of a miss, what each unit adds)."""
        options = self.goals[goal]
        target = max(exact(self.afscs[self.codes.index(code)]["target"]), 1)
        scale = target ** {None: 0, "target": 1, "1/target": -1}[options.get("scale")]
        penalty = options.get("penalty", 1)
        penalty = penalty.get(code, penalty["default"]) if isinstance(penalty, dict) else penalty
        steps, times = [(0, 1)], 1
        for rise in options.get("rising", []):
            beyond = exact(rise.get("beyond", 0)) + exact(rise.get("beyond_share", 0)) * target
            steps.append((beyond, exact(rise["times"]) - times))
            times = exact(rise["times"])
        if options.get("spread"):
            steps += [(target * Fraction(k, 100), Fraction(1, 10)) for k in range(1, 101)]
        costs = [(beyond, exact(penalty) * scale * more) for beyond, more in steps]
        return exact(options.get("reward", 0)) * scale, costs

    def shortfall(self, goal, assignment):
        return sum(max(-slack, 0) for slack in self.slacks(goal, assignment).values())

    def value(self, goals, assignment):
        return sum((self.goal_value(goal, assignment) for goal in goals), Fraction(0))

    def goal_value(self, goal, assignment):
        costs, gains = [], 0
        for code, slack in self.slacks(goal, assignment).items():
            reward, steps = self.weights(goal, code)
            costs.append(sum(more * (-slack - beyond) for beyond, more in steps if -slack > beyond))
            gains += reward * max(slack, 0)
        return gains - (max(costs, default=0) if self.goals[goal].get("minimax") else sum(costs))

    def obeys_rules(self, assignment):
        limited = [
            c
            for a in self.afscs
            if a.get("usafa_limited")
            for c in self.members(assignment, a["afsc"])
        ]
        usafa = sum(cadet["source"] == "USAFA" for cadet in limited)
        if self.usafa_limit is not None and usafa > exact(self.usafa_limit) * len(limited):
            return False
        hard = [goal for goal, options in self.goals.items() if options.get("hard")]
        return not any(self.shortfall(goal, assignment) for goal in hard)

    def feasible(self, dummy=False):
        choices = (
            self.options(c) + [DUMMY] * (dummy and not c.get("assigned")) for c in self.cadets
        )
        return [assignment for assignment in product(*choices) if self.obeys_rules(assignment)]

    def survivors(self):
        """The assignments that remain before each level and after the last, and each best value."""
        remaining, bests = [self.feasible()], []
        for place, level in enumerate(self.levels):
            values = {assignment: self.value(level, assignment) for assignment in remaining[-1]}
            bests.append(max(values.values()))
            tolerance = self.tolerances.get(place, {})
            give = max(
                exact(tolerance.get("absolute", 0)),
                exact(tolerance.get("relative", 0)) * abs(bests[-1]),
            )
            remaining.append([a for a, value in values.items() if value >= bests[-1] - give])
        return remaining, bests

    def utility(self, assignment):
        """Equation 3."""
        total = 0
        for cadet, code in zip(self.cadets, assignment, strict=True):
            tier, merit = cadet[f"qual_{code}"], exact(cadet["percentile"])
            if tier == "I":
                total -= 50_000
            elif code in wishes(cadet):
                total += 10 * merit * wishes(cadet)[code] + {"M": 250, "D": 150, "P": 0}[tier]
            else:
                total += merit * {"M": 100, "D": 50, "P": 0}[tier]
        return total


def wishes(cadet):
    ranks = [key[5:] for key in cadet if key.startswith("pref_") and cadet[key]]
    return {cadet[f"pref_{rank}"]: exact(cadet[f"weight_{rank}"]) for rank in ranks}

"""The pieces of work that are timed, stated once for goalprog and for the baseline."""

import json
from dataclasses import dataclass

GOALS = [
    "target",
    "overclass",
    "mandatory",
    "desired_min",
    "desired_max",
    "permitted",
    "preference",
    "usafa_min",
    "usafa_max",
    "percentile_min",
    "percentile_max",
    "preference_order",
]


def weights(penalties, rewards):
    return dict(zip(GOALS, zip(penalties, rewards, strict=True), strict=True))


RUN_1 = weights([100, 75, 75, 25, 25, 25, 25, 50, 50, 50, 50, 0], [0] * 11 + [7e-5])
RUN_2 = weights(
    [100, 100, 100, 25, 25, 25, 25, 50, 50, 50, 50, 0], [0] * 3 + [2.5] * 4 + [5] * 4 + [7e-5]
)
TABLE_1 = weights(
    [0.057, 0.046, 0.123, 0.175, 1, 0.046, 0.091, 0.670, 0.173, 0.575, 0.747, 0],
    [0.007, 0.008, 0.009, 0.007, 1, 0.062, 0.014, 0.026, 0.081, 0.028, 0.033, 7e-5],
)
UNIT = weights([1] * 11 + [0], [0] * 11 + [1])

NEEDS = [
    ["target"],
    ["mandatory"],
    ["overclass"],
    ["usafa_min", "usafa_max"],
    ["percentile_min", "percentile_max"],
]
TIERS, LISTED, ORDER = (
    ["desired_min", "desired_max", "permitted"],
    ["preference"],
    ["preference_order"],
)


@dataclass(frozen=True)
class Job:
    weights: dict
    levels: list
    method: str = "lexicographic"
    gap: float = 1e-6

    def priorities(self, folder, **solver):
        """A priorities file, since JSON is also YAML."""
        goals = {name: {"penalty": p, "reward": r} for name, (p, r) in self.weights.items()}
        settings = {"method": self.method, "goals": goals, "levels": self.levels}
        return json.dumps({"data": str(folder), **settings, "solver": {"gap": self.gap, **solver}})


JOBS = {
    "run1": Job(RUN_1, [GOALS], "weighted"),
    "run2": Job(RUN_2, [GOALS], "weighted"),
    "lexicographic": Job(UNIT, [*NEEDS, TIERS, LISTED, ORDER]),
    "preference-first": Job(UNIT, [LISTED, *NEEDS, TIERS, ORDER]),
    "order-before-tiers": Job(UNIT, [*NEEDS, ORDER, TIERS, LISTED]),
    "equal": Job(TABLE_1, [GOALS], "weighted", gap=1e-4),
    "tiered": Job(RUN_1, [GOALS], "tiered"),
}

"""A seeded grid of option mixes, each one a change to the eight levels with Run 1's weights."""

import random
from dataclasses import dataclass

from benchmarks.jobs import JOBS, RUN_1, RUN_2, TABLE_1


def plain():
    goals = {name: {"penalty": p, "reward": r} for name, (p, r) in RUN_1.items()}
    return {"goals": goals, "levels": [{"goals": own} for own in JOBS["lexicographic"].levels]}


def assigned(settings, rng):
    settings["share_of"] = "assigned"


def minimax(settings, rng):
    for name in ("target", "overclass"):
        settings["goals"][name] |= {"minimax": True, "scale": "1/target"}


def spread(settings, rng):
    settings["goals"]["overclass"].pop("rising", None)
    settings["goals"]["overclass"] |= {"spread": True, "default": 1.1}


def tight(settings, rng):
    for name in ("percentile_min", "percentile_max"):
        settings["goals"][name] |= {"min": 0.48, "max": 0.52}


def rising(settings, rng):
    steps = [{"beyond": 2, "times": 2}, {"beyond": 8, "times": 4}]
    for name in ("target", "overclass", "mandatory", "permitted"):
        if not settings["goals"][name].get("spread"):
            settings["goals"][name]["rising"] = steps


def tolerances(settings, rng):
    for level in rng.sample(settings["levels"][:-1], 3):
        level["tolerance"] = rng.choice([{"absolute": 150}, {"relative": 0.05}])


def shuffled(settings, rng):
    rng.shuffle(settings["levels"])


def custom_share(settings, rng):
    top = {"share": {"percentile": ">= 0.75"}, "at_least": 0.22, "afscs": "large", "penalty": 25}
    settings["goals"]["top_quarter"] = top
    settings["levels"].insert(rng.randrange(3, 8), {"goals": ["top_quarter"]})


def custom_average(settings, rng):
    settings["goals"]["merit"] = {"average": "percentile", "at_least": 0.4, "penalty": 25}
    settings["levels"].insert(rng.randrange(3, 8), {"goals": ["merit"]})


def _weighted(settings, weights):
    settings["method"] = "weighted"
    for name, (penalty, reward) in weights.items():
        settings["goals"][name] |= {"penalty": penalty, "reward": reward}


def run_2(settings, rng):
    _weighted(settings, RUN_2)


def table_1(settings, rng):
    _weighted(settings, TABLE_1)
    settings["solver"] = {"gap": JOBS["equal"].gap}


OPTIONS = [
    assigned,
    minimax,
    spread,
    tight,
    rising,
    tolerances,
    shuffled,
    custom_share,
    custom_average,
    run_2,
]
ALONE = [*([option] for option in OPTIONS), [minimax, spread], [table_1]]


@dataclass(frozen=True)
class Mix:
    place: str
    options: tuple
    seed: int

    @property
    def name(self):
        return " + ".join(option.__name__.replace("_", " ") for option in self.options)

    def settings(self):
        settings, rng = plain(), random.Random(self.seed)
        for option in self.options:
            option(settings, rng)
        return settings


def mixes(classes, seed):
    """Each option alone on two classes, and twenty combinations of two or three."""
    rng = random.Random(seed)
    chosen = [*ALONE, *ALONE, *(rng.sample(OPTIONS, rng.choice([2, 2, 3])) for _ in range(20))]
    return [
        Mix(classes[(number + seed) % len(classes)], tuple(options), rng.randrange(10**6))
        for number, options in enumerate(chosen)
    ]

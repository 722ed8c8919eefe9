"""Generate a synthetic class of any size. No real person is in it."""

import numpy as np

from goalprog.airforce.catalogue import CLASS_SIZE, DEGREES, FIELDS, CareerField
from goalprog.airforce.reading.headers import AFSC_COLUMNS
from goalprog.airforce.tiers import TIER_TABLE
from goalprog.arrays import Floats, Ints
from goalprog.instance.instance import Instance
from goalprog.tables.delimited import write_csv

_CHOICES = 6
_LARGE = 40
_PULL = {"M": 2.0, "D": 1.3, "P": 1.0, "I": 0.02}
"""How much likelier a cadet is to list a field that suits their degree."""
_TIER_BONUS, _RANKING_NOISE = 0.15, 0.2
"""What each tier adds to a percentile when an AFSC ranks cadets, and the deviation of the noise."""


def synthetic_tables(
    cadets: int = CLASS_SIZE,
    seed: int = 2022,
    demand: float = 1.0,
    percentile_bounds: tuple[float, float] = (0.35, 0.65),
) -> dict[str, bytes]:
    """Generate `cadets.csv` and `afscs.csv`.

    `demand` scales the targets: above 1.3, cadets are scarce.
    """
    random = np.random.RandomState(seed)  # the one NumPy generator whose stream never changes
    size = cadets / CLASS_SIZE * demand
    afscs = [_afsc_row(field, size, percentile_bounds) for field in FIELDS]
    return {
        "cadets.csv": _cadet_table(cadets, random),
        "afscs.csv": write_csv(["afsc", *AFSC_COLUMNS[1:-1]], afscs),
    }


def afsc_rankings(instance: Instance, seed: int) -> bytes:
    """Each AFSC's synthetic ranking of the cadets who are eligible for it."""
    cadets, afscs = instance.people, instance.places
    tier = instance.pairs[TIER_TABLE].to_matrix(len(cadets), len(afscs))
    noise = np.random.RandomState(seed).normal(0, _RANKING_NOISE, tier.shape)
    view = np.where(
        tier > 0, cadets.numbers("percentile")[:, None] + _TIER_BONUS * tier + noise, -np.inf
    )
    ranks = (np.argsort(np.argsort(-view, axis=0, kind="stable"), axis=0) + 1) * (tier > 0)
    rows = ([cadet, *row] for cadet, row in zip(cadets.ids, ranks.tolist(), strict=True))
    return write_csv(["cadet", *afscs.ids], rows)


def _afsc_row(field: CareerField, size: float, percentile: tuple[float, float]) -> list[object]:
    shares = [field.mandatory_min, field.desired_min, field.desired_max, field.permitted_max]
    balance = [0.2, 0.4, *percentile] if field.target >= _LARGE else [None] * 4
    target = round(field.target * size)
    return [field.code, target, field.overclass, *shares, *balance, int(field.usafa_limited)]


def _tier(field: CareerField, degree: str) -> str:
    if degree in field.mandatory.split():
        return "M"
    return "D" if degree in field.desired.split() else "P" if field.open else "I"


def _cadet_table(count: int, random: np.random.RandomState) -> bytes:
    names, kinds = list(DEGREES), list(DEGREES.values())
    holders = _apportion(count, np.array([kind.holders for kind in kinds], float))
    degree = random.permutation(np.repeat(np.arange(len(kinds)), holders))
    usafa = random.random_sample(count) < np.array([kind.usafa for kind in kinds])[degree]
    source = np.where(usafa, "USAFA", np.where(random.random_sample(count) < 0.1, "OTS", "ROTC"))
    merit = random.normal(size=count) + 0.3 * np.array([kind.stem for kind in kinds])[degree]
    percentile = np.round((np.argsort(np.argsort(merit)) + 0.5) / count, 4)

    tiers = [[_tier(field, name) for field in FIELDS] for name in names]
    pull = np.array([[_PULL[tier] for tier in row] for row in tiers])
    appeal = np.array([field.appeal for field in FIELDS]) * random.lognormal(0, 0.15, len(FIELDS))
    liking = (pull * appeal)[degree] / random.exponential(size=(count, len(FIELDS)))
    choices = np.argsort(-liking, axis=1, kind="stable")[:, :_CHOICES]
    listed = _CHOICES - random.choice(4, count, p=[0.88, 0.07, 0.03, 0.02])
    decay = np.cumprod(random.uniform(0.5, 0.95, (count, _CHOICES)), axis=1)
    weights = np.maximum(np.rint(100 * decay / decay[:, :1]), 1).astype(int)

    def row(i: int) -> list[object]:
        kind, blanks = kinds[degree[i]], [None] * (2 * _CHOICES)
        given = [
            cell for k in range(listed[i]) for cell in (FIELDS[choices[i, k]].code, weights[i, k])
        ]
        about = [source[i], percentile[i], kind.cip, names[degree[i]], "yes" if kind.stem else "no"]
        return [
            f"S{i + 1:0{len(str(count))}}",
            *about,
            *given,
            *blanks[len(given) :],
            *tiers[degree[i]],
        ]

    header = ["cadet", "source", "percentile", "cip", "degree", "stem"]
    header += [f"{what}_{k}" for k in range(1, _CHOICES + 1) for what in ("pref", "weight")]
    return write_csv(header + [f"qual_{field.code}" for field in FIELDS], map(row, range(count)))


def _apportion(total: int, shares: Floats) -> Ints:
    """Split `total` into whole numbers in proportion to `shares`."""
    edges: Ints = np.rint(np.cumsum([0, *shares]) * total / shares.sum()).astype(np.intp)
    return np.diff(edges)

"""What the cadets and the AFSCs think of each other, from the tables under `pairs`."""

from collections.abc import Mapping
from dataclasses import replace

import numpy as np

from goalprog.arrays import Flags, Floats, Ints
from goalprog.cohort.cohort import Cadets, Cohort
from goalprog.errors import Findings
from goalprog.exact import denoise
from goalprog.words import number

SIDES = ("weight", "rank", "afsc_score", "afsc_rank")
_LARGEST_RANK = {"rank": np.iinfo(np.int16).max, "afsc_rank": 10**7}


def with_pairs(
    cohort: Cohort, tables: Mapping[str, Floats], weight_scale: int | None, findings: Findings
) -> Cadets:
    """They override the cadet table's own columns."""
    cadets, given = cohort.cadets, {name: np.nan_to_num(own) for name, own in tables.items()}
    for name in sorted(given.keys() & {"weight", *_LARGEST_RANK}):
        values, ranks = given[name], name != "weight"
        bad = (values < 0) | (ranks & ((values % 1 > 0) | (values > _LARGEST_RANK.get(name, 0))))
        _refuse(
            bad,
            values,
            f"data.pairs.{name}",
            "a whole rank" if ranks else "a weight",
            cohort,
            findings,
        )
    for name in (name for name, values in given.items() if not values.any()):
        findings.warn(f"The table {name} under pairs has only zeros and empty cells.")
    if "rank" in given or "weight" in given:
        if cadets.rank.any():
            findings.note("The tables under pairs override the cadets' columns of preferences.")
        rank = given["rank"] if "rank" in given else _dense_ranks(given["weight"])
        weight = tables.get("weight", np.full(rank.shape, np.nan))
        weight = _from_0_to_100(weight, weight_scale, findings)
        usual = np.rint(100 / np.maximum(rank, 1)) * (rank > 0)
        weight = np.where(np.isnan(weight), usual, weight)
        cadets = replace(cadets, rank=rank.astype(np.int16), weight=weight, unread_choices=())
    ranked = given["afsc_rank"].astype(np.intp) if "afsc_rank" in given else None
    score = given.get("afsc_score", None if ranked is None else _scores(ranked))
    return replace(cadets, afsc_rank=ranked, afsc_score=score, pairs=given)


def _refuse(
    bad: Flags, values: Floats, place: str, what: str, cohort: Cohort, findings: Findings
) -> None:
    for cadet, afsc in np.argwhere(bad)[:100].tolist():
        pair = f"cadet {cohort.cadets.ids[cadet]} and {cohort.code(afsc)}"
        findings.fault(
            place, f"{number(values[cadet, afsc])} for {pair} is not {what} of 0 or more", place
        )


def _from_0_to_100(weight: Floats, scale: int | None, findings: Findings) -> Floats:
    if scale is None and 0 < np.nan_to_num(weight).max() <= 1:
        findings.note("The weights under pairs run to 1, and count as 0 to 100.")
        scale = 1
    return denoise(100 * weight) if scale == 1 else weight


def _dense_ranks(weight: Floats) -> Floats:
    """The highest weight is 1, the next highest 2, and equal weights tie. 0 is not listed."""
    order = np.argsort(-weight, axis=1, kind="stable")
    falling = np.take_along_axis(weight, order, axis=1)
    ranks = np.zeros(weight.shape)
    np.put_along_axis(ranks, order, np.cumsum(np.diff(falling, prepend=np.inf) < 0, axis=1), axis=1)
    return ranks * (weight > 0)


def _scores(ranks: Ints) -> Floats:
    """Rank r of E is worth (E - r + 1) / E."""
    among = np.maximum(np.maximum((ranks > 0).sum(axis=0), ranks.max(axis=0)), 1)
    return np.asarray((among - ranks + 1) / among * (ranks > 0))

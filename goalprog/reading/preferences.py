"""Read the people's and the places' preferences from the tables under `data.pairs`."""

from collections.abc import Mapping
from dataclasses import replace

import numpy as np

from goalprog.errors import Findings
from goalprog.exact import denoise
from goalprog.instance.instance import Instance, PairTables
from goalprog.instance.pairs import PairTable
from goalprog.reading.choices import usual_weight
from goalprog.words import number

PREFERENCE_TABLES = ("weight", "rank", "place_score", "place_rank")
_LARGEST_RANK = {"rank": 32_767, "place_rank": 10**7}
_FAULTS_LISTED = 100


def with_pair_tables(
    instance: Instance,
    tables: Mapping[str, PairTable],
    weight_scale: int | None,
    findings: Findings,
) -> Instance:
    """Add the user's tables of pairs to an instance.

    A `rank` or `weight` table overrides the columns of preferences in the people's table.
    """
    pairs = {**instance.pairs, **tables}
    for name in sorted(tables.keys() & {"weight", *_LARGEST_RANK}):
        _check_values(name, tables[name], instance, findings)
    for name in (name for name, table in tables.items() if not table.values.any()):
        findings.warn(
            f"The table {instance.terms.key(name)} under pairs has only zeros and empty cells."
        )
    if "rank" in tables or "weight" in tables:
        if instance.has_choices:
            columns = f"the columns of preferences in the {instance.terms.person} table"
            findings.note(f"The tables under pairs override {columns}.")
        rank = _as_ranks(tables["rank"]) if "rank" in tables else _ranks_by_weight(tables["weight"])
        given = (
            _from_0_to_100(tables["weight"], weight_scale, findings) if "weight" in tables else None
        )
        pairs |= {"rank": rank, "weight": _with_usual_weights(given, rank)}
        instance = replace(instance, unread_choices=())
    if "place_rank" in tables:
        pairs["place_rank"] = _as_ranks(tables["place_rank"])
        pairs.setdefault("place_score", _scores_from_ranks(pairs["place_rank"]))
    return replace(instance, pairs=PairTables(pairs), given_tables=tuple(tables))


def _check_values(name: str, table: PairTable, instance: Instance, findings: Findings) -> None:
    values, terms = table.values, instance.terms
    is_bad = values < 0
    if name in _LARGEST_RANK:
        is_bad |= (values % 1 > 0) | (values > _LARGEST_RANK[name])
    what, where = (
        "a weight" if name == "weight" else "a whole rank",
        f"data.pairs.{terms.key(name)}",
    )
    for k in np.flatnonzero(is_bad)[:_FAULTS_LISTED]:
        person, place = (
            instance.people.ids[table.pairs.person[k]],
            instance.places.ids[table.pairs.place[k]],
        )
        pair = f"{terms.person} {person} and {place}"
        findings.fault(where, f"{number(values[k])} for {pair} is not {what} of 0 or more", where)


def _as_ranks(table: PairTable) -> PairTable:
    """Convert values to integer ranks. Zeros are dropped, as are negatives, already reported."""
    return table.map(lambda rank: np.maximum(rank, 0).astype(np.intp)).without_zeros()


def _from_0_to_100(weight: PairTable, scale: int | None, findings: Findings) -> PairTable:
    if scale is None and 0 < weight.values.max(initial=0) <= 1:
        findings.note("The weights under pairs run to 1, and count as 0 to 100.")
        scale = 1
    return weight.map(lambda values: denoise(100 * values)) if scale == 1 else weight


def _with_usual_weights(given: PairTable | None, rank: PairTable) -> PairTable:
    usual = rank.map(usual_weight)
    if given is None:
        return usual
    pairs = given.pairs | rank.pairs
    return PairTable(pairs, np.where(pairs.is_in(given.pairs), given.at(pairs), usual.at(pairs)))


def _ranks_by_weight(weight: PairTable) -> PairTable:
    """Rank each person's places by weight, 1 for the highest. Ties share a rank. 0 is unlisted."""
    listed = weight.map(lambda values: np.maximum(values, 0)).without_zeros()
    order = np.lexsort((-listed.values, listed.pairs.person))
    is_new_person = np.diff(listed.pairs.person[order], prepend=-1) > 0
    steps = np.cumsum(is_new_person | (np.diff(listed.values[order], prepend=0) != 0))
    ranks = np.empty(len(order), np.intp)
    ranks[order] = steps - np.maximum.accumulate(np.where(is_new_person, steps, 0)) + 1
    return PairTable(listed.pairs, ranks)


def _scores_from_ranks(ranks: PairTable) -> PairTable:
    """Convert the places' ranks to scores: rank r of E scores (E - r + 1) / E.

    E is the number of people whom the place ranks, or its largest rank if that is greater.
    """
    place = ranks.pairs.place
    among = np.bincount(place)
    np.maximum.at(among, place, ranks.values)
    return ranks.map(lambda rank: (among[place] - rank + 1) / among[place])

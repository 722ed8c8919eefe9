"""Read the cadet table, or the several that make it up."""

from collections import Counter
from collections.abc import Sequence, Set
from dataclasses import dataclass
from typing import Any

import numpy as np

from goalprog.cohort.cohort import Afscs, Cadets, Tier
from goalprog.cohort.commissions import read_sources
from goalprog.cohort.degrees import read_tiers
from goalprog.cohort.layouts import CADETS
from goalprog.cohort.merit import read_percentiles
from goalprog.cohort.needs import absent, lacking, no_tiers
from goalprog.cohort.wishes import afsc_column, names_afscs, read_wishes
from goalprog.errors import Findings, InputError, refuse
from goalprog.tables import limits
from goalprog.tables.cells import Cells
from goalprog.tables.combining import stacked
from goalprog.tables.table import Table
from goalprog.words import listing

_MANY_REPEATS = 2.9
"""Rows to a cadet, in a table that is not meant to have one each."""


@dataclass(frozen=True)
class Stated:
    """What the user said outright. None leaves it to the reader."""

    percentile_scale: int | None = None
    weight_scale: int | None = None
    unknown_degree: str | None = None


def read_cadets(
    parts: Sequence[Table],
    afscs: Afscs,
    degrees: Table | None,
    stated: Stated,
    needs: Set[str],
    findings: Findings,
) -> Cadets:
    """Each part has its own scales."""
    if (count := sum(map(len, parts))) * len(afscs) > limits.PAIRS:
        size = f"{count:,} cadets by {len(afscs)} AFSCs"
        raise refuse(parts[0].source, f"{size} is over the limit of {limits.PAIRS:,} pairs")
    if faults := [fault for part in parts for fault in lacking(part, CADETS, needs)]:
        for part in parts if degrees is None and {"tiers", "degrees"} & needs else []:
            if read_tiers(Cells(part, findings), afscs, None, None) is None:
                faults.append(no_tiers(part, afscs.codes[0], "tiers" not in needs))
        raise InputError(*faults)

    for part in parts:
        if part.use("cadet") == "encrypt_pii":
            _number_repeats(part.columns["encrypt_pii"], part.source, findings)
    ids = (whole := stacked(parts)).labels(whole.roles["cadet"], findings)
    if 1 < len(set(ids)) < len(ids) / _MANY_REPEATS:
        advice = "if it has a row for each choice, give their numbers as data.columns.choice"
        raise refuse(
            whole.source, f"it needs a row for each cadet, and most are repeated; {advice}"
        )
    tiers = [
        read_tiers(Cells(own, findings), afscs, degrees, stated.unknown_degree) for own in parts
    ]
    bare = [part for part, tier in zip(parts, tiers, strict=True) if tier is None]
    findings.faults += (no_tiers(part, afscs.codes[0], False) for part in bare if bare != [*parts])
    tier = np.concatenate(
        [
            np.full((len(part), len(afscs)), Tier.PERMITTED, np.int8) if own is None else own
            for part, own in zip(parts, tiers, strict=True)
        ]
    )
    read = [_read_part(Cells(part, findings), afscs, stated) for part in parts]
    sources, percentile, rank, weight, pinned = map(np.concatenate, zip(*read, strict=True))
    silent = [part for part, own in zip(parts, read, strict=True) if not own[2].any()]
    for part in silent if rank.any() else []:
        findings.warn(f"{part.source}: none of its cadets has a preference.")
    unread = tuple(
        f"{part.headers[own]} in {part.source}"
        for part in silent
        for own in part.unused
        if own not in part.ignored
        and (names_afscs(part.columns[own], afscs) or part.headers[own] in afscs)
    )
    lacks = frozenset(["tiers"] * bool(bare)).union(*(absent(part, CADETS) for part in parts))
    figures = percentile, tier, rank, weight, pinned
    return Cadets(ids, tuple(sources.tolist()), *figures, stacked(parts), unread, lacks)


def _read_part(cells: Cells, afscs: Afscs, stated: Stated) -> tuple[Any, ...]:
    table, sources = cells.table, read_sources(cells)
    return (
        sources,
        read_percentiles(cells, sources, stated.percentile_scale),
        *read_wishes(cells, afscs, table.columns[table.roles["cadet"]], stated.weight_scale),
        afsc_column(cells, table.use("assigned"), afscs),
    )


def _number_repeats(ids: list[str], source: str, findings: Findings) -> None:
    """afccp's workbooks give some different cadets the same Encrypt_PII."""
    seen: Counter[str] = Counter()
    for record, cadet in enumerate(ids):
        seen[cadet] += 1
        if cadet and seen[cadet] > 1:
            ids[record] = f"{cadet}#{seen[cadet]}"
    if repeats := [cadet for cadet in ids if cadet not in seen]:
        findings.note(
            f"{source}: a repeated Encrypt_PII is read as another cadet: {listing(repeats, 3)}."
        )

"""Read the cadet table, or the several that make it up."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from goalprog.cohort.cohort import NOWHERE, Afscs, Cadets, Tier
from goalprog.cohort.commissions import read_sources, source_in_title
from goalprog.cohort.degrees import read_tiers
from goalprog.cohort.layouts import CADETS
from goalprog.cohort.merit import read_percentiles
from goalprog.cohort.missing import missing_roles, refusal
from goalprog.cohort.wishes import afsc_column, names_afscs, read_wishes
from goalprog.errors import Findings, refuse
from goalprog.tables import limits
from goalprog.tables.cells import Cells
from goalprog.tables.combining import stacked
from goalprog.tables.table import Table
from goalprog.words import listing, plural

_MANY_REPEATS = 2.9
"""Rows to a cadet, in a table that is not meant to have one each."""


@dataclass(frozen=True)
class Stated:
    """What the user said outright. None leaves it to the reader."""

    percentile_scale: int | None = None
    weight_scale: int | None = None
    unknown_degree: str | None = None


def read_cadets(
    parts: Sequence[Table], afscs: Afscs, degrees: Table | None, stated: Stated, findings: Findings
) -> Cadets:
    """Each part has its own scales."""
    if (count := sum(map(len, parts))) * len(afscs) > limits.PAIRS:
        size = f"{count:,} cadets by {len(afscs)} AFSCs"
        raise refuse(parts[0].source, f"{size} is over the limit of {limits.PAIRS:,} pairs")
    if incomplete := [part for part in parts if lacking(part)]:
        for part in incomplete:
            findings.faults.append(refusal(part, CADETS, lacking(part)))
            if degrees is None:
                read_tiers(Cells(part, findings), afscs, None, None)
        findings.raise_faults()

    for part in parts:
        if part.use("cadet") == "encrypt_pii":
            _number_repeats(part.columns["encrypt_pii"], part.source, findings)
    ids = (whole := stacked(parts)).labels(whole.roles["cadet"], findings)
    if 1 < len(set(ids)) < len(ids) / _MANY_REPEATS:
        advice = "if it has a row for each choice, give their numbers as data.columns.choice"
        raise refuse(
            whole.source, f"it needs a row for each cadet, and most are repeated; {advice}"
        )
    read = [_read_part(Cells(part, findings), afscs, degrees, stated) for part in parts]
    sources, *arrays = (np.concatenate(own) for own in zip(*read, strict=True))
    percentile, tier, rank, weight, pinned = arrays
    silent = [part for part, own in zip(parts, read, strict=True) if not own[3].any()]
    for part in silent if rank.any() else []:
        findings.warn(f"{part.source}: none of its cadets has a preference.")
    unread = tuple(
        f"{part.headers[own]} in {part.source}"
        for part in silent
        for own in part.unused
        if own not in part.ignored
        and (names_afscs(part.columns[own], afscs) or part.headers[own] in afscs)
    )
    figures = percentile, tier, rank, weight, pinned
    cadets = Cadets(ids, tuple(sources.tolist()), *figures, stacked(parts), unread)
    _check_eligibility(cadets, afscs, findings)
    return cadets


def lacking(table: Table) -> list[str]:
    """The required roles that a table of cadets has no column for."""
    named = source_in_title(table.title)
    return [role for role in missing_roles(table, CADETS) if not (role == "source" and named)]


def _read_part(
    cells: Cells, afscs: Afscs, degrees: Table | None, stated: Stated
) -> tuple[Any, ...]:
    table = cells.table
    sources = read_sources(cells)
    return (
        sources,
        read_percentiles(cells, sources, stated.percentile_scale),
        read_tiers(cells, afscs, degrees, stated.unknown_degree),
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


def _check_eligibility(cadets: Cadets, afscs: Afscs, findings: Findings) -> None:
    ineligible, table = cadets.tier == Tier.INELIGIBLE, cadets.table
    for cadet in np.flatnonzero(ineligible.all(axis=1)).tolist():
        cause = f"cadet {cadets.ids[cadet]} is eligible for no AFSC"
        findings.fault(table.place(cadet), cause, "eligible for nothing")
    for cadet in np.flatnonzero(cadets.pinned != NOWHERE).tolist():
        if ineligible[cadet, cadets.pinned[cadet]]:
            code = afscs.codes[cadets.pinned[cadet]]
            cause = f"cadet {cadets.ids[cadet]} is pinned to {code}, but is ineligible for it"
            findings.fault(table.place(cadet, table.roles["assigned"]), cause, "ineligible pin")
    if hopeful := int((ineligible & (cadets.rank > 0)).any(axis=1).sum()):
        findings.note(f"{plural(hopeful, 'cadet')} listed an AFSC that their degree rules out.")

"""Read the cadet table: ours, and both of afccp's."""

import re
import unicodedata
from collections import Counter
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from goalprog.arrays import Floats, Ints
from goalprog.cohort.cohort import NOWHERE, Afscs, Cadets, Tier
from goalprog.cohort.degrees import read_tiers
from goalprog.errors import Findings, refuse
from goalprog.exact import denoise
from goalprog.tables import limits
from goalprog.tables.cells import Cells
from goalprog.tables.table import Layout, Table
from goalprog.words import listing, nearest, plural

ID, SOURCE, PERCENTILE = (
    ("cadet", "encrypt_pii"),
    ("source", "soc", "usafa"),
    ("percentile", "merit"),
)
LAYOUT = Layout("cadet table", (ID, SOURCE, PERCENTILE), ("cadet",))

_CHOICE = re.compile(r"(?:pref|preference|choice|nrat)_?(\d{1,3})")
_WEIGHT = re.compile(r"(?:weight|util|nrwgt)_?(\d{1,3})")


@dataclass(frozen=True)
class Stated:
    """What the user said outright. None leaves it to the reader."""

    percentile_scale: int | None = None
    weight_scale: int | None = None
    unknown_degree: str | None = None


def read_cadets(
    table: Table, afscs: Afscs, degrees: Table | None, stated: Stated, findings: Findings
) -> Cadets:
    if len(table) * len(afscs) > limits.PAIRS:
        size = f"{len(table):,} cadets by {len(afscs)} AFSCs"
        raise refuse(table.source, f"{size} is over the limit of {limits.PAIRS:,} pairs")
    cells = Cells(table, findings)
    if "cadet" not in table.columns:
        _number_repeats(table.columns["encrypt_pii"], table.source, findings)
    ids = table.labels(table.first(*ID) or "", findings)
    percentile = _fractions(
        cells, [table.first(*PERCENTILE) or ""], "percentile", stated.percentile_scale
    )
    tier = read_tiers(cells, afscs, degrees, stated.unknown_degree)
    rank, weight = _wishes(cells, afscs, ids, stated.weight_scale)
    pinned = _afsc_column(cells, "assigned", afscs)
    cadets = Cadets(ids, _sources(cells), percentile[:, 0], tier, rank, weight, pinned, table)
    _check_eligibility(cadets, afscs, findings)
    _check_other_columns(table, findings)
    return cadets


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


def _sources(cells: Cells) -> tuple[str, ...]:
    def source(cell: str) -> str:
        if not cell:
            raise ValueError("is empty; give USAFA, ROTC, OTS or another source")
        name = unicodedata.normalize("NFKC", cell).upper()
        if name != "USAFA" and nearest(name, ["USAFA"], closeness=0.8):
            raise ValueError("would not count as USAFA; is it a slip?")
        return name

    column = cells.table.first(*SOURCE) or ""
    if column == "usafa":
        return tuple("USAFA" if usafa else "ROTC" for usafa in cells.answers(column))
    sources = cells.read(column, source, "ROTC")
    if others := sorted(set(sources) - {"USAFA", "ROTC", "OTS"}):
        cells.findings.note(f"These sources are counted as not USAFA: {listing(others)}.")
    return tuple(sources)


def _fractions(cells: Cells, columns: list[str], what: str, scale: int | None) -> Floats:
    """Columns that run to 1 or to 100, as fractions. A percent sign settles a cell."""
    table, usual = cells.table, 1 if what == "percentile" else 100
    values = np.column_stack([cells.numbers(name, required=usual == 1) for name in columns])
    settled = np.column_stack([cells.percent_signs(name) for name in columns])
    advice = ""
    if scale is None:
        # Most cells decide, so that one slip is refused and does not rescale all the others.
        above, within = (
            (values[~settled] > 1).sum(),
            ((values > 0) & (values <= 1) & ~settled).sum(),
        )
        fractional = ((values % 1 > 0) & (values < 1) & ~settled).sum()
        scale = 100 if above > (within if usual == 1 else fractional) else 1 if within else usual
        advice = f"; to say otherwise set data.{what}_scale"
        if scale != usual:
            cells.findings.note(f"{table.source}: {what}s are read as running from 0 to {scale}.")
    if settled.sum() > 1 and 0 < np.nan_to_num(values).max() <= 0.01:
        cells.findings.fault(table.source, f"no {what} is above 1%; are the percent signs a slip?")
    fractions = np.where(settled, values, values / scale)
    for record, place in np.argwhere(fractions > 1):
        cell = table.columns[columns[place]][record]
        cause = f"{cell} is too large, as {what}s here run from 0 to {scale}{advice}"
        cells.findings.fault(table.place(record, columns[place]), cause, f"large {what}")
    return fractions if scale == 1 else denoise(fractions)


def _afsc_column(cells: Cells, column: str, afscs: Afscs) -> Ints:
    def index(cell: str) -> int:
        return afscs.index(cell) if cell else NOWHERE

    if column not in cells.table.columns:
        return np.full(len(cells.table), NOWHERE)
    return np.array(cells.read(column, index, NOWHERE, "unknown AFSC"))


def _numbered(table: Table, pattern: re.Pattern[str], findings: Findings) -> dict[int, str]:
    found: dict[int, str] = {}
    for name in table.columns:
        if (match := pattern.fullmatch(name)) and found.setdefault(int(match[1]), name) != name:
            twins = f"{table.headers[found[int(match[1])]]} and {table.headers[name]}"
            findings.fault(table.source, f"the columns {twins} say the same thing; remove one")
    if 0 in found:
        findings.fault(table.source, f"choices count from 1, so {found.pop(0)} cannot be read")
    return dict(sorted(found.items()))


def _wishes(
    cells: Cells, afscs: Afscs, ids: tuple[str, ...], scale: int | None
) -> tuple[NDArray[np.int16], Floats]:
    table, findings = cells.table, cells.findings
    choices, weights = _numbered(table, _CHOICE, findings), _numbered(table, _WEIGHT, findings)
    for lone in sorted(weights.keys() - choices.keys()):
        findings.fault(table.source, f"{table.headers[weights[lone]]} has no column pref_{lone}")
    if not choices:
        findings.note(f"{table.source} has no pref_ columns, so no cadet has a preference.")
    given = {}
    if weights:
        fractions = _fractions(cells, list(weights.values()), "weight", scale)
        given = dict(zip(weights, denoise(100 * fractions.T), strict=True))

    rank, weight = np.zeros((len(table), len(afscs)), np.int16), np.zeros((len(table), len(afscs)))
    defaulted, repeating = 0, []
    for place, column in choices.items():
        chosen = _afsc_column(cells, column, afscs)
        listed = np.flatnonzero(chosen != NOWHERE)
        again = rank[listed, chosen[listed]] > 0
        repeating += [ids[cadet] for cadet in listed[again]]
        listed = listed[~again]
        stated = given.get(place, np.full(len(table), np.nan))[listed]
        rank[listed, chosen[listed]] = place
        weight[listed, chosen[listed]] = np.where(np.isnan(stated), round(100 / place), stated)
        defaulted += int(np.isnan(stated).sum())
    if defaulted:
        findings.note(f"{plural(defaulted, 'preference')} without a weight got 100 over the rank.")
    if repeating:
        findings.note(f"An AFSC listed twice counts at its better rank: {listing(repeating)}.")
    return rank, weight


def _check_eligibility(cadets: Cadets, afscs: Afscs, findings: Findings) -> None:
    ineligible, table = cadets.tier == Tier.INELIGIBLE, cadets.table
    for cadet in np.flatnonzero(ineligible.all(axis=1)).tolist():
        cause = f"cadet {cadets.ids[cadet]} is eligible for no AFSC"
        findings.fault(table.place(cadet), cause, "eligible for nothing")
    for cadet in np.flatnonzero(cadets.pinned != NOWHERE).tolist():
        if ineligible[cadet, cadets.pinned[cadet]]:
            code = afscs.codes[cadets.pinned[cadet]]
            cause = f"cadet {cadets.ids[cadet]} is pinned to {code}, but is ineligible for it"
            findings.fault(table.place(cadet, "assigned"), cause, "ineligible pin")
    if hopeful := int((ineligible & (cadets.rank > 0)).any(axis=1).sum()):
        findings.note(f"{plural(hopeful, 'cadet')} listed an AFSC that their degree rules out.")


def _check_other_columns(table: Table, findings: Findings) -> None:
    """Other columns are kept for custom goals, but one may be a slip for ours."""
    for name in table.columns:
        digits = "".join(re.findall(r"\d+$", name))
        ours = ["assigned", f"pref_{digits}", f"weight_{digits}"]
        meant = nearest(name, [other for other in ours if other not in table.columns], 0.8)
        if meant and not (_CHOICE.fullmatch(name) or _WEIGHT.fullmatch(name)):
            findings.note(
                f"{table.source}: the column {table.headers[name]} is not read as {meant}."
            )

"""Read the AFSC table, in our layout or in either of afccp's layouts."""

import re
from dataclasses import replace
from typing import Literal

import numpy as np

from goalprog.airforce.reading.headers import AFSC_COLUMNS, BOUNDS, OTHER_LIMITS
from goalprog.arrays import Floats
from goalprog.errors import Findings
from goalprog.exact import denoise
from goalprog.instance.instance import Places
from goalprog.reading.places import read_places, refuse_misspelt
from goalprog.tables.cells import Cells, parse_number
from goalprog.tables.layout import Layout
from goalprog.tables.table import Table
from goalprog.words import listing, number

_ODD_FACTOR = 5
"""An overclass factor this large is suspect, unless the target is tiny."""
_AFCCPS_TARGETS = ("combined_target", "min")
_TIER_RULE = re.compile(r"([MDPI])\d* *([<>]=?|=) *(.+)", re.IGNORECASE)
_TIER_BOUNDS = {
    "M>": "mandatory_min",
    "D>": "desired_min",
    "D<": "desired_max",
    "P<": "permitted_max",
}


def read_afscs(table: Table, layout: Layout, findings: Findings) -> Places:
    """Read the AFSCs as places, with the extra columns `limit`, `usafa_limited` and BOUNDS."""
    afscs, cells = read_places(table, layout, findings), Cells(table, findings)
    from_afccp = table.roles.get("target") in _AFCCPS_TARGETS
    times, plus = rule = _limit_rule(cells, afscs.ids, afscs.target, from_afccp)
    bounds = {name: cells.fractions(table.use(name), most=1) for name in BOUNDS}
    if "target" not in table.columns:
        _add_tier_rules(
            cells, [name for name in table.columns if re.fullmatch(r"deg_tier_\d+", name)], bounds
        )
    for goal in ("desired", "usafa", "percentile"):
        low, high = bounds[f"{goal}_min"], bounds[f"{goal}_max"]
        for record in np.flatnonzero(low > high):
            cause = f"{goal}_min {number(low[record])} is above {goal}_max {number(high[record])}"
            findings.fault(table.place(int(record)), cause, "minimum above maximum")
    limits = {
        "limit": denoise(times * afscs.target + plus),
        "usafa_limited": cells.answers(table.use("usafa_limited")),
    }
    if not from_afccp:
        refuse_misspelt(table, AFSC_COLUMNS[1:], findings)
    return replace(afscs, columns={**afscs.columns, **bounds, **limits}, limit_rule=rule)


def degree_shares_of(afscs: Places) -> Literal["target", "assigned"]:
    """What the degree bounds are shares of: `assigned` for afccp's tier rules, or else `target`."""
    return "assigned" if "tier rule" in afscs.table.used.values() else "target"


def _limit_rule(
    cells: Cells, codes: tuple[str, ...], target: Floats, from_afccp: bool
) -> tuple[Floats | float, Floats | float]:
    """Read the overclass limit as `(factor, offset)`, meaning `factor * target + offset`.

    The headers `Over` and `Max` are ambiguous, so they are read only in afccp's tables or if
    `data.columns` maps them.
    """
    table, findings = cells.table, cells.findings

    given = [role for role in OTHER_LIMITS if role in table.stated]
    factor = table.roles.get("overclass")
    factor = factor if "target" in table.roles else None
    if not given and factor and (from_afccp or "overclass" in table.stated or factor != "over"):
        factors = cells.fractions(table.use("overclass"), most=10_000)
        if doubt := _doubt_of_factors(factors, target, codes):
            cause = (
                f"{table.headers[factor]} is read as a factor of the target, such as 1.1 or 110%, "
                f"but {doubt}. For head counts, use a column cap or map it to max in data.columns; "
                "for what may be added to the target, map it to overage or overage_cadets"
            )
            if factor in ("overclass", "over") or "overclass" in table.stated:
                findings.warn(f"{table.source}: {cause}.")
            else:
                findings.fault(table.header_place, cause)
        return factors, 0
    if given not in ([], ["max"]) and "target" not in table.roles:
        findings.fault(table.header_place, f"{given[-1]} is added to a target, and there is none")
    if given == ["overage"]:
        return 1 + cells.fractions(table.use("overage"), most=4), 0
    if given == ["overage_cadets"]:
        return 1, cells.numbers(table.use("overage_cadets"))
    if len(given) > 1:
        findings.fault("data.columns", f"{listing(given)} are the same limit; give one")
    if from_afccp:
        least = table.headers[table.roles["target"]]
        findings.note(
            f"{table.source}: {least} is read as the target, and Max as the overclass limit."
        )
    limit = cells.numbers(table.use("max") if given or from_afccp else None)
    if low := [codes[a] for a in np.flatnonzero(limit < target)]:
        findings.warn(
            f"{table.source}: the overclass limit is below the target for {listing(low)}."
        )
    return 0, limit


def _doubt_of_factors(factors: Floats, target: Floats, codes: tuple[str, ...]) -> str:
    given = ~np.isnan(factors)
    counts = (factors % 1 == 0) & (factors >= target) & (factors > 1)
    large = (factors >= _ODD_FACTOR) & (factors * target >= _ODD_FACTOR**2)
    for suspect, looks in [
        (large & (factors >= 100) & (factors <= 100 * _ODD_FACTOR), "looks like a percentage"),
        (
            counts & ((counts | (factors == target))[given].all() or large),
            "looks like a head count",
        ),
        (large, "is very large"),
        (factors < 1, "is below 1"),
    ]:
        if suspect.any():
            return f"{looks} for {listing([codes[a] for a in np.flatnonzero(suspect)])}"
    return ""


def _add_tier_rules(cells: Cells, columns: list[str], bounds: dict[str, Floats]) -> None:
    """Read afccp's cells such as `M > 0.51`, which bound a tier's share of those assigned."""
    unread, summed, codes = [], [], cells.table.columns[cells.table.roles["place"]]
    for column in columns:
        cells.table.used[column] = "tier rule"
        for record, rule in enumerate(cells.read(column, _tier_rule, None, "tier rule")):
            if rule is None:
                continue
            tier, relation, share = rule
            signs = "><" if relation == "=" else relation[0]
            names = [_TIER_BOUNDS[tier + sign] for sign in signs if tier + sign in _TIER_BOUNDS]
            label = f"{codes[record]} ({cells.table.columns[column][record]})"
            if not names:
                unread.append(label)
            for name in names:
                if not np.isnan(bounds[name][record]):
                    summed.append(label)
                bounds[name][record] = round(min(np.nan_to_num(bounds[name][record]) + share, 1), 9)
    source = cells.table.source
    if summed:
        cells.findings.note(f"{source}: tiers of one letter are added together: {listing(summed)}.")
    if unread:
        cells.findings.note(f"{source}: no goal matches these rules: {listing(unread)}.")


def _tier_rule(cell: str) -> tuple[str, str, float] | None:
    match = _TIER_RULE.fullmatch(cell)
    if cell and not (match and 0 <= parse_number(match[3]) <= 1):
        raise ValueError("is not a tier rule such as M > 0.51")
    if not match or match[1].upper() == "I":
        return None
    return match[1].upper(), match[2], parse_number(match[3])

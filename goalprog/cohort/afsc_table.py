"""Read the AFSC table: ours, and both of afccp's."""

import re
from collections.abc import Set
from typing import Literal

import numpy as np

from goalprog.arrays import Floats
from goalprog.cohort.cohort import Afscs
from goalprog.cohort.layouts import AFSC_COLUMNS, AFSCS, BOUNDS, OTHER_LIMITS
from goalprog.cohort.needs import lacking
from goalprog.errors import Findings, InputError, refuse
from goalprog.exact import denoise
from goalprog.tables import limits
from goalprog.tables.cells import Cells, parse_number
from goalprog.tables.table import Table
from goalprog.words import listing, nearest, number

_ODD_FACTOR = 5
"""No field is allowed this many times its target, unless that is tiny."""
_AFCCPS_TARGETS = ("combined_target", "min")
_TIER_RULE = re.compile(r"([MDPI])\d* *([<>]=?|=) *(.+)", re.IGNORECASE)
_TIER_BOUNDS = {
    "M>": "mandatory_min",
    "D>": "desired_min",
    "D<": "desired_max",
    "P<": "permitted_max",
}


def read_afscs(table: Table, needs: Set[str], findings: Findings) -> Afscs:
    if len(table) > limits.AFSCS:
        raise refuse(
            table.source, f"there are {len(table):,} AFSCs, and the limit is {limits.AFSCS}"
        )
    if faults := list(lacking(table, AFSCS, needs)):
        raise InputError(*faults)
    cells = Cells(table, findings)
    codes = table.labels(table.use("afsc") or "", findings, fold=True)
    if not all(codes):
        findings.raise_faults()
    target = cells.numbers(table.use("target"), required=True)
    if "target" in table.roles:
        _check_targets(table, target, findings)
    target = np.nan_to_num(target)
    from_afccp = table.roles.get("target") in _AFCCPS_TARGETS
    rule = _limit_rule(cells, codes, target, from_afccp)
    limit = denoise(rule[0] * target + rule[1])

    bounds = {name: cells.fractions(table.use(name), most=1) for name in BOUNDS}
    tiers = [own for own in table.columns if re.fullmatch(r"deg_tier_\d+", own)]
    tiers = [] if "target" in table.columns else tiers
    _add_tier_rules(cells, tiers, bounds)
    for goal in ("desired", "usafa", "percentile"):
        low, high = bounds[f"{goal}_min"], bounds[f"{goal}_max"]
        for record in np.flatnonzero(low > high):
            cause = f"{goal}_min {number(low[record])} is above {goal}_max {number(high[record])}"
            findings.fault(table.place(int(record)), cause, "minimum above maximum")
    cap, limited = cells.numbers(table.use("cap")), cells.answers(table.use("usafa_limited"))
    if odd := [codes[a] for a in np.flatnonzero(cap % 1 > 0)]:
        looks = f"is a number of cadets, and looks like a factor for {listing(odd)}"
        findings.warn(f"{table.source}: {table.headers[table.roles['cap']]} {looks}.")
    if not from_afccp:
        _refuse_slips(table, findings)
    titles = (tuple(table.columns[own]) for own in table.unused if _is_title(table, own))
    shares_of: Literal["assigned", "target"] = "assigned" if tiers else "target"
    return Afscs(codes, target, limit, rule, cap, bounds, limited, table, shares_of, tuple(titles))


def _is_title(table: Table, column: str) -> bool:
    claim = AFSCS.claim(table.headers[column])
    return column == table.roles.get("title") or bool(claim and claim.role == "afsc")


def _check_targets(table: Table, target: Floats, findings: Findings) -> None:
    column = table.roles["target"]
    header, total = table.headers[column], table.totals.get(column, "").replace(",", "")
    if total.isdecimal() and int(total) != round(np.nansum(target)):
        sums = f"adds up to {number(np.nansum(target))}, and its row of totals says {total}"
        findings.warn(f"{table.source}: {header} {sums}.")
    if 0 < target.max() < 1:
        findings.warn(f"{table.source}: {header} is a number of cadets, and looks like a share.")


def _limit_rule(
    cells: Cells, codes: tuple[str, ...], target: Floats, from_afccp: bool
) -> tuple[Floats | float, Floats | float]:
    """`Over` and `Max` could mean anything, except in afccp's tables or by the map."""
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


def _refuse_slips(table: Table, findings: Findings) -> None:
    """A misspelt column would drop a goal's rows."""
    absent = [role for role in AFSC_COLUMNS if role not in table.roles]
    for own in (own for own in table.unused if own not in table.ignored):
        meant = None if own in table.roles.values() else nearest(own, absent, closeness=0.8)
        if (
            meant
            and not ("max" in own and "min" in meant)
            and not ("min" in own and "max" in meant)
        ):
            cause = f"the column {table.headers[own]} is unknown; did you mean {meant}?"
            findings.fault(table.header_place, cause)


def _add_tier_rules(cells: Cells, columns: list[str], bounds: dict[str, Floats]) -> None:
    """Read afccp's cells such as `M > 0.51`, which bound a tier's share of those assigned."""
    unread, summed, codes = [], [], cells.table.columns[cells.table.roles["afsc"]]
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

"""Read the AFSC table: ours, and both of afccp's."""

import re

import numpy as np

from goalprog.arrays import Floats
from goalprog.cohort.cohort import Afscs
from goalprog.errors import Findings, refuse
from goalprog.exact import denoise
from goalprog.tables import limits
from goalprog.tables.cells import Cells, parse_number
from goalprog.tables.table import Layout, Table
from goalprog.words import listing, nearest, number

LAYOUT = Layout("AFSC table", (("afsc",), ("target", "combined_target", "min")), ("afsc",))
BOUNDS = (
    "mandatory_min",
    "desired_min",
    "desired_max",
    "permitted_max",
    "usafa_min",
    "usafa_max",
    "percentile_min",
    "percentile_max",
)
COLUMNS = ("afsc", "target", "overclass", *BOUNDS, "usafa_limited", "cap")

_TIER_RULE = re.compile(r"([MDPI])\d* *([<>]=?|=) *(.+)", re.IGNORECASE)
_TIER_BOUNDS = {
    "M>": "mandatory_min",
    "D>": "desired_min",
    "D<": "desired_max",
    "P<": "permitted_max",
}


def read_afscs(table: Table, findings: Findings) -> Afscs:
    if len(table) > limits.AFSCS:
        raise refuse(
            table.source, f"there are {len(table):,} AFSCs, and the limit is {limits.AFSCS}"
        )
    cells = Cells(table, findings)
    codes = table.labels("afsc", findings, fold=True)
    target = cells.numbers(table.first(*LAYOUT.required[1]), required=True)
    ours = "target" in table.columns
    factor = table.first("overclass", *([] if ours else ["over"]))
    if factor or ours:
        factors = cells.numbers(factor, most=10_000)
        limit = denoise(factors * target)
        if odd := [codes[a] for a in np.flatnonzero((factors < 1) | (factors >= 100))]:
            findings.note(f"overclass is a factor such as 1.1, and looks odd for {listing(odd)}.")
    else:
        limit = cells.numbers("max")
        findings.note(f"{table.source}: Min is read as the target, and Max as the overclass limit.")
    if ours:
        _check_other_columns(table, findings)

    bounds = {name: cells.numbers(name, most=1) for name in BOUNDS}
    tiers = [] if ours else [name for name in table.columns if re.fullmatch(r"deg_tier_\d+", name)]
    _add_tier_rules(cells, tiers, bounds)
    for goal in ("desired", "usafa", "percentile"):
        low, high = bounds[f"{goal}_min"], bounds[f"{goal}_max"]
        for record in np.flatnonzero(low > high):
            cause = f"{goal}_min {number(low[record])} is above {goal}_max {number(high[record])}"
            findings.fault(table.place(int(record)), cause, "minimum above maximum")
    cap, limited = cells.numbers("cap"), cells.answers("usafa_limited")
    return Afscs(codes, target, limit, cap, bounds, limited, "assigned" if tiers else "target")


def _check_other_columns(table: Table, findings: Findings) -> None:
    """A misspelt column would silently drop a goal's rows."""
    absent = [name for name in COLUMNS if name not in table.columns]
    unread = []
    for name in (name for name in table.columns if name not in COLUMNS):
        if meant := nearest(name, absent, closeness=0.8):
            cause = f"the column {table.headers[name]} is unknown; did you mean {meant}?"
            findings.fault(table.source, cause)
        unread.append(table.headers[name])
    if unread:
        findings.note(f"{table.source}: these columns are not read: {listing(unread)}.")


def _add_tier_rules(cells: Cells, columns: list[str], bounds: dict[str, Floats]) -> None:
    """Read afccp's cells such as `M > 0.51`, which bound a tier's share of those assigned."""
    unread, summed = [], []
    for column in columns:
        for record, rule in enumerate(cells.read(column, _tier_rule, None, "tier rule")):
            if rule is None:
                continue
            tier, relation, share = rule
            signs = "><" if relation == "=" else relation[0]
            names = [_TIER_BOUNDS[tier + sign] for sign in signs if tier + sign in _TIER_BOUNDS]
            label = f"{cells.table.columns['afsc'][record]} ({cells.table.columns[column][record]})"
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

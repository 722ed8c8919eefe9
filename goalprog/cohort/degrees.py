"""Each cadet's tier for each AFSC: from `qual_` columns, or from degrees and a degree table."""

import re
from collections import defaultdict

import numpy as np
from numpy.typing import NDArray

from goalprog.cohort.cohort import Afscs, Tier
from goalprog.errors import Findings, refuse
from goalprog.tables.cells import Cells
from goalprog.tables.table import Layout, Table
from goalprog.words import key, listing, nearest, plural

LAYOUT = Layout("degree table", (("cip", "cip_code"),), ("qual", "degree"))

_TIERS = {word: tier for tier in Tier for word in (tier.name, tier.name[0])}
_DEGREE_COLUMN = re.compile(r"cip(_?[12])?")


def read_tiers(
    cells: Cells, afscs: Afscs, degrees: Table | None, fallback: str | None
) -> NDArray[np.int8]:
    """The cadet table's own columns win. The degree table supplies any that it lacks."""
    table, findings = cells.table, cells.findings
    tiers = np.full((len(table), len(afscs)), Tier.PERMITTED, np.int8)
    wanted = [f"qual_{key(code)}" for code in afscs.codes]
    missing = [place for place, name in enumerate(wanted) if name not in table.columns]
    spare = [table.headers[n] for n in table.columns if n.startswith("qual_") and n not in wanted]
    for place, name in enumerate(wanted):
        if name in table.columns:
            tiers[:, place] = cells.read(name, _tier, Tier.PERMITTED, "tier")
    if spare:
        findings.note(f"{table.source}: the AFSC table has no row for {listing(spare)}.")
    if missing and degrees:
        codes = [afscs.codes[place] for place in missing]
        tiers[:, missing] = _from_degrees(
            table, _degree_tiers(degrees, codes, findings), fallback, findings
        )
    elif degrees:
        findings.note(f"The qual_ columns cover every AFSC, so {degrees.source} is not used.")
    elif len(missing) == len(afscs) and not spare:
        findings.fault(table.source, "there are no qual_ columns, and no degree table is given")
    else:
        for place in missing:
            near = nearest(wanted[place], spare)
            cause = f"there is no column qual_{afscs.codes[place]}"
            findings.fault(table.source, cause + (f"; is it {near}?" if near else ""), "no qual_")
    return tiers


def cip_code(text: str) -> str:
    """Six digits, whichever zeros a spreadsheet has dropped. Empty for no degree."""
    if re.fullmatch(r"(0*([.,]0*)?|none|n/?a)", text, re.IGNORECASE):
        return ""
    if dotted := re.fullmatch(r"(\d{1,2})(?:[.,](\d{1,4}))?", text):
        return dotted[1].zfill(2) + (dotted[2] or "").ljust(4, "0")
    if plain := re.fullmatch(r"(\d{5,6})([.,]0+)?", text):
        return plain[1].zfill(6)
    return text.upper()


def _tier(cell: str) -> Tier:
    """afccp writes a tier number after the letter."""
    if (word := cell.upper().rstrip("0123456789")) not in _TIERS:
        raise ValueError(f"is {'not' if cell else 'empty, and must be'} M, D, P or I")
    return _TIERS[word]


def _degree_tiers(
    degrees: Table, codes: list[str], findings: Findings
) -> dict[str, NDArray[np.int8]]:
    cells, columns = Cells(degrees, findings), []
    for code in codes:
        name = degrees.first(f"qual_{key(code)}", key(code))
        if name is None:
            raise refuse(degrees.source, f"there is no column {code} or qual_{code}")
        columns.append(cells.read(name, _tier, Tier.PERMITTED, "tier"))
    name = degrees.first(*LAYOUT.required[0]) or ""
    known: dict[str, NDArray[np.int8]] = {}
    for record, tiers in enumerate(np.array(columns, np.int8).T):
        cip = cip_code(degrees.columns[name][record])
        if not cip or (known.setdefault(cip, tiers) != tiers).any():
            cause = f"{cip} is repeated with other tiers" if cip else "there is no CIP code"
            findings.fault(degrees.place(record, name), cause, "degree row")
    return known


def _from_degrees(
    table: Table, known: dict[str, NDArray[np.int8]], fallback: str | None, findings: Findings
) -> NDArray[np.int8]:
    """The better tier of each cadet's degrees."""
    columns = [name for name in table.columns if _DEGREE_COLUMN.fullmatch(name)]
    if not columns or not known:
        raise refuse(table.source, "a degree table needs codes, and a column cip or cip_1 here")
    if fallback is not None and cip_code(fallback) not in known:
        raise refuse("unknown_degree", f"{fallback} is not in the degree table")
    stand_in = None if fallback is None else known[cip_code(fallback)]
    ids = table.columns[table.first("cadet", "encrypt_pii") or ""]
    tiers = np.full((len(table), len(next(iter(known.values())))), Tier.PERMITTED, np.int8)
    lacking = defaultdict(list)
    for record, written in enumerate(zip(*(table.columns[name] for name in columns), strict=True)):
        cips = [cip for cip in map(cip_code, written) if cip]
        for cip in (cip for cip in cips if cip not in known):
            lacking[cip].append(ids[record])
        if found := [row for cip in cips if (row := known.get(cip, stand_in)) is not None]:
            tiers[record] = np.max(found, axis=0)
        else:
            cause = f"the degree table lacks {listing(cips)}; add it, or set data.unknown_degree"
            cause = f"cadet {ids[record]}: {cause if cips else 'no degree is given'}"
            findings.fault(table.place(record, columns[0]), cause, "unknown degree")
    for cip, cadets in lacking.items():
        treatment = f"read as {fallback}" if fallback else "not counted"
        holders = f"{plural(len(cadets), 'cadet')}: {listing(cadets)}"
        findings.note(f"The degree table lacks {cip}, which is {treatment} ({holders}).")
    return tiers

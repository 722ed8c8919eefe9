"""Each cadet's tier for each AFSC: from `qual_` columns, or from degrees and a degree table."""

import re
from collections import defaultdict
from collections.abc import Iterator, Sequence

import numpy as np
from numpy.typing import NDArray

from goalprog.airforce.reading.headers import DEGREE_ROLES, DEGREES
from goalprog.airforce.tiers import Tier
from goalprog.errors import Fault, Findings, refuse
from goalprog.instance.instance import Places
from goalprog.instance.pairs import PairTable
from goalprog.reading.reader import Request
from goalprog.tables.cells import Cells
from goalprog.tables.sources import choose, fitting, sheets_in, take
from goalprog.tables.table import Table
from goalprog.words import key, listing, nearest

_TIERS = {word: tier for tier in Tier for word in (tier.name, tier.name[0])}
_ANSWERS = dict.fromkeys(["Y", "YES", "ELIGIBLE"], Tier.PERMITTED)
_ANSWERS |= dict.fromkeys(["N", "NO", "NOT ELIGIBLE"], Tier.INELIGIBLE)
_TIER_WORDS = re.compile(
    r"(?<![a-z0-9])(quals?|qualifi\w+|tiers?|degrees?|eligib\w+|elig|for)(?![a-z])", re.IGNORECASE
)


def tier_columns(table: Table, afscs: Places, in_any_spelling: bool) -> dict[int, str]:
    """Map each AFSC's position to the key of its column of tiers, such as `qual_14N`.

    With `in_any_spelling`, `14N tier` counts too, and so does `14N` if its cells are mostly tiers.
    """
    columns: dict[int, str] = {}
    for column in table.unused if in_any_spelling else []:
        code, called_so = _TIER_WORDS.subn("", table.headers[column])
        if column not in table.ignored and (code := code.strip(" _-:?")) in afscs:
            letters = (
                cell.upper().rstrip("0123456789") in _TIERS for cell in table.columns[column]
            )
            if called_so or 2 * sum(letters) > sum(map(bool, table.columns[column])):
                columns.setdefault(afscs.find(code), column)
    if not any(role.startswith("qual_") for role in table.roles):
        return columns
    roles = enumerate(f"qual_{key(code)}" for code in afscs.ids)
    return columns | {place: table.roles[role] for place, role in roles if role in table.roles}


def read_tier_table(parts: Sequence[Table], afscs: Places, request: Request) -> PairTable | None:
    """Read every cadet's tiers as a table of pairs, or None if no part of the cadet table has any.

    It is a fault if only some parts have tiers.
    """
    reading, degrees = request.reading, _open_degrees(parts, afscs, request)
    fallback = request.data.get("unknown_degree")
    tiers = [read_tiers(Cells(part, reading), afscs, degrees, fallback) for part in parts]
    if all(of_part is None for of_part in tiers):
        return None
    filled = []
    for part, of_part in zip(parts, tiers, strict=True):
        if of_part is None:
            reading.faults.append(no_tiers(part, afscs, is_optional=False))
        filled.append(
            np.full((len(part), len(afscs)), Tier.PERMITTED, np.int8)
            if of_part is None
            else of_part
        )
    return PairTable.from_matrix(np.concatenate(filled))


def no_tiers(table: Table, afscs: Places, is_optional: bool) -> Fault:
    cause = f"there are no columns such as qual_{afscs.ids[0]}, and no degree table is given"
    advice = "; without degrees, write `eligible: listed` or `eligible: all`"
    return Fault(table.header_place, cause + advice * is_optional)


def _open_degrees(parts: Sequence[Table], afscs: Places, request: Request) -> Table | None:
    """Open the degree table that `data.degrees` names, or return None if there is no such table.

    If none is named and the cadets have degrees but no tiers, their workbook is searched for it.
    """
    source, reading = request.data.get("degrees"), request.reading
    if source is None:
        bare = (part for part in parts if not tier_columns(part, afscs, in_any_spelling=True))
        if not any(part.roles.keys() & DEGREE_ROLES for part in bare):
            return None
        spare = [
            sheet for book in request.people_files for sheet in book if sheet not in reading.taken
        ]
        if not (sheets := fitting(spare, DEGREES)):
            return None
    else:
        sheets = sheets_in(source, DEGREES, reading)
    table = take(choose(sheets, DEGREES), DEGREES, reading)
    if table.use("cip") is None:
        raise refuse(table.header_place, "there is no column cip in the degree table")
    if source is None:
        reading.note(f"{table.source} is read as the degree table.")
    return table


def read_tiers(
    cells: Cells, afscs: Places, degrees: Table | None, fallback: str | None
) -> NDArray[np.int8] | None:
    """Read a cadets-by-AFSCs array of tiers, or None without tier columns and a degree table.

    The cadet table's columns take precedence, and the degree table supplies the other AFSCs.
    """
    table, findings = cells.table, cells.findings
    columns = tier_columns(table, afscs, in_any_spelling=degrees is None)
    spare = [
        table.headers[name]
        for name in table.unused
        if name.startswith("qual_") and name not in columns.values()
    ]
    if not (columns or spare or degrees):
        return None
    tiers = np.full((len(table), len(afscs)), Tier.PERMITTED, np.int8)
    for place, column in sorted(columns.items()):
        tiers[:, place] = cells.read(column, _tier, Tier.PERMITTED, "tier")
        table.used[column] = f"qual_{afscs.ids[place]}"
    if any(
        cell.upper() in _ANSWERS
        for column in columns.values()
        for cell in set(table.columns[column])
    ):
        findings.note(f"{table.source}: in place of a tier, yes is read as P and no as I.")
    missing = [place for place in range(len(afscs)) if place not in columns]
    if missing and degrees:
        known = _degree_tiers(degrees, afscs, missing, findings)
        tiers[:, missing] = _from_degrees(table, known, fallback, findings)
    elif degrees:
        findings.note(
            f"The qual_ columns cover every {findings.terms.place}, "
            f"so {degrees.source} is not used."
        )
    else:
        for place in missing:
            name = f"qual_{afscs.ids[place]}"
            near = nearest(name, spare) or next(_like_tiers(table), None)
            hint = (
                f"; is it {near}? Then add `columns: {{{name}: {near}}}` under data" if near else ""
            )
            findings.fault(table.header_place, f"there is no column {name}{hint}", "no qual_")
    if fallback is not None and not (missing and degrees):
        findings.note("unknown_degree is not used, as no tier comes from a degree table.")
    return tiers


def _like_tiers(table: Table) -> Iterator[str]:
    letters = (
        column for column in table.unused if {c.upper() for c in table.columns[column]} <= {*_TIERS}
    )
    return (table.headers[column] for column in letters)


def cip_code(text: str) -> str:
    """Normalise a CIP code to six digits, restoring zeros that a spreadsheet dropped.

    The result is empty for a cell that means no degree.
    """
    if re.fullmatch(r"(0*([.,]0*)?|none|n/?a)", text, re.IGNORECASE):
        return ""
    if dotted := re.fullmatch(r"(\d{1,2})(?:[.,](\d{1,4}))?", text):
        return dotted[1].zfill(2) + (dotted[2] or "").ljust(4, "0")
    if plain := re.fullmatch(r"(\d{5,6})([.,]0+)?", text):
        return plain[1].zfill(6)
    return text.upper()


def _tier(cell: str) -> Tier:
    """Parse a tier cell. A number after the letter, as in afccp's `M1`, is ignored."""
    if (tier := _TIERS.get(cell.upper().rstrip("0123456789"), _ANSWERS.get(cell.upper()))) is None:
        raise ValueError(f"is {'not' if cell else 'empty, and must be'} M, D, P or I")
    return tier


def _degree_tiers(
    degrees: Table, afscs: Places, wanted: list[int], findings: Findings
) -> dict[str, NDArray[np.int8]]:
    cells, columns = Cells(degrees, findings), []
    spelt = tier_columns(degrees, afscs, in_any_spelling=True)
    for place in wanted:
        code = afscs.ids[place]
        names = (column for column in (f"qual_{key(code)}", key(code)) if column in degrees.columns)
        if (name := next(names, spelt.get(place))) is None:
            raise refuse(degrees.source, f"there is no column {code} or qual_{code}")
        columns.append(cells.read(name, _tier, Tier.PERMITTED, "tier"))
    name = degrees.roles["cip"]
    known: dict[str, NDArray[np.int8]] = {}
    for record, (cip, tiers) in enumerate(
        zip(cells.read(name, cip_code, "?"), np.array(columns, np.int8).T, strict=True)
    ):
        if not cip or (known.setdefault(cip, tiers) != tiers).any():
            cause = f"{cip} is repeated with other tiers" if cip else "there is no CIP code"
            findings.fault(degrees.place(record, name), cause, "degree row")
    return known


def _from_degrees(
    table: Table, known: dict[str, NDArray[np.int8]], fallback: str | None, findings: Findings
) -> NDArray[np.int8]:
    """Look up each cadet's tiers by degree. A cadet with several degrees gets the best tier."""
    columns = [column for role in DEGREE_ROLES if (column := table.use(role))]
    if not columns or not known:
        raise refuse(table.source, "a degree table needs codes, and a column cip or cip_1 here")
    if fallback is not None and cip_code(fallback) not in known:
        raise refuse("unknown_degree", f"{fallback} is not in the degree table")
    stand_in = None if fallback is None else known[cip_code(fallback)]
    ids = table.columns[table.roles["person"]]
    tiers = np.full((len(table), len(next(iter(known.values())))), Tier.PERMITTED, np.int8)
    lacking = defaultdict(list)
    held = (Cells(table, findings).read(name, cip_code, "") for name in columns)
    for record, written in enumerate(zip(*held, strict=True)):
        cips = [cip for cip in written if cip]
        for cip in (cip for cip in cips if cip not in known):
            lacking[cip].append(ids[record])
        if found := [row for cip in cips if (row := known.get(cip, stand_in)) is not None]:
            tiers[record] = np.max(found, axis=0)
        else:
            cause = f"the degree table lacks {listing(cips)}; add it, or set data.unknown_degree"
            cause = (
                f"{findings.terms.person} {ids[record]}: {cause if cips else 'no degree is given'}"
            )
            findings.fault(table.place(record, columns[0]), cause, "unknown degree")
    for cip, cadets in lacking.items():
        treatment = f"read as {fallback}" if fallback else "not counted"
        holders = f"{findings.terms.count_people(len(cadets))}: {listing(cadets)}"
        findings.note(f"The degree table lacks {cip}, which is {treatment} ({holders}).")
    return tiers

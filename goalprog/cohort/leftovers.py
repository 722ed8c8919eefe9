"""Name the sheets and columns that were not read, and tell which look as if they should be."""

import re
from collections.abc import Iterator, Sequence

from goalprog.cohort.cohort import Afscs, Cohort, Unread
from goalprog.cohort.joining import is_about
from goalprog.cohort.layouts import words_of
from goalprog.cohort.missing import are_numbers
from goalprog.cohort.roster import glance, topics
from goalprog.cohort.wishes import names_afscs, numbered
from goalprog.tables.cells import ANSWERS
from goalprog.tables.grid import Sheet
from goalprog.tables.layout import Layout
from goalprog.tables.sources import fitting
from goalprog.tables.table import Table
from goalprog.tables.text import Reading
from goalprog.words import key, listing, nearest

_AFCCPS_OWN = re.compile(
    r"accessions_group|(usafa|rotc|ots|pgl)_(target|eligible)|estimated|desired|min|max"
    r"|deg_tier_\d+_count|choice_\d+"
)
"""Columns of its AFSC tables that only report, or that repeat what is read."""
_ABOUT_WISHES = re.compile(r"\b(prefs?|preferences?|choices?|weights?|wt|wgt|utility)\b")
_MARGIN = 10
"""Rows of titles and notes about a table."""
_LEFT_THE_CLASS = re.compile(
    r"\b(withdr[ae]w|disenrol|dropped|exclude|inactive|disqualif|do not (assign|classify))", re.I
)
_LIKE_A_CODE = re.compile(r"(?<![^\W_])(?=\w*\d)\d*[^\W\d_][^\W_]*")
"""A word of letters and digits."""


def unread_of_cadets(table: Table, layout: Layout, afscs: Afscs) -> Iterator[Unread]:
    has_weights = bool(numbered(table, "weight"))
    unweighted = sorted(numbered(table, "pref").keys() - numbered(table, "weight").keys())
    for own in table.unused:
        header, cells = table.headers[own], table.columns[own]
        digits = "".join(re.findall(r"\d+$", own))
        near = {"assigned", f"pref_{digits}", f"weight_{digits}"} - table.roles.keys()
        wish = _ABOUT_WISHES.search(words_of(header))
        places, doubt = {int(number) for number in re.findall(r"\d+", words_of(header))}, ""
        if own.startswith("qual_") or header in afscs:
            doubt = "is named for an AFSC" + " that the AFSC table lacks" * (header not in afscs)
        elif names_afscs(cells, afscs):
            doubt = "is full of AFSCs"
        elif _mentions(header, afscs):
            doubt = "is named for an AFSC"
        elif meant := nearest(own, sorted(near), 0.8):
            doubt = f"may be a slip for {meant}"
        elif wish and (re.search(r"\d", header) or has_weights or not wish[0].startswith("w")):
            doubt = "seems to be about preferences"
        elif unweighted and (has_weights or places & {*unweighted}) and are_numbers(cells):
            doubt = f"could be weight_{min(places & {*unweighted} or unweighted)}"
        elif _LEFT_THE_CLASS.search(text := "\n".join([header, *set(cells)])):
            doubt = "seems to say that some cadets have left or are ruled out"
        elif _mentions(text, afscs):
            doubt = "names an AFSC for some cadets"
        yield Unread(table.source, "cadets", own, header, doubt * (own not in layout.ignored))


def _mentions(text: str, afscs: Afscs) -> bool:
    return not {*map(key, afscs.codes)}.isdisjoint(_LIKE_A_CODE.findall(text.casefold()))


def unread_of_afscs(table: Table, layout: Layout) -> Iterator[Unread]:
    from_afccp = "combined_target" in table.columns or "deg_tier_1" in table.columns
    for own in table.unused:
        header, cells, doubt = table.headers[own], table.columns[own], ""
        if (claim := layout.claim(header)) and claim.role not in ("afsc", "title"):
            doubt = f"could be {'cap or max' if claim.role == 'max' else claim.role}"
        elif (
            own.startswith("deg_tier")
            or are_numbers(cells)
            or {cell.casefold() for cell in cells} <= {*ANSWERS, "x"}
        ):
            doubt = "could be a target or a limit"
        harmless = own in layout.ignored or (from_afccp and _AFCCPS_OWN.fullmatch(own))
        yield Unread(table.source, "afscs", own, header, "" if harmless else doubt)


def account_for_sheets(
    cohort: Cohort, of_cadets: set[Sheet], of_afscs: set[Sheet], reading: Reading
) -> None:
    """Each table was looked for among those sheets. The user passed over any others by name."""
    cadets, fields = cohort.told.cadets, cohort.told.afscs
    people, afscs = [cohort.cadets.table], cohort.afscs
    for path, book in reading.workbooks.items():
        quiet = []
        for sheet in (own for own in book if own not in reading.taken and any(map(any, own.head))):
            doubt = _doubt_of_cadets(sheet, cadets, people, afscs, sheet in of_cadets)
            doubt = doubt or (_doubt_of_afscs(sheet, fields, afscs) if sheet in of_afscs else "")
            if doubt and key(sheet.title) not in cadets.ignored:
                hidden = "is hidden and " * sheet.hidden
                advice = "List it under data to read it, or under data.ignore"
                reading.warn(f"{sheet.source} {hidden}{doubt}, but is not read. {advice}.")
            else:
                quiet.append(sheet.title)
        if quiet:
            reading.note(f"{path}: these sheets are not read: {listing(quiet, len(quiet))}.")


def _doubt_of_afscs(sheet: Sheet, layout: Layout, afscs: Afscs) -> str:
    if fitting([sheet], layout):
        return "fits the AFSC table"
    rows = [row for row in sheet.head if any(row)]
    figures = [row for row in rows if any(map(are_numbers, zip(row)))]
    named = {
        afscs.index(own)
        for row in figures
        for own in row[:2]
        if _mentions(own, afscs) and own in afscs
    }
    return "has figures for the AFSCs" if named and 2 * len(afscs) + _MARGIN >= len(rows) else ""


def _doubt_of_cadets(
    sheet: Sheet, layout: Layout, people: Sequence[Table], afscs: Afscs, searched: bool
) -> str:
    if (table := glance(sheet, layout, afscs)) is None:
        rows = [row for row in sheet.head if any(row)]
        naming = sum(any(cell in afscs for cell in row[1:] if not cell.isdigit()) for row in rows)
        return "is full of AFSCs" if searched and 2 * naming > len(rows) > len(afscs) + 1 else ""
    columns = (table.columns[own] for own in table.unused)
    if not is_about(people, table):
        return "has other cadets" if topics(table, afscs) else ""
    telling = topics(table, afscs) or any(names_afscs(cells, afscs) for cells in columns)
    return "is about the same cadets" if telling and searched else ""

"""Report the sheets and columns that were not read, and flag any that seem meant to be read."""

import re
from collections.abc import Iterator

from goalprog.instance.instance import Instance, Places, Unread
from goalprog.reading.choices import names_places, numbered
from goalprog.reading.headers import words_of
from goalprog.reading.joining import is_about
from goalprog.reading.missing import are_numbers
from goalprog.reading.reader import Reader
from goalprog.reading.roster import as_people
from goalprog.tables.cells import ANSWERS
from goalprog.tables.grid import Sheet
from goalprog.tables.sources import fitting
from goalprog.tables.table import Table
from goalprog.tables.text import Reading
from goalprog.words import key, listing, nearest

_ABOUT_CHOICES = re.compile(r"\b(prefs?|preferences?|choices?|weights?|wt|wgt|utility)\b")
_MARGIN = 10
"""The number of rows allowed for titles and notes around a table."""
_HAS_LEFT = re.compile(
    r"\b(withdr[ae]w|disenrol|dropped|exclude|inactive|disqualif|do not (assign|classify))", re.I
)
_LIKE_A_CODE = re.compile(r"(?<![^\W_])(?=\w*\d)\d*[^\W\d_][^\W_]*")
"""A word of letters and digits."""


def unread_of_people(reader: Reader, table: Table, places: Places) -> Iterator[Unread]:
    for column in table.unused:
        header, doubt = table.headers[column], ""
        if column not in reader.people_layout.ignored:
            doubt = reader.doubt_of_person_column(column, header, places)
            doubt = doubt or _doubt_of_person_column(reader, table, column, places)
        yield Unread(table.source, column, header, doubt)


def _doubt_of_person_column(reader: Reader, table: Table, column: str, places: Places) -> str:
    terms, header, cells = reader.terms, table.headers[column], table.columns[column]
    if header not in places and names_places(cells, places):
        return f"is full of {terms.places}"
    if header in places or _mentions_a_place(header, places):
        return f"is named for {terms.a_place}"
    digits = "".join(re.findall(r"\d+$", column))
    near = {"assigned", f"pref_{digits}", f"weight_{digits}"} - table.roles.keys()
    if meant := nearest(column, sorted(near), 0.8):
        return f"may be a slip for {meant}"

    has_weights = bool(numbered(table, "weight"))
    about = _ABOUT_CHOICES.search(words_of(header))
    if about and (re.search(r"\d", header) or has_weights or not about[0].startswith("w")):
        return "seems to be about preferences"
    unweighted = numbered(table, "pref").keys() - numbered(table, "weight").keys()
    ranks = unweighted & {int(number) for number in re.findall(r"\d+", words_of(header))}
    if unweighted and (has_weights or ranks) and are_numbers(cells):
        return f"could be weight_{min(ranks or unweighted)}"
    if _HAS_LEFT.search(text := "\n".join([header, *set(cells)])):
        return f"seems to say that some {terms.people} have left or are ruled out"
    return f"names {terms.a_place} for some {terms.people}" * _mentions_a_place(text, places)


def unread_of_places(reader: Reader, table: Table) -> Iterator[Unread]:
    layout = reader.places_layout
    for column in table.unused:
        header, cells, doubt = table.headers[column], table.columns[column], ""
        if (claim := layout.claim(header)) and claim.role not in ("place", "title"):
            meant = [role for role in ("cap", "max") if role in reader.roles.of_places]
            doubt = f"could be {' or '.join(meant) if claim.role == 'max' else claim.role}"
        elif (
            "tier" in column.split("_")
            or are_numbers(cells)
            or {cell.casefold() for cell in cells} <= {*ANSWERS, "x"}
        ):
            doubt = "could be a target or a limit"
        is_harmless = column in layout.ignored or reader.is_harmless_in_places(table, column)
        yield Unread(table.source, column, header, "" if is_harmless else doubt)


def account_for_sheets(
    instance: Instance, of_people: set[Sheet], of_places: set[Sheet], reading: Reading
) -> None:
    """Warn of each unread sheet that seems meant to be read, and list the rest in a note.

    `of_people` and `of_places` are the sheets that were searched for each table. The user excluded
    any other sheets by name.
    """
    for path, sheets in reading.workbooks.items():
        quiet = []
        for sheet in (
            sheet for sheet in sheets if sheet not in reading.taken and any(map(any, sheet.head))
        ):
            doubt = _doubt_about_people(sheet, instance, was_searched=sheet in of_people)
            doubt = doubt or (_doubt_about_places(sheet, instance) if sheet in of_places else "")
            if doubt and key(sheet.title) not in instance.reader.people_layout.ignored:
                hidden = "is hidden and " * sheet.hidden
                advice = "List it under data to read it, or under data.ignore"
                reading.warn(f"{sheet.source} {hidden}{doubt}, but is not read. {advice}.")
            else:
                quiet.append(sheet.title)
        if quiet:
            reading.note(f"{path}: these sheets are not read: {listing(quiet, len(quiet))}.")


def _doubt_about_places(sheet: Sheet, instance: Instance) -> str:
    layout, places = instance.reader.places_layout, instance.places
    if fitting([sheet], layout):
        return f"fits the {layout.name}"
    rows = [row for row in sheet.head if any(row)]
    labels = (cell for row in rows if any(map(are_numbers, zip(row))) for cell in row[:2])
    has_figures = any(_mentions_a_place(cell, places) and cell in places for cell in labels)
    is_short = len(rows) <= 2 * len(places) + _MARGIN
    return f"has figures for the {instance.terms.places}" * (has_figures and is_short)


def _doubt_about_people(sheet: Sheet, instance: Instance, was_searched: bool) -> str:
    reader, places, terms = instance.reader, instance.places, instance.terms
    if (table := as_people(reader, sheet, places)) is None:
        rows = [row for row in sheet.head if any(row)]
        naming = sum(any(cell in places for cell in row[1:] if not cell.isdigit()) for row in rows)
        is_full = was_searched and 2 * naming > len(rows) > len(places) + 1
        return f"is full of {terms.places}" * is_full
    topics = reader.topics(table, places)
    if not is_about([instance.people.table], table):
        return f"has other {terms.people}" * bool(topics)
    columns = map(table.columns.__getitem__, table.unused)
    is_telling = bool(topics) or any(names_places(cells, places) for cells in columns)
    return f"is about the same {terms.people}" * (is_telling and was_searched)


def _mentions_a_place(text: str, places: Places) -> bool:
    return not {*map(key, places.ids)}.isdisjoint(_LIKE_A_CODE.findall(text.casefold()))

"""Turn the settings `requires` and `places_each` into facts about each person."""

import re
from collections import defaultdict
from collections.abc import Iterator

import numpy as np

from goalprog.arrays import Floats, Ints
from goalprog.errors import Findings
from goalprog.goals.aim import GoalError
from goalprog.goals.fields import FromColumn
from goalprog.goals.selection import column_named, texts_in
from goalprog.instance.instance import Instance, Requirement
from goalprog.instance.pairs import Pairs
from goalprog.priorities.schema import PlacesEach
from goalprog.tables.cells import NOTHING, Cells
from goalprog.tables.values import look_alikes, meanings
from goalprog.words import listing, quoted

_BETWEEN_VALUES = re.compile(r"[;|\n]")


def requirement(instance: Instance, of_people: str, of_places: str) -> Requirement:
    """Let a person go only where one of their values is listed, or where nothing is."""
    theirs, accepted = _listed_values(instance, of_people, of_places)
    every = {value for values in (*theirs, *accepted) for value in values}
    meaning, places_by_value = meanings(every), defaultdict(list)
    for place, values in enumerate(accepted):
        for value in values:
            places_by_value[meaning[value]].append(place)

    kinds = {values: kind for kind, values in enumerate(dict.fromkeys(theirs))}
    open_to = [
        (kind, place)
        for values, kind in kinds.items()
        for value in values
        for place in places_by_value[meaning[value]]
    ]
    return Requirement(
        np.array([kinds[values] for values in theirs], np.intp),
        Pairs.set_of(*np.reshape(open_to, (-1, 2)).T),
        unrestricted_people=np.zeros(len(theirs), bool),
        unrestricted_places=np.array([not values for values in accepted]),
        from_priorities=True,
    )


def doubts_about(instance: Instance, of_people: str, of_places: str) -> Iterator[str]:
    """Yield warnings about values of a requirement that were probably meant to match."""
    theirs, accepted = (
        list(dict.fromkeys(value for values in column for value in values))
        for column in _listed_values(instance, of_people, of_places)
    )
    for values in look_alikes([*theirs, *accepted]):
        different = f"{listing(list(map(quoted, values)))} count as different values"
        yield (
            f"In {of_people} and {of_places}, {different}. If they are the same, spell them alike."
        )
    meaning = meanings([*theirs, *accepted])
    known = {meaning[value] for value in theirs}
    listed = {meaning[value] for value in accepted}
    if with_commas := [quoted(it) for it in theirs if "," in it and meaning[it] not in listed]:
        advice = "To give several, put semicolons between them"
        yield (
            f"In {of_people}, {listing(with_commas)} is one value, "
            f"which {of_places} never lists. {advice}."
        )
    if unknown := [quoted(value) for value in accepted if meaning[value] not in known]:
        yield (
            f"{of_places} lists {listing(unknown)}, "
            f"which no {instance.terms.person} has as {of_people}."
        )


def _listed_values(
    instance: Instance, of_people: str, of_places: str
) -> tuple[list[tuple[str, ...]], list[tuple[str, ...]]]:
    """The values in each person's cell and in each place's.

    A comma separates a place's values too, except within a value that some person has.
    """

    def split(cell: str) -> tuple[str, ...]:
        parts = map(str.strip, _BETWEEN_VALUES.split(cell))
        return tuple(part for part in parts if part.casefold() not in NOTHING)

    theirs = list(map(split, texts_in(instance, instance.people.table, of_people, of_people)))
    with_commas = {value.casefold() for values in theirs for value in values if "," in value}

    def split_further(part: str) -> tuple[str, ...]:
        return (part,) if part.casefold() in with_commas else split(part.replace(",", ";"))

    cells = texts_in(instance, instance.places.table, of_places, of_people)
    return theirs, [sum(map(split_further, split(cell)), ()) for cell in cells]


def least_and_most(instance: Instance, wanted: PlacesEach) -> tuple[Ints, Ints]:
    """The fewest and the most places for each person."""
    least = _whole_numbers(instance, wanted.at_least)
    if wanted.at_most is None:
        return least, np.maximum(least, len(instance.places))
    most = _whole_numbers(instance, wanted.at_most)
    if crossed := [instance.people.ids[person] for person in np.flatnonzero(least > most)]:
        raise GoalError("", f"at_least is above at_most for {listing(crossed)}")
    return least, most


def _whole_numbers(instance: Instance, given: int | FromColumn) -> Ints:
    table = instance.people.table
    if not isinstance(given, FromColumn):
        return np.full(len(table), given)
    column, findings = (
        column_named(instance, table, given.column, ""),
        Findings(terms=instance.terms),
    )
    numbers: Floats = Cells(table, findings).numbers(column, required=True)
    for record in np.flatnonzero(numbers % 1 > 0).tolist():
        cause = (
            f"{quoted(table.columns[column][record])} is not a "
            f"whole number of {instance.terms.places}"
        )
        findings.fault(table.place(record, column), cause, "fraction")
    findings.raise_faults()
    return numbers.astype(np.intp)

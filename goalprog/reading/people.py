"""Read the people from one table, or from several stacked tables."""

from collections.abc import Sequence

import numpy as np

from goalprog.errors import InputError, refuse
from goalprog.instance.instance import People, Places
from goalprog.instance.pairs import Pairs, PairTable
from goalprog.reading.choices import ListedChoices, names_places, place_column, read_choices
from goalprog.reading.reader import Reader, Request
from goalprog.tables.cells import Cells
from goalprog.tables.combining import stacked
from goalprog.tables.table import Table

_MANY_REPEATS = 2.9
"""Above this many rows for each id, a table is refused as not having one row for each person."""


def read_people(
    reader: Reader, parts: Sequence[Table], places: Places, request: Request
) -> tuple[People, dict[str, PairTable], tuple[str, ...]]:
    """Return the people, their tables of pairs, and any columns of choices that were not read.

    The scale of the numbers, 0 to 1 or 0 to 100, is detected separately for each part.
    """
    findings, terms = request.reading, reader.terms
    if faults := reader.lacking_in_people(parts, places, request):
        raise InputError(*faults)
    reader.read_ids(parts, findings)
    ids = (whole := stacked(parts)).labels(whole.roles["person"], findings)
    if 1 < len(set(ids)) < len(ids) / _MANY_REPEATS:
        cause = f"it needs a row for each {terms.person}, and most are repeated"
        advice = "if it has a row for each choice, give their numbers as data.columns.choice"
        raise refuse(whole.source, f"{cause}; {advice}")

    further, scale = reader.read_further(parts, places, request), request.data.get("weight_scale")
    choices = [read_choices(Cells(part, findings), places.choosable, scale) for part in parts]
    pinned = [place_column(Cells(part, findings), part.use("assigned"), places) for part in parts]
    silent = [part for part, found in zip(parts, choices, strict=True) if not len(found.pairs)]
    for part in silent if len(silent) < len(parts) else []:
        findings.warn(f"{part.source}: none of its {terms.people} has a preference.")
    unread_choices = tuple(
        f"{part.headers[column]} in {part.source}"
        for part in silent
        for column in part.unused
        if column not in part.ignored
        and (
            names_places(part.columns[column], places.choosable)
            or part.headers[column] in places.choosable
        )
    )
    one_each, tables = np.ones(len(ids), np.intp), _as_tables(choices, parts)
    people = People(
        ids, stacked(parts), further.of_people, np.concatenate(pinned), one_each, one_each
    )
    if places.topics:
        tables = {name: places.topics.for_places(table) for name, table in tables.items()}
    return people, tables | dict(further.of_pairs), unread_choices


def _as_tables(choices: list[ListedChoices], parts: Sequence[Table]) -> dict[str, PairTable]:
    starts = np.cumsum([0, *map(len, parts)])
    person = [found.pairs.person + start for found, start in zip(choices, starts, strict=False)]
    pairs = Pairs(np.concatenate(person), np.concatenate([found.pairs.place for found in choices]))
    return {
        "rank": PairTable(pairs, np.concatenate([found.rank for found in choices])),
        "weight": PairTable(pairs, np.concatenate([found.weight for found in choices])),
    }

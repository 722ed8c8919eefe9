"""Read tables, with or without a priorities file."""

from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Literal

from goalprog.airforce.priorities import Priorities
from goalprog.airforce.tiers import EVERYONE_ELIGIBLE
from goalprog.api.call import either_spelling
from goalprog.compat.cohort import Cohort, as_cohort
from goalprog.priorities import loading
from goalprog.reading.tables import Sources, read_tables
from goalprog.spellings import neutral, terms_of
from goalprog.tables.sources import Source
from goalprog.words import key


def load(path: str | Path, *, published: str | Path | None = None) -> tuple[Cohort, Priorities]:
    """Read a priorities file and the tables that it names.

    Args:
        path: The priorities file.
        published: An earlier assignment, in place of the file's `data.published`.

    Raises:
        InputError: With everything that is wrong in the file and the tables.
    """
    instance, priorities = loading.load(Path(path), Priorities, published)
    return as_cohort(instance), priorities


def read_cohort(
    cadets: "Sources | None" = None,
    afscs: "Sources | None" = None,
    *,
    people: "Sources | None" = None,
    places: "Sources | None" = None,
    degrees: "Source | None" = None,
    published: "Source | None" = None,
    choose_by: str | None = None,
    percentile_scale: Literal[1, 100] | None = None,
    weight_scale: Literal[1, 100] | None = None,
    unknown_degree: str | None = None,
    columns: Mapping[str, str | Sequence[str]] | None = None,
    ignore: Sequence[str] = (),
    pairs: "Mapping[str, Source] | None" = None,
) -> Cohort:
    """Read people and places from files or DataFrames.

    Args:
        cadets: The same as `people`, for results that speak of cadets and AFSCs.
        afscs: The same as `places`.
        people: The table of people, or a list of the tables that make it up.
        places: The table of places, or a list of them.
        degrees: A table of each degree's tier for each AFSC.
        published: An earlier assignment, for `replan` and the goal `fewest_moves`.
        choose_by: A column of the places, such as a topic, whose values people choose.
        percentile_scale: What percentiles run to, if the cells leave that in doubt.
        weight_scale: What the weights of choices run to, likewise.
        unknown_degree: The CIP code that stands in for any that the degree table lacks.
        columns: Our name for a column, and your header for it, as in `{"cap": "Seats"}`.
        ignore: Sheets and columns that are not meant to be read.
        pairs: Tables with a number for pairs of a person and a place, by their names.

    Raises:
        InputError: With everything that is wrong in the tables.
    """
    given = {name: value for name, value in locals().items() if value is not None}
    data = either_spelling("read_cohort", given)
    if not {"people", "places"} <= data.keys():
        raise TypeError("read_cohort() needs a table of people and a table of places")
    if pairs:
        data["pairs"] = {neutral(key(name)): table for name, table in pairs.items()}
    return as_cohort(
        read_tables(data, {EVERYONE_ELIGIBLE}, terms_of(given), Priorities.domain.reader)
    )

"""Put an instance together from its tables."""

import os
from collections.abc import Mapping, Sequence, Set
from dataclasses import replace
from itertools import chain
from pathlib import Path
from typing import Any, Protocol, TypeAlias, TypeVar

from goalprog.errors import InputError, refuse
from goalprog.instance.instance import Instance, Places
from goalprog.reading.assignments import read_published
from goalprog.reading.joining import adds_to, joined
from goalprog.reading.pair_tables import read_pair_table
from goalprog.reading.paths import as_list, paths_in, tables_in, with_paths
from goalprog.reading.people import read_people
from goalprog.reading.preferences import with_pair_tables
from goalprog.reading.reader import Reader, Request
from goalprog.reading.roster import gather
from goalprog.reading.topics import with_topics
from goalprog.reading.unread import account_for_sheets, unread_of_people, unread_of_places
from goalprog.spellings import neutral
from goalprog.tables.combining import stacked
from goalprog.tables.grid import Sheet
from goalprog.tables.sources import Source, choose, sheets_in, take
from goalprog.tables.table import Table
from goalprog.tables.text import Reading
from goalprog.terms import Terms
from goalprog.words import key

Sources: TypeAlias = "Source | Sequence[Source]"
AnyInstance = TypeVar("AnyInstance", bound=Instance)


class ChooseReader(Protocol):
    def __call__(
        self, data: Mapping[str, Any], needs: Set[str], terms: Terms, sheets: Sequence[Sheet]
    ) -> Reader:
        """The reader that suits these settings and the sheets that have been opened so far."""


def read_tables(
    data: Mapping[str, Any], needs: Set[str], terms: Terms, choose_reader: ChooseReader
) -> Instance:
    """Read an instance from a priorities file's `data`. An InputError lists every fault found."""
    reading, reader = Reading(terms=terms), choose_reader(data, needs, terms, ())
    people_files, place_files = list[list[Sheet]](), list[list[Sheet]]()
    for files, name, layout in [
        (place_files, "places", reader.places_layout),
        (people_files, "people", reader.people_layout),
    ]:
        if not as_list(data[name]):
            raise refuse(f"the {layout.name}", "the list of its files is empty")
        for source in as_list(data[name]):
            with reading.collecting():
                files.append(sheets_in(source, layout, reading))

    instance, request = None, Request(data, needs, people_files, reading)
    with reading.collecting():
        reader = choose_reader(data, needs, terms, [*chain(*people_files, *place_files)])
        places = _places(reader, place_files, request)
        places = with_topics(places, data["choose_by"], reading) if "choose_by" in data else places
        instance = _with_people(reader, places, request)
        instance = _checked(_with_pairs(instance, request), request)
        if "published" in data:
            published = read_published(data["published"], instance, reading)
            instance = replace(instance, published=published)
    reading.raise_faults()
    assert instance is not None
    account_for_sheets(instance, {*chain(*people_files)}, {*chain(*place_files)}, reading)

    again = {name: value for name, value in data.items() if name not in ("columns", "ignore")}
    is_on_disk = len(paths_in(again)) == len(tables_in(again))
    return replace(
        instance,
        notes=tuple(reading.notes),
        warnings=tuple(reading.warnings),
        hashes=reading.hashes,
        data=with_paths(again, os.fspath) | reader.told.as_data() if is_on_disk else {},
    )


def with_published(instance: AnyInstance, source: Source) -> AnyInstance:
    reading = Reading(terms=instance.terms)
    published = read_published(source, instance, reading)
    reading.raise_faults()
    is_on_disk = instance.data and isinstance(source, str | Path)
    return replace(
        instance,
        published=published,
        notes=(*instance.notes, *reading.notes),
        warnings=(*instance.warnings, *reading.warnings),
        hashes={**instance.hashes, **reading.hashes},
        data={**instance.data, "published": str(source)} if is_on_disk else {},
    )


def _places(reader: Reader, files: list[list[Sheet]], request: Request) -> Places:
    """Read the places. If that fails, also report the columns that the people's tables lack."""
    reading, layout, places = request.reading, reader.places_layout, None
    with reading.collecting():
        parts = list[Table]()
        for table in (take(choose(sheets, layout), layout, reading) for sheets in files):
            is_joined = adds_to(parts, table)
            parts = joined(parts, table, {}, reading) if is_joined else [*parts, table]
        reader.told.check(parts, layout, reading)
        if parts and (
            faults := list(reader.lacking(whole := stacked(parts), layout, request.needs))
        ):
            raise InputError(*faults)
        places = reader.read_places(whole, request) if parts else None
    if places is None or not request.people_files:
        layout = reader.people_layout
        for sheet in chain(*map(reader.people_sheets, request.people_files)):
            reading.faults += reader.lacking(take(sheet, layout, reading), layout, request.needs)
        reading.raise_faults()
    assert places is not None
    return places


def _with_people(reader: Reader, places: Places, request: Request) -> Instance:
    parts = gather(reader, places, request)
    reader.told.check(parts, reader.people_layout, request.reading)
    people, pairs, unread_choices = read_people(reader, parts, places, request)
    unread = [column for part in parts for column in unread_of_people(reader, part, places)]
    chosen_by = places.topics and places.topics.column_key
    unread += (it for it in unread_of_places(reader, places.table) if it.column != chosen_by)
    return Instance(
        people,
        places,
        pairs,
        reader,
        reader.terms,
        unread=tuple(unread),
        unread_choices=unread_choices,
    )


def _with_pairs(instance: Instance, request: Request) -> Instance:
    tables = {}
    for written, source in request.data.get("pairs", {}).items():
        with request.reading.collecting():
            name = neutral(key(written))
            if (topics := instance.places.topics) and name in ("rank", "weight"):
                by_topic = read_pair_table(
                    source, name, replace(instance, places=topics), request.reading
                )
                tables[name] = topics.for_places(by_topic)
            else:
                tables[name] = read_pair_table(source, name, instance, request.reading)
    return with_pair_tables(instance, tables, request.data.get("weight_scale"), request.reading)


def _checked(instance: Instance, request: Request) -> Instance:
    reading, reader = request.reading, instance.reader
    reading.faults += reader.unmet(instance, request.needs)
    instance = reader.completed(instance, request)
    if not instance.has_choices:
        source, person = instance.people.table.source, instance.terms.person
        reading.note(f"{source} gives no preferences, so no {person} has one.")
    return instance

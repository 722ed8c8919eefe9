"""Put a cohort together from its tables."""

import os
from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from itertools import chain
from pathlib import Path
from typing import Any, Literal, TypeAlias

from goalprog.cohort.afsc_table import read_afscs
from goalprog.cohort.assignments import read_published
from goalprog.cohort.cadet_table import Stated, lacking, read_cadets
from goalprog.cohort.cohort import Afscs, Cohort
from goalprog.cohort.column_map import ColumnMap
from goalprog.cohort.degrees import open_degrees
from goalprog.cohort.joining import adds_to, joined
from goalprog.cohort.leftovers import account_for_sheets, unread_of_afscs, unread_of_cadets
from goalprog.cohort.missing import refusal
from goalprog.cohort.names import without_titles
from goalprog.cohort.roster import gather, own_sheets
from goalprog.errors import refuse
from goalprog.tables.combining import stacked
from goalprog.tables.grid import Sheet
from goalprog.tables.layout import find_header
from goalprog.tables.sources import Source, choose, sheets_in, take
from goalprog.tables.table import Table
from goalprog.tables.text import Reading
from goalprog.words import key

Sources: TypeAlias = "Source | Sequence[Source]"
TABLES = ("cadets", "afscs", "degrees", "published")


def read_cohort(
    cadets: Sources,
    afscs: Sources,
    *,
    degrees: "Source | None" = None,
    published: "Source | None" = None,
    percentile_scale: Literal[1, 100] | None = None,
    weight_scale: Literal[1, 100] | None = None,
    unknown_degree: str | None = None,
    columns: Mapping[str, str | Sequence[str]] | None = None,
    ignore: Sequence[str] = (),
) -> Cohort:
    """Read a class from files or DataFrames. An InputError lists everything that is wrong."""
    reading, told = Reading(), ColumnMap.of(columns, ignore)
    people, fields = list[list[Sheet]](), list[list[Sheet]]()
    for books, sources, layout in [(fields, afscs, told.afscs), (people, cadets, told.cadets)]:
        if not _several(sources):
            raise refuse(f"the {layout.name}", "the list of its files is empty")
        for source in _several(sources):
            with reading.collecting():
                books.append(sheets_in(source, layout, reading))
    cohort = None
    with reading.collecting():
        stated = Stated(percentile_scale, weight_scale, unknown_degree)
        cohort = _read(people, fields, degrees, told, stated, reading)
        if published is not None:
            cohort = replace(cohort, published=read_published(published, cohort, reading))
    reading.raise_faults()
    assert cohort is not None
    account_for_sheets(cohort, {*chain(*people)}, {*chain(*fields)}, reading)

    given = {"cadets": cadets, "afscs": afscs, "degrees": degrees, "published": published}
    data = {name: own for name, own in (given | vars(stated)).items() if own is not None}
    on_disk = len(paths_in(data)) == sum(len(_several(data[own])) for own in data.keys() & TABLES)
    return replace(
        cohort,
        notes=tuple(reading.notes),
        warnings=tuple(reading.warnings),
        hashes=reading.hashes,
        data=with_paths(data, os.fspath) | told.as_data() if on_disk else {},
    )


def _read(
    people: list[list[Sheet]],
    fields: list[list[Sheet]],
    degrees: "Source | None",
    told: ColumnMap,
    stated: Stated,
    reading: Reading,
) -> Cohort:
    afscs = None
    with reading.collecting():
        parts = list[Table]()
        for table in (take(choose(book, told.afscs), told.afscs, reading) for book in fields):
            parts = joined(parts, table, reading) if adds_to(parts, table) else [*parts, table]
        told.check(parts, told.afscs, reading)
        afscs = read_afscs(stacked(parts), reading) if parts else None
    if afscs is None or not people:  # what can be said of the cadets without the AFSCs is said now
        for sheet in (sheet for book in people for sheet in own_sheets(book, told.cadets)):
            if roles := lacking(table := take(sheet, told.cadets, reading)):
                reading.faults.append(refusal(table, told.cadets, roles))
        reading.raise_faults()
    assert afscs is not None

    afscs = _with_short_codes(afscs, people, told)
    tables = gather(people, told.cadets, afscs, degrees is not None, reading)
    told.check(tables, told.cadets, reading)
    tiers = open_degrees(degrees, people, tables, afscs, reading)
    cadets = read_cadets(tables, afscs, tiers, stated, reading)
    unread = [own for table in tables for own in unread_of_cadets(table, told.cadets, afscs)]
    return Cohort(
        cadets, afscs, unread=(*unread, *unread_of_afscs(afscs.table, told.afscs)), told=told
    )


def _with_short_codes(afscs: Afscs, people: list[list[Sheet]], told: ColumnMap) -> Afscs:
    """`14N - Intelligence` is called 14N, unless the cadets' `qual_` columns spell it out too."""
    short = without_titles(afscs.codes)
    long = {f"qual_{key(code)}" for code in set(afscs.codes) - set(short)}
    headers = (find_header(own.head, told.cadets).names for book in people for own in book)
    if not long or any(key(name) in long for header in headers for name in header):
        return afscs
    return replace(afscs, codes=short, aliases=(*afscs.aliases, afscs.codes))


def with_published(cohort: Cohort, source: Source) -> Cohort:
    reading = Reading()
    published = read_published(source, cohort, reading)
    reading.raise_faults()
    on_disk = cohort.data and isinstance(source, str | Path)
    return replace(
        cohort,
        published=published,
        notes=(*cohort.notes, *reading.notes),
        warnings=(*cohort.warnings, *reading.warnings),
        hashes={**cohort.hashes, **reading.hashes},
        data={**cohort.data, "published": str(source)} if on_disk else {},
    )


def with_paths(data: Mapping[str, Any], change: Callable[[str], str]) -> dict[str, Any]:
    """A priorities file's `data`, with the name of each table changed."""

    def changed(tables: Any) -> Any:
        if isinstance(tables, list | tuple):
            return list(map(changed, tables))
        return change(os.fspath(tables)) if isinstance(tables, str | Path) else tables

    return {name: changed(own) if name in TABLES else own for name, own in data.items()}


def paths_in(data: Mapping[str, Any]) -> list[str]:
    tables = (own for name in TABLES for own in _several(data.get(name)))
    return [os.fspath(table) for table in tables if isinstance(table, str | Path)]


def _several(sources: Any) -> list[Any]:
    return list(sources) if isinstance(sources, list | tuple) else [sources]

"""Put a cohort together from its tables."""

import dataclasses
import os
from collections.abc import Callable, Mapping, Sequence, Set
from dataclasses import replace
from itertools import chain
from pathlib import Path
from typing import Any, Literal, TypeAlias

from goalprog.cohort.accessions import ACCESSIONS_GROUP, outside_their_group
from goalprog.cohort.afsc_table import read_afscs
from goalprog.cohort.assignments import read_published
from goalprog.cohort.cadet_table import Stated, read_cadets
from goalprog.cohort.cohort import Afscs, Cohort, Tier
from goalprog.cohort.column_map import ColumnMap
from goalprog.cohort.degrees import open_degrees
from goalprog.cohort.joining import adds_to, joined
from goalprog.cohort.leftovers import account_for_sheets, unread_of_afscs, unread_of_cadets
from goalprog.cohort.names import without_titles
from goalprog.cohort.needs import lacking, stranded, unmet
from goalprog.cohort.pair_tables import read_pairs
from goalprog.cohort.roster import gather, own_sheets
from goalprog.cohort.sides import with_pairs
from goalprog.errors import refuse
from goalprog.tables.combining import stacked
from goalprog.tables.grid import Sheet
from goalprog.tables.layout import find_header
from goalprog.tables.sources import Source, choose, sheets_in, take
from goalprog.tables.table import Table
from goalprog.tables.text import Reading
from goalprog.words import key, plural

Sources: TypeAlias = "Source | Sequence[Source]"
TABLES = ("cadets", "afscs", "degrees", "published", "pairs")
EVERYONE = "an AFSC for everyone"
"""Among the needs: each cadet must be eligible somewhere by degree."""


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
    pairs: "Mapping[str, Source] | None" = None,
) -> Cohort:
    """Read a class from files or DataFrames. An InputError lists everything that is wrong."""
    given = {name: own for name, own in locals().items() if own is not None}
    return read_tables(given, {EVERYONE})


def read_tables(data: Mapping[str, Any], needs: Set[str]) -> Cohort:
    """From a priorities file's `data`. What its goals need is asked for with all other faults."""
    reading, told = Reading(), ColumnMap.of(data.get("columns"), data.get("ignore", ()))
    people, fields = list[list[Sheet]](), list[list[Sheet]]()
    for books, name, layout in [(fields, "afscs", told.afscs), (people, "cadets", told.cadets)]:
        if not _several(data[name]):
            raise refuse(f"the {layout.name}", "the list of its files is empty")
        for source in _several(data[name]):
            with reading.collecting():
                books.append(sheets_in(source, layout, reading))
    cohort = None
    with reading.collecting():
        cohort = _with_pairs(_read(people, fields, data, told, needs, reading), data, reading)
        _check(cohort, needs, reading)
        if "published" in data:
            cohort = replace(cohort, published=read_published(data["published"], cohort, reading))
    reading.raise_faults()
    assert cohort is not None
    account_for_sheets(cohort, {*chain(*people)}, {*chain(*fields)}, reading)

    again = {name: own for name, own in data.items() if name not in ("columns", "ignore")}
    on_disk = len(paths_in(again)) == len(_tables_in(again))
    return replace(
        cohort,
        notes=tuple(reading.notes),
        warnings=tuple(reading.warnings),
        hashes=reading.hashes,
        data=with_paths(again, os.fspath) | told.as_data() if on_disk else {},
    )


def _read(
    people: list[list[Sheet]],
    fields: list[list[Sheet]],
    data: Mapping[str, Any],
    told: ColumnMap,
    needs: Set[str],
    reading: Reading,
) -> Cohort:
    afscs = None
    with reading.collecting():
        parts = list[Table]()
        for table in (take(choose(book, told.afscs), told.afscs, reading) for book in fields):
            parts = joined(parts, table, reading) if adds_to(parts, table) else [*parts, table]
        told.check(parts, told.afscs, reading)
        afscs = read_afscs(stacked(parts), needs, reading) if parts else None
    if afscs is None or not people:  # what can be said of the cadets without the AFSCs is said now
        for sheet in (sheet for book in people for sheet in own_sheets(book, told.cadets)):
            reading.faults += lacking(take(sheet, told.cadets, reading), told.cadets, needs)
        reading.raise_faults()
    assert afscs is not None

    afscs = _with_short_codes(afscs, people, told)
    tables = gather(people, told.cadets, afscs, "degrees" in data, reading)
    told.check(tables, told.cadets, reading)
    degrees = open_degrees(data.get("degrees"), people, tables, afscs, reading)
    stated = Stated(*(data.get(own.name) for own in dataclasses.fields(Stated)))
    cadets = read_cadets(tables, afscs, degrees, stated, needs, reading)
    unread = [own for table in tables for own in unread_of_cadets(table, told.cadets, afscs)]
    unread += unread_of_afscs(afscs.table, told.afscs)
    if (barred := outside_their_group(cadets.table, afscs.table, reading)) is not None:
        cadets = replace(cadets, barred=barred)
        unread = [column for column in unread if column.column != ACCESSIONS_GROUP]
    return Cohort(cadets, afscs, unread=tuple(unread), told=told)


def _with_pairs(cohort: Cohort, data: Mapping[str, Any], reading: Reading) -> Cohort:
    tables = {}
    for name, source in data.get("pairs", {}).items():
        with reading.collecting():
            tables[key(name)] = read_pairs(source, key(name), cohort, reading)
    return replace(cohort, cadets=with_pairs(cohort, tables, data.get("weight_scale"), reading))


def _check(cohort: Cohort, needs: Set[str], reading: Reading) -> None:
    cadets = cohort.cadets
    reading.faults += unmet(cohort, needs)
    if EVERYONE in needs:
        reading.faults += stranded(cohort, cadets.tier > Tier.INELIGIBLE)
    if hopeful := int(((cadets.tier == Tier.INELIGIBLE) & (cadets.rank > 0)).any(axis=1).sum()):
        reading.note(f"{plural(hopeful, 'cadet')} listed an AFSC that their degree rules out.")
    if not cadets.rank.any():
        reading.note(f"{cadets.table.source} gives no preferences, so no cadet has one.")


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
        if isinstance(tables, Mapping):
            return {name: changed(own) for name, own in tables.items()}
        if isinstance(tables, list | tuple):
            return list(map(changed, tables))
        return change(os.fspath(tables)) if isinstance(tables, str | Path) else tables

    return {name: changed(own) if name in TABLES else own for name, own in data.items()}


def relative(table: str, folder: Path) -> str:
    """A table's name as a priorities file in this folder would give it."""
    return path_from(folder.resolve(), os.path.realpath(table)).replace(os.sep, "/")


def path_from(folder: Path, path: str | Path) -> str:
    """Relative to the folder, unless it is on another Windows drive and so has no such form."""
    try:
        return os.path.relpath(path, folder)
    except ValueError:
        return os.path.abspath(path)


def paths_in(data: Mapping[str, Any]) -> list[str]:
    return [os.fspath(table) for table in _tables_in(data) if isinstance(table, str | Path)]


def _tables_in(data: Mapping[str, Any]) -> list[Any]:
    return [table for name in TABLES if name in data for table in _several(data[name])]


def _several(sources: Any) -> list[Any]:
    if isinstance(sources, Mapping):
        return list(sources.values())
    return list(sources) if isinstance(sources, list | tuple) else [sources]

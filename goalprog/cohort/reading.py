"""Put a cohort together from its tables."""

from dataclasses import replace
from pathlib import Path
from typing import Literal

from goalprog.cohort import afsc_table, cadet_table
from goalprog.cohort import degrees as degree_table
from goalprog.cohort.assignments import read_published
from goalprog.cohort.cohort import Afscs, Cohort
from goalprog.errors import refuse
from goalprog.tables.sources import Source, open_table
from goalprog.tables.table import Table
from goalprog.tables.text import Reading
from goalprog.words import listing

_TABLE_SUFFIXES = (".csv", ".tsv", ".txt", ".xlsx")


def read_cohort(
    cadets: Source,
    afscs: Source,
    *,
    degrees: "Source | None" = None,
    published: "Source | None" = None,
    percentile_scale: Literal[1, 100] | None = None,
    weight_scale: Literal[1, 100] | None = None,
    unknown_degree: str | None = None,
) -> Cohort:
    """Read a class from files or DataFrames. An InputError lists everything that is wrong."""
    reading = Reading()
    fields: Afscs | None = None
    people: Table | None = None
    degree_tiers = earlier = None
    with reading.collecting():
        fields = afsc_table.read_afscs(open_table(afscs, afsc_table.LAYOUT, reading), reading)
    with reading.collecting():
        people = open_table(cadets, cadet_table.LAYOUT, reading)
    with reading.collecting():
        if published is not None:
            earlier = read_published(published, reading)
    with reading.collecting():
        if degrees is not None:
            degree_tiers = open_table(degrees, degree_table.LAYOUT, reading)
        if fields is not None and people is not None:
            stated = cadet_table.Stated(percentile_scale, weight_scale, unknown_degree)
            class_list = cadet_table.read_cadets(people, fields, degree_tiers, stated, reading)
    reading.raise_faults()
    assert fields is not None
    tables = {"cadets": cadets, "afscs": afscs, "degrees": degrees, "published": published}
    data = {name: str(table) for name, table in tables.items() if isinstance(table, str | Path)}
    on_disk = len(data) == sum(table is not None for table in tables.values())
    options = {
        "percentile_scale": percentile_scale,
        "weight_scale": weight_scale,
        "unknown_degree": unknown_degree,
    }
    again = {**data, **{name: value for name, value in options.items() if value is not None}}
    notes = tuple(reading.notes)
    return Cohort(class_list, fields, earlier, notes, reading.hashes, again if on_disk else {})


def with_published(cohort: Cohort, source: Source) -> Cohort:
    reading = Reading()
    published = read_published(source, reading)
    reading.raise_faults()
    on_disk = cohort.data and isinstance(source, str | Path)
    return replace(
        cohort,
        published=published,
        notes=(*cohort.notes, *reading.notes),
        hashes={**cohort.hashes, **reading.hashes},
        data={**cohort.data, "published": str(source)} if on_disk else {},
    )


def find_tables(path: Path) -> dict[str, Path]:
    """The tables of a workbook or a folder, named our way or as afccp names them."""
    if not path.is_dir():
        return {"cadets": path, "afscs": path}
    files = sorted(
        file
        for file in path.iterdir()
        if file.suffix.lower() in _TABLE_SUFFIXES and not file.name.startswith(("~$", "."))
    )

    def only(what: str, candidates: list[Path]) -> Path:
        if len(candidates) != 1:
            found = listing([file.name for file in candidates]) or "none"
            raise refuse(path, f"expected one {what} table and found {found}; name it under data")
        return candidates[0]

    def named(*endings: str) -> list[Path]:
        return [file for file in files if file.stem.lower().endswith(endings)]

    degrees = named("degrees", "cip_matrix")
    books = [file for file in files if file.suffix.lower() == ".xlsx" and file not in degrees]
    tables = {name: only(name, named(name) or books) for name in ("cadets", "afscs")}
    return tables | ({"degrees": only("degrees", degrees)} if degrees else {})

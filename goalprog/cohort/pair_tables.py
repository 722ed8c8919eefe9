"""Read a table with a number for each cadet and AFSC: a matrix either way round, or long form."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from goalprog.arrays import Floats, Ints
from goalprog.cohort.cohort import NOWHERE, Cohort
from goalprog.cohort.layouts import words_of
from goalprog.cohort.missing import are_numbers
from goalprog.cohort.names import loosely, matched
from goalprog.errors import Findings, refuse
from goalprog.tables.cells import LARGEST_AMOUNT, Cells
from goalprog.tables.sources import Source, open_table
from goalprog.tables.table import Table
from goalprog.tables.text import Reading
from goalprog.words import listing, plural, quoted

_VALUE_WORDS = {"rank": {"rank", "choice", "preference"}, "weight": {"weight", "utility", "rating"}}


def read_pairs(source: Source, name: str, cohort: Cohort, reading: Reading) -> Floats:
    """Cadets by AFSCs, with NaN where nothing is given."""
    layout = replace(cohort.told.assignment, name=f"table {name}", sheet_words=(name,), corner="id")
    table = open_table(source, layout, reading)
    first, *others = table.columns
    ids = table.roles.get("cadet", first)
    codes = table.roles.get("afsc") or next((own for own in table.columns if own != ids), ids)
    pairs = _share(table.columns[codes], cohort, "afscs") > 0.5 and len(others) > 1
    across = [table.headers[own] for own in table.columns if own != ids]
    if pairs and codes != ids and ("afsc" in table.roles or _share(across, cohort, "afscs") < 0.5):
        return _long(Cells(table, reading), ids, codes, name, cohort)
    upright = _share(table.columns[ids], cohort, "cadets") + _share(across, cohort, "afscs")
    sideways = _share(table.columns[first], cohort, "afscs") + _share(across, cohort, "cadets")
    return _matrix(
        Cells(table, reading), first if sideways > upright else ids, sideways > upright, cohort
    )


def _share(names: Sequence[str], cohort: Cohort, kind: str) -> float:
    """How many of these are AFSCs, or cadets."""
    distinct = list(dict.fromkeys(names))
    known = set(map(loosely, cohort.cadets.ids)) if kind == "cadets" else set()
    found = (loosely(own) in known if known else own in cohort.afscs for own in distinct[:5000])
    return sum(found) / max(len(distinct[:5000]), 1)


def _numbers(cells: Cells, column: str) -> Floats:
    return cells.numbers(column, least=-LARGEST_AMOUNT, most=LARGEST_AMOUNT)


def _places(names: Sequence[str], cohort: Cohort, of_cadets: bool) -> Ints:
    if of_cadets:
        places = cohort.cadets.places
        return np.array([places.get(own, NOWHERE) for own in matched(names, places)])
    return np.array([cohort.afscs.index(own) if own in cohort.afscs else NOWHERE for own in names])


def _rows(cells: Cells, column: str, cohort: Cohort, of_cadets: bool) -> Ints:
    names = cells.table.columns[column]
    table, places = cells.table, _places(names, cohort, of_cadets)
    kind, unknown = "cadet" if of_cadets else "AFSC", np.flatnonzero(places == NOWHERE).tolist()
    gone = list(dict.fromkeys(names[record] for record in unknown))
    if (
        gone and of_cadets and all(gone) and 2 * len(unknown) < len(names)
    ):  # they may have withdrawn
        unread = f"the rows of {listing(gone)} match no one cadet, and are not read"
        cells.findings.warn(f"{table.source}: {unread}.")
        return places
    for record in unknown:
        cause = f"{quoted(names[record])} is not in the {kind} table"
        cells.findings.fault(table.place(record, column), cause, f"unknown {kind}")
    return places


def _refuse_repeats(table: Table, spots: Ints, known: np.ndarray, findings: Findings) -> None:
    seen: dict[int, int] = {}
    for record in np.flatnonzero(known).tolist():
        if (first := seen.setdefault(int(spots[record]), record)) != record:
            findings.fault(table.place(record), f"this repeats row {table.rows[first]}", "repeat")


def _long(cells: Cells, ids: str, codes: str, name: str, cohort: Cohort) -> Floats:
    table, findings = cells.table, cells.findings
    rest = [own for own in table.columns if own not in (ids, codes)]
    words = _VALUE_WORDS.get(name, {words_of(name.removeprefix("afsc_"))})
    by_name = [own for own in rest if words_of(table.headers[own]) == words_of(name)]
    by_word = [own for own in rest if words_of(table.headers[own]) in words]
    numeric = [own for own in rest if are_numbers(table.columns[own])]
    if len(found := by_name or by_word or numeric or rest) != 1:
        headers = listing([table.headers[own] for own in found])
        raise refuse(table.header_place, f"{headers} could each be {name}; call one of them that")
    column = found[0]
    findings.note(f"{table.source}: {name} is read from the column {table.headers[column]}.")
    cadets, afscs = _rows(cells, ids, cohort, True), _rows(cells, codes, cohort, False)
    values = np.full((len(cohort.cadets), len(cohort.afscs)), np.nan)
    known = (cadets != NOWHERE) & (afscs != NOWHERE)
    _refuse_repeats(table, cadets * len(cohort.afscs) + afscs, known, findings)
    values[cadets[known], afscs[known]] = _numbers(cells, column)[known]
    return values


def _matrix(cells: Cells, names: str, sideways: bool, cohort: Cohort) -> Floats:
    table, findings = cells.table, cells.findings
    labels = (cohort.cadets.ids, cohort.afscs.codes)[:: -1 if sideways else 1]
    nouns = ("cadet", "AFSC")[:: -1 if sideways else 1]
    rows, others = _rows(cells, names, cohort, not sideways), [*table.columns.keys() - {names}]
    others.sort(key=list(table.columns).index)
    columns = _places([table.headers[own] for own in others], cohort, sideways)
    _refuse_repeats(table, rows, rows != NOWHERE, findings)
    if (columns == NOWHERE).all():
        raise refuse(table.header_place, "expected a column for each AFSC, or one that names them")
    if len(set(columns[columns != NOWHERE])) < (columns != NOWHERE).sum():
        findings.fault(table.header_place, f"some {nouns[1]} has two columns")

    values, stray = np.full(tuple(map(len, labels)), np.nan), []
    for own, place in zip(others, columns.tolist(), strict=True):
        if place != NOWHERE:
            values[rows[rows != NOWHERE], place] = _numbers(cells, own)[rows != NOWHERE]
        elif own not in cohort.told.cadets.ignored and any(table.columns[own]):
            stray.append(own)
    if stray:
        headers = listing([table.headers[own] for own in stray])
        carried = set(stray) <= cohort.cadets.table.columns.keys()
        tell = (
            findings.warn
            if not carried and any(are_numbers(table.columns[own]) for own in stray)
            else findings.note
        )
        tell(f"{table.source}: no {nouns[1]} is called {headers}.")
    for noun, all_names, given in zip(nouns, labels, (rows, columns), strict=True):
        if absent := [all_names[k] for k in np.setdiff1d(np.arange(len(all_names)), given)]:
            findings.warn(
                f"{table.source} has nothing for {plural(len(absent), noun)}: {listing(absent)}."
            )
    return values.T if sideways else values

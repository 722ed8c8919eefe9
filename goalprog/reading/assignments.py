"""Read an assignment from a run's results, or from any table of people and their places."""

from collections import defaultdict
from pathlib import Path

from goalprog.errors import Findings, InputError, refuse, suggestion
from goalprog.instance.instance import Instance
from goalprog.instance.names import matched, matched_ids
from goalprog.instance.pairs import NOWHERE, Pairs
from goalprog.reading.missing import refusal
from goalprog.tables.cells import NOTHING, Cells
from goalprog.tables.sources import Source, open_table
from goalprog.tables.table import Table
from goalprog.tables.text import Reading
from goalprog.words import key, listing, quoted

UNMATCHED = "*"


def read_published(
    source: Source, instance: Instance, reading: Reading
) -> dict[str, str | tuple[str, ...]]:
    """Read an earlier assignment as `Instance.published`, keeping ids that the instance lacks."""
    places, terms = instance.places, instance.terms

    def place_id(cell: str) -> str:
        if cell not in places:
            return "" if cell.casefold() in (*NOTHING, UNMATCHED) else cell
        known = places.id_at(places.find(cell))
        return cell if key(cell) == key(known) else known

    table, _, column = _open(source, None, instance, reading, several=True)
    ids = matched_ids(table, table.roles["person"], instance.people.ids, reading)
    names = Cells(table, reading).read(column, place_id, "")
    if instance.people.positions.keys().isdisjoint(ids):
        reading.warn(f"{table.source}: none of its {terms.people} is in the {terms.person} table.")
    if gone := sorted({name for name in names if name and name not in places}):
        lacks = f"the {terms.place} table lacks {listing(gone)}"
        reading.warn(f"{table.source}: {lacks}, so its {terms.people} move.")
    theirs = defaultdict[str, list[str]](list)
    for person, name in zip(ids, names, strict=True):
        theirs[person] += [name] * bool(name)
    return {
        person: tuple(every) if every[1:] else every[0] for person, every in theirs.items() if every
    }


def read_assignment(
    source: Source, instance: Instance, reading: Reading, column: str | None = None
) -> Pairs:
    """Read an assignment as pairs. The table must have a row for everyone in the instance."""
    people, places = instance.people, instance.places

    def index(cell: str) -> int:
        is_unmatched = cell.casefold() in (*NOTHING, UNMATCHED) and cell not in places
        return NOWHERE if is_unmatched else places.index(cell, instance.terms)

    table, ids, column = _open(source, column, instance, reading, people.get_several)
    alike = zip(ids, matched(ids, people.ids), strict=True)
    ids = tuple(known if written == f"{known}.0" else written for written, known in alike)
    positions = Cells(table, reading).read(column, index, NOWHERE, "unknown place")
    _check_same_people(table, ids, instance, reading)
    reading.raise_faults()
    return Pairs.set_of([people.positions[person] for person in ids], positions)


def _open(
    source: Source, wanted: str | None, instance: Instance, reading: Reading, several: bool
) -> tuple[Table, tuple[str, ...], str]:
    """Open an assignment, and return the table, its person ids, and its place column's key.

    With `several`, a person may have a row for each of their places.
    """
    if isinstance(source, str | Path) and Path(source).is_dir():
        source = Path(source, "assignments.csv")
    reader, terms = instance.reader, instance.terms
    table = open_table(source, reader.assignment_layout, reading)
    if (id_column := table.use("person")) is None:
        raise InputError(refusal(table, reader.assignment_layout, ["person"], reader.hints, terms))
    others = [table.headers[name] for name in table.columns if name != id_column]
    column = key(wanted) if wanted else table.use("place")
    if not wanted and column is None and instance.places.table.roles["place"] in table.columns:
        column = instance.places.table.roles["place"]  # as in the workbook of results
    column = None if column == id_column and not wanted else column
    if wanted and column not in table.columns:
        raise refuse(table.source, f"there is no column {wanted}{suggestion(wanted, others)}")
    if column is None and len(others) != 1:
        cause = f"there is no column {terms.key('place')}; choose one of {listing(others)}"
        raise refuse(table.source, cause)
    column = column or key(others[0])
    return table, table.labels(id_column, reading, along_with=column if several else None), column


def _check_same_people(
    table: Table, ids: tuple[str, ...], instance: Instance, findings: Findings
) -> None:
    """Report a fault for each unknown id, and for any people who have no row.

    Unlike a published assignment, an assignment to be evaluated must keep its ids' leading zeros.
    """
    people, terms = instance.people, instance.terms
    alike = matched(ids, people.ids)
    for record, person in enumerate(ids):
        if person and person not in people.positions:
            hint = f"; is it {alike[record]}?" * (alike[record] != person)
            cause = f"{terms.person} {quoted(person)} is not in the {terms.person} table{hint}"
            findings.fault(table.place(record), cause, "unknown person")
    present = set(ids)
    if absent := [person for person in people.ids if person not in present]:
        cause = f"no row for {terms.count_people(len(absent))}: {listing(absent)}"
        findings.fault(table.source, f"{cause}; write {UNMATCHED} for one who is unmatched")

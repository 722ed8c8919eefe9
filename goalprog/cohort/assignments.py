"""Read an assignment: ours, afccp's Solutions file, or any table of cadets and AFSCs."""

from pathlib import Path

import numpy as np

from goalprog.arrays import Ints
from goalprog.cohort.cohort import NOWHERE, Cohort
from goalprog.cohort.missing import refusal
from goalprog.cohort.names import matched, matched_ids
from goalprog.errors import Findings, InputError, refuse, suggestion
from goalprog.tables.cells import NOTHING, Cells
from goalprog.tables.sources import Source, open_table
from goalprog.tables.table import Table
from goalprog.tables.text import Reading
from goalprog.words import key, listing, plural, quoted

UNMATCHED = "*"


def read_published(source: Source, cohort: Cohort, reading: Reading) -> dict[str, str]:
    """Cadet to AFSC, whether or not either is still in the class."""
    afscs = cohort.afscs

    def code(cell: str) -> str:
        if cell not in afscs:
            return "" if cell.casefold() in (*NOTHING, UNMATCHED) else cell
        ours = afscs.codes[afscs.index(cell)]
        return cell if key(cell) == key(ours) else ours

    table, _, column = _open(source, None, cohort, reading)
    ids = matched_ids(table, table.roles["cadet"], cohort.cadets.ids, reading)
    codes = Cells(table, reading).read(column, code, "")
    if cohort.cadets.places.keys().isdisjoint(ids):
        reading.warn(f"{table.source}: none of its cadets is in the cadet table.")
    if gone := sorted({own for own in codes if own and own not in afscs}):
        reading.warn(f"{table.source}: the AFSC table lacks {listing(gone)}, so its cadets move.")
    return {cadet: own for cadet, own in zip(ids, codes, strict=True) if own}


def read_assignment(
    source: Source, cohort: Cohort, reading: Reading, column: str | None = None
) -> Ints:
    """Each of the cohort's cadets' AFSC, or NOWHERE."""

    def index(cell: str) -> int:
        unmatched = cell.casefold() in (*NOTHING, UNMATCHED) and cell not in cohort.afscs
        return NOWHERE if unmatched else cohort.afscs.index(cell)

    table, ids, column = _open(source, column, cohort, reading)
    alike = zip(ids, matched(ids, cohort.cadets.ids), strict=True)
    ids = tuple(own if cadet == f"{own}.0" else cadet for cadet, own in alike)
    afscs = Cells(table, reading).read(column, index, NOWHERE, "unknown AFSC")
    _check_same_cadets(table, ids, cohort, reading)
    reading.raise_faults()
    by_id = dict(zip(ids, afscs, strict=True))
    return np.array([by_id[cadet] for cadet in cohort.cadets.ids])


def _open(
    source: Source, wanted: str | None, cohort: Cohort, reading: Reading
) -> tuple[Table, tuple[str, ...], str]:
    if isinstance(source, str | Path) and Path(source).is_dir():
        source = Path(source, "assignments.csv")
    table = open_table(source, cohort.told.assignment, reading)
    if (id_column := table.use("cadet")) is None:
        raise InputError(refusal(table, cohort.told.assignment, ["cadet"]))
    others = [table.headers[name] for name in table.columns if name != id_column]
    column = key(wanted) if wanted else table.use("afsc")
    if wanted and column not in table.columns:
        raise refuse(table.source, f"there is no column {wanted}{suggestion(wanted, others)}")
    if column is None and len(others) != 1:
        raise refuse(table.source, f"there is no column afsc; choose one of {listing(others)}")
    return table, table.labels(id_column, reading), column or key(others[0])


def _check_same_cadets(
    table: Table, ids: tuple[str, ...], cohort: Cohort, findings: Findings
) -> None:
    """Unlike a published one, an assignment to be judged must keep its ids' leading zeros."""
    alike = matched(ids, cohort.cadets.ids)
    for record, cadet in enumerate(ids):
        if cadet and cadet not in cohort.cadets.places:
            hint = f"; is it {alike[record]}?" * (alike[record] != cadet)
            cause = f"cadet {quoted(cadet)} is not in the cadet table{hint}"
            findings.fault(table.place(record), cause, "unknown cadet")
    present = set(ids)
    if absent := [cadet for cadet in cohort.cadets.ids if cadet not in present]:
        cause = f"no row for {plural(len(absent), 'cadet')}: {listing(absent)}"
        findings.fault(table.source, f"{cause}; write {UNMATCHED} for one who is unmatched")

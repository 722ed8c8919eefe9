"""Read an assignment: ours, afccp's Solutions file, or any table of cadets and AFSCs."""

from pathlib import Path

import numpy as np

from goalprog.arrays import Ints
from goalprog.cohort.cadet_table import ID
from goalprog.cohort.cohort import NOWHERE, Cohort
from goalprog.errors import Findings, refuse, suggestion
from goalprog.tables.cells import Cells
from goalprog.tables.sources import Source, open_table
from goalprog.tables.table import Layout, Table
from goalprog.tables.text import Reading
from goalprog.words import key, listing, plural, quoted

LAYOUT = Layout("assignment", (ID,), ("assignment", "solution"))
UNMATCHED = "*"


def read_published(source: Source, reading: Reading) -> dict[str, str]:
    """Cadet to AFSC, whether or not either is still in the class."""
    table, ids, column = _open(source, None, reading)
    pairs = zip(ids, table.columns[column], strict=True)
    return {cadet: code for cadet, code in pairs if code not in ("", UNMATCHED)}


def read_assignment(
    source: Source, cohort: Cohort, reading: Reading, column: str | None = None
) -> Ints:
    """Each of the cohort's cadets' AFSC, or NOWHERE."""

    def index(cell: str) -> int:
        return NOWHERE if cell in ("", UNMATCHED) else cohort.afscs.index(cell)

    table, ids, column = _open(source, column, reading)
    afscs = Cells(table, reading).read(column, index, NOWHERE, "unknown AFSC")
    _check_same_cadets(table, ids, cohort, reading)
    reading.raise_faults()
    by_id = dict(zip(ids, afscs, strict=True))
    return np.array([by_id[cadet] for cadet in cohort.cadets.ids])


def _open(
    source: Source, wanted: str | None, reading: Reading
) -> tuple[Table, tuple[str, ...], str]:
    if isinstance(source, str | Path) and Path(source).is_dir():
        source = Path(source, "assignments.csv")
    table = open_table(source, LAYOUT, reading)
    id_column = table.first(*ID) or ""
    others = [table.headers[name] for name in table.columns if name != id_column]
    column = table.first(key(wanted or "afsc"))
    if column is None and wanted:
        raise refuse(table.source, f"there is no column {wanted}{suggestion(wanted, others)}")
    if column is None and len(others) != 1:
        raise refuse(table.source, f"there is no column afsc; choose one of {listing(others)}")
    return table, table.labels(id_column, reading), column or key(others[0])


def _check_same_cadets(
    table: Table, ids: tuple[str, ...], cohort: Cohort, findings: Findings
) -> None:
    for record, cadet in enumerate(ids):
        if cadet and cadet not in cohort.cadets.places:
            cause = f"cadet {quoted(cadet)} is not in the cadet table"
            findings.fault(table.place(record), cause, "unknown cadet")
    present = set(ids)
    if absent := [cadet for cadet in cohort.cadets.ids if cadet not in present]:
        cause = f"no row for {plural(len(absent), 'cadet')}: {listing(absent)}"
        findings.fault(table.source, f"{cause}; write {UNMATCHED} for one who is unmatched")

"""Recompute every figure of a saved run, and compare it with the saved value."""

import math
from collections.abc import Iterator, Mapping
from dataclasses import replace
from typing import Any, NamedTuple

from goalprog import __version__
from goalprog.analysis.audit.findings import Finding
from goalprog.analysis.audit.saved import Saved
from goalprog.methods.assignment import Assignment
from goalprog.reading.headers import layout_of_result
from goalprog.reading.reader import Reader
from goalprog.spellings import neutral
from goalprog.tables.sources import open_table
from goalprog.tables.text import Reading
from goalprog.tables.view import View
from goalprog.words import key

NOT_FIGURES = frozenset(
    {"seconds", "interrupted", "versions", "warnings", "notes"}  # about the run and its machine
    | {"inputs", "priorities", "normalised", "assignment_sha256"}  # inputs to the figures
)
"""The keys of a summary that are not checked. Every other key is recomputed and compared."""
_WORDING = ("cause", "miss", "reason")
"""The keys that hold sentences, which another version may word differently."""
_EMPTY: tuple[object, ...] = (None, "", [])
_FIRST_RELEASE_COLUMNS = 7
_CLOSE = {"rel_tol": 1e-11, "abs_tol": 0.0}
"""The tolerance for comparing numbers. The CSV files keep twelve digits."""
_CLOSE_IN_FIRST_RELEASE = {"rel_tol": 1e-7, "abs_tol": 1e-7}
"""The tolerance for release 0.1.0, which rounded shortfalls to 9 decimals and values to 8."""


def recomputed(claimed: Assignment) -> Assignment:
    """A copy of the assignment, with each level's goals and value recomputed from its pairs."""
    rescored = claimed.problem.method.rescored(claimed)
    kept = zip(claimed.levels, rescored.levels, strict=False)
    levels = [theirs._replace(goals=ours.goals, value=ours.value) for theirs, ours in kept]
    return replace(
        claimed, levels=(*levels, *rescored.levels[len(levels) :]), relaxed=rescored.relaxed
    )


def discrepancies(
    saved: Saved[Any], reader: Reader, summary: dict[str, Any], tables: Mapping[str, View]
) -> Iterator[Finding]:
    """Yield a finding for each difference between the saved files and the recomputed figures."""
    record = saved.record
    close = _CLOSE_IN_FIRST_RELEASE if record.from_first_release else _CLOSE
    same_version = record.versions.get("goalprog") == __version__
    compare = _Comparer(close, () if same_version else _WORDING).differences
    levels = [level._asdict() | {"goals": list(level.goals)} for level in record.levels]
    theirs = dict(record) | {"levels": levels}
    names = {**summary, **theirs} if same_version else (name for name in summary if name in theirs)
    for name in (name for name in names if name not in NOT_FIGURES):
        yield from compare(f"summary.json, {name}", theirs.get(name), summary.get(name))
    for name, view in tables.items():
        if record.from_first_release and name == "assignments":  # it copied no input columns
            view = view.first_columns(
                _FIRST_RELEASE_COLUMNS + saved.priorities.solution_method.has_rounds
            )
        ours = sorted(view.records(), key=_identity)
        yield from compare(f"{name}.csv", _read(saved, reader, name, view), ours)


def _read(saved: Saved[Any], reader: Reader, name: str, like: View) -> list[dict[str, Any]]:
    path = saved.folder / f"{name}.csv"
    if not like.rows and path.is_file() and path.read_bytes().split() == like.csv().split():
        return []  # the file has only a header, which `open_table` would reject
    table = open_table(path, layout_of_result(name, like.header[0]), Reading())
    columns = {
        header: table.columns[key(header)] for header in like.header if key(header) in table.columns
    }
    if saved.record.from_first_release:  # that release wrote the cells as they were typed
        columns = {
            header: [reader.as_read(header, cell) for cell in cells]
            for header, cells in columns.items()
        }
    rows = zip(*columns.values(), strict=True)
    return sorted((dict(zip(columns, row, strict=True)) for row in rows), key=_identity)


def _identity(row: dict[str, Any]) -> str:
    cells = {neutral(name): cell for name, cell in row.items()}
    return " ".join(
        str(cells[name])
        for name in ("goal", "person", "place")
        if cells.get(name) and (name != "place" or "goal" in cells)
    )


class _Comparer(NamedTuple):
    close: dict[str, float]
    skipped: tuple[str, ...]

    def differences(self, place: str, theirs: Any, ours: Any) -> Iterator[Finding]:
        if isinstance(ours, dict) and isinstance(theirs, dict):
            for name in (name for name in ours if name not in self.skipped):
                yield from self.differences(f"{place}, {name}", theirs.get(name), ours[name])
        elif isinstance(ours, list) and isinstance(theirs, list):
            if len(theirs) != len(ours):
                yield Finding("wrong_length", place=place, theirs=len(theirs), ours=len(ours))
                return
            for number, (their, our) in enumerate(zip(theirs, ours, strict=True), 1):
                named = isinstance(our, dict) and {"person", "goal"}.intersection(map(neutral, our))
                name = _identity(our) if named else number
                yield from self.differences(f"{place}, {name}", their, our)
        elif not _same(theirs, ours, self.close):
            yield Finding("wrong_figure", place=place, theirs=str(theirs), ours=str(ours))


def _same(theirs: Any, ours: Any, close: dict[str, float]) -> bool:
    if not isinstance(ours, int | float):
        return bool(theirs == ours or (theirs in _EMPTY and ours in _EMPTY))
    try:
        return math.isclose(float(theirs), ours, **close)
    except (TypeError, ValueError):
        return False

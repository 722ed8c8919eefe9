"""Work every figure of a saved run out again, and compare."""

import math
from collections.abc import Iterator
from dataclasses import replace
from typing import Any, NamedTuple

from goalprog import __version__
from goalprog.audit.saved import Saved
from goalprog.methods.outcome import Outcome
from goalprog.methods.tiered import first_tier, relaxations, reported
from goalprog.report.files import outcome_tables
from goalprog.report.summary import summary
from goalprog.tables.sources import open_table
from goalprog.tables.table import Layout
from goalprog.tables.text import Reading
from goalprog.tables.view import View

_FIGURES = (
    *("method", "status", "objective", "levels", "cadets", "top_1", "top_3"),
    *("goals", "misses", "relaxed", "ineligible", "violations", "changes"),
)
_WORDING = ("cause", "miss", "reason")
"""Sentences, which another version may word differently."""
_CLOSE = {"rel_tol": 1e-11, "abs_tol": 0.0}
"""The CSV files keep twelve digits."""
_CLOSE_IN_FIRST_RELEASE = {"rel_tol": 1e-7, "abs_tol": 1e-7}
"""It rounded each shortfall to nine decimals, and each value to eight."""


def recomputed(claimed: Outcome) -> Outcome:
    """The outcome with each level's goals and value taken from the assignment alone."""
    problem, relaxed = claimed.problem, claimed.relaxed
    own = Outcome.scored(problem, claimed.assignment).levels
    if claimed.first_tier is not None:
        first = Outcome.scored(first_tier(problem).problem, claimed.first_assignment)
        own, relaxed = (*reported(first.levels), *own), relaxations(first)
    kept = zip(claimed.levels, own, strict=False)
    levels = [theirs._replace(goals=ours.goals, value=ours.value) for theirs, ours in kept]
    return replace(claimed, levels=(*levels, *own[len(levels) :]), relaxed=relaxed)


def discrepancies(saved: Saved, outcome: Outcome) -> Iterator[str]:
    """Where the folder's files differ from what its assignment gives."""
    record = saved.record
    close = _CLOSE_IN_FIRST_RELEASE if record.from_first_release else _CLOSE
    same_words = record.versions.get("goalprog") == __version__
    compare = _Comparer(close, () if same_words else _WORDING).differences
    theirs, ours = record.model_dump(mode="json"), summary(outcome)
    for name in _FIGURES:
        yield from compare(f"summary.json, {name}", theirs.get(name), ours[name])
    for name, view in outcome_tables(outcome).items():
        yield from compare(
            f"{name}.csv", _read(saved, name, view), sorted(view.records(), key=_identity)
        )


def _read(saved: Saved, name: str, like: View) -> list[dict[str, Any]]:
    path = saved.folder / f"{name}.csv"
    if not like.rows and path.is_file() and path.read_bytes().split() == like.csv().split():
        return []  # a header alone, which no reader of tables accepts
    table = open_table(path, Layout(name, ((like.header[0],),), ()), Reading())
    rows = zip(*table.columns.values(), strict=True)
    return sorted((dict(zip(table.columns, row, strict=True)) for row in rows), key=_identity)


def _identity(row: dict[str, Any]) -> str:
    return row.get("cadet") or f"{row.get('goal')} {row.get('afsc', '')}".strip()


class _Comparer(NamedTuple):
    close: dict[str, float]
    skipped: tuple[str, ...]

    def differences(self, place: str, theirs: Any, ours: Any) -> Iterator[str]:
        if isinstance(ours, dict) and isinstance(theirs, dict):
            for name in (name for name in ours if name not in self.skipped):
                yield from self.differences(f"{place}, {name}", theirs.get(name), ours[name])
        elif isinstance(ours, list) and isinstance(theirs, list):
            if len(theirs) != len(ours):
                yield f"{place} has {len(theirs):,} entries, and should have {len(ours):,}"
                return
            for number, (their, our) in enumerate(zip(theirs, ours, strict=True), 1):
                named = isinstance(our, dict) and our.keys() & {"cadet", "goal"}
                name = _identity(our) if named else number
                yield from self.differences(f"{place}, {name}", their, our)
        elif not _same(theirs, ours, self.close):
            yield f"{place} is {theirs}, and should be {'empty' if ours is None else ours}"


def _same(theirs: Any, ours: Any, close: dict[str, float]) -> bool:
    if not isinstance(ours, int | float):
        return bool((theirs or None) == (ours or None))
    try:
        return math.isclose(float(theirs), ours, **close)
    except (TypeError, ValueError):
        return False

"""Each cadet's class percentile, from a column of percentiles or one of ranks."""

import re
from collections.abc import Sequence

import numpy as np

from goalprog.arrays import Flags, Floats
from goalprog.cohort.layouts import is_reversed
from goalprog.cohort.scales import read_fractions
from goalprog.tables.cells import Cells, parse_number

_RANK = re.compile(r"#? *(.+?)(?:st|nd|rd|th)?(?: *(?:/|(?:out )?of) *(.+))?", re.IGNORECASE)
_MOSTLY = 0.8
"""The share of ranks that differ from each other. Ties are rare."""
_SPARSE = 3
"""Ranks that run to this many times the number of cadets may well be scores."""
_PLACES = 6


def read_percentiles(cells: Cells, sources: Sequence[str], scale: int | None) -> Floats:
    table = cells.table
    for role, own in table.roles.items():
        if is_reversed(table.headers[own], role):
            way = "higher" if role == "percentile" else "lower"
            doubt = f"is read with {way} as better, and its header seems to say otherwise"
            cells.findings.warn(f"{table.source}: {table.headers[own]} {doubt}.")
    if column := table.use("class_rank"):
        return _from_ranks(cells, column, sources)
    if (column := table.use("percentile")) is None:
        return np.full(len(table), np.nan)
    if scale is None and _refuses_ranks(cells, column, sources):
        return np.zeros(len(table))
    return read_fractions(cells, [column], "percentile", scale)[:, 0]


def _from_ranks(cells: Cells, column: str, sources: Sequence[str]) -> Floats:
    """Rank r of n stands at (n - r + 1/2) / n, so that a whole class averages one half."""
    table, findings, header = cells.table, cells.findings, cells.table.headers[column]

    def rank(cell: str) -> tuple[float, float]:
        if not (match := _RANK.fullmatch(cell)):
            raise ValueError("is empty, and a rank is needed")
        place, size = (parse_number(own) if own else np.nan for own in match.groups())
        if place < 1 or place % 0.5 or place > size:
            advice = f"if these are percentiles, set data.columns.percentile to {header}"
            raise ValueError(f"is not a rank, from 1 to the size of the class; {advice}")
        return place, size

    ranks, sizes = np.array(cells.read(column, rank, (1.0, np.nan))).T
    sizes = np.where(np.isnan(sizes), cells.numbers(table.use("class_size"), least=1), sizes)
    for record in np.flatnonzero(ranks > sizes).tolist():
        findings.fault(table.place(record, column), "this is above the size of the class", "rank")
    classes = _classes(ranks, sources) if np.isnan(sizes).any() else []
    for own in classes:
        sizes[own & np.isnan(sizes)] = max(ranks[own].max(), own.sum())
        if ranks[own].max() > _SPARSE * own.sum() or not _mostly_differ(ranks[own]):
            doubt = f"{header} does not look like the ranks of one class"
            findings.warn(f"{table.source}: {doubt}; give percentiles, or a column class_size.")
    within = " within each source" * (len(classes) > 1)
    findings.note(f"{table.source}: {header} is read as class rank{within}, with 1 the best.")
    return np.asarray((sizes - ranks + 0.5) / sizes).round(_PLACES)


def _classes(ranks: Floats, sources: Sequence[str]) -> list[Flags]:
    """Each source by itself, if they share their ranks. Otherwise all cadets together."""
    apart = [np.array(sources) == source for source in dict.fromkeys(sources)]
    shared = sum(len(set(ranks[own])) for own in apart) - len(set(ranks))
    others = len(ranks) - max(own.sum() for own in apart)
    several_firsts = sum(ranks[own].min() == 1 for own in apart) > 1
    return apart if several_firsts or 2 * shared > others > 1 else [np.ones(len(ranks), bool)]


def _mostly_differ(ranks: Floats) -> bool:
    return len(set(ranks)) >= _MOSTLY * len(ranks)


def _refuses_ranks(cells: Cells, column: str, sources: Sequence[str]) -> bool:
    """Ranks that were taken for percentiles would turn the class upside down."""
    table, header = cells.table, cells.table.headers[column]
    if not all(re.fullmatch(r"[1-9]\d{0,6}(\.0+)?", cell) for cell in table.columns[column]):
        return False
    values = np.array(table.columns[column], float)
    classes = [values[own] for own in _classes(values, sources)]
    if values.max() == 1 or not all(map(_mostly_differ, classes)):
        return False
    consecutive = all(own.min() == 1 and own.max() <= len(own) for own in classes)
    called_so = "percentile" in table.stated or "ile" in header.casefold()
    question = (
        f"{header} has whole numbers from {values.min():.0f} to {values.max():.0f}: are they class "
        f"ranks? If so, add `columns: {{class_rank: {header}}}` under data; if they are "
        "percentiles, add `percentile_scale: 100`"
    )
    if (values > 100).mean() > 1 - _MOSTLY or (
        consecutive and values.max() != 100 and not called_so
    ):
        cells.findings.fault(table.header_place, question)
        return True
    if consecutive or not called_so:
        cells.findings.warn(f"{table.source}: {question}.")
    return False

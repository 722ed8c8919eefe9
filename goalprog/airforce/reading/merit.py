"""Each cadet's class percentile, from a column of percentiles or one of ranks."""

import re
from collections.abc import Sequence

import numpy as np

from goalprog.airforce.reading.headers import is_reversed
from goalprog.arrays import Flags, Floats
from goalprog.reading.scales import read_fractions
from goalprog.tables.cells import Cells, parse_number

_RANK = re.compile(r"#? *(.+?)(?:st|nd|rd|th)?(?: *(?:/|(?:out )?of) *(.+))?", re.IGNORECASE)
_MOSTLY = 0.8
"""The least share of distinct values in a column of class ranks, where ties are rare."""
_SPARSE = 3
"""Ranks that run to this many times the number of cadets may well be scores."""
_DECIMALS = 6


def read_percentiles(cells: Cells, sources: Sequence[str], scale: int | None) -> Floats:
    table = cells.table
    for role, name in table.roles.items():
        if is_reversed(table.headers[name], role):
            way = "higher" if role == "percentile" else "lower"
            doubt = f"is read with {way} as better, and its header seems to say otherwise"
            cells.findings.warn(f"{table.source}: {table.headers[name]} {doubt}.")
    if column := table.use("class_rank"):
        return _from_ranks(cells, column, sources)
    if (column := table.use("percentile")) is None:
        return np.full(len(table), np.nan)
    if scale is None and _refuses_ranks(cells, column, sources):
        return np.zeros(len(table))
    return read_fractions(cells, [column], "percentile", scale, usual=1)[:, 0]


def _from_ranks(cells: Cells, column: str, sources: Sequence[str]) -> Floats:
    """Convert class ranks to percentiles.

    Rank r of n becomes (n - r + 1/2) / n, so that a whole class averages one half.
    """
    table, findings, header = cells.table, cells.findings, cells.table.headers[column]

    def rank(cell: str) -> tuple[float, float]:
        if not (match := _RANK.fullmatch(cell)):
            raise ValueError("is empty, and a rank is needed")
        position, size = (parse_number(part) if part else np.nan for part in match.groups())
        if position < 1 or position % 0.5 or position > size:
            advice = f"if these are percentiles, set data.columns.percentile to {header}"
            raise ValueError(f"is not a rank, from 1 to the size of the class; {advice}")
        return position, size

    ranks, sizes = np.array(cells.read(column, rank, (1.0, np.nan))).T
    sizes = np.where(np.isnan(sizes), cells.numbers(table.use("class_size"), least=1), sizes)
    for record in np.flatnonzero(ranks > sizes).tolist():
        findings.fault(table.place(record, column), "this is above the size of the class", "rank")
    classes = _classes(ranks, sources) if np.isnan(sizes).any() else []
    for members in classes:
        sizes[members & np.isnan(sizes)] = max(ranks[members].max(), members.sum())
        if ranks[members].max() > _SPARSE * members.sum() or not _mostly_differ(ranks[members]):
            doubt = f"{header} does not look like the ranks of one class"
            findings.warn(f"{table.source}: {doubt}; give percentiles, or a column class_size.")
    within = " within each source" * (len(classes) > 1)
    findings.note(f"{table.source}: {header} is read as class rank{within}, with 1 the best.")
    return np.asarray((sizes - ranks + 0.5) / sizes).round(_DECIMALS)


def _classes(ranks: Floats, sources: Sequence[str]) -> list[Flags]:
    """A mask for each group of cadets who were ranked together.

    Each source is a group if the same ranks recur across sources. Otherwise there is one group.
    """
    apart = [np.array(sources) == source for source in dict.fromkeys(sources)]
    shared = sum(len(set(ranks[members])) for members in apart) - len(set(ranks))
    others = len(ranks) - max(members.sum() for members in apart)
    several_firsts = sum(ranks[members].min() == 1 for members in apart) > 1
    return apart if several_firsts or 2 * shared > others > 1 else [np.ones(len(ranks), bool)]


def _mostly_differ(ranks: Floats) -> bool:
    return len(set(ranks)) >= _MOSTLY * len(ranks)


def _refuses_ranks(cells: Cells, column: str, sources: Sequence[str]) -> bool:
    """Report a fault and return True if a column of percentiles seems to hold class ranks.

    A less certain case gets a warning. Ranks read as percentiles would reverse the order of merit.
    """
    table, header = cells.table, cells.table.headers[column]
    if not all(re.fullmatch(r"[1-9]\d{0,6}(\.0+)?", cell) for cell in table.columns[column]):
        return False
    values = np.array(table.columns[column], float)
    classes = [values[members] for members in _classes(values, sources)]
    if values.max() == 1 or not all(map(_mostly_differ, classes)):
        return False
    consecutive = all(ranks.min() == 1 and ranks.max() <= len(ranks) for ranks in classes)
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

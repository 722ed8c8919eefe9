"""Pick cadets by their cells, and read the columns that a goal names."""

import re
from collections.abc import Iterable, Iterator, Mapping
from typing import Annotated

import numpy as np

from goalprog.arrays import Flags, Floats
from goalprog.cohort.cohort import Cadets
from goalprog.cohort.commissions import source_name
from goalprog.errors import Findings, suggestion
from goalprog.goals.base import GoalError, LookAlikes
from goalprog.goals.fields import OneOrMany, Text
from goalprog.tables.cells import LARGEST_AMOUNT, Cells, parse_number
from goalprog.tables.table import Table
from goalprog.tables.values import look_alikes, meanings
from goalprog.words import key, quoted

Match = dict[str, Annotated[tuple[Text, ...], OneOrMany]]
"""Cadets who have one of the listed values in every one of these columns."""

_COMPARISON = re.compile(r"([<>]=?) *(.+)")
_COMPARE = {"<": np.less, "<=": np.less_equal, ">": np.greater, ">=": np.greater_equal}


def needs_of(columns: Iterable[str]) -> set[str]:
    """Those that are ours, and so may be in the table under another name."""
    return {*map(key, columns)} & {"source", "percentile"}


def column_named(table: Table, name: str, option: str) -> str:
    """By its header, or by our name for it."""
    if (column := key(name) if key(name) in table.columns else table.roles.get(key(name))) is None:
        kind = "cadet" if "cadet" in table.roles else "AFSC"
        near = suggestion(name, table.headers.values())
        raise GoalError(
            option,
            f"the {kind} table has no column {quoted(name)}{near}",
        )
    for part in table.parts:
        if column not in part.columns and column not in table.roles.values():
            raise GoalError(option, f"{part.source} has no column {quoted(name)}")
    return column


def _texts(cadets: Cadets, name: str, option: str) -> list[str]:
    findings = Findings()
    cells = Cells(cadets.table, findings).read(column_named(cadets.table, name, option), str, "")
    findings.raise_faults()
    return cells


def numbers_of(cadets: Cadets, name: str, option: str) -> Floats:
    if key(name) == "percentile":
        return cadets.percentile
    findings, column = Findings(), column_named(cadets.table, name, option)
    values = Cells(cadets.table, findings).numbers(
        column, required=True, least=-LARGEST_AMOUNT, most=LARGEST_AMOUNT
    )
    findings.raise_faults()
    return values


def matches(cadets: Cadets, match: Mapping[str, tuple[str, ...]], option: str) -> Flags:
    matching = np.ones(len(cadets), bool)
    for name, values in match.items():
        matching &= np.any([_has(cadets, name, value, option) for value in values], axis=0)
    return matching


def _has(cadets: Cadets, name: str, value: str, option: str) -> Flags:
    if comparison := _COMPARISON.fullmatch(value):
        try:
            threshold = parse_number(comparison[2])
        except ValueError as error:
            raise GoalError(option, f"{quoted(comparison[2])} {error}") from None
        return np.asarray(_COMPARE[comparison[1]](numbers_of(cadets, name, option), threshold))
    ours = key(name) == "source"
    cells = cadets.source if ours else _texts(cadets, name, option)
    value = source_name(value) if ours else value
    meaning = meanings(cells, [value])
    same = {cell for cell in set(cells) if meaning[cell] == meaning[value]}
    if (
        not same
        and (near := suggestion(value, set(cells), closeness=0.85))
        and not value[:1].isdigit()
    ):
        raise GoalError(option, f"no cadet has {name} {quoted(value)}{near}")
    return np.array([cell in same for cell in cells])


def near_misses(cadets: Cadets, match: Mapping[str, tuple[str, ...]]) -> Iterator[LookAlikes]:
    """Cells that a match passes over, though they look like a value that it takes."""
    for name in (name for name in match if key(name) != "source"):
        cells = _texts(cadets, name, "")
        meaning = meanings(cells, match[name])
        taken = {meaning[value] for value in match[name]}
        for values in look_alikes(cells):
            if 0 < sum(meaning[value] in taken for value in values) < len(values):
                yield LookAlikes(name, values)

"""Select people by their values in columns, and read the columns that a goal names."""

import re
from collections.abc import Hashable, Iterable, Iterator, Mapping
from typing import Annotated

import numpy as np

from goalprog.arrays import Flags, Floats
from goalprog.errors import Findings, suggestion
from goalprog.goals.aim import GoalError
from goalprog.goals.base import LookAlikes
from goalprog.goals.fields import OneOrMany, Text
from goalprog.instance.instance import Instance, Listed
from goalprog.spellings import neutral
from goalprog.tables.cells import LARGEST_AMOUNT, Cells, parse_number
from goalprog.tables.table import Table
from goalprog.tables.values import look_alikes, meanings
from goalprog.words import key, listing, quoted

Match = dict[str, Annotated[tuple[Text, ...], OneOrMany]]
"""A filter for the people who have one of the listed values in every listed column."""

_COMPARISON = re.compile(r"([<>]=?) *(.+)")
_COMPARE = {"<": np.less, "<=": np.less_equal, ">": np.greater, ">=": np.greater_equal}
_MISSPELT = 0.85


def needs_of(columns: Iterable[str]) -> set[str]:
    """The keys of columns of the people's table, for use in `Goal.needs`.

    `target` is left out, because in `needs` it means the column of the places' table.
    """
    return set(map(key, columns)) - {"target"}


def column_named(instance: Instance, table: Table, name: str, option: str) -> str:
    """The key of a column, given its header or its standard name. Raises GoalError if absent."""
    column = key(name) if key(name) in table.columns else table.roles.get(neutral(key(name)))
    if column is None:
        noun = instance.terms.person if "person" in table.roles else instance.terms.place
        near = suggestion(name, table.headers.values())
        raise GoalError(option, f"the {noun} table has no column {quoted(name)}{near}")
    for part in table.parts:
        if column not in part.columns and column not in table.roles.values():
            raise GoalError(option, f"{part.source} has no column {quoted(name)}")
    return column


def texts_in(instance: Instance, table: Table, name: str, option: str) -> list[str]:
    cells = Cells(table, Findings(terms=instance.terms))
    texts = cells.read(column_named(instance, table, name, option), str, "")
    cells.findings.raise_faults()
    return texts


def groups_in(instance: Instance, table: Table, name: str, option: str) -> list[str]:
    """A column's cells as group names. Equivalent values all get the first one's spelling."""
    cells, spelt = texts_in(instance, table, name, option), dict[Hashable, str]()
    meaning = meanings(cells)
    return [spelt.setdefault(meaning[cell], cell) for cell in cells]


def numbers_in(
    instance: Instance, table: Table, name: str, option: str, required: bool = False
) -> Floats:
    """A column as numbers. An empty cell gives NaN, or an input error if `required`."""
    cells, column = (
        Cells(table, Findings(terms=instance.terms)),
        column_named(instance, table, name, option),
    )
    values = cells.numbers(column, required=required, least=-LARGEST_AMOUNT, most=LARGEST_AMOUNT)
    cells.findings.raise_faults()
    return values


def numbers_of(instance: Instance, name: str, option: str, among: Listed | None = None) -> Floats:
    """A column of numbers without gaps, of the people or else of `among`.

    It reuses the reader's values if that parsed them.
    """
    among = among or instance.people
    understood = among.columns.get(key(name)) if among is instance.people else None
    if understood is not None and understood.dtype.kind == "f":
        return understood
    return numbers_in(instance, among.table, name, option, required=True)


def matches(instance: Instance, match: Match, option: str, among: Listed | None = None) -> Flags:
    """Flag the people, or else those `among`, that meet every condition."""
    among = among or instance.people
    matching = np.ones(len(among), bool)
    for name, values in match.items():
        matching &= np.any([_has(instance, among, name, value, option) for value in values], axis=0)
    return matching


def match_text(match: Mapping[str, tuple[str, ...]], headers: Mapping[str, str]) -> str:
    """A match as a phrase: ` with GPA >= 3.7 and Major law or history`. Empty for everyone."""
    parts = [
        f"{headers.get(key(name), name)} {' or '.join(values)}" for name, values in match.items()
    ]
    return f" with {listing(parts)}" if parts else ""


def near_misses(
    instance: Instance, match: Match, among: Listed | None = None
) -> Iterator[LookAlikes]:
    """Yield each group of similar cell values of which the match selects only some."""
    among = among or instance.people
    for name in (name for name in match if key(name) not in among.columns):
        cells = texts_in(instance, among.table, name, "")
        meaning = meanings(cells, match[name])
        taken = {meaning[value] for value in match[name]}
        for values in look_alikes(cells):
            if 0 < sum(meaning[value] in taken for value in values) < len(values):
                yield LookAlikes(name, values)


def _has(instance: Instance, among: Listed, name: str, value: str, option: str) -> Flags:
    if comparison := _COMPARISON.fullmatch(value):
        try:
            threshold = parse_number(comparison[2])
        except ValueError as error:
            raise GoalError(option, f"{quoted(comparison[2])} {error}") from None
        return np.asarray(
            _COMPARE[comparison[1]](numbers_of(instance, name, option, among), threshold)
        )
    understood = among.columns.get(key(name))
    if understood is not None and understood.dtype.kind == "U":
        cells, value = understood.tolist(), instance.reader.as_read(key(name), value)
    else:
        cells = texts_in(instance, among.table, name, option)
    meaning = meanings(cells, [value])
    same = {cell for cell in set(cells) if meaning[cell] == meaning[value]}
    if not (same or value[:1].isdigit()) and (near := suggestion(value, set(cells), _MISSPELT)):
        noun = instance.terms.person if among is instance.people else instance.terms.place
        raise GoalError(option, f"no {noun} has {name} {quoted(value)}{near}")
    return np.array([cell in same for cell in cells])

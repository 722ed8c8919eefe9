"""Read a table of numbers for person-place pairs: a matrix in either orientation, or a list."""

from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from goalprog.arrays import Flags, Floats, Ints
from goalprog.errors import refuse
from goalprog.instance.instance import Instance
from goalprog.instance.names import matched
from goalprog.instance.pairs import NOWHERE, Pairs, PairTable
from goalprog.reading.headers import words_of
from goalprog.reading.missing import are_numbers
from goalprog.tables.cells import LARGEST_AMOUNT, Cells
from goalprog.tables.sources import Source, open_table
from goalprog.tables.text import Reading
from goalprog.words import listing, plural, quoted

_VALUE_WORDS = {"rank": {"rank", "choice", "preference"}, "weight": {"weight", "utility", "rating"}}
_NAMES_SAMPLED = 5000


class _Side(NamedTuple):
    """The people or the places of an instance."""

    instance: Instance
    is_people: bool

    @property
    def ids(self) -> tuple[str, ...]:
        return self.instance.people.ids if self.is_people else self.instance.places.ids

    @property
    def nouns(self) -> tuple[str, str]:
        terms = self.instance.terms
        return (terms.person, terms.people) if self.is_people else (terms.place, terms.places)

    def positions(self, names: Sequence[str]) -> Ints:
        """The position of each name among this side's ids, or NOWHERE if it is unknown."""
        if self.is_people:
            known = self.instance.people.positions
            return np.array([known.get(name, NOWHERE) for name in matched(names, known)], np.intp)
        found = {name: self.instance.places.find(name) for name in set(names)}
        return np.array([found[name] for name in names], np.intp)

    def share_of(self, names: Sequence[str]) -> float:
        """The fraction of the distinct names that are on this side, judged from a sample."""
        distinct = list(dict.fromkeys(names))[:_NAMES_SAMPLED]
        return float((self.positions(distinct) != NOWHERE).sum()) / max(len(distinct), 1)


def read_pair_table(source: Source, name: str, instance: Instance, reading: Reading) -> PairTable:
    """Read a table of pairs, detecting its shape. Every filled cell gives a pair, even a 0."""
    written = instance.terms.key(name)
    layout = replace(
        instance.reader.assignment_layout,
        name=f"table {written}",
        sheet_words=(written,),
        corner="id",
    )
    table, people, places = (
        open_table(source, layout, reading),
        _Side(instance, True),
        _Side(instance, False),
    )
    cells, (first, *others) = Cells(table, reading), table.columns
    ids = table.roles.get("person", first)
    names = table.roles.get("place") or next(
        (column for column in table.columns if column != ids), ids
    )
    across = [table.headers[column] for column in table.columns if column != ids]
    lists_places = places.share_of(table.columns[names]) > 0.5 and len(others) > 1 and names != ids
    if lists_places and ("place" in table.roles or places.share_of(across) < 0.5):
        return _as_list(cells, ids, names, name, instance)
    upright = people.share_of(table.columns[ids]) + places.share_of(across)
    if places.share_of(table.columns[first]) + people.share_of(across) > upright:
        return _as_matrix(cells, first, places, people)
    return _as_matrix(cells, ids, people, places)


def _as_list(cells: Cells, ids: str, names: str, name: str, instance: Instance) -> PairTable:
    table, written = cells.table, instance.terms.key(name)
    rest = {column: words_of(table.headers[column]) for column in table.columns}
    del rest[ids], rest[names]
    words = _VALUE_WORDS.get(name, {words_of(name.removeprefix("place_"))})
    by_name = [column for column in rest if rest[column] in (words_of(name), words_of(written))]
    by_word = [column for column in rest if rest[column] in words]
    numeric = (column for column in rest if are_numbers(table.columns[column]))
    if len(found := by_name or by_word or list(numeric) or list(rest)) != 1:
        headers = listing([table.headers[column] for column in found])
        raise refuse(
            table.header_place, f"{headers} could each be {written}; call one of them that"
        )
    cells.findings.note(
        f"{table.source}: {written} is read from the column {table.headers[found[0]]}."
    )
    pairs = Pairs(
        _rows(cells, ids, _Side(instance, True)), _rows(cells, names, _Side(instance, False))
    )
    is_known = (pairs.person != NOWHERE) & (pairs.place != NOWHERE)
    is_first, values = _first_occurrences(cells, pairs.keys, is_known), _numbers(cells, found[0])
    kept = is_first & ~np.isnan(values)
    return PairTable.of(pairs.person[kept], pairs.place[kept], values[kept])


def _as_matrix(cells: Cells, names: str, down: _Side, across: _Side) -> PairTable:
    table, findings = cells.table, cells.findings
    rows, others = (
        _rows(cells, names, down),
        [column for column in table.columns if column != names],
    )
    positions = across.positions([table.headers[column] for column in others])
    is_first = _first_occurrences(cells, rows, rows != NOWHERE)
    if (positions == NOWHERE).all():
        cause = f"expected a column for each {findings.terms.place}, or one that names them"
        raise refuse(table.header_place, cause)
    known = {int(at): column for at, column in zip(positions, others, strict=True) if at != NOWHERE}
    if len(known) < (positions != NOWHERE).sum():
        findings.fault(table.header_place, f"some {across.nouns[0]} has two columns")
    entries = []
    for position, column in known.items():
        values = _numbers(cells, column)
        filled = is_first & ~np.isnan(values)
        entries.append((rows[filled], np.full(filled.sum(), position), values[filled]))

    _mention_stray_columns(
        cells, [column for column in others if column not in known.values()], across
    )
    for side, given in [(down, rows), (across, positions)]:
        if absent := [side.ids[k] for k in np.setdiff1d(np.arange(len(side.ids)), given)]:
            count = plural(len(absent), *side.nouns)
            findings.warn(f"{table.source} has nothing for {count}: {listing(absent)}.")
    in_rows, in_columns, values = map(np.concatenate, zip(*entries, strict=True))
    person, place = (in_rows, in_columns) if down.is_people else (in_columns, in_rows)
    return PairTable.of(person, place, values)


def _mention_stray_columns(cells: Cells, columns: list[str], side: _Side) -> None:
    table, instance = cells.table, side.instance
    ignored = instance.reader.people_layout.ignored
    if stray := [
        column for column in columns if column not in ignored and any(table.columns[column])
    ]:
        is_carried = set(stray) <= instance.people.table.columns.keys()
        has_numbers = any(are_numbers(table.columns[column]) for column in stray)
        tell = cells.findings.warn if has_numbers and not is_carried else cells.findings.note
        headers = listing([table.headers[column] for column in stray])
        tell(f"{table.source}: no {side.nouns[0]} is called {headers}.")


def _rows(cells: Cells, column: str, side: _Side) -> Ints:
    """The position of the person or the place that each row names, or NOWHERE.

    An unknown name is a fault. Unknown people in under half of the rows get only a warning, since
    they may have withdrawn.
    """
    table, names, noun = cells.table, cells.table.columns[column], side.nouns[0]
    positions = side.positions(names)
    unknown = np.flatnonzero(positions == NOWHERE).tolist()
    gone = list(dict.fromkeys(names[record] for record in unknown))
    if gone and side.is_people and all(gone) and 2 * len(unknown) < len(names):
        unread = f"the rows of {listing(gone)} match no one {noun}, and are not read"
        cells.findings.warn(f"{table.source}: {unread}.")
        return positions
    for record in unknown:
        cause = f"{quoted(names[record])} is not in the {noun} table"
        cells.findings.fault(table.place(record, column), cause, f"unknown {noun}")
    return positions


def _first_occurrences(cells: Cells, keys: Ints, is_known: Flags) -> Flags:
    """Flag the known records whose key appears for the first time. Each repeat is a fault."""
    table, (_, firsts, kinds) = cells.table, np.unique(keys, return_index=True, return_inverse=True)
    is_first = firsts[kinds] == np.arange(len(keys))
    for record in np.flatnonzero(is_known & ~is_first).tolist():
        cause = f"this repeats row {table.rows[firsts[kinds[record]]]}"
        cells.findings.fault(table.place(record), cause, "repeat")
    return np.asarray(is_known & is_first)


def _numbers(cells: Cells, column: str) -> Floats:
    return cells.numbers(column, least=-LARGEST_AMOUNT, most=LARGEST_AMOUNT)

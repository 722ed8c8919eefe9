"""Each cadet's choices and their weights: in a column each, in one cell, or in a column an AFSC."""

import re
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from goalprog.arrays import Floats, Ints
from goalprog.cohort.cohort import NOWHERE, Afscs
from goalprog.cohort.scales import read_fractions
from goalprog.exact import denoise
from goalprog.tables.cells import NOTHING, Cells
from goalprog.tables.table import Table
from goalprog.words import listing, plural, quoted

_NO_CHOICE = NOTHING | {"n/a", "na", "0", "no preference", "no pref", "no choice", "(none)", "*"}
_SEPARATORS = tuple(map(re.compile, (r"[\n;|]|-?>", r"[\n;|,]|-?>", "/", r"\s(?=\d+[.)])", r"\s")))
"""In the order in which they are tried, since a title may have a comma or a slash in it."""
_NUMBERING = re.compile(r"^#?(\d{1,2})[.):]\s*(?=\S)")
_RANK_WORDS = re.compile(r"(?<![a-z0-9])(prefs?|preferences?|rank(ing)?s?|choices?)(?![a-z])", re.I)
_MOSTLY = 0.5


class Wishes(NamedTuple):
    rank: NDArray[np.int16]
    weight: Floats


def read_wishes(cells: Cells, afscs: Afscs, ids: Sequence[str], scale: int | None) -> Wishes:
    table, findings = cells.table, cells.findings
    choices = _in_columns(cells, afscs) or _in_one_cell(cells, afscs) or _as_ranks(cells, afscs)
    given = _weights(cells, choices, scale)
    rank, weight = np.zeros((len(table), len(afscs)), np.int16), np.zeros((len(table), len(afscs)))
    defaulted, repeating = 0, []
    for place, chosen in choices.items():
        listed = np.flatnonzero(chosen != NOWHERE)
        again = rank[listed, chosen[listed]] > 0
        repeating += [ids[cadet] for cadet in listed[again]]
        listed = listed[~again]
        stated = given.get(place, np.full(len(table), np.nan))[listed]
        rank[listed, chosen[listed]] = place
        weight[listed, chosen[listed]] = np.where(np.isnan(stated), round(100 / place), stated)
        defaulted += int(np.isnan(stated).sum())
    if defaulted:
        findings.note(f"{plural(defaulted, 'preference')} without a weight got 100 over the rank.")
    if repeating:
        findings.note(f"An AFSC listed twice counts at its better rank: {listing(repeating)}.")
    return Wishes(rank, weight)


def afsc_column(cells: Cells, column: str | None, afscs: Afscs) -> Ints:
    def index(cell: str) -> int:
        return NOWHERE if _is_no_choice(cell, afscs) else afscs.index(cell)

    if column is None:
        return np.full(len(cells.table), NOWHERE)
    return np.array(cells.read(column, index, NOWHERE, "unknown AFSC"))


def names_afscs(column: Sequence[str], afscs: Afscs) -> bool:
    """Whether a column is full of AFSCs, one or more to a cell. Mere numbers do not count."""
    cells = [cell for cell in column[:500] if not _is_no_choice(cell, afscs)]
    naming = {cell for cell in set(cells) if _items(cell, afscs)[0] in afscs and not cell.isdigit()}
    return sum(cell in naming for cell in cells) > _MOSTLY * len(cells)


def numbered(table: Table, kind: str) -> dict[int, str]:
    """The roles `pref_1`, `pref_2` and so on that a table has, by their numbers."""
    matches = (re.fullmatch(rf"{kind}_(\d+)", role) for role in table.roles)
    return dict(sorted((int(match[1]), match[0]) for match in matches if match))


def _is_no_choice(cell: str, afscs: Afscs) -> bool:
    return cell.casefold() in _NO_CHOICE and cell not in afscs


def _in_columns(cells: Cells, afscs: Afscs) -> dict[int, Ints]:
    table, findings = cells.table, cells.findings
    columns = {place: table.use(role) for place, role in numbered(table, "pref").items()}
    if zeroth := columns.pop(0, None):
        cause = f"choices count from 1, so {table.headers[zeroth]} cannot be read"
        findings.fault(table.header_place, cause)
    if gaps := sorted(set(range(1, max(columns, default=0))) - columns.keys()):
        others = (name for name in table.unused if name not in table.roles.values())
        unread = [table.headers[own] for own in others if names_afscs(table.columns[own], afscs)]
        gap = f"there is a choice {max(columns)} and no choice {gaps[0]}"
        if unread:
            advice = f"if that is {unread[0]}, add `columns: {{pref_{gaps[0]}: {unread[0]}}}`"
            findings.fault(table.header_place, f"{gap}; {advice} under data")
        findings.warn(f"{table.source}: {gap}.")
    return {place: afsc_column(cells, column, afscs) for place, column in columns.items()}


def _in_one_cell(cells: Cells, afscs: Afscs) -> dict[int, Ints]:
    def places(cell: str) -> list[int]:
        items = [] if _is_no_choice(cell, afscs) else _items(cell, afscs)
        try:
            return [afscs.index(item := own) for own in items if not _is_no_choice(own, afscs)]
        except ValueError as error:
            raise ValueError(f"has {quoted(item)}, which {error}") from None

    table = cells.table
    column = table.roles.get("prefs")
    if not column or not ("prefs" in table.stated or names_afscs(table.columns[column], afscs)):
        return {}
    lists = cells.read(table.use("prefs") or "", places, list[int](), "unknown AFSC")
    return {
        k + 1: np.array([own[k] if k < len(own) else NOWHERE for own in lists])
        for k in range(max(map(len, lists)))
    }


def _items(cell: str, afscs: Afscs) -> list[str]:
    """A list's entries, split the first way that makes each an AFSC. Numbering must run 1, 2, 3."""
    ways = []
    for separator in _SEPARATORS:
        items = [own for part in separator.split(cell) if (own := part.strip(" ,[]'\""))] or [cell]
        numbers = [match and int(match[1]) for match in map(_NUMBERING.match, items)]
        if numbers == list(range(1, len(items) + 1)):
            items = [_NUMBERING.sub("", item) for item in items]
        if all(item in afscs or _is_no_choice(item, afscs) for item in items):
            return items
        ways.append(items)
    return max(ways[:2], key=lambda items: sum(item in afscs for item in items))


def ranked_columns(table: Table, afscs: Afscs) -> dict[int, str]:
    """Columns that are named for AFSCs, if in each row their cells count 1, 2, 3 and so on."""
    names = {own: _RANK_WORDS.sub("", table.headers[own]).strip(" _-:()") for own in table.unused}
    columns = {
        afscs.index(name): own
        for own, name in names.items()
        if name in afscs
        and all(c.isdecimal() or c.casefold() in NOTHING for c in table.columns[own])
    }
    for row in zip(*(table.columns[own] for own in columns.values()), strict=True):
        ranks = sorted(int(cell) for cell in row if cell.strip("0").isdecimal())
        if ranks != list(range(1, len(ranks) + 1)):
            return {}
    return columns if len(columns) > 1 else {}


def _as_ranks(cells: Cells, afscs: Afscs) -> dict[int, Ints]:
    table, choices = cells.table, dict[int, Ints]()
    for afsc, column in ranked_columns(table, afscs).items():
        table.used[column] = f"rank_{afscs.codes[afsc]}"
        ranks = np.nan_to_num(cells.numbers(column)).astype(int)
        for place in set(ranks.tolist()) - {0}:
            choices.setdefault(place, np.full(len(table), NOWHERE))[ranks == place] = afsc
    if choices:
        cells.findings.note(f"{table.source}: the AFSCs' columns are read as ranks, 1 the best.")
    return dict(sorted(choices.items()))


def _weights(cells: Cells, choices: dict[int, Ints], scale: int | None) -> dict[int, Floats]:
    table, findings = cells.table, cells.findings
    columns = {place: table.use(role) or "" for place, role in numbered(table, "weight").items()}
    for lone in sorted(columns.keys() - choices.keys()):
        if "prefs" not in table.used.values() or any(table.columns[columns[lone]]):
            findings.fault(table.place(0, columns[lone]), f"there is no column pref_{lone}")
    if not columns:
        return {}
    if unweighted := [
        f"weight_{place}" for place in choices if place < max(columns) and place not in columns
    ]:
        findings.warn(f"{table.source}: there is no column {listing(unweighted)}.")
    fractions = read_fractions(cells, list(columns.values()), "weight", scale)
    return dict(zip(columns, denoise(100 * fractions.T), strict=True))

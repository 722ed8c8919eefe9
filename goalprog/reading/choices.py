"""Read each person's choices and their weights.

Choices may be in one column for each rank, listed in one cell, or ranked in one column for each
place.
"""

import re
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from goalprog.arrays import Floats, Ints
from goalprog.exact import denoise
from goalprog.instance.instance import Places
from goalprog.instance.pairs import NOWHERE, Pairs
from goalprog.reading.scales import read_fractions
from goalprog.tables.cells import NOTHING, Cells
from goalprog.tables.table import Table
from goalprog.words import listing, plural, quoted

_NO_CHOICE = NOTHING | {"n/a", "na", "0", "no preference", "no pref", "no choice", "(none)", "*"}
_SEPARATORS = tuple(map(re.compile, (r"[\n;|]|-?>", r"[\n;|,]|-?>", "/", r"\s(?=\d+[.)])", r"\s")))
"""Separators for a list of choices, tried in order since a title may have a comma or a slash."""
_NUMBERING = re.compile(r"^#?(\d{1,2})[.):]\s*(?=\S)")
_RANK_WORDS = re.compile(r"(?<![a-z0-9])(prefs?|preferences?|rank(ing)?s?|choices?)(?![a-z])", re.I)
_CELLS_SAMPLED = 500


class ListedChoices(NamedTuple):
    """A set of listed pairs, with the rank and the weight of each."""

    pairs: Pairs
    rank: Ints
    weight: Floats


def read_choices(cells: Cells, places: Places, scale: int | None) -> ListedChoices:
    table, findings = cells.table, cells.findings
    by_rank = _in_columns(cells, places) or _in_one_cell(cells, places) or _as_ranks(cells, places)
    weights, no_weights = _weights(cells, by_rank, scale), np.full(len(table), np.nan)
    place = np.concatenate([np.zeros(0, np.intp), *by_rank.values()])
    weight = np.concatenate([np.zeros(0), *(weights.get(rank, no_weights) for rank in by_rank)])
    rank = np.repeat(np.array([*by_rank], np.intp), len(table))
    every = Pairs(np.tile(np.arange(len(table)), len(by_rank)), place)

    listed = np.flatnonzero(place != NOWHERE)
    kept = listed[np.unique(every.keys[listed], return_index=True)[1]]  # each at its best rank
    rank, weight = rank[kept], weight[kept]
    if defaulted := int(np.isnan(weight).sum()):
        findings.note(f"{plural(defaulted, 'preference')} without a weight got 100 over the rank.")
    if len(kept) < len(listed):
        ids = table.columns[table.roles["person"]]
        who = listing([ids[person] for person in every.person[np.setdiff1d(listed, kept)]])
        note = "{A_place} listed twice counts at its better rank: {who}."
        findings.note(findings.terms.fill(note, who=who))
    return ListedChoices(every[kept], rank, np.where(np.isnan(weight), usual_weight(rank), weight))


def usual_weight(rank: Ints) -> Floats:
    return np.asarray(np.rint(100 / rank))


def place_column(cells: Cells, column: str | None, places: Places) -> Ints:
    """The place that each cell names, or NOWHERE."""

    def index(cell: str) -> int:
        return NOWHERE if _is_no_choice(cell, places) else places.index(cell, cells.findings.terms)

    if column is None:
        return np.full(len(cells.table), NOWHERE)
    return np.array(cells.read(column, index, NOWHERE, "unknown place"))


def names_places(column: Sequence[str], places: Places) -> bool:
    """Whether most of a column's cells name places, one or more each. Mere numbers do not count."""
    cells = [cell for cell in column[:_CELLS_SAMPLED] if not _is_no_choice(cell, places)]
    naming = {
        cell for cell in set(cells) if _items(cell, places)[0] in places and not cell.isdigit()
    }
    return 2 * sum(cell in naming for cell in cells) > len(cells)


def numbered(table: Table, kind: str) -> dict[int, str]:
    """The roles `pref_1`, `pref_2` and so on that a table has, by their numbers."""
    matches = (re.fullmatch(rf"{kind}_(\d+)", role) for role in table.roles)
    return dict(sorted((int(match[1]), match[0]) for match in matches if match))


def ranked_columns(table: Table, places: Places) -> dict[int, str]:
    """Map places to the unread columns that are named for them and hold ranks.

    The result is empty unless there are at least two, and each row's ranks run 1, 2, 3 and so on.
    """
    columns = {
        place: column
        for column in table.unused
        if (place := places.find(_RANK_WORDS.sub("", table.headers[column]).strip(" _-:()")))
        != NOWHERE
        and all(
            cell.isdecimal() or cell.casefold() in NOTHING for cell in set(table.columns[column])
        )
    }
    for row in zip(*map(table.columns.__getitem__, columns.values()), strict=True):
        ranks = sorted(int(cell) for cell in row if cell.strip("0").isdecimal())
        if ranks != list(range(1, len(ranks) + 1)):
            return {}
    return columns if len(columns) > 1 else {}


def _is_no_choice(cell: str, places: Places) -> bool:
    return cell.casefold() in _NO_CHOICE and cell not in places


def _in_columns(cells: Cells, places: Places) -> dict[int, Ints]:
    table, findings = cells.table, cells.findings
    columns = {rank: table.use(role) for rank, role in numbered(table, "pref").items()}
    if zeroth := columns.pop(0, None):
        cause = f"choices count from 1, so {table.headers[zeroth]} cannot be read"
        findings.fault(table.header_place, cause)
    if gaps := sorted(set(range(1, max(columns, default=0))) - columns.keys()):
        others = (column for column in table.unused if column not in table.roles.values())
        unread = [
            table.headers[name] for name in others if names_places(table.columns[name], places)
        ]
        gap = f"there is a choice {max(columns)} and no choice {gaps[0]}"
        if unread:
            advice = f"if that is {unread[0]}, add `columns: {{pref_{gaps[0]}: {unread[0]}}}`"
            findings.fault(table.header_place, f"{gap}; {advice} under data")
        findings.warn(f"{table.source}: {gap}.")
    return {rank: place_column(cells, column, places) for rank, column in columns.items()}


def _in_one_cell(cells: Cells, places: Places) -> dict[int, Ints]:
    def index(item: str) -> int:
        try:
            return places.index(item, cells.findings.terms)
        except ValueError as error:
            raise ValueError(f"has {quoted(item)}, which {error}") from None

    def listed_in(cell: str) -> list[int]:
        items = [] if _is_no_choice(cell, places) else _items(cell, places)
        return [index(item) for item in items if not _is_no_choice(item, places)]

    table = cells.table
    column = table.roles.get("prefs")
    if not column or not ("prefs" in table.stated or names_places(table.columns[column], places)):
        return {}
    lists = cells.read(table.use("prefs") or "", listed_in, list[int](), "unknown place")
    return {
        k + 1: np.array([listed[k] if k < len(listed) else NOWHERE for listed in lists])
        for k in range(max(map(len, lists)))
    }


def _items(cell: str, places: Places) -> list[str]:
    """Split a cell into a list of choices, by the first separator that makes every item a place.

    Numbering is stripped from the items only if it runs 1, 2, 3 and so on.
    """
    ways = []
    for separator in _SEPARATORS:
        items = [item for part in separator.split(cell) if (item := part.strip(" ,[]'\""))] or [
            cell
        ]
        numbers = [match and int(match[1]) for match in map(_NUMBERING.match, items)]
        if numbers == list(range(1, len(items) + 1)):
            items = [_NUMBERING.sub("", item) for item in items]
        if all(item in places or _is_no_choice(item, places) for item in items):
            return items
        ways.append(items)
    return max(ways[:2], key=lambda items: sum(item in places for item in items))


def _as_ranks(cells: Cells, places: Places) -> dict[int, Ints]:
    table, by_rank = cells.table, dict[int, Ints]()
    for place, column in ranked_columns(table, places).items():
        table.used[column] = f"rank_{places.ids[place]}"
        ranks = np.nan_to_num(cells.numbers(column)).astype(int)
        for rank in set(ranks.tolist()) - {0}:
            by_rank.setdefault(rank, np.full(len(table), NOWHERE))[ranks == rank] = place
    if by_rank:
        columns = f"the columns of the {cells.findings.terms.places}"
        cells.findings.note(f"{table.source}: {columns} are read as ranks, 1 the best.")
    return dict(sorted(by_rank.items()))


def _weights(cells: Cells, by_rank: dict[int, Ints], scale: int | None) -> dict[int, Floats]:
    table, findings = cells.table, cells.findings
    columns = {rank: table.use(role) or "" for rank, role in numbered(table, "weight").items()}
    for lone in sorted(columns.keys() - by_rank.keys()):
        if "prefs" not in table.used.values() or any(table.columns[columns[lone]]):
            findings.fault(table.place(0, columns[lone]), f"there is no column pref_{lone}")
    if not columns:
        return {}
    if absent := [
        f"weight_{rank}" for rank in by_rank if rank < max(columns) and rank not in columns
    ]:
        findings.warn(f"{table.source}: there is no column {listing(absent)}.")
    fractions = read_fractions(cells, list(columns.values()), "weight", scale)
    return dict(zip(columns, denoise(100 * fractions.T), strict=True))

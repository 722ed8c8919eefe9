"""Say which required columns a table lacks, and offer a map from the headers that it has."""

import json
import re
from collections.abc import Callable, Iterable, Mapping, Sequence

from goalprog.cohort.commissions import KNOWN, source_name
from goalprog.cohort.layouts import is_reversed, words_of
from goalprog.errors import Fault
from goalprog.tables.cells import parse_number
from goalprog.tables.layout import Layout
from goalprog.tables.table import Table
from goalprog.words import listing, nearest

_HEADERS_SHOWN = 20


def missing_roles(table: Table, layout: Layout) -> list[str]:
    return [roles[0] for roles in layout.required if table.roles.keys().isdisjoint(roles)]


def refusal(table: Table, layout: Layout, roles: Sequence[str]) -> Fault:
    headers = listing(list(table.headers.values()), _HEADERS_SHOWN)
    offer = {role: header or "YOUR HEADER" for role, header in guesses(table, roles).items()}
    cause = (
        f"there is no column {', no column '.join(roles)} in the {layout.name}. Its headers are "
        f"{headers}. If some of those are meant, check this map and put it under data:\n"
        f"  columns: {as_yaml(offer)}"
    )
    return Fault(table.header_place, cause)


def as_yaml(columns: Mapping[str, str]) -> str:
    return "{" + ", ".join(f"{role}: {scalar(name)}" for role, name in columns.items()) + "}"


def scalar(text: str) -> str:
    """As it must be written in YAML."""
    plain = re.fullmatch(r"[\w./][\w./ -]*", text) and text.casefold() != "null"
    return text if plain else json.dumps(text, ensure_ascii=False)


def guesses(table: Table, roles: Iterable[str]) -> dict[str, str | None]:
    """For each role, a header whose cells would do, and if possible one that hints at it."""
    free = {table.headers[own]: table.columns[own] for own in table.unused}
    free = {name: cells for name, cells in free.items() if name not in _with_roles(table)}
    found: dict[str, str | None] = {}
    for role in roles:
        hint, suits = _SUITS.get(role, _SUITS["cadet"])
        fit = [own for own in free if suits(free[own]) and not is_reversed(own, role)]
        hinted = [own for own in fit if re.search(rf"\b({hint})\b", words_of(own))]
        unhinted = [own for own in fit if role != "percentile" or not _are_counts(free[own])]
        header = nearest(role, fit, 0.7) or next(iter(hinted + unhinted), None)
        cells = free.pop(header or "", [])
        ranks = role == "percentile" and "1" in cells and _are_counts(cells) and _all_differ(cells)
        found["class_rank" if ranks else role] = header
    return found


def _with_roles(table: Table) -> set[str]:
    return {table.headers[own] for own in table.roles.values()}


def are_numbers(cells: Sequence[str]) -> bool:
    try:
        return bool([parse_number(cell) for cell in set(cells) if cell])
    except ValueError:
        return False


def _are_counts(cells: Sequence[str]) -> bool:
    return all(cell.isdecimal() for cell in cells)


def _all_differ(cells: Sequence[str]) -> bool:
    return len(set(cells)) == len(cells)


def _are_sources(cells: Sequence[str]) -> bool:
    return any(source_name(cell) in KNOWN for cell in set(cells))


_SUITS: dict[str, tuple[str, Callable[[Sequence[str]], bool]]] = {
    "cadet": ("id|no|number|serial|code", _all_differ),
    "source": ("source|via", _are_sources),
    "percentile": ("om|oml|merit|standing|rank", are_numbers),
    "target": ("total|wanted", _are_counts),
}
"""For each role, words that hint at it in a header, and a test of the cells."""

"""Report the required columns that a table lacks, and suggest a `data.columns` map for them."""

import json
import re
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence, Set
from typing import NamedTuple, TypeAlias

from goalprog.errors import Fault
from goalprog.reading.headers import words_of
from goalprog.tables.cells import parse_number
from goalprog.tables.layout import Layout
from goalprog.tables.table import Table
from goalprog.terms import Terms
from goalprog.words import listing, nearest

_HEADERS_SHOWN = 20
_MISSPELT = 0.85
"""The similarity at which an unknown header counts as a misspelling of a role's name."""


class Hint(NamedTuple):
    """How to guess which of a table's columns has a role."""

    words: str
    """A pattern for header words that suggest the role."""
    suits: Callable[[str, Sequence[str]], bool]
    """Whether a column with this header and these cells could have the role."""
    suits_without_a_hint: Callable[[Sequence[str]], bool] = lambda cells: True
    other_role: Callable[[Sequence[str]], str | None] = lambda cells: None
    """Returns a different role for the guessed column if its cells indicate one, or else None."""


Hints: TypeAlias = Mapping[str, Hint]


def are_numbers(cells: Sequence[str]) -> bool:
    try:
        return bool([parse_number(cell) for cell in set(cells) if cell])
    except ValueError:
        return False


def are_counts(cells: Sequence[str]) -> bool:
    return all(cell.isdecimal() for cell in cells)


def all_differ(cells: Sequence[str]) -> bool:
    return len(set(cells)) == len(cells)


_AN_ID = Hint("id|no|number|serial|code", lambda _, cells: all_differ(cells))
HINTS: Hints = {
    "person": _AN_ID,
    "place": _AN_ID,
    "target": Hint("total|wanted", lambda _, cells: are_counts(cells)),
}


def missing_roles(table: Table, layout: Layout) -> list[str]:
    return [roles[0] for roles in layout.required if table.roles.keys().isdisjoint(roles)]


def lacking(
    table: Table, layout: Layout, absent: list[str], needs: Set[str], hints: Hints, terms: Terms
) -> Iterator[Fault]:
    """Yield one fault that lists the `absent` roles that matter, if there are any.

    A role matters if it is the table's id, is in `needs`, or seems to be there under a misspelt
    header.
    """
    others = [column for column in table.unused if column not in table.ignored]
    wanted = {layout.required[0][0], *needs}
    if roles := [role for role in absent if role in wanted or nearest(role, others, _MISSPELT)]:
        yield refusal(table, layout, roles, hints, terms)


def refusal(
    table: Table, layout: Layout, roles: Sequence[str], hints: Hints, terms: Terms
) -> Fault:
    headers = listing(list(table.headers.values()), _HEADERS_SHOWN)
    offers = (
        f"{terms.key(role)}: {yaml_scalar(header or 'YOUR HEADER')}"
        for role, header in guesses(table, roles, hints, terms).items()
    )
    cause = (
        f"there is no column {', no column '.join(map(terms.key, roles))} in the {layout.name}. "
        f"Its headers are {headers}. "
        "If some of those are meant, check this map and put it under data:\n"
        f"  columns: {{{', '.join(offers)}}}"
    )
    return Fault(table.header_place, cause)


def yaml_scalar(text: str) -> str:
    """The text as a YAML scalar, quoted if necessary."""
    is_plain = re.fullmatch(r"[\w./][\w./ -]*", text) and text.casefold() != "null"
    return text if is_plain else json.dumps(text, ensure_ascii=False)


def guesses(
    table: Table, roles: Iterable[str], hints: Hints, terms: Terms
) -> dict[str, str | None]:
    """Guess a header for each role, or None, among the unread columns whose cells suit the role.

    A header that resembles the role's name or has one of its hint words is preferred.
    """
    spare = (column for column in table.unused if column not in table.roles.values())
    free = {table.headers[column]: table.columns[column] for column in spare}
    found: dict[str, str | None] = {}
    for role in roles:
        hint = hints[role]
        suitable = [header for header, cells in free.items() if hint.suits(header, cells)]
        hinted = [name for name in suitable if re.search(rf"\b({hint.words})\b", words_of(name))]
        others = [name for name in suitable if hint.suits_without_a_hint(free[name])]
        header = nearest(terms.key(role), suitable, 0.7) or next(iter(hinted + others), None)
        found[hint.other_role(free.pop(header or "", [])) or role] = header
    return found

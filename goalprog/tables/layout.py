"""Recognise a kind of table by its header."""

import re
from collections import Counter
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from itertools import zip_longest
from typing import NamedTuple, Self

from goalprog.tables.grid import clean
from goalprog.words import key

STATED, OWN, USUAL = 0, 1, 10
"""The standings of a header's match to a role. A smaller number is a better match.

STATED is for the user's map, OWN and up for our names, and USUAL and up for other spellings.
"""

_NUMBER = re.compile(r"[-+]?[\d.,]*\d ?%?")


class RoleClaim(NamedTuple):
    standing: int
    role: str
    """Our name for the column."""


class Fit(NamedTuple):
    """How many of the required columns a header has."""

    in_any_spelling: int
    by_our_names: int


@dataclass(frozen=True, eq=False)
class Layout:
    name: str
    required: tuple[tuple[str, ...], ...]
    """Groups of alternative roles. A table needs one role from each. The first group is its id."""
    recognise: Callable[[str], RoleClaim | None]
    sheet_words: tuple[str, ...] = ()
    corner: str = ""
    """The first column's name if its header is empty, as a matrix's may be."""
    stated: Mapping[str, RoleClaim] = field(default_factory=dict)
    """The role that the user gave each of these headers, by its key."""
    ignored: frozenset[str] = frozenset()
    """The keys of the headers and sheets that the user listed under `data.ignore`."""

    def told(
        self, columns: Mapping[str, Sequence[str]], ignore: Iterable[str], first: bool = True
    ) -> Self:
        """A copy of the layout with the user's headers for some roles, and the names to ignore.

        If `first`, the user's headers take precedence over our names. Otherwise they come next.
        """
        standing = STATED if first else USUAL - 1
        stated = {
            key(header): RoleClaim(standing, role) for role in columns for header in columns[role]
        }
        return replace(self, stated=stated, ignored=frozenset(map(key, ignore)))

    def claim(self, header: str) -> RoleClaim | None:
        if self.stated and key(header) in self.stated:
            return self.stated[key(header)]
        named = header and not _NUMBER.fullmatch(header) and key(header) not in self.ignored
        return self.recognise(header) if named else None

    def claims(self, header: Sequence[str]) -> dict[str, tuple[int, list[str]]]:
        """Map each role in a header row to its best standing and the headers with that standing."""
        best: dict[str, tuple[int, list[str]]] = {}
        for name in dict.fromkeys(header):
            if claim := self.claim(name):
                standing, names = best.get(claim.role, (claim.standing, []))
                if claim.standing <= standing:
                    best[claim.role] = claim.standing, [*names * (claim.standing == standing), name]
        for choice in self.required:
            for role in sorted(filter(best.__contains__, choice), key=lambda r: best[r][0])[1:]:
                del best[role]
        return best

    def fit(self, header: Sequence[str]) -> Fit:
        if len(set(header) - {""}) < 2:
            return Fit(0, 0)
        claims = self.claims(header)
        standings = [claims[role][0] for roles in self.required for role in roles if role in claims]
        if len(standings) < len(self.required) and any(map(_NUMBER.fullmatch, header)):
            standings = standings * (self.required[0][0] in claims)  # no id: a row of data
        return Fit(len(standings), sum(standing < USUAL for standing in standings))

    def is_complete(self, fit: Fit) -> bool:
        return fit.in_any_spelling == len(self.required)


class Header(NamedTuple):
    names: list[str]
    last_row: int
    """The index of the header's last row, counted from 0."""
    fit: Fit


def find_header(head: Sequence[Sequence[str]], layout: Layout) -> Header:
    """Find the header among a sheet's first rows: the row that best fits the layout.

    If that row has no id column, the first row that is over half as wide as the widest is taken. A
    header may span two rows.
    """
    rows, best, top = [], Fit(0, 0), 0
    for number, row in enumerate(head):
        rows.append([clean(cell) for cell in row])
        if best.by_our_names == len(layout.required):
            break
        if (fit := layout.fit(rows[-1])) > best:
            best, top = fit, number
    if not layout.is_complete(best) and not _names_its_rows(rows[top : top + 1], layout):
        widths = [len(set(row) - {""}) for row in rows]
        top = next((k for k, width in enumerate(widths) if 2 * width > max(widths)), 0)
    above, names, below = ([[], *rows, [], []])[top : top + 3]
    if _continues(names, below, layout):
        names, top = _under_groups(names, below, layout), top + 1
    elif any(above[next((k for k, name in enumerate(names) if name), 0) + 1 :]):
        names = _under_groups(above, names, layout)
    return Header(names, top, layout.fit(names))


def _names_its_rows(rows: Sequence[Sequence[str]], layout: Layout) -> bool:
    return any(layout.required[0][0] in layout.claims(row) for row in rows)


def _continues(upper: Sequence[str], lower: Sequence[str], layout: Layout) -> bool:
    """Whether `lower` is the second row of a two-row header, and not a row of data.

    It must have no id, no number in a required column, and some text under an empty cell.
    """
    below = {up: low for up, low in zip_longest(upper, lower, fillvalue="") if low != up}
    claims = layout.claims(upper)
    under = {role: below.get(names[0], "") for role, (_, names) in claims.items()}
    figures = (under.get(role, "") for roles in layout.required for role in roles)
    grouped = any(low and not up for up, low in zip_longest(upper, lower, fillvalue=""))
    nameless = under.get(layout.required[0][0]) == ""
    return nameless and grouped and not any(map(_NUMBER.fullmatch, figures))


def _under_groups(upper: Sequence[str], lower: Sequence[str], layout: Layout) -> list[str]:
    """Merge two header rows into one name for each column.

    A lower name is prefixed with its group's name, as in `Target Min`, if the lower name is
    repeated or if the prefix helps to identify a role.
    """
    pairs, repeats = list(zip_longest(upper, lower, fillvalue="")), Counter(lower)
    names, group = [], ""
    for up, low in pairs:
        group = up or group
        both, alone = f"{group} {low}".strip(), layout.claim(low)
        settled = alone and alone.standing < USUAL and key(low) not in ("min", "max")
        tells_more = repeats[low] > 1 or (layout.claim(both) and not settled)
        names.append(up if low in ("", up) else both if tells_more else low)
    return names

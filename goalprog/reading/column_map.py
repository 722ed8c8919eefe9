"""The user's settings for headers: `data.columns` and `data.ignore`."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, NamedTuple, Self

from goalprog.errors import Findings, refuse, suggestion
from goalprog.spellings import neutral
from goalprog.tables.grid import clean
from goalprog.tables.layout import Layout
from goalprog.tables.table import Table
from goalprog.terms import Terms
from goalprog.words import key, listing


class Roles(NamedTuple):
    """Our names for the columns that a reader understands."""

    of_people: tuple[str, ...]
    of_places: tuple[str, ...]
    numbered: Mapping[str, str]
    """Patterns for the people's numbered roles, each keyed by an example such as `pref_1`."""
    synonyms: Mapping[str, str]

    def named(self, name: str) -> str | None:
        role = self.synonyms.get(key(name), neutral(key(name)))
        is_numbered = any(re.fullmatch(pattern, role) for pattern in self.numbered.values())
        return role if is_numbered or role in (*self.of_people, *self.of_places) else None

    def complaint(self, name: str, terms: Terms) -> str:
        """The error message for a name in `data.columns` that is not a role."""
        known = list(map(terms.key, [*self.of_people, *self.numbered, *self.of_places]))
        hint = suggestion(key(name), known, 0.7) or f"; they are {', '.join(known)}"
        return f"{name} is not one of our columns, which go on the left{hint}"


@dataclass(frozen=True)
class ColumnMap:
    of_people: Mapping[str, tuple[str, ...]] = field(default_factory=dict)
    of_places: Mapping[str, tuple[str, ...]] = field(default_factory=dict)
    """Maps each role to the user's headers for it, which may differ from file to file."""
    ignore: tuple[str, ...] = ()

    @classmethod
    def of(cls, data: Mapping[str, Any], roles: Roles, terms: Terms) -> Self:
        """Build the map from `data`. An unknown role or a repeated header raises InputError."""
        maps: tuple[dict[str, tuple[str, ...]], ...] = {}, {}
        for name, headers in (data.get("columns") or {}).items():
            if (role := roles.named(name)) is None:
                raise refuse("data.columns", roles.complaint(name, terms))
            if headers:
                maps[role in roles.of_places][role] = _texts(headers)
        for given in maps:
            names = [key(header) for headers in given.values() for header in headers]
            if twice := [name for name in names if names.count(name) > 1]:
                raise refuse("data.columns", f"{twice[0]} is given for two columns of one table")
        return cls(maps[0], maps[1], _texts(data.get("ignore", ())))

    def check(self, tables: Sequence[Table], layout: Layout, findings: Findings) -> None:
        """Report a fault for each mapped role whose headers are in none of these tables."""
        found = {role for table in tables for role in table.stated}
        headers = [name for table in tables for name in table.headers.values()]
        for role in dict.fromkeys(role for _, role in layout.stated.values() if role not in found):
            given = self._all[role]
            if tables and not any(key(name) in map(key, headers) for name in given):
                hint = suggestion(given[0], headers) or f"; its headers are {listing(headers, 20)}"
                claim = f"which data.columns gives for {findings.terms.key(role)}"
                findings.fault(
                    tables[0].header_place, f"there is no column {given[0]}, {claim}{hint}"
                )

    def as_data(self) -> dict[str, Any]:
        columns = {
            role: names[0] if len(names) == 1 else [*names] for role, names in self._all.items()
        }
        entries = {"columns": columns, "ignore": [*self.ignore]}
        return {name: entry for name, entry in entries.items() if entry}

    @property
    def _all(self) -> dict[str, tuple[str, ...]]:
        return {**self.of_people, **self.of_places}


def _texts(names: str | Sequence[str]) -> tuple[str, ...]:
    several = names if isinstance(names, list | tuple) else [names]
    return tuple(clean(str(name)) for name in several)

"""What the user has said of their headers: `data.columns` and `data.ignore`."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any, Self

from goalprog.cohort import layouts
from goalprog.cohort.layouts import AFSC_ROLES, CADET_ROLES, NUMBERED_ROLE
from goalprog.errors import Findings, refuse, suggestion
from goalprog.tables.grid import clean
from goalprog.tables.layout import Layout
from goalprog.tables.table import Table
from goalprog.words import key, listing

_SYNONYMS = {"rank": "class_rank", "preferences": "prefs", "id": "cadet"}


@dataclass(frozen=True)
class ColumnMap:
    columns: Mapping[str, tuple[str, ...]] = field(default_factory=dict)
    """Each role, and the headers that have it in one table or another."""
    ignore: tuple[str, ...] = ()

    @classmethod
    def of(cls, columns: Mapping[str, str | Sequence[str]] | None, ignore: Sequence[str]) -> Self:
        """Raises an InputError if a role is not one of ours."""
        given = {role_named(role): _texts(own) for role, own in (columns or {}).items() if own}
        for layout_roles in (AFSC_ROLES, [role for role in given if role not in AFSC_ROLES]):
            names = [key(name) for role in layout_roles for name in given.get(role, ())]
            if twice := [name for name in names if names.count(name) > 1]:
                raise refuse("data.columns", f"{twice[0]} is given for two columns of one table")
        return cls(given, _texts(ignore))

    @cached_property
    def cadets(self) -> Layout:
        own = {role: names for role, names in self.columns.items() if role not in AFSC_ROLES}
        return layouts.CADETS.told(own, self.ignore)

    @cached_property
    def afscs(self) -> Layout:
        own = {role: names for role, names in self.columns.items() if role in AFSC_ROLES}
        return layouts.AFSCS.told(own, self.ignore)

    @cached_property
    def assignment(self) -> Layout:
        """Our own files keep our names, whatever the map says."""
        own = {role: self.columns[role] for role in ("cadet", "afsc") if role in self.columns}
        return layouts.ASSIGNMENT.told(own, (), first=False)

    def check(self, tables: Sequence[Table], layout: Layout, findings: Findings) -> None:
        """Each role that was given must be found in one of these tables."""
        found = {role for table in tables for role in table.stated}
        headers = [name for table in tables for name in table.headers.values()]
        for role in dict.fromkeys(own for _, own in layout.stated.values() if own not in found):
            if tables and not any(key(name) in map(key, headers) for name in self.columns[role]):
                name = self.columns[role][0]
                hint = suggestion(name, headers) or f"; its headers are {listing(headers, 20)}"
                cause = f"there is no column {name}, which data.columns gives for {role}{hint}"
                findings.fault(tables[0].header_place, cause)

    def as_data(self) -> dict[str, Any]:
        columns = {role: own[0] if len(own) == 1 else [*own] for role, own in self.columns.items()}
        return {
            name: own for name, own in [("columns", columns), ("ignore", [*self.ignore])] if own
        }


def role_named(name: str) -> str:
    role = _SYNONYMS.get(key(name), key(name))
    if role not in (*AFSC_ROLES, *CADET_ROLES) and not NUMBERED_ROLE.fullmatch(role):
        known = [*CADET_ROLES, "pref_1", "weight_1", "qual_14N", *AFSC_ROLES]
        hint = suggestion(role, known, 0.7) or f"; they are {', '.join(known)}"
        raise refuse(
            "data.columns", f"{name} is not one of our columns, which go on the left{hint}"
        )
    return role


def _texts(names: str | Sequence[str]) -> tuple[str, ...]:
    return tuple(clean(str(own)) for own in (names if isinstance(names, list | tuple) else [names]))

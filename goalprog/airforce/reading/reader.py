"""The reader for tables of cadets and AFSCs."""

import re
from collections import Counter
from collections.abc import Iterator, Mapping, Sequence, Set
from dataclasses import replace
from itertools import chain
from typing import ClassVar

import numpy as np

from goalprog.airforce.reading import headers
from goalprog.airforce.reading.accessions import ACCESSIONS_GROUP, accessions_groups
from goalprog.airforce.reading.afsc_table import read_afscs
from goalprog.airforce.reading.commissions import (
    KNOWN,
    read_sources,
    sheet_for_each_source,
    source_in_title,
    source_name,
)
from goalprog.airforce.reading.degrees import no_tiers, read_tier_table, read_tiers, tier_columns
from goalprog.airforce.reading.merit import read_percentiles
from goalprog.airforce.tiers import BY_DEGREE, EVERYONE_ELIGIBLE, TIER_TABLE
from goalprog.errors import Fault, Findings
from goalprog.instance.instance import Instance, Places
from goalprog.instance.names import without_titles
from goalprog.methods.problem import stranded
from goalprog.reading.headers import by_name
from goalprog.reading.missing import HINTS, Hint, all_differ, are_counts, are_numbers
from goalprog.reading.reader import FurtherColumns, Reader, Request
from goalprog.tables.cells import Cells
from goalprog.tables.grid import Sheet
from goalprog.tables.layout import Layout, RoleClaim, find_header
from goalprog.tables.table import Table
from goalprog.words import key, listing

_AFCCP_REPORTS = re.compile(
    r"accessions_group|(usafa|rotc|ots|pgl)_(target|eligible)|estimated|desired|min|max"
    r"|deg_tier_\d+_count|choice_\d+"
)
"""Columns of afccp's AFSC tables that are only informative, or repeat a column that is read."""


def _class_rank_instead(cells: Sequence[str]) -> str | None:
    return "class_rank" if "1" in cells and are_counts(cells) and all_differ(cells) else None


class CadetReader(Reader):
    roles = headers.ROLES
    required_of_people = (("person",), ("source", "usafa"), ("percentile", "class_rank"))
    header_nouns = headers.NOUNS
    rival_roles: ClassVar[Mapping[str, str]] = {
        "source": "usafa",
        "usafa": "source",
        "class_rank": "percentile",
    }
    hints: ClassVar[Mapping[str, Hint]] = {
        **HINTS,
        "source": Hint(
            "source|via", lambda _, cells: any(source_name(cell) in KNOWN for cell in set(cells))
        ),
        "percentile": Hint(
            "om|oml|merit|standing|rank",
            lambda header, cells: (
                are_numbers(cells) and not headers.is_reversed(header, "percentile")
            ),
            suits_without_a_hint=lambda cells: not are_counts(cells),
            other_role=_class_rank_instead,
        ),
    }

    def person_claim(self, header: str) -> RoleClaim | None:
        return by_name({self.terms.key("person"): "person"}, header) or headers.cadet_column(header)

    def place_claim(self, header: str) -> RoleClaim | None:
        return by_name({self.terms.key("place"): "place"}, header) or headers.afsc_column(header)

    # Which sheets hold the cadets

    def people_sheets(self, sheets: Sequence[Sheet]) -> list[Sheet]:
        return sheet_for_each_source(sheets, self.people_layout) or super().people_sheets(sheets)

    def with_roles(self, table: Table, places: Places, request: Request) -> Table:
        columns = tier_columns(table, places, in_any_spelling="degrees" not in request.data)
        for place, column in columns.items():
            if column not in table.roles.values():  # another sheet may have ranks under that header
                table.rename(column, f"qual_{key(places.ids[place])}")
        return table

    def topics(self, table: Table, places: Places) -> frozenset[str]:
        roles = table.roles.keys()
        has = {
            "source": roles & {"source", "usafa"} or source_in_title(table.title),
            "merit": roles & {"percentile", "class_rank"},
            "tiers": tier_columns(table, places, in_any_spelling=True),
            "degrees": roles & set(headers.DEGREE_ROLES),
        }
        return (
            super().topics(table, places).union(topic for topic, columns in has.items() if columns)
        )

    def is_roster(self, table: Table, places: Places) -> bool:
        return bool(self.topics(table, places) & {"source", "merit"})

    def unwanted_topics(self, request: Request) -> set[str]:
        return {"tiers" if "degrees" in request.data else "degrees"}

    # What their columns hold

    def read_places(self, table: Table, request: Request) -> Places:
        """Read the AFSCs, shortening ids such as `14N - Intelligence` to `14N`.

        The ids stay long if the cadets' `qual_` columns use the long form too.
        """
        afscs = read_afscs(table, self.places_layout, request.reading)
        short = without_titles(afscs.ids)
        spelt_out = {f"qual_{key(code)}" for code in set(afscs.ids) - set(short)}
        rows = (
            find_header(sheet.head, self.people_layout).names
            for sheet in chain(*request.people_files)
        )
        if not spelt_out or any(key(name) in spelt_out for row in rows for name in row):
            return afscs
        return replace(afscs, ids=short, aliases=(*afscs.aliases, afscs.ids))

    def read_ids(self, parts: Sequence[Table], findings: Findings) -> None:
        for part in parts:
            if part.use("person") == "encrypt_pii":
                _number_repeats(part.columns["encrypt_pii"], part.source, findings)

    def read_further(
        self, parts: Sequence[Table], places: Places, request: Request
    ) -> FurtherColumns:
        tiers, scale = read_tier_table(parts, places, request), request.data.get("percentile_scale")
        cells = [Cells(part, request.reading) for part in parts]
        sources = list(map(read_sources, cells))
        percentiles = [
            read_percentiles(*of_part, scale) for of_part in zip(cells, sources, strict=True)
        ]
        columns = {"source": np.concatenate(sources), "percentile": np.concatenate(percentiles)}
        absent = set.intersection(*(set(self.absent(part, self.people_layout)) for part in parts))
        given = {name: column for name, column in columns.items() if name not in absent}
        return FurtherColumns(given, {} if tiers is None else {TIER_TABLE: tiers})

    def as_read(self, column: str, text: str) -> str:
        return source_name(text) if column == "source" else text

    def completed(self, instance: Instance, request: Request) -> Instance:
        reading, people, terms = request.reading, instance.people, self.terms
        if tiers := instance.pairs.get(TIER_TABLE):
            if EVERYONE_ELIGIBLE in request.needs:
                reading.faults += stranded(instance, tiers.pairs, people.least)
            listed = instance.pairs["rank"].pairs
            if hopeful := len(np.unique(listed.person[~listed.is_in(tiers.pairs)])):
                who = terms.count_people(hopeful)
                reading.note(f"{who} listed {terms.a_place} that their degree rules out.")
        if groups := accessions_groups(people.table, instance.places.table, reading):
            unread = tuple(
                column for column in instance.unread if column.column != ACCESSIONS_GROUP
            )
            return replace(instance, requirements=(*instance.requirements, groups), unread=unread)
        return instance

    # What is missing

    def absent(self, table: Table, layout: Layout) -> list[str]:
        """The usual roles that a table lacks, except `source` if its title names a source."""
        named = source_in_title(table.title)
        return [role for role in super().absent(table, layout) if not (role == "source" and named)]

    def lacking_in_people(
        self, parts: Sequence[Table], places: Places, request: Request
    ) -> list[Fault]:
        faults, needs = super().lacking_in_people(parts, places, request), request.needs
        if faults and "degrees" not in request.data and {"tiers", BY_DEGREE} & set(needs):
            for part in parts:
                has_degrees = not part.roles.keys().isdisjoint(headers.DEGREE_ROLES)
                is_in_workbook = has_degrees and any(sheets[1:] for sheets in request.people_files)
                if (
                    not is_in_workbook
                    and read_tiers(Cells(part, request.reading), places, None, None) is None
                ):
                    faults.append(no_tiers(part, places, is_optional="tiers" not in needs))
        return faults

    def unmet(self, instance: Instance, needs: Set[str]) -> Iterator[Fault]:
        yield from super().unmet(instance, needs)
        decides_eligibility = BY_DEGREE in needs and "place_rank" not in instance.pairs
        is_needed = "tiers" in needs or (decides_eligibility and not self.terms.is_neutral)
        if is_needed and TIER_TABLE not in instance.pairs:
            yield no_tiers(instance.people.table, instance.places, is_optional="tiers" not in needs)

    def doubt_of_person_column(self, column: str, header: str, places: Places) -> str:
        lacked = "is named for {a_place} that the {place} table lacks"
        return (
            self.terms.fill(lacked) if column.startswith("qual_") and header not in places else ""
        )

    def is_harmless_in_places(self, table: Table, column: str) -> bool:
        is_from_afccp = "combined_target" in table.columns or "deg_tier_1" in table.columns
        return is_from_afccp and bool(_AFCCP_REPORTS.fullmatch(column))


def _number_repeats(ids: list[str], source: str, findings: Findings) -> None:
    """Make repeated ids unique in place, by appending `#2`, `#3` and so on.

    afccp's workbooks give some different cadets the same Encrypt_PII.
    """
    seen: Counter[str] = Counter()
    for record, cadet in enumerate(ids):
        seen[cadet] += 1
        if cadet and seen[cadet] > 1:
            ids[record] = f"{cadet}#{seen[cadet]}"
    if repeats := [cadet for cadet in ids if cadet not in seen]:
        reading = f"a repeated Encrypt_PII is read as another {findings.terms.person}"
        findings.note(f"{source}: {reading}: {listing(repeats, 3)}.")

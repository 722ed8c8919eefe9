"""The reader, which interprets the columns of the people's and the places' tables.

`Reader` handles the columns that any allocation has. A domain with more, such as the Air Force with
its degree tiers, subclasses it. `reading.tables` calls its methods.
"""

from collections.abc import Iterator, Mapping, Sequence, Set
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any, ClassVar, NamedTuple

from numpy.typing import NDArray

from goalprog.errors import Fault, Findings
from goalprog.instance.instance import Instance, Places
from goalprog.instance.pairs import PairTable
from goalprog.reading import headers
from goalprog.reading.choices import numbered, ranked_columns
from goalprog.reading.column_map import ColumnMap, Roles
from goalprog.reading.headers import HeaderNouns
from goalprog.reading.missing import HINTS, Hints, lacking, missing_roles
from goalprog.reading.places import read_places, refuse_misspelt
from goalprog.spellings import RELEASED
from goalprog.tables.grid import Sheet
from goalprog.tables.layout import OWN, Layout, RoleClaim
from goalprog.tables.sources import choose
from goalprog.tables.table import Table
from goalprog.tables.text import Reading
from goalprog.terms import Terms
from goalprog.words import key


class Request(NamedTuple):
    """The inputs and the state of one reading of an instance."""

    data: Mapping[str, Any]
    """The `data` of a priorities file, with neutral keys."""
    needs: Set[str]
    """The columns that the goals need, so that their absence is reported with all other faults."""
    people_files: list[list[Sheet]]
    """For each file of people, the sheets in which the people's table is looked for."""
    reading: Reading


class FurtherColumns(NamedTuple):
    """What a reader finds in the people's tables beside their ids, pins and choices."""

    of_people: Mapping[str, NDArray[Any]]
    of_pairs: Mapping[str, PairTable]


@dataclass(frozen=True, eq=False)
class Reader:
    terms: Terms
    told: ColumnMap = field(default_factory=ColumnMap)

    roles: ClassVar[Roles] = Roles(
        of_people=("person", "assigned", "prefs", "choice", "weight"),
        of_places=("place", "target", "cap", "min_size", "title"),
        numbered={"pref_1": r"pref_[1-9]\d{0,2}", "weight_1": r"weight_[1-9]\d{0,2}"},
        synonyms={"preferences": "prefs", "id": "person"},
    )
    required_of_people: ClassVar[tuple[tuple[str, ...], ...]] = (("person",),)
    header_nouns: ClassVar[HeaderNouns] = HeaderNouns()
    hints: ClassVar[Hints] = HINTS
    rival_roles: ClassVar[Mapping[str, str]] = {}
    """Maps a role to its alternative. A join does not add a role whose alternative is present."""

    # Which header has which role

    def person_claim(self, header: str) -> RoleClaim | None:
        named = headers.by_name({self.terms.key("person"): "person"}, header)
        named = named or headers.by_noun(header, self.terms.person, "person")
        return named or headers.person_column(header, self.header_nouns)

    def place_claim(self, header: str) -> RoleClaim | None:
        names = {self.terms.key("place"): "place", "target": "target", "cap": "cap"}
        if key(header) in names:
            return RoleClaim(OWN, names[key(header)])
        named = headers.by_noun(header, self.terms.place, "place")
        return named or headers.place_column(header, headers.PLACE_SPELLINGS)

    def assignment_claim(self, header: str) -> RoleClaim | None:
        """Match a header of an assignment table to the role `person` or `place`.

        Both the neutral and the released spelling are accepted, and the user's spelling wins.
        """
        names = {
            name: role
            for role in ("person", "place")
            for name in (self.terms.key(role), role, RELEASED[role])
        }
        claim = headers.by_name(names, header)
        claim = claim or headers.assigned_place_column(header, self.header_nouns)
        claim = claim or self.person_claim(header)
        return claim if claim and claim.role in ("person", "place") else None

    @cached_property
    def people_layout(self) -> Layout:
        name, titles = f"{self.terms.person} table", (self.terms.key("person"), "student")
        layout = Layout(name, self.required_of_people, self.person_claim, titles)
        return layout.told(self.told.of_people, self.told.ignore)

    @cached_property
    def places_layout(self) -> Layout:
        name, required = f"{self.terms.place} table", (("place",), ("target",))
        layout = Layout(name, required, self.place_claim, (self.terms.key("place"),))
        return layout.told(self.told.of_places, self.told.ignore)

    @cached_property
    def assignment_layout(self) -> Layout:
        """The layout of an assignment table.

        Our column names take precedence over `data.columns`, since a run's results use our names.
        """
        layout = Layout(
            "assignment", (("person",),), self.assignment_claim, ("assignment", "solution")
        )
        both = {**self.told.of_people, **self.told.of_places}
        ids = {role: names for role, names in both.items() if role in ("person", "place")}
        return layout.told(ids, (), first=False)

    # Which sheets hold the people

    def people_sheets(self, sheets: Sequence[Sheet]) -> list[Sheet]:
        """Pick the sheets that hold people, from the sheets of one file."""
        return [choose(sheets, self.people_layout)]

    def with_roles(self, table: Table, places: Places, request: Request) -> Table:
        """A hook to give roles to the people's columns that are named for places."""
        return table

    def topics(self, table: Table, places: Places) -> frozenset[str]:
        """The kinds of data in a table of people, such as `choices` and `weights`.

        Tables with different topics are joined.
        """
        in_columns = numbered(table, "pref") or "prefs" in table.roles
        has = {
            "choices": in_columns or ranked_columns(table, places.choosable),
            "weights": numbered(table, "weight"),
        }
        return frozenset(topic for topic, columns in has.items() if columns)

    def is_roster(self, table: Table, places: Places) -> bool:
        """Whether this is a main table of people, to which other tables are joined."""
        return False

    def unwanted_topics(self, request: Request) -> set[str]:
        """The topics that are no reason to join another sheet of a workbook."""
        return set()

    # What their columns hold

    def read_places(self, table: Table, request: Request) -> Places:
        places = read_places(table, self.places_layout, request.reading)
        refuse_misspelt(table, ("target", "cap"), request.reading)
        return places

    def read_ids(self, parts: Sequence[Table], findings: Findings) -> None:
        """Mark the people's ids as read, before they are checked."""
        for part in parts:
            part.use("person")

    def read_further(
        self, parts: Sequence[Table], places: Places, request: Request
    ) -> FurtherColumns:
        return FurtherColumns({}, {})

    def as_read(self, column: str, text: str) -> str:
        """Normalise a text as `read_further` normalises the cells of this column."""
        return text

    def completed(self, instance: Instance, request: Request) -> Instance:
        """A hook for final checks and additions to the instance, once its tables are read."""
        return instance

    # What is missing

    def absent(self, table: Table, layout: Layout) -> list[str]:
        """The usual roles that a table has no column for."""
        return missing_roles(table, layout)

    def lacking(self, table: Table, layout: Layout, needs: Set[str]) -> Iterator[Fault]:
        return lacking(table, layout, self.absent(table, layout), needs, self.hints, self.terms)

    def lacking_in_people(
        self, parts: Sequence[Table], places: Places, request: Request
    ) -> list[Fault]:
        layout = self.people_layout
        return [fault for part in parts for fault in self.lacking(part, layout, request.needs)]

    def unmet(self, instance: Instance, needs: Set[str]) -> Iterator[Fault]:
        """Yield faults for the columns in `needs` that an instance lacks.

        The instance may have been read without the goals that need those columns.
        """
        people = instance.people.table
        yield from self.lacking(instance.places.table, self.places_layout, needs)
        for part in people.parts or [people]:
            yield from self.lacking(part, self.people_layout, needs)

    def doubt_of_person_column(self, column: str, header: str, places: Places) -> str:
        """A domain's reason why an unread column seems meant to be read. Empty if it has none."""
        return ""

    def is_harmless_in_places(self, table: Table, column: str) -> bool:
        """Whether an unread column of the places is known to hold no target or limit."""
        return False

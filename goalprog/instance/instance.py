"""An instance of the assignment problem: people and places in input order, and tables of pairs."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cached_property
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from goalprog.arrays import Flags, Floats, Ints, joined
from goalprog.errors import Findings, refuse, suggestion
from goalprog.instance.names import PlaceNames
from goalprog.instance.pairs import NOWHERE, Pairs, PairTable
from goalprog.tables.cells import LARGEST_AMOUNT, Cells
from goalprog.tables.table import Table
from goalprog.terms import Terms
from goalprog.words import key

if TYPE_CHECKING:
    from goalprog.reading.reader import Reader

_IDS_COMPARED = 5000
"""The most ids searched for a "did you mean" suggestion. Searching more would take seconds."""


@dataclass(frozen=True, eq=False)
class Listed:
    """The people or the places."""

    ids: tuple[str, ...]
    table: Table
    """Every column as it was read, for custom goals and for the results."""
    columns: Mapping[str, NDArray[Any]]
    """The columns that the reader recognised, under our names. The arrays are read-only."""

    def __post_init__(self) -> None:
        for column in self.columns.values():
            column.flags.writeable = False

    def __len__(self) -> int:
        return len(self.ids)

    def numbers(self, name: str) -> Floats:
        """The named column, with NaN for an empty cell. All NaN if there is no such column."""
        return self.columns.get(name, np.full(len(self), np.nan))

    def column(self, header: str) -> Floats:
        """Any column of the user's table as numbers, with NaN where a cell is empty."""
        if key(header) not in self.table.columns:
            near = suggestion(header, self.table.headers.values())
            raise refuse(self.table.header_place, f"there is no column {header}{near}")
        cells = Cells(self.table, Findings())
        values = cells.numbers(key(header), least=-LARGEST_AMOUNT, most=LARGEST_AMOUNT)
        cells.findings.raise_faults()
        return values


@dataclass(frozen=True, eq=False)
class People(Listed):
    pinned: Ints
    """The place to which each person is pinned, or NOWHERE."""
    least: Ints
    most: Ints
    """The fewest and the most different places that each person is to get."""

    @property
    def have_a_choice(self) -> Flags:
        """Whether each person may get a place other than one to which they are pinned."""
        return np.asarray(self.most > (self.pinned != NOWHERE))

    @cached_property
    def get_several(self) -> bool:
        """Whether anyone may have more than one place."""
        return bool((self.most > 1).any())

    @cached_property
    def positions(self) -> dict[str, int]:
        return {person: position for position, person in enumerate(self.ids)}

    def index(self, person: str, terms: Terms) -> int:
        """The position of the person with this id. Raises ValueError if the id is unknown."""
        if person not in self.positions:
            near = suggestion(person, self.ids[:_IDS_COMPARED], 0.7)
            raise ValueError(f"there is no such {terms.person}{near}")
        return self.positions[person]


@dataclass(frozen=True, eq=False)
class Places(Listed):
    """The places, in input order. The usual columns are `target`, `cap` and `limit`."""

    aliases: tuple[tuple[str, ...], ...] = ()
    """Alternative names, such as titles. Each inner tuple has one name for every place."""
    limit_rule: tuple[Floats | float, Floats | float] = (0, np.nan)
    """`(factor, offset)`, such that the column `limit` equals `factor * target + offset`."""
    topics: "Topics | None" = None
    """What people choose, if that is not the places themselves."""

    @property
    def choosable(self) -> "Places":
        """What people's choices name: the topics if there are any, or else the places."""
        return self.topics or self

    @property
    def target(self) -> Floats:
        """Each place's target, or all zeros if the table has no targets."""
        return np.nan_to_num(self.numbers("target"))

    @cached_property
    def _names(self) -> PlaceNames:
        return PlaceNames(self.ids, self.aliases)

    def find(self, name: str) -> int:
        """The position of the place that a cell means, or NOWHERE."""
        return NOWHERE if (position := self._names.find(name)) is None else position

    def __contains__(self, name: str) -> bool:
        return self.find(name) != NOWHERE

    def index(self, name: str, terms: Terms) -> int:
        """The position of the named place.

        Raises ValueError if it is unknown. The message is worded to follow the name: `is not in
        ...`.
        """
        if (position := self.find(name)) == NOWHERE:
            near = suggestion(name, self.ids[:_IDS_COMPARED])
            raise ValueError(f"is not in {self._where_listed(terms)}{near}")
        return position

    def _where_listed(self, terms: Terms) -> str:
        return f"the {terms.place} table"

    def id_at(self, position: int) -> str:
        """The id of the place at this position, or an empty string for NOWHERE."""
        return "" if position == NOWHERE else self.ids[position]


@dataclass(frozen=True, eq=False, kw_only=True)
class Topics(Places):
    """The distinct values of a column of the places, which people choose in place of the places."""

    column_key: str
    of_place: Ints
    """Each place's topic, or NOWHERE."""

    def _where_listed(self, terms: Terms) -> str:
        return f"the column {self.table.headers[self.column_key]} of the {terms.place} table"

    def for_places(self, table: PairTable) -> PairTable:
        """Turn values for people and topics into values for people and those topics' places."""
        pair, place = joined(table.pairs.place, self.of_place)
        return PairTable.of(table.pairs.person[pair], place, table.values[pair])


class PairTables(dict[str, PairTable]):
    """Tables of pairs by name. Asking for one that was not given is the user's error."""

    def __missing__(self, name: str) -> PairTable:
        raise refuse("data.pairs", f"a goal needs the table {name}{suggestion(name, self)}")


class Requirement(NamedTuple):
    """A rule that limits some kinds of people to some places, on top of other eligibility rules."""

    kind_of_person: Ints
    open_to: Pairs
    """The allowed pairs of a kind and a place. The field `person` holds the kind's number."""
    unrestricted_people: Flags
    unrestricted_places: Flags
    from_priorities: bool = False

    def allows(self, pairs: Pairs) -> Flags:
        is_free = self.unrestricted_people[pairs.person] | self.unrestricted_places[pairs.place]
        return is_free | Pairs(self.kind_of_person[pairs.person], pairs.place).is_in(self.open_to)


class Unread(NamedTuple):
    """A non-empty column that the reader did not use. A goal may still use it."""

    source: str
    column: str
    header: str
    doubt: str
    """Why the column seems meant to be read, worded to follow its header. Empty if it does not."""


@dataclass(frozen=True, eq=False, repr=False)
class Instance:
    people: People
    places: Places
    pairs: Mapping[str, PairTable]
    """The tables of pairs, by name. `rank` (1 for a first choice) and `weight` are always present.

    `place_rank` (1 for a place's favourite) is present if the places rank the people, and
    `place_score` if they rank or score them. Any other table that the user gave is here too.
    """
    reader: "Reader"
    """The reader that built this instance. It holds the user's map of headers."""
    terms: Terms
    requirements: tuple[Requirement, ...] = ()
    published: Mapping[str, str | tuple[str, ...]] | None = None
    """An earlier assignment: each person's id, with the id of their place or of their several.

    It may name people or places that are gone.
    """
    notes: tuple[str, ...] = ()
    """What the reader assumed or noticed."""
    warnings: tuple[str, ...] = ()
    """The reader's warnings. A result's summary adds the warnings that depend on the goals."""
    hashes: Mapping[str, str] = field(default_factory=dict)
    """The SHA-256 of each input, by its full path."""
    data: Mapping[str, Any] = field(default_factory=dict)
    """The `data` of a priorities file that rereads this instance. Empty if it used a DataFrame."""
    given_tables: tuple[str, ...] = ()
    """The names of the tables of pairs that the user gave."""
    unread: tuple[Unread, ...] = ()
    unread_choices: tuple[str, ...] = ()
    """Columns that look like preferences, in a table from which none were read."""

    def __repr__(self) -> str:
        people, places = len(self.people), len(self.places)
        sizes = f"{self.terms.count_people(people)}, {self.terms.count_places(places)}"
        return f"{type(self).__name__}({sizes})"

    @property
    def has_choices(self) -> bool:
        return bool(len(self.pairs["rank"].pairs))

    @property
    def is_two_sided(self) -> bool:
        """Whether the places rank or score the people."""
        return "place_score" in self.pairs

    def merit(self, pairs: Pairs) -> Floats:
        """How much each pair's place prefers its person, higher being better.

        It comes from the places' ranks if there are any, or else from their scores, or else is 0.
        """
        if "place_rank" in self.pairs:
            rank = self.pairs["place_rank"].at(pairs)
            return np.where(rank > 0, -rank, -np.inf)
        return self.pairs["place_score"].at(pairs) if self.is_two_sided else np.zeros(len(pairs))

    def meeting_requirements(self, pairs: Pairs) -> Pairs:
        for requirement in self.requirements:
            pairs = pairs[requirement.allows(pairs)]
        return pairs

    def published_names(self, person: str) -> tuple[str, ...]:
        """The ids of a person's places in the published assignment."""
        names = (self.published or {}).get(person, ())
        return (names,) if isinstance(names, str) else names

    def published_pairs(self) -> Pairs:
        """The published assignment, without the people and the places that have gone."""
        names = list(map(self.published_names, self.people.ids))
        person = np.repeat(np.arange(len(names)), list(map(len, names)))
        return Pairs.set_of(person, [self.places.find(name) for theirs in names for name in theirs])

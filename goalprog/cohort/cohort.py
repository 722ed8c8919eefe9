"""The cadets and the AFSCs, in input order."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from enum import IntEnum
from functools import cached_property
from typing import Any, Literal, NamedTuple

import numpy as np
from numpy.typing import NDArray

from goalprog.arrays import Flags, Floats, Ints
from goalprog.cohort.column_map import ColumnMap
from goalprog.cohort.names import CodeBook
from goalprog.errors import suggestion
from goalprog.tables.table import Table

NOWHERE = -1
"""In place of an AFSC's index: not pinned, unmatched, or in the dummy AFSC."""
_IDS_COMPARED = 5000
"""Looking through more for one that is spelt alike would take seconds."""


def _freeze(*fields: object) -> None:
    """So that no goal can change the cohort that it reads."""
    for array in fields:
        if isinstance(array, np.ndarray):
            array.flags.writeable = False


class Tier(IntEnum):
    """How well a degree suits an AFSC. An exception is eligible, and counts in no tier's goal."""

    INELIGIBLE = 0
    EXCEPTION = 1
    PERMITTED = 2
    DESIRED = 3
    MANDATORY = 4


@dataclass(frozen=True, eq=False)
class Afscs:
    """One entry an AFSC. NaN means that the AFSC sets no such bound."""

    codes: tuple[str, ...]
    target: Floats
    limit: Floats
    """The overclassification limit, in cadets."""
    limit_rule: tuple[Floats | float, Floats | float]
    """The limit is the first of these times the target, plus the second."""
    cap: Floats
    bounds: Mapping[str, Floats]
    """The shares and percentiles, by column name."""
    usafa_limited: Flags
    table: Table
    """Every column as it was read."""
    degree_shares_of: Literal["target", "assigned"] = "target"
    aliases: tuple[tuple[str, ...], ...] = ()
    """Other names for them all, such as their titles."""

    def __post_init__(self) -> None:
        _freeze(*vars(self).values(), *self.bounds.values())

    def __len__(self) -> int:
        return len(self.codes)

    @cached_property
    def _book(self) -> CodeBook:
        return CodeBook(self.codes, self.aliases)

    def __contains__(self, code: str) -> bool:
        return self._book.find(code) is not None

    def index(self, code: str) -> int:
        """Raises ValueError with the rest of a sentence that starts with the code."""
        if (place := self._book.find(code)) is None:
            raise ValueError(f"is not in the AFSC table{suggestion(code, self.codes)}")
        return place


def totals(afscs: Afscs, afsc_of: Ints, amounts: Floats | Flags | None = None) -> NDArray[Any]:
    """Each AFSC's count of cadets, or the sum of their amounts. The unplaced count nowhere."""
    return np.bincount(afsc_of - NOWHERE, amounts, len(afscs) + 1)[1:]


@dataclass(frozen=True, eq=False)
class Cadets:
    """One entry a cadet. The two-dimensional arrays have a column for each AFSC."""

    ids: tuple[str, ...]
    source: tuple[str, ...]
    percentile: Floats
    tier: NDArray[np.int8]
    rank: NDArray[np.int16]
    """1 for a first choice, and 0 for an AFSC that was not listed."""
    weight: Floats
    pinned: Ints
    table: Table
    """Every column as it was read, for custom goals and for the results."""
    unread_choices: tuple[str, ...] = ()
    """Columns that look like preferences, in a table from which none were read."""
    absent: frozenset[str] = frozenset()
    """Which of `source`, `percentile` and `tiers` the tables do not give."""
    afsc_score: Floats | None = None
    afsc_rank: Ints | None = None
    """1 for an AFSC's favourite, and 0 for a cadet whom it will not take."""
    pairs: Mapping[str, Floats] = field(default_factory=dict)
    """Each table under `data.pairs`, with 0 where it is empty."""
    barred: Flags | None = None
    """The AFSCs that lie outside the accessions group to which a cadet is bound."""

    def __post_init__(self) -> None:
        _freeze(*vars(self).values(), *self.pairs.values())

    def __len__(self) -> int:
        return len(self.ids)

    @cached_property
    def standing(self) -> Floats | None:
        """Higher for a cadet whom an AFSC would rather have: by its ranks, or else its scores."""
        if self.afsc_rank is None:
            return self.afsc_score
        return np.where(self.afsc_rank > 0, -self.afsc_rank, -np.inf)

    @cached_property
    def usafa(self) -> Flags:
        return np.array([source == "USAFA" for source in self.source])

    @cached_property
    def places(self) -> dict[str, int]:
        return {cadet: place for place, cadet in enumerate(self.ids)}

    def index(self, cadet: str) -> int:
        """Raises ValueError with the cause."""
        if cadet not in self.places:
            near = suggestion(cadet, self.ids[:_IDS_COMPARED], 0.7)
            raise ValueError(f"there is no such cadet{near}")
        return self.places[cadet]


class Unread(NamedTuple):
    """A column that holds something, and that the reader had no use for. A goal may have."""

    source: str
    table: Literal["cadets", "afscs"]
    column: str
    header: str
    doubt: str
    """Why it looks as if it was meant to count, if it does, as the rest of a sentence."""


@dataclass(frozen=True, eq=False, repr=False)
class Cohort:
    """A class of cadets and the AFSCs that they can go to. Made by `read_cohort` or `load`."""

    cadets: Cadets
    afscs: Afscs
    published: Mapping[str, str] | None = None
    """An earlier assignment, cadet to AFSC. Some of either may have left since."""
    notes: tuple[str, ...] = ()
    """What the reader assumed or noticed."""
    hashes: Mapping[str, str] = field(default_factory=dict)
    """The SHA-256 of each input, by its full path."""
    data: Mapping[str, Any] = field(default_factory=dict)
    """The `data` of a priorities file that would read it again. Empty if it has a DataFrame."""
    warnings: tuple[str, ...] = ()
    """What the reader had doubts about. A result's summary adds those that depend on the goals."""
    unread: tuple[Unread, ...] = ()
    told: ColumnMap = field(default_factory=ColumnMap)

    def __repr__(self) -> str:
        return f"Cohort({len(self.cadets):,} cadets, {len(self.afscs)} AFSCs)"

    def published_places(self) -> Ints:
        """Each cadet's published AFSC, or NOWHERE if the cadet is new or the AFSC is gone."""
        codes = ((self.published or {}).get(cadet, "") for cadet in self.cadets.ids)
        return np.array(
            [self.afscs.index(code) if code in self.afscs else NOWHERE for code in codes]
        )

    def code(self, afsc: int) -> str:
        return "" if afsc == NOWHERE else self.afscs.codes[afsc]

"""Pairs of a person and a place, which are the unit of all data about who may go where."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from typing import Any, Self
from weakref import WeakKeyDictionary

import numpy as np
from numpy.typing import ArrayLike, NDArray

from goalprog.arrays import Flags, Ints

NOWHERE = -1
"""The index that means no place, no row, or not found."""
_PLACE_BITS = 32


@dataclass(frozen=True, eq=False)
class Pairs:
    """Person-place pairs, as two parallel arrays of positions in the user's tables.

    A set of pairs, such as an assignment, is sorted by person and then by place, without repeats.
    """

    person: Ints
    place: Ints

    @classmethod
    def set_of(cls, person: ArrayLike, place: ArrayLike) -> Self:
        """Build a sorted set of pairs, dropping repeats and pairs whose place is NOWHERE."""
        given = Pairs(np.asarray(person, np.intp), np.asarray(place, np.intp))
        keys = np.sort(given.keys[given.place != NOWHERE])
        keys = keys[np.diff(keys, prepend=-1) > 0]
        return cls(keys >> _PLACE_BITS, (keys & (2**_PLACE_BITS - 1)) - 1)

    @classmethod
    def one_each(cls, place_of: ArrayLike) -> Self:
        """Build pairs from an array of each person's place, skipping people at NOWHERE."""
        places = np.asarray(place_of, np.intp)
        placed = np.flatnonzero(places != NOWHERE)
        return cls(placed, places[placed])

    @classmethod
    def every(cls, people: int, places: int) -> Self:
        return cls(np.repeat(np.arange(people), places), np.tile(np.arange(places), people))

    def __len__(self) -> int:
        return len(self.person)

    def __getitem__(self, which: Flags | Ints | slice) -> "Pairs":
        if isinstance(which, np.ndarray) and which.dtype == bool and which.all():
            return self  # the same object, so that its cached lookups are reused
        return Pairs(self.person[which], self.place[which])

    def __or__(self, other: "Pairs") -> "Pairs":
        if not len(new := other[~other.is_in(self)]):
            return self
        return Pairs.set_of(np.append(self.person, new.person), np.append(self.place, new.place))

    @cached_property
    def keys(self) -> Ints:
        """An integer key for each pair. The keys sort by person and then by place."""
        return (self.person << _PLACE_BITS) + self.place + 1

    def positions_in(self, known: "Pairs") -> Ints:
        """The index of each pair in the sorted set `known`, or NOWHERE if it is absent."""
        if known is self:
            return np.arange(len(self))
        looked_up = _POSITIONS.setdefault(self, WeakKeyDictionary())
        if known not in looked_up:
            nearest = np.searchsorted(known.keys, self.keys)
            is_there = np.append(known.keys, -1)[nearest] == self.keys
            looked_up[known] = np.where(is_there, nearest, NOWHERE)
        return looked_up[known]

    def is_in(self, known: "Pairs") -> Flags:
        return np.asarray(self.positions_in(known) != NOWHERE)

    def of_person(self, person: int) -> slice:
        """The slice of this sorted set that holds one person's pairs."""
        return slice(*np.searchsorted(self.person, [person, person + 1]).tolist())

    def count_by_person(self, people: int) -> Ints:
        return np.bincount(self.person, minlength=people)


_POSITIONS = WeakKeyDictionary[Pairs, WeakKeyDictionary[Pairs, Ints]]()
"""The cache of `positions_in`. Many tables share their pairs, and goals repeat the lookups."""


@dataclass(frozen=True, eq=False)
class PairTable:
    """A value for each of a set of pairs. Every other pair has 0, or false."""

    pairs: Pairs
    values: NDArray[Any]

    def __post_init__(self) -> None:
        self.values.flags.writeable = False

    @classmethod
    def of(cls, person: ArrayLike, place: ArrayLike, values: ArrayLike) -> Self:
        """Build a table from distinct pairs in any order, and their values."""
        pairs = Pairs(np.asarray(person, np.intp), np.asarray(place, np.intp))
        order = np.argsort(pairs.keys, kind="stable")
        return cls(pairs[order], np.asarray(values)[order])

    @classmethod
    def marking(cls, pairs: Pairs) -> Self:
        """A table that is true for these pairs and false for all others."""
        return cls(pairs, np.ones(len(pairs), bool))

    @classmethod
    def from_matrix(cls, matrix: NDArray[Any]) -> Self:
        """Build a table from the nonzero entries of a people-by-places array."""
        person, place = np.nonzero(matrix)
        return cls(Pairs(person, place), matrix[person, place])

    def to_matrix(self, people: int, places: int) -> NDArray[Any]:
        matrix = np.zeros((people, places), self.values.dtype)
        matrix[self.pairs.person, self.pairs.place] = self.values
        return matrix

    def at(self, pairs: Pairs) -> NDArray[Any]:
        """Look up the value of each given pair. A pair that is not in the table gets 0."""
        positions = pairs.positions_in(self.pairs)
        values = (
            self.values[positions] if len(self.values) else np.zeros(len(pairs), self.values.dtype)
        )
        values[positions == NOWHERE] = 0
        return values

    def map(self, change: Callable[[NDArray[Any]], ArrayLike]) -> "PairTable":
        """A table with `change` applied to the values, as in `rank.map(lambda rank: rank <= 3)`.

        Pairs that are not in the table stay 0.
        """
        return PairTable(self.pairs, np.array(change(self.values)))

    def without_zeros(self) -> "PairTable":
        kept = self.values != 0
        return PairTable(self.pairs[kept], self.values[kept])


class RankedWithin(PairTable):
    """True for the pairs that a table of ranks puts at `top` or better.

    It stores nothing for each pair, since a long list has hundreds of these.
    """

    def __init__(self, ranks: PairTable, top: int) -> None:
        vars(self).update(pairs=ranks.pairs, ranks=ranks, top=top)

    ranks: PairTable
    top: int

    @property
    def values(self) -> NDArray[Any]:
        return self.ranks.values <= self.top

    def at(self, pairs: Pairs) -> NDArray[Any]:
        rank = self.ranks.at(pairs)
        return (rank > 0) & (rank <= self.top)

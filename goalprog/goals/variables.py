"""Auxiliary integer variables, for goals that are not a sum over pairs.

Whatever is built here is ordered by the first pair that it concerns. The pairs come in the order of
the lottery, so the order of the user's tables never reaches a solver.
"""

from abc import ABC, abstractmethod
from collections.abc import Callable
from dataclasses import dataclass
from typing import ClassVar, NamedTuple, Self, TypeAlias

import numpy as np
from numpy.typing import ArrayLike
from scipy.sparse import csr_array

from goalprog.arrays import Floats, Ints, numbered
from goalprog.instance.pairs import NOWHERE, Pairs

MatrixEntries: TypeAlias = tuple[ArrayLike, ArrayLike, ArrayLike]
"""Entries of a matrix: their rows, their columns, and one coefficient for all or one for each."""


class Links(NamedTuple):
    """The constraints `matrix @ x >= rhs`, whose columns are the pairs and then the variables."""

    matrix: csr_array
    rhs: Floats
    owner: Ints
    """The person whose miss each constraint detects. NOWHERE if it only defines a variable."""

    @classmethod
    def of(
        cls, count: int, rhs: ArrayLike, *terms: MatrixEntries, owner: ArrayLike = NOWHERE
    ) -> Self:
        """Build `count` constraints. Entries whose column is NOWHERE are left out."""
        spread = [np.broadcast_arrays(*part) for part in terms]
        row, column, value = map(np.concatenate, zip(*spread, strict=True))
        kept = (column != NOWHERE) & (value != 0)
        entries = value[kept].astype(float), (row[kept], column[kept])
        matrix = csr_array(entries, shape=(count, column.max(initial=0) + 1))
        zeros = np.zeros(count, np.intp)
        return cls(matrix, zeros + np.asarray(rhs, float), zeros + np.asarray(owner, np.intp))


class Block(NamedTuple):
    """Some variables as columns of a model."""

    upper: Floats
    owner: Ints
    """The place or person in whose row each variable counts, or NOWHERE."""
    links: list[Links]
    values: Callable[[Pairs], ArrayLike]
    """Gives the variables' values in the assignment that consists of the given pairs."""
    cuts: Callable[[Floats], list[Links]] = lambda room: []
    """Gives tighter links that hold if no place has more people than `room` says."""


class Variables(ABC):
    """Variables whose values the assignment determines. Equal objects share their columns."""

    count_misses: ClassVar[bool] = True
    """Whether each variable with an owner is a miss, which the links bound only from below.

    A hard goal then needs no such variable: with it at 0, its links are the rule.
    """

    @abstractmethod
    def totals(self, chosen: Pairs) -> Floats:
        """The sum of each place's or person's variables in an assignment, without any model."""

    @abstractmethod
    def block(self, pairs: Pairs) -> Block:
        """The variables of a model that has a column for each of `pairs`.

        Everyone has at least one of these pairs, though its place may be NOWHERE.
        """


@dataclass(frozen=True)
class IsUsed(Variables):
    """A binary for each place, 1 if it has anybody. With `of_people`, 1 for each placed person."""

    count_misses = False
    count: int
    of_people: bool

    def totals(self, chosen: Pairs) -> Floats:
        return (np.bincount(self._owners(chosen), minlength=self.count) > 0).astype(float)

    def block(self, pairs: Pairs) -> Block:
        real = np.flatnonzero(pairs.place != NOWHERE)
        owners, number = numbered(self._owners(pairs[real]))
        count, sizes = len(owners), np.bincount(number)
        rows, used = np.arange(count), len(pairs) + np.arange(count)

        def at_most(most: Floats | Ints) -> Links:
            return Links.of(count, 0, (number, real, -1), (rows, used, most))

        def cuts(room: Floats) -> list[Links]:
            return [] if self.of_people else [at_most(np.minimum(sizes, room[owners]))]

        only_if_chosen = Links.of(count, 0, (number, real, 1), (rows, used, -1))
        return Block(
            np.ones(count),
            owners,
            [only_if_chosen, at_most(sizes)],
            lambda chosen: self.totals(chosen)[owners],
            cuts,
        )

    def _owners(self, pairs: Pairs) -> Ints:
        return pairs.person if self.of_people else pairs.place


def columns_of(wanted: Pairs, pairs: Pairs) -> Ints:
    """The position of each wanted pair among `pairs`, which are in any order, or NOWHERE."""
    order = np.argsort(pairs.keys)
    return np.append(order, NOWHERE)[wanted.positions_in(pairs[order])]

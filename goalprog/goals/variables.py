"""Auxiliary binary variables, for goals that are not a sum over pairs."""

from abc import ABC, abstractmethod
from dataclasses import dataclass

import numpy as np
from scipy.sparse import csr_array, diags_array, eye_array, hstack, vstack

from goalprog.arrays import Flags
from goalprog.engine.model.rows import Rows
from goalprog.instance.pairs import NOWHERE, Pairs


class Variables(ABC):
    """A block of auxiliary binary variables whose values are determined by the assignment.

    Objects that compare equal share the same columns of the model.
    """

    @abstractmethod
    def __len__(self) -> int: ...

    @abstractmethod
    def values(self, chosen: Pairs) -> Flags:
        """The variables' values in the assignment that consists of the `chosen` pairs."""

    @abstractmethod
    def links(self, pairs: Pairs) -> Rows:
        """The constraints that tie the variables to the pairs.

        Their columns are `pairs`, followed by the variables.
        """


@dataclass(frozen=True)
class IsUsed(Variables):
    """A binary for each place, 1 if it has anybody. With `of_people`, 1 for each placed person."""

    count: int
    of_people: bool

    def __len__(self) -> int:
        return self.count

    def values(self, chosen: Pairs) -> Flags:
        return np.asarray(self._members(chosen).sum(axis=1) > 0)

    def links(self, pairs: Pairs) -> Rows:
        members = self._members(pairs)
        only_if_chosen = hstack([members, -eye_array(self.count)])
        if_any_is_chosen = hstack([-members, diags_array(members.sum(axis=1))])
        matrix = vstack([only_if_chosen, if_any_is_chosen], format="csr")
        matrix.eliminate_zeros()
        return Rows.rules("is used", ("",) * 2 * self.count, matrix, np.zeros(2 * self.count))

    def _members(self, pairs: Pairs) -> csr_array:
        real = np.flatnonzero(pairs.place != NOWHERE)
        owner = (pairs.person if self.of_people else pairs.place)[real]
        return csr_array((np.ones(len(real)), (owner, real)), shape=(self.count, len(pairs)))

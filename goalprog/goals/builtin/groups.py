"""Goals on people who share a value in a column: to keep them together, or apart."""

from abc import abstractmethod
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
from pydantic import Field

from goalprog.arrays import Flags, Floats, Ints, joined, numbered
from goalprog.goals.aim import Aim, Conventions
from goalprog.goals.base import Goal, LookAlikes, Setting, Wording
from goalprog.goals.measure import AT_MOST, Measure
from goalprog.goals.selection import groups_in
from goalprog.goals.variables import Block, Links, Variables, columns_of
from goalprog.instance.instance import Instance
from goalprog.instance.pairs import NOWHERE, Pairs
from goalprog.tables.cells import NOTHING
from goalprog.tables.values import look_alikes


@dataclass(frozen=True, eq=False)
class _OfGroups(Variables):
    group: Ints
    """Each person's group, or NOWHERE."""
    counted_places: Flags

    def _counted(self, pairs: Pairs) -> Ints:
        """The positions of the pairs whose person is in a group and whose place counts."""
        counts = np.append(self.counted_places, False)[pairs.place]
        return np.flatnonzero(counts & (self.group[pairs.person] != NOWHERE))

    def _cells(self, pairs: Pairs) -> tuple[Pairs, Ints]:
        """The first pair of each distinct (group, place), and each pair's number among them."""
        _, cell = numbered(Pairs(self.group[pairs.person], pairs.place).keys)
        return pairs[np.unique(cell, return_index=True)[1]], cell

    def _by_person(self, by_group: Floats) -> Floats:
        """Credit each group's total to one of its members."""
        members, totals = np.flatnonzero(self.group != NOWHERE), np.zeros(len(self.group))
        totals[members[np.unique(self.group[members], return_index=True)[1]]] = by_group
        return totals

    @property
    def sizes(self) -> Ints:
        return np.bincount(self.group[self.group != NOWHERE])


class IsSplit(_OfGroups):
    """A binary for each group, which is 1 if some place has only a part of it."""

    def totals(self, chosen: Pairs) -> Floats:
        return self._by_person(self._is_split(chosen))

    def _is_split(self, chosen: Pairs) -> Floats:
        cells, cell = self._cells(chosen[self._counted(chosen)])
        group, is_split = self.group[cells.person], np.zeros(len(self.sizes))
        is_split[group[np.bincount(cell) < self.sizes[group]]] = 1
        return is_split

    def block(self, pairs: Pairs) -> Block:
        """In each place, each member may differ from the group's first only if it is split."""
        members = numbered(pairs.person[self.group[pairs.person] != NOWHERE])[0]
        groups, number = numbered(self.group[members])
        firsts = np.unique(number, return_index=True)[1]
        others, of_others = np.delete(members, firsts), np.delete(number, firsts)
        cells, _ = self._cells(pairs[self._counted(pairs)])
        other, cell = joined(self.group[others], self.group[cells.person])
        leader, rows = members[firsts][of_others[other]], np.arange(len(other))
        one, another = (
            columns_of(Pairs(who, cells.place[cell]), pairs) for who in (leader, others[other])
        )
        split = rows, len(pairs) + of_others[other], 1
        links = [
            Links.of(len(rows), 0, (rows, one, sign), (rows, another, -sign), split, owner=leader)
            for sign in (1, -1)
        ]
        return Block(
            np.ones(len(groups)),
            members[firsts],
            links,
            lambda chosen: self._is_split(chosen)[groups],
        )


class Excess(_OfGroups):
    """For each group and place, the number of its members there beyond the first."""

    def totals(self, chosen: Pairs) -> Floats:
        cells, cell = self._cells(chosen[self._counted(chosen)])
        excess = np.bincount(self.group[cells.person], np.bincount(cell) - 1, len(self.sizes))
        return self._by_person(excess.astype(float))

    def block(self, pairs: Pairs) -> Block:
        counted = self._counted(pairs)
        _, cell = self._cells(pairs[counted])
        counted = counted[np.bincount(cell)[cell] > 1]
        cells, cell = self._cells(pairs[counted])
        rows = np.arange(len(cells))
        terms = (cell, counted, -1), (rows, len(pairs) + rows, 1)

        def values(chosen: Pairs) -> Floats:
            return np.maximum(np.bincount(cell, pairs[counted].is_in(chosen)) - 1, 0).astype(float)

        links = Links.of(len(cells), -1, *terms, owner=cells.person)
        return Block((np.bincount(cell) - 1).astype(float), cells.person, [links], values)


class GroupGoal(Goal):
    """A goal with a row for each set of two or more people who have the same value in a column."""

    hard: bool = Field(default=True, description="Forbid any miss.")
    column: str = Field(description="People with the same value in this column are a group.")

    @property
    def columns(self) -> tuple[str, ...]:
        return (self.column,)

    def describe(self, instance: Instance) -> str:
        return instance.terms.fill(self.wording.asks, column=self.column)

    def look_alikes(self, instance: Instance) -> Iterator[LookAlikes]:
        return (LookAlikes(self.column, values) for values in look_alikes(self._values(instance)))

    def aims(self, instance: Instance, conventions: Conventions) -> Iterator[Aim]:
        sizes = Counter(values := self._values(instance))
        groups = [value if sizes[value] > 1 else "" for value in values]
        yield Aim(
            self.family, self.column, "count", AT_MOST, False, 0, groups=groups, per_person=True
        )

    @abstractmethod
    def auxiliary_variables(self, measure: Measure, setting: Setting) -> Variables: ...

    def _values(self, instance: Instance) -> list[str]:
        cells = groups_in(instance, instance.people.table, self.column, "column")
        return ["" if cell.casefold() in NOTHING else cell for cell in cells]


_NO_GROUPS = "no two {people} have the same {subject}"


class Together(GroupGoal):
    """People with the same value in a column get the same places. Hard unless told otherwise."""

    family = "together"
    wording = Wording(
        "Groups together",
        "{People} with the same {column} stay together.",
        "split",
        ("group", "groups"),
        briefly="split",
        demand="{subject} {row} ({members}) must stay together",
        without_rows=_NO_GROUPS,
    )

    def auxiliary_variables(self, measure: Measure, setting: Setting) -> Variables:
        return IsSplit(measure.row_of, measure.counted_places)


class Apart(GroupGoal):
    """People with the same value in a column share no place. Hard unless told otherwise."""

    family = "apart"
    wording = Wording(
        "Kept apart",
        "No two {people} with the same {column} share {a_place}.",
        "not kept apart",
        ("{person}", "{people}"),
        briefly="too many",
        demand="no two of {subject} {row} ({members}) may share {a_place}",
        without_rows=_NO_GROUPS,
    )

    def auxiliary_variables(self, measure: Measure, setting: Setting) -> Variables:
        return Excess(measure.row_of, measure.counted_places)

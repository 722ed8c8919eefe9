"""The goal that nobody gets two places which exclude each other."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Annotated, Self

import numpy as np
from pydantic import Field, model_validator
from scipy.sparse import csr_array

from goalprog.arrays import Floats, Ints, joined, numbered
from goalprog.errors import Findings
from goalprog.goals.aim import Aim, Conventions
from goalprog.goals.base import Goal, LookAlikes, Setting, Wording
from goalprog.goals.fields import OneOrMany, Text
from goalprog.goals.measure import AT_MOST, Measure
from goalprog.goals.selection import column_named, groups_in
from goalprog.goals.variables import Block, Links, Variables
from goalprog.instance.instance import Instance
from goalprog.instance.pairs import Pairs
from goalprog.reading.timetable import overlapping_sets
from goalprog.tables.cells import NOTHING, Cells
from goalprog.tables.values import look_alikes
from goalprog.words import listing


@dataclass(frozen=True, eq=False)
class HasClash(Variables):
    """A binary for each person, which is 1 if they have two places of one clique.

    A clique is a set of places of which any two clash. One constraint for a whole clique gives a
    much tighter relaxation than one for each two of its places.
    """

    clique: Ints
    place: Ints
    """Each clique's places, as two parallel arrays."""
    most: Ints
    """The most places that each person can have."""

    def _crowded(self, pairs: Pairs) -> tuple[Ints, Ints, Ints]:
        """Find the cliques in which someone has two or more of these pairs.

        Returns the person of each such case, and then the cases' pairs as (case, position).
        """
        pair, member = joined(pairs.place, self.place)
        keys = Pairs(pairs.person[pair], self.clique[member]).keys
        _, case = numbered(keys)
        is_crowded = np.bincount(case)[case] > 1
        pair, (_, case) = pair[is_crowded], numbered(keys[is_crowded])
        return pairs.person[pair[np.unique(case, return_index=True)[1]]], case, pair

    def totals(self, chosen: Pairs) -> Floats:
        return (np.bincount(self._crowded(chosen)[0], minlength=len(self.most)) > 0).astype(float)

    def block(self, pairs: Pairs) -> Block:
        person, case, pair = _without_subsets(*self._crowded(pairs))
        people, number = numbered(person)
        most_too_many = np.maximum(np.minimum(np.bincount(case), self.most[person]) - 1, 0)
        terms = (case, pair, -1), (np.arange(len(person)), len(pairs) + number, most_too_many)
        links = Links.of(len(person), -1, *terms, owner=person)
        return Block(
            np.ones(len(people)), people, [links], lambda chosen: self.totals(chosen)[people]
        )


def _without_subsets(person: Ints, case: Ints, pair: Ints) -> tuple[Ints, Ints, Ints]:
    """Drop each case whose pairs are all in another case, whose constraint implies its own."""
    members = csr_array((np.ones(len(case)), (case, pair)), (len(person), pair.max(initial=0) + 1))
    shared, size = (members @ members.T).tocoo(), np.bincount(case)
    is_larger = (size[shared.col] > size[shared.row]) | (shared.col < shared.row)
    is_kept = ~np.isin(
        np.arange(len(person)), shared.row[is_larger & (shared.data == size[shared.row])]
    )
    return person[is_kept], numbered(case[is_kept[case]])[1], pair[is_kept[case]]


class Clash(Goal):
    """Nobody gets two places that share a value or overlap in time. Hard unless told otherwise."""

    family = "clash"
    wording = Wording(
        "No clashes",
        missed="with a clash",
        unit=("{person}", "{people}"),
        briefly="with a clash",
        demand="{row} may not have two {places} that clash",
        without_rows="no {person} gets several {places}",
    )
    hard: bool = Field(default=True, description="Forbid any miss.")
    same: Annotated[tuple[Text, ...], OneOrMany] | None = Field(
        default=None,
        description="Places clash if they have the same value in one of these columns.",
    )
    days: str | None = Field(default=None, description="The column of days, as in Tue Thu.")
    start: str | None = Field(default=None, description="The column of starting times.")
    end: str | None = Field(default=None, description="The column of ending times.")

    @model_validator(mode="after")
    def _check_columns(self) -> Self:
        if (self.start is None) != (self.end is None):
            raise ValueError("a clash in time needs both start and end")
        if not self.columns:
            raise ValueError("clash needs same, or days, or start and end")
        return self

    @property
    def columns(self) -> tuple[str, ...]:
        return (*(self.same or ()), *filter(None, [self.days, self.start, self.end]))

    def describe(self, instance: Instance) -> str:
        ways = [f"have the same {column}" for column in self.same or ()]
        ways += ["overlap in time"] if self.start else ["fall on one day"] * bool(self.days)
        text = "No {person} gets two {places} that {ways}."
        return instance.terms.fill(text, ways=listing(ways).replace(" and ", " or "))

    def look_alikes(self, instance: Instance) -> Iterator[LookAlikes]:
        for column in self.same or ():
            for values in look_alikes(groups_in(instance, instance.places.table, column, "same")):
                yield LookAlikes(column, values)

    def aims(self, instance: Instance, conventions: Conventions) -> Iterator[Aim]:
        bound = np.where(instance.people.most > 1, 0, np.nan)
        yield Aim(self.family, "clashes", "count", AT_MOST, False, bound, per_person=True)

    def auxiliary_variables(self, measure: Measure, setting: Setting) -> Variables:
        counted = set(np.flatnonzero(measure.counted_places).tolist())
        cliques = _maximal({frozenset(it & counted) for it in self._cliques(setting.instance)})
        return HasClash(
            np.repeat(np.arange(len(cliques)), list(map(len, cliques))),
            np.array([place for clique in cliques for place in clique], np.intp),
            setting.instance.people.most,
        )

    def _cliques(self, instance: Instance) -> Iterator[set[int]]:
        table = instance.places.table
        for column in self.same or ():
            sharing: dict[str, set[int]] = {}
            for place, value in enumerate(groups_in(instance, table, column, "same")):
                if value.casefold() not in NOTHING:
                    sharing.setdefault(value, set()).add(place)
            yield from sharing.values()

        given = {"days": self.days, "start": self.start, "end": self.end}
        if any(given.values()):
            days, start, end = (
                name and column_named(instance, table, name, option)
                for option, name in given.items()
            )
            yield from overlapping_sets(
                Cells(table, Findings(terms=instance.terms)), days, start, end
            )


def _maximal(cliques: set[frozenset[int]]) -> list[frozenset[int]]:
    """The cliques of two or more places that lie within no other clique."""
    kept, containing = list[frozenset[int]](), dict[int, list[frozenset[int]]]()
    for clique in sorted(
        (it for it in cliques if len(it) > 1), key=lambda it: (-len(it), sorted(it))
    ):
        if not any(clique < larger for larger in containing.get(min(clique), ())):
            kept.append(clique)
            for place in clique:
                containing.setdefault(place, []).append(clique)
    return kept

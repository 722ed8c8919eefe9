"""Goals on any column of the people or the places, or on any table under `pairs`."""

from collections.abc import Iterator
from typing import Annotated, Self

import numpy as np
from pydantic import AfterValidator, Field, model_validator

from goalprog.arrays import Floats
from goalprog.goals.aim import Aim, Conventions
from goalprog.goals.base import LookAlikes
from goalprog.goals.bounded import BoundedGoal
from goalprog.goals.measure import AT_LEAST, Form
from goalprog.goals.selection import (
    Match,
    match_text,
    matches,
    near_misses,
    needs_of,
    numbers_of,
)
from goalprog.instance.instance import Instance
from goalprog.instance.pairs import PairTable
from goalprog.spellings import neutral
from goalprog.words import key


class Custom(BoundedGoal):
    """A count, a share of those assigned, a total or an average: at least or at most some bound."""

    family = "custom"
    name: Annotated[str, AfterValidator(key)] = Field(min_length=1)
    count: Match | None = Field(
        default=None, description="Count the people who match, as in {Major: law}."
    )
    share: Match | None = Field(
        default=None, description="Take the share of those assigned who match."
    )
    average: str | None = Field(default=None, description="Average this column or pair table.")
    total: str | None = Field(default=None, description="Add up this column or pair table.")

    @model_validator(mode="after")
    def _check_form(self) -> Self:
        if [self.count, self.share, self.average, self.total].count(None) != 3:
            raise ValueError("a custom goal needs exactly one of count, share, average and total")
        return self

    @property
    def title(self) -> str:
        return self.name

    @property
    def columns(self) -> tuple[str, ...]:
        return (*self._columns_of_people, *super().columns)

    @property
    def needs(self) -> set[str]:
        return super().needs | needs_of(self._columns_of_people)

    @property
    def head_counts(self) -> tuple[str, ...]:
        return () if self.count is None else ("at_least", "at_most")

    @property
    def _columns_of_people(self) -> tuple[str, ...]:
        return tuple(self.count or self.share or filter(None, [self.average, self.total]))

    def aims(self, instance: Instance, conventions: Conventions) -> Iterator[Aim]:
        if name := self.average or self.total:
            form: Form = "average" if self.average else "total"
            template = Aim(self.name, name, form, AT_LEAST, _amounts(instance, name, form), 0)
        else:
            template = self._counting(instance)
        return self._sides(template, instance)

    def look_alikes(self, instance: Instance) -> Iterator[LookAlikes]:
        of_people, of_places = self._matches(instance)
        yield from near_misses(instance, of_people)
        yield from near_misses(instance, of_places, instance.places)
        yield from super().look_alikes(instance)

    def _matches(self, instance: Instance) -> tuple[Match, Match]:
        """The conditions on people and, in a row for each person, those on places."""
        match, is_per_person = self.count or self.share or {}, self.is_per_person(instance)
        of_places = {
            name: match[name] for name in match if is_per_person and _is_of_places(instance, name)
        }
        return {name: match[name] for name in match if name not in of_places}, of_places

    def _counting(self, instance: Instance) -> Aim:
        """A count or a share. With a row for each person, conditions on people say who has one."""
        form: Form = "count" if self.share is None else "share"
        of_people, of_places = self._matches(instance)
        people = matches(instance, of_people, form)
        if not self.is_per_person(instance):
            return Aim(self.name, "{people}" + match_text(of_people, {}), form, AT_LEAST, people, 0)
        places, subject = (
            matches(instance, of_places, form, instance.places),
            "{places}" + match_text(of_places, {}),
        )
        return Aim(self.name, subject, form, AT_LEAST, places[None], np.where(people, 0, np.nan))


def _amounts(instance: Instance, name: str, form: Form) -> Floats | PairTable:
    """What each pair adds. The name is sought among the people, the pairs and then the places."""
    if key(name) not in instance.people.table.columns:
        if table := instance.pairs.get(neutral(key(name))):
            return table
        if _is_of_places(instance, name):
            return numbers_of(instance, name, form, instance.places)[None]
    return numbers_of(instance, name, form)


def _is_of_places(instance: Instance, name: str) -> bool:
    """Whether the places have this column and the people do not."""
    people, column = instance.people, key(name)
    is_of_people = column in (*people.table.columns, *people.table.roles, *people.columns)
    return column in instance.places.table.columns and not is_of_people

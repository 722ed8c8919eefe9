"""The bounds and the groups of rows that custom goals and `open` have in common."""

from collections.abc import Iterator
from typing import Self

import numpy as np
from pydantic import Field, model_validator

from goalprog.arrays import Floats
from goalprog.goals.aim import Aim, GoalError
from goalprog.goals.base import Goal, LookAlikes, by_place
from goalprog.goals.fields import Bound, FromColumn
from goalprog.goals.measure import AT_LEAST, AT_MOST
from goalprog.goals.selection import (
    groups_in,
    numbers_in,
)
from goalprog.instance.instance import Instance
from goalprog.spellings import neutral
from goalprog.tables.values import look_alikes
from goalprog.words import key

_A_BOUND = "A number, one by place, or {column: NAME} from the table of places."


class BoundedGoal(Goal):
    """A goal with a lower bound, an upper bound or both, for each place or group of places."""

    at_least: Bound | None = Field(default=None, description=_A_BOUND)
    at_most: Bound | None = Field(default=None, description=_A_BOUND)
    pooled: bool = Field(default=False, description="One row over all its places together.")
    per: str | None = Field(
        default=None,
        description=(
            "One row for the places that share a value in this column, "
            "or `person` for a row for each person."
        ),
    )

    @model_validator(mode="after")
    def _check_bounds(self) -> Self:
        if self.at_least is None and self.at_most is None:
            named = "a custom goal" if self.family == "custom" else self.family
            raise ValueError(f"{named} needs at_least, at_most or both")
        if self.pooled and self.per:
            raise ValueError("per pools the places by a column, and pooled all of them; give one")
        if (self.pooled or self.per) and self._has_numbers_by_place:
            raise ValueError("a pooled goal has one row, so its numbers cannot be by place")
        return self

    @property
    def _has_numbers_by_place(self) -> bool:
        numbers = self.at_least, self.at_most, self.penalty, self.reward
        return any(isinstance(number, dict) for number in numbers)

    @property
    def names(self) -> dict[str, str]:
        has_both = self.at_least is not None and self.at_most is not None
        return {self.title + side: self.title for side in (["_min", "_max"] if has_both else [""])}

    @property
    def columns(self) -> tuple[str, ...]:
        bounds = (
            side.column for side in (self.at_least, self.at_most) if isinstance(side, FromColumn)
        )
        return (*bounds, *filter(None, [self.per]))

    def look_alikes(self, instance: Instance) -> Iterator[LookAlikes]:
        for values in look_alikes(self._groups(instance) or ()):
            yield LookAlikes(self.per or "", values)

    def is_per_person(self, instance: Instance) -> bool:
        """Whether `per` is the word for a person, and no column of the places has that name."""
        per = key(self.per or "")
        is_the_word = neutral(per) == "person" or per == key(instance.terms.person)
        return is_the_word and per not in instance.places.table.columns

    def _groups(self, instance: Instance) -> list[str] | None:
        if not self.per or self.is_per_person(instance):
            return None
        return groups_in(instance, instance.places.table, self.per, "per")

    def _sides(self, template: Aim, instance: Instance) -> Iterator[Aim]:
        """Yield a copy of `template` for each of `at_least` and `at_most` that is given.

        The template's bound is 0, or NaN wherever there is to be no row.
        """
        groups, given = self._groups(instance), {"at_least": self.at_least, "at_most": self.at_most}
        per_person = self.is_per_person(instance)
        bounds = {
            option: _bound_by_person(option, bound, instance)
            if per_person
            else _bound(option, bound, instance, groups)
            for option, bound in given.items()
            if bound is not None
        }
        if np.greater(bounds.get("at_least", np.nan), bounds.get("at_most", np.nan)).any():
            raise GoalError("at_least", "it is above at_most")
        for name, (option, bound) in zip(self.names, bounds.items(), strict=True):
            is_counted = template.form in ("count", "share")
            if (template.form == "share" and (bound > 1).any()) or (
                is_counted and (bound < 0).any()
            ):
                raise GoalError(
                    option, "a share runs from 0 to 1 (or write 30%), and a count from 0"
                )
            sense = AT_LEAST if option == "at_least" else AT_MOST
            yield template._replace(
                name=name,
                sense=sense,
                bound=bound + np.asarray(template.bound, float),
                pooled=self.pooled,
                groups=groups or template.groups,
                per_person=per_person,
            )


def _bound(option: str, given: Bound, instance: Instance, groups: list[str] | None) -> Floats:
    """The bound for each place, from a number, a map or a column. NaN where there is none.

    In a column, a group's bound need be written for only one of the group's places.
    """
    if not isinstance(given, FromColumn):
        return by_place(option, given, instance, np.nan)
    bound = numbers_in(instance, instance.places.table, given.column, option)
    if groups is None:
        return bound
    written: dict[str, float] = {}
    for group, value in zip(groups, bound.tolist(), strict=True):
        if group and not np.isnan(value) and written.setdefault(group, value) != value:
            raise GoalError(
                option, f"the {instance.terms.places} of {group} differ in {given.column}"
            )
    return np.array([written.get(group, np.nan) for group in groups])


def _bound_by_person(option: str, given: Bound, instance: Instance) -> Floats:
    if isinstance(given, FromColumn):
        return numbers_in(instance, instance.people.table, given.column, option)
    assert not isinstance(given, dict), "a goal with `per` has no bounds by place"
    return np.full(len(instance.people), float(given))

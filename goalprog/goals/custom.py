"""Goals on any column of the people's table, or on any table under `pairs`."""

from collections.abc import Iterator
from typing import Annotated, Self

import numpy as np
from pydantic import AfterValidator, Field, model_validator

from goalprog.arrays import Flags, Floats
from goalprog.goals.aim import Aim, Conventions, GoalError
from goalprog.goals.base import Goal, LookAlikes, by_place
from goalprog.goals.fields import Bound, FromColumn
from goalprog.goals.measure import AT_LEAST, AT_MOST, Form
from goalprog.goals.selection import (
    Match,
    groups_in,
    match_text,
    matches,
    near_misses,
    needs_of,
    numbers_in,
    numbers_of_people,
)
from goalprog.instance.instance import Instance
from goalprog.instance.pairs import PairTable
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
        default=None, description="One row for the places that share a value in this column."
    )

    @model_validator(mode="after")
    def _check_bounds(self) -> Self:
        if self.at_least is None and self.at_most is None:
            raise ValueError("a custom goal needs at_least, at_most or both")
        if self.pooled and self.per:
            raise ValueError("per pools the places by a column, and pooled all of them; give one")
        numbers = self.at_least, self.at_most, self.penalty, self.reward
        if (self.pooled or self.per) and any(isinstance(number, dict) for number in numbers):
            raise ValueError("a pooled goal has one row, so its numbers cannot be by place")
        return self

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

    def _groups(self, instance: Instance) -> list[str] | None:
        return groups_in(instance, instance.places.table, self.per, "per") if self.per else None

    def _sides(self, template: Aim, instance: Instance) -> Iterator[Aim]:
        """Yield a copy of `template` for each of `at_least` and `at_most` that is given."""
        groups, given = self._groups(instance), {"at_least": self.at_least, "at_most": self.at_most}
        bounds = {
            option: _bound(option, bound, instance, groups)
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
                name=name, sense=sense, bound=bound, pooled=self.pooled, groups=groups
            )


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
        form, subject, amounts = self._amounts(instance)
        return self._sides(Aim(self.name, subject, form, AT_LEAST, amounts, 0), instance)

    def look_alikes(self, instance: Instance) -> Iterator[LookAlikes]:
        yield from near_misses(instance, self.count or self.share or {})
        yield from super().look_alikes(instance)

    def _amounts(self, instance: Instance) -> tuple[Form, str, Floats | Flags | PairTable]:
        """The goal's form, its subject for reports, and the amount that each pair adds.

        A column of the people's table takes precedence over a pair table of the same name.
        """
        if name := self.average or self.total:
            form: Form = "average" if self.average else "total"
            is_column = key(name) in instance.people.table.columns
            table = None if is_column else instance.pairs.get(neutral(key(name)))
            return form, name, table or numbers_of_people(instance, name, form)
        form, match = "count" if self.share is None else "share", self.count or self.share or {}
        return form, "{people}" + match_text(match, {}), matches(instance, match, form)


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

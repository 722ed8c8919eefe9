"""Goals on how many people each place gets."""

from collections.abc import Iterator
from typing import Self

import numpy as np
from pydantic import Field, model_validator

from goalprog.errors import Findings
from goalprog.goals.aim import Aim, Conventions, GoalError
from goalprog.goals.base import Goal, Wording, by_place
from goalprog.goals.bounded import BoundedGoal
from goalprog.goals.fields import AmountByPlace
from goalprog.goals.measure import AT_LEAST, AT_MOST, WHOLE_CLASS
from goalprog.instance.instance import Instance
from goalprog.tables.cells import Cells


class Target(Goal):
    """Each place gets at least its target."""

    family = "target"
    wording = Wording("Targets", "Each {place} gets at least its target.", "short of the target")
    reads = frozenset(["target"])

    def aims(self, instance: Instance, conventions: Conventions) -> Iterator[Aim]:
        yield Aim(self.family, "{people}", "count", AT_LEAST, True, instance.places.target)


class SizeLimit(Goal):
    """A limit on the size of each place, up to which deferred acceptance fills it."""


class Cap(SizeLimit):
    """No place gets more than a fixed number of people. Hard unless it is told otherwise."""

    family = "cap"
    wording = Wording("Caps", "No {place} goes over its cap.", "over the cap")
    hard: bool = Field(default=True, description="Forbid any miss.")
    limit: AmountByPlace | None = Field(default=None, description="In place of the cap column.")

    @property
    def head_counts(self) -> tuple[str, ...]:
        return ("limit",)

    def aims(self, instance: Instance, conventions: Conventions) -> Iterator[Aim]:
        stated = by_place("limit", {} if self.limit is None else self.limit, instance, np.nan)
        limit = np.where(np.isnan(stated), instance.places.numbers("cap"), stated)
        yield Aim(self.family, "{people}", "count", AT_MOST, True, limit)


class MinSize(Goal):
    """A place is empty, or has at least its minimum. Hard unless it is told otherwise."""

    family = "min_size"
    wording = Wording(
        "Minimum sizes",
        "{A_place} has at least its minimum, or stays empty.",
        "short of the minimum",
    )
    hard: bool = Field(default=True, description="Forbid any miss.")
    limit: AmountByPlace | None = Field(
        default=None, description="In place of the min_size column."
    )

    @property
    def columns(self) -> tuple[str, ...]:
        return (self.family,)

    @property
    def head_counts(self) -> tuple[str, ...]:
        return ("limit",)

    def aims(self, instance: Instance, conventions: Conventions) -> Iterator[Aim]:
        least, table = (
            by_place("limit", {} if self.limit is None else self.limit, instance, np.nan),
            instance.places.table,
        )
        if (column := table.roles.get(self.family, self.family)) in table.columns:
            cells = Cells(table, Findings(terms=instance.terms))
            least = np.where(np.isnan(least), cells.numbers(column), least)
            cells.findings.raise_faults()
        elif self.limit is None:
            advice = (
                "give a limit, or name the column as in `columns: {min_size: Minimum}` under data"
            )
            raise GoalError(
                "", f"the {instance.terms.place} table has no column min_size; {advice}"
            )
        yield Aim(self.family, "{people}", "count", AT_LEAST, True, least, unless_empty=True)


class Open(BoundedGoal):
    """Bounds the number of places that are not empty. Hard unless it is told otherwise."""

    family = "open"
    wording = Wording("Open {places}", unit=("{place}", "{places}"))
    hard: bool = Field(default=True, description="Forbid any miss.")

    @model_validator(mode="after")
    def _check_one_row(self) -> Self:
        if self._has_numbers_by_place:
            raise ValueError("open counts places together, so its numbers cannot be by place")
        return self

    def aims(self, instance: Instance, conventions: Conventions) -> Iterator[Aim]:
        if self.is_per_person(instance):
            raise GoalError(
                "per",
                f"to bound each {instance.terms.person}'s {instance.terms.places}, use places_each",
            )
        template = Aim(
            self.family, "open {places}", "count", AT_MOST, False, 0, groups=WHOLE_CLASS, if_used=1
        )
        return self._sides(template, instance)

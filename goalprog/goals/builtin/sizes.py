"""Goals on how many people each place gets."""

from collections.abc import Iterator

import numpy as np
from pydantic import Field

from goalprog.goals.aim import Aim, Conventions
from goalprog.goals.base import Goal, Wording, by_place
from goalprog.goals.fields import AmountByPlace
from goalprog.goals.measure import AT_LEAST, AT_MOST
from goalprog.instance.instance import Instance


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

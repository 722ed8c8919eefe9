"""Goals on placing as many people as possible, and on keeping their published places."""

from collections.abc import Iterator

import numpy as np
from pydantic import Field

from goalprog.arrays import Flags
from goalprog.goals.aim import Aim, Conventions, GoalError
from goalprog.goals.base import Goal, GoalOfTheClass, LookAlikes, Wording
from goalprog.goals.measure import AT_LEAST
from goalprog.goals.selection import Match, matches, near_misses, needs_of
from goalprog.instance.instance import Instance
from goalprog.instance.pairs import NOWHERE, PairTable


class Placed(GoalOfTheClass):
    """People may stay unplaced, and each one who does is a unit missed."""

    family = "placed"
    wording = Wording("Everyone placed", "As many {people} as possible are placed.", "not placed")
    people: Match | None = Field(default=None, description="Who may, as in {Year: 1}.")

    @property
    def columns(self) -> tuple[str, ...]:
        return tuple(self.people or ())

    @property
    def needs(self) -> set[str]:
        return needs_of(self.columns)

    def look_alikes(self, instance: Instance) -> Iterator[LookAlikes]:
        return near_misses(instance, self.people or {})

    def may_stay_unplaced(self, instance: Instance) -> Flags:
        matching = matches(instance, self.people or {}, instance.terms.key("people"))
        return np.asarray(matching & (instance.people.pinned == NOWHERE))

    def aims(self, instance: Instance, conventions: Conventions) -> Iterator[Aim]:
        counted = self.may_stay_unplaced(instance)
        yield self._aim(self.family, "{people} placed", "count", counted, counted.sum())


class FewestMoves(Goal):
    """People keep their place of a published assignment. Each one who moves is a unit missed."""

    family = "fewest_moves"
    wording = Wording("Fewest moves", "{People} keep the {place} that was published.", "moved")

    def aims(self, instance: Instance, conventions: Conventions) -> Iterator[Aim]:
        if instance.published is None:
            raise GoalError("", "it needs an assignment to keep to; name one as data.published")
        published = instance.published_pairs()
        counts = np.bincount(published.place, minlength=len(instance.places))
        subject = "{people} of the published assignment"
        yield Aim(self.family, subject, "count", AT_LEAST, PairTable.marking(published), counts)

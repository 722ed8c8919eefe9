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
    """People may get fewer places than their least, and each missing place is a unit missed."""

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

    def wording_for(self, instance: Instance) -> Wording:
        if not instance.people.get_several:
            return self.wording
        asks = "Each {person} gets as many {places} as they should, as far as possible."
        return Wording(self.wording.title, asks, "not given", ("{place}", "{places}"))

    def may_fall_short(self, instance: Instance) -> Flags:
        people = instance.people
        matching = matches(instance, self.people or {}, instance.terms.key("people"))
        return np.asarray(matching & (people.least > (people.pinned != NOWHERE)))

    def aims(self, instance: Instance, conventions: Conventions) -> Iterator[Aim]:
        counted, people = self.may_fall_short(instance), instance.people
        # One row for all is quicker, and is right unless an extra place could hide another's miss.
        has_spare = (people.most > people.least)[counted].any()
        if people.get_several and (has_spare or self.minimax or self.rising):
            least = np.where(counted, people.least, np.nan)
            yield Aim(self.family, "{places}", "count", AT_LEAST, True, least, per_person=True)
        else:
            subject = "{places} given" if people.get_several else "{people} placed"
            yield self._aim(self.family, subject, "count", counted, people.least[counted].sum())


class FewestMoves(Goal):
    """People keep their places of a published assignment. Each place lost is a unit missed."""

    family = "fewest_moves"
    wording = Wording("Fewest moves", "{People} keep the {place} that was published.", "moved")

    def wording_for(self, instance: Instance) -> Wording:
        if not instance.people.get_several:
            return self.wording
        asks = "{People} keep the {places} that were published."
        return Wording(self.wording.title, asks, "lost", ("seat", "seats"), briefly="lost")

    def aims(self, instance: Instance, conventions: Conventions) -> Iterator[Aim]:
        if instance.published is None:
            raise GoalError("", "it needs an assignment to keep to; name one as data.published")
        published = instance.published_pairs()
        counts = np.bincount(published.place, minlength=len(instance.places))
        subject = "{people} of the published assignment"
        yield Aim(self.family, subject, "count", AT_LEAST, PairTable.marking(published), counts)

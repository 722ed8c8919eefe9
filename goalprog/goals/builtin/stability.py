"""The goal that an assignment is a stable matching."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np
from pydantic import Field

from goalprog.goals.aim import Aim, Conventions
from goalprog.goals.base import Goal, LookAlikes, Setting, Wording
from goalprog.goals.blocking import IsBlocking
from goalprog.goals.measure import AT_MOST, Measure
from goalprog.goals.selection import Match, matches, near_misses, needs_of
from goalprog.goals.variables import Variables
from goalprog.instance.instance import Instance
from goalprog.instance.pairs import NOWHERE


class Stability(Goal):
    """No blocking pair: nobody prefers a place that has room, or holds someone ranked lower."""

    family = "stability"
    wording = Wording(
        "Stability",
        "No {person} prefers {a_place} that has room for them, "
        "or holds someone whom it ranks lower.",
        "in a blocking pair",
        ("{person}", "{people}"),
        briefly="in a blocking pair",
        demand=(
            "{row} may miss a better {place} only if it is full of {people} whom it ranks as high"
        ),
        without_rows="no {person} matches it",
    )
    reads_choices = True
    people: Match | None = Field(default=None, description="Whose choices count, as in {Year: 1}.")

    @property
    def columns(self) -> tuple[str, ...]:
        return tuple(self.people or ())

    @property
    def needs(self) -> set[str]:
        return super().needs | needs_of(self.columns)

    def look_alikes(self, instance: Instance) -> Iterator[LookAlikes]:
        return near_misses(instance, self.people or {})

    def aims(self, instance: Instance, conventions: Conventions) -> Iterator[Aim]:
        counted = matches(instance, self.people or {}, instance.terms.key("people"))
        bound = np.where(counted, 0, np.nan)
        yield Aim(self.family, "blocking pairs", "count", AT_MOST, False, bound, per_person=True)

    def auxiliary_variables(self, measure: Measure, setting: Setting) -> Variables:
        everyone = IsBlocking.of(*setting)
        pairs = everyone.candidates
        counts = (measure.row_of[pairs.person] != NOWHERE) & measure.counted_places[pairs.place]
        return replace(everyone, candidates=pairs[counts])

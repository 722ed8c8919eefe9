"""Goals on the people's preferences for places, and the places' preferences for people."""

from collections.abc import Iterator
from dataclasses import replace
from typing import Annotated, Literal, Self

import numpy as np
from pydantic import AfterValidator, BeforeValidator, Field, model_validator

from goalprog.errors import Findings
from goalprog.goals.aim import Aim, Conventions, GoalError
from goalprog.goals.base import Goal, GoalOfTheClass, LookAlikes, Wording
from goalprog.goals.fields import AmountByPlace, Share
from goalprog.goals.measure import AT_LEAST, Measure
from goalprog.goals.selection import Match, column_named, match_text, matches, near_misses, needs_of
from goalprog.instance.instance import Instance
from goalprog.instance.pairs import NOWHERE, Pairs, PairTable, RankedWithin
from goalprog.reading.choices import place_column
from goalprog.tables.cells import Cells
from goalprog.words import key, listing, ordinal


class Preference(Goal):
    """Enough of each place's people listed it."""

    family = "preference"
    wording = Wording(
        "Preference share",
        "Enough of each {place}'s {people} listed it.",
        "short of the preference share",
    )
    reads_choices = True
    share: Share = Field(
        default=0.5, description="The share of a place's people who should have listed it."
    )

    def aims(self, instance: Instance, conventions: Conventions) -> Iterator[Aim]:
        listed = PairTable.marking(_ranks(instance).pairs)
        yield Aim(self.family, "{people} who listed it", "share", AT_LEAST, listed, self.share)


class PreferenceOrder(Goal):
    """People get the places that they gave the most weight. It has a reward and no miss."""

    family = "preference_order"
    wording = Wording("{Person} choices", "{People} get the {places} that they want most.")
    reads_choices, can_be_missed = True, False

    def aims(self, instance: Instance, conventions: Conventions) -> Iterator[Aim]:
        _ranks(instance)
        yield Aim(
            self.family, "preference weight", "objective", AT_LEAST, instance.pairs["weight"], 0
        )

    def measures(self, instance: Instance, conventions: Conventions) -> list[Measure]:
        return [
            replace(whole, top_choices=(1, 3)) for whole in super().measures(instance, conventions)
        ]


def _as_order(value: object) -> object:
    return key(value) if isinstance(value, str) else value


class Choices(GoalOfTheClass):
    """A profile-optimal matching, in steps that are each solved exactly and held.

    `best_first` is a rank-maximal matching: the most first choices, then the most within the top
    two, and so on. `worst_first` is a generous one: the most who get any choice of theirs, then the
    most who get better than the last, and so on.
    """

    family = "choices"
    wording = Wording("Fairness by choice")
    reads_choices, can_be_missed, in_steps = True, False, True
    order: Annotated[Literal["best_first", "worst_first"], BeforeValidator(_as_order)] = (
        "best_first"
    )
    reward: AmountByPlace = Field(default=1.0, description="For each person whom a step counts.")

    @model_validator(mode="after")
    def _check_soft(self) -> Self:
        if self.hard or self.minimax or self.rising:
            raise ValueError("choices has no miss; to insist on a choice, use guarantee")
        return self

    def describe(self, instance: Instance) -> str:
        if self.order == "best_first":
            return "The most first choices, then the most within the top two, and so on."
        return "The most who get any choice, then the fewest last choices, and so on upward."

    def aims(self, instance: Instance, conventions: Conventions) -> Iterator[Aim]:
        ranks = _ranks(instance)
        for top in self._tops(ranks):
            name, subject = f"{self.family}_top_{top}", f"{{people}} with a top-{top} choice"
            yield self._aim(name, subject, "objective", RankedWithin(ranks, top), 0)

    def measures(self, instance: Instance, conventions: Conventions) -> list[Measure]:
        steps = zip(
            super().measures(instance, conventions), self._tops(_ranks(instance)), strict=True
        )
        return [replace(step, top_choices=(top,)) for step, top in steps]

    def _tops(self, ranks: PairTable) -> list[int]:
        tops: list[int] = np.flatnonzero(np.bincount(ranks.values)).tolist() or [1]
        return tops if self.order == "best_first" else tops[::-1]


class Guarantee(GoalOfTheClass):
    """Some people get a given choice or better, or a named place. Each who does not is a miss."""

    family = "guarantee"
    wording = Wording("Guarantee", missed="without their guarantee", unit=("{person}", "{people}"))
    reads_choices = True
    name: Annotated[str, AfterValidator(key)] = Field(default="guarantee", min_length=1)
    people: Match | None = Field(default=None, description='Who, as in {GPA: ">= 3.7"}.')
    choice: int | None = Field(default=None, ge=1, description="They get this choice or better.")
    column: str | None = Field(default=None, description="It names each one's place instead.")

    @model_validator(mode="after")
    def _check_promise(self) -> Self:
        if (self.choice is None) == (self.column is None):
            raise ValueError("a guarantee needs either choice or column")
        return self

    @property
    def title(self) -> str:
        return self.name

    @property
    def names(self) -> dict[str, str]:
        return {self.name: self.name}

    @property
    def columns(self) -> tuple[str, ...]:
        return (*(self.people or ()), *filter(None, [self.column]))

    @property
    def needs(self) -> set[str]:
        return needs_of(self.people or ())

    def look_alikes(self, instance: Instance) -> Iterator[LookAlikes]:
        return near_misses(instance, self.people or {})

    def describe(self, instance: Instance) -> str:
        terms, match = instance.terms, match_text(self.people or {}, instance.people.table.headers)
        who = terms.count_people(len(self.promises(instance)[0])) + match
        if self.choice is None:
            return f"It promises {who} the {terms.place} in their column {self.column}."
        return (
            f"It promises {who} their {ordinal(self.choice)} "
            f"choice{' or better' * (self.choice > 1)}."
        )

    def promises(self, instance: Instance) -> tuple[list[int], Pairs]:
        """The people whom the guarantee covers, and the pairs that would satisfy it."""
        has_it = matches(instance, self.people or {}, instance.terms.key("people"))
        if self.choice is not None:
            ranks = _ranks(instance)
            keeping = ranks.pairs[ranks.values <= self.choice]
        else:
            table = instance.people.table
            cells = Cells(table, Findings(terms=instance.terms))
            column = column_named(instance, table, self.column or "", "column")
            promised = place_column(cells, column, instance.places)
            cells.findings.raise_faults()
            has_it, keeping = has_it & (promised != NOWHERE), Pairs.one_each(promised)
        return np.flatnonzero(has_it).tolist(), keeping[has_it[keeping.person]]

    def aims(self, instance: Instance, conventions: Conventions) -> Iterator[Aim]:
        (people, keeping), subject = self.promises(instance), "{people} whose guarantee is kept"
        if instance.people.get_several:  # one person's second such place must not count for another
            bound = np.full(len(instance.people), np.nan)
            bound[people] = 1
            marked, subject = PairTable.marking(keeping), "promised {places}"
            yield Aim(self.name, subject, "count", AT_LEAST, marked, bound, per_person=True)
        else:
            yield self._aim(self.name, subject, "count", PairTable.marking(keeping), len(people))


class PlacePreference(Goal):
    """The places get the people whom they score highest. It has a reward and no miss."""

    family = "place_preference"
    wording = Wording("{Place} choices", "{Places} get the {people} whom they score highest.")
    can_be_missed = False

    def describe(self, instance: Instance) -> str:
        score = "A score comes from {a_place}'s ranking: 1 for its first, falling evenly towards 0."
        if "place_score" in instance.given_tables:
            score = "A score is the number that {a_place} gave {a_person} in the table of scores."
        return instance.terms.fill(f"{self.wording.asks} {score}")

    def aims(self, instance: Instance, conventions: Conventions) -> Iterator[Aim]:
        if not instance.is_two_sided:
            score, rank = map(instance.terms.key, ("place_score", "place_rank"))
            raise GoalError("", f"it needs data.pairs.{score} or data.pairs.{rank}")
        yield Aim(self.family, "score", "objective", AT_LEAST, instance.pairs["place_score"], 0)


def _ranks(instance: Instance) -> PairTable:
    """The people's ranks of places. Raises GoalError if their choices seem to be unread."""
    if unread := instance.unread_choices:
        advice = "If so, map it under data.columns, as pref_1; if not, list it under data.ignore"
        raise GoalError("", f"no preference was read; is {listing(unread)} one? {advice}")
    return instance.pairs["rank"]

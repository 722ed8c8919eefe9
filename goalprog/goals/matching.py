"""The goals of a matching: who is placed, fairness by choice, guarantees, and the AFSCs' side."""

from collections.abc import Iterator
from typing import Annotated, Literal, Self

import numpy as np
from pydantic import AfterValidator, BeforeValidator, Field, model_validator

from goalprog.arrays import Flags
from goalprog.cohort.cohort import NOWHERE, Cohort
from goalprog.cohort.wishes import afsc_column
from goalprog.errors import Findings
from goalprog.goals.base import WHOLE_CLASS, Aim, Conventions, Goal, GoalError, LookAlikes
from goalprog.goals.builtin import require_preferences
from goalprog.goals.fields import AmountByAfsc
from goalprog.goals.measure import AT_LEAST, Form, Measure
from goalprog.goals.selection import Match, column_named, matches, near_misses, needs_of
from goalprog.tables.cells import Cells
from goalprog.words import key


class OfTheClass(Goal):
    """A goal with one row for the whole class."""

    @model_validator(mode="after")
    def _check_one_row(self) -> Self:
        by_afsc = isinstance(self.penalty, dict) or isinstance(self.reward, dict)
        if by_afsc or self.afscs is not None or self.scale or self.spread:
            raise ValueError("this goal has one row for the class, so nothing in it goes by AFSC")
        return self

    def _aim(self, name: str, subject: str, form: Form, counted: Flags, bound: float) -> Aim:
        return Aim(name, subject, form, AT_LEAST, counted, bound, groups=WHOLE_CLASS)


class Placed(OfTheClass):
    """Cadets may stay unplaced, and each one who does is a unit missed."""

    family = "placed"
    cadets: Match | None = Field(default=None, description="Who may, as in {source: OTS}.")

    @property
    def columns(self) -> tuple[str, ...]:
        return tuple(self.cadets or ())

    @property
    def needs(self) -> set[str]:
        return needs_of(self.columns)

    def look_alikes(self, cohort: Cohort) -> Iterator[LookAlikes]:
        return near_misses(cohort.cadets, self.cadets or {})

    def may_stay(self, cohort: Cohort) -> Flags:
        who = matches(cohort.cadets, self.cadets or {}, "cadets")
        return np.asarray(who & (cohort.cadets.pinned == NOWHERE))

    def aims(self, cohort: Cohort, conventions: Conventions) -> Iterator[Aim]:
        who = self.may_stay(cohort)
        yield self._aim(self.family, "cadets placed", "count", who, who.sum())


def _as_order(value: object) -> object:
    return key(value) if isinstance(value, str) else value


class Choices(OfTheClass):
    """Fairness by choice, in steps that are each solved exactly and held.

    `best_first` takes the most first choices, then the most within the top two, and so on.
    `worst_first` takes the most who get any choice of theirs, then the most who get better than
    the last, and so on. Counting those within the top k is the same as counting k-th choices once
    the earlier steps are held.
    """

    family = "choices"
    order: Annotated[Literal["best_first", "worst_first"], BeforeValidator(_as_order)] = (
        "best_first"
    )
    reward: AmountByAfsc = Field(default=1.0, description="For each cadet whom a step counts.")

    @model_validator(mode="after")
    def _check_soft(self) -> Self:
        if self.hard or self.minimax or self.rising:
            raise ValueError("choices has no miss; to insist on a choice, use guarantee")
        return self

    def aims(self, cohort: Cohort, conventions: Conventions) -> Iterator[Aim]:
        require_preferences(cohort)
        rank = cohort.cadets.rank
        tops = np.unique(rank[rank > 0]).tolist() or [1]
        for top in tops[:: 1 if self.order == "best_first" else -1]:
            name, within = f"{self.family}_top_{top}", (rank > 0) & (rank <= top)
            yield self._aim(name, f"cadets with a top-{top} choice", "objective", within, 0)

    def measures(self, cohort: Cohort, conventions: Conventions) -> list[Measure]:
        return [self._measure(aim, cohort, conventions) for aim in self.aims(cohort, conventions)]


class Guarantee(OfTheClass):
    """Some cadets get a given choice or better, or a named AFSC. Each who does not is a miss."""

    family = "guarantee"
    name: Annotated[str, AfterValidator(key)] = Field(default="guarantee", min_length=1)
    cadets: Match | None = Field(default=None, description='Who, as in {percentile: ">= 0.9"}.')
    choice: int | None = Field(default=None, ge=1, description="They get this choice or better.")
    column: str | None = Field(default=None, description="It names each one's AFSC instead.")

    @model_validator(mode="after")
    def _check_shape(self) -> Self:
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
        return (*(self.cadets or ()), *filter(None, [self.column]))

    @property
    def needs(self) -> set[str]:
        return needs_of(self.cadets or ())

    def look_alikes(self, cohort: Cohort) -> Iterator[LookAlikes]:
        return near_misses(cohort.cadets, self.cadets or {})

    def aims(self, cohort: Cohort, conventions: Conventions) -> Iterator[Aim]:
        cadets = cohort.cadets
        who = matches(cadets, self.cadets or {}, "cadets")
        if self.choice is not None:
            require_preferences(cohort)
            kept = (cadets.rank > 0) & (cadets.rank <= self.choice)
        else:
            cells, column = (
                Cells(cadets.table, Findings()),
                column_named(cadets.table, self.column or "", "column"),
            )
            promised = afsc_column(cells, column, cohort.afscs)
            cells.findings.raise_faults()
            who, kept = (
                who & (promised != NOWHERE),
                promised[:, None] == np.arange(len(cohort.afscs)),
            )
        subject = "cadets whose guarantee is kept"
        yield self._aim(self.name, subject, "count", who[:, None] & kept, who.sum())


class AfscPreference(Goal):
    """The AFSCs get the cadets whom they score highest. It has a reward and no miss."""

    family = "afsc_preference"

    def aims(self, cohort: Cohort, conventions: Conventions) -> Iterator[Aim]:
        if cohort.cadets.afsc_score is None:
            raise GoalError("", "it needs data.pairs.afsc_score or data.pairs.afsc_rank")
        yield Aim(self.family, "score", "objective", AT_LEAST, cohort.cadets.afsc_score, 0)

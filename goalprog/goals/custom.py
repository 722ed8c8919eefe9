"""Goals on any column of the cadet table, or on any table under `pairs`."""

from collections.abc import Hashable, Iterator
from typing import Annotated, Self

import numpy as np
from pydantic import AfterValidator, Field, model_validator

from goalprog.arrays import Flags, Floats
from goalprog.cohort.cohort import Afscs, Cadets, Cohort
from goalprog.errors import Findings
from goalprog.goals.base import Aim, Conventions, Goal, GoalError, LookAlikes, by_afsc
from goalprog.goals.fields import Bound, FromColumn
from goalprog.goals.measure import AT_LEAST, AT_MOST, Form
from goalprog.goals.selection import Match, column_named, matches, near_misses, needs_of, numbers_of
from goalprog.tables.cells import LARGEST_AMOUNT, Cells
from goalprog.tables.values import look_alikes, meanings
from goalprog.words import key, listing

_A_BOUND = "A number, one by AFSC, or {column: NAME} from the AFSC table."


class Custom(Goal):
    """A count, a share of those assigned, a total or an average: at least or at most some bound."""

    family = "custom"
    name: Annotated[str, AfterValidator(key)] = Field(min_length=1)
    count: Match | None = Field(
        default=None, description="Count the cadets who match, as in {source: OTS}."
    )
    share: Match | None = Field(
        default=None, description="Take the share of those assigned who match."
    )
    average: str | None = Field(default=None, description="Average this column or pair table.")
    total: str | None = Field(default=None, description="Add up this column or pair table.")
    at_least: Bound | None = Field(default=None, description=_A_BOUND)
    at_most: Bound | None = Field(default=None, description=_A_BOUND)
    pooled: bool = Field(default=False, description="One row over all its AFSCs together.")
    per: str | None = Field(
        default=None, description="One row for the AFSCs that share a value in this column."
    )

    @model_validator(mode="after")
    def _check_shape(self) -> Self:
        if [self.count, self.share, self.average, self.total].count(None) != 3:
            raise ValueError("a custom goal needs exactly one of count, share, average and total")
        if self.at_least is None and self.at_most is None:
            raise ValueError("a custom goal needs at_least, at_most or both")
        if self.pooled and self.per:
            raise ValueError("per pools the AFSCs by a column, and pooled all of them; give one")
        numbers = self.at_least, self.at_most, self.penalty, self.reward
        if (self.pooled or self.per) and any(isinstance(number, dict) for number in numbers):
            raise ValueError("a pooled goal has one row, so its numbers cannot be by AFSC")
        return self

    @property
    def title(self) -> str:
        return self.name

    @property
    def names(self) -> dict[str, str]:
        both = self.at_least is not None and self.at_most is not None
        return {self.name + side: self.name for side in (["_min", "_max"] if both else [""])}

    @property
    def columns(self) -> tuple[str, ...]:
        bounds = (
            own.column for own in (self.at_least, self.at_most) if isinstance(own, FromColumn)
        )
        return (*self._of_cadets, *bounds, *filter(None, [self.per]))

    @property
    def needs(self) -> set[str]:
        return super().needs | needs_of(self._of_cadets)

    @property
    def _of_cadets(self) -> tuple[str, ...]:
        return tuple(self.count or self.share or filter(None, [self.average, self.total]))

    def aims(self, cohort: Cohort, conventions: Conventions) -> Iterator[Aim]:
        form, subject, amounts = self._amounts(cohort.cadets)
        afscs, sides = cohort.afscs, {"at_least": self.at_least, "at_most": self.at_most}
        groups = _cells(afscs, self.per) if self.per else None
        bounds = {k: _bound(k, v, afscs, groups) for k, v in sides.items() if v is not None}
        if np.greater(bounds.get("at_least", np.nan), bounds.get("at_most", np.nan)).any():
            raise GoalError("at_least", "it is above at_most")
        for name, (option, bound) in zip(self.names, bounds.items(), strict=True):
            counted = form in ("count", "share")
            if (form == "share" and (bound > 1).any()) or (counted and (bound < 0).any()):
                cause = "a share runs from 0 to 1 (or write 30%), and a count from 0"
                raise GoalError(option, cause)
            sense = AT_LEAST if option == "at_least" else AT_MOST
            yield Aim(name, subject, form, sense, amounts, bound, self.pooled, groups)

    def look_alikes(self, cohort: Cohort) -> Iterator[LookAlikes]:
        yield from near_misses(cohort.cadets, self.count or self.share or {})
        for values in look_alikes(_cells(cohort.afscs, self.per)) if self.per else ():
            yield LookAlikes(self.per or "", values)

    def _amounts(self, cadets: Cadets) -> tuple[Form, str, Floats | Flags]:
        """A column of the cadet table wins over a pair table of the same name."""
        if name := self.average or self.total:
            form: Form = "average" if self.average else "total"
            tables = {"afsc_score": cadets.afsc_score, **cadets.pairs, "weight": cadets.weight}
            table = None if key(name) in cadets.table.columns else tables.get(key(name))
            return form, name, numbers_of(cadets, name, form) if table is None else table
        form, match = "count" if self.share is None else "share", self.count or self.share or {}
        terms = (f"{column} {' or '.join(values)}" for column, values in match.items())
        subject = f"cadets with {listing(list(terms))}" if match else "cadets"
        return form, subject, matches(cadets, match, form)


def _cells(afscs: Afscs, name: str) -> list[str]:
    """Cells that hold the same value are all spelt as the first of them."""
    cells, spelt = Cells(afscs.table, Findings()), dict[Hashable, str]()
    values = cells.read(column_named(afscs.table, name, "per"), str, "")
    cells.findings.raise_faults()
    meaning = meanings(values)
    return [spelt.setdefault(meaning[value], value) for value in values]


def _bound(option: str, given: Bound, afscs: Afscs, groups: list[str] | None) -> Floats:
    """A group's bound need be written only once."""
    if not isinstance(given, FromColumn):
        return by_afsc(option, given, afscs, np.nan)
    cells, column = Cells(afscs.table, Findings()), column_named(afscs.table, given.column, option)
    bound = cells.numbers(column, least=-LARGEST_AMOUNT, most=LARGEST_AMOUNT)
    cells.findings.raise_faults()
    for group in {*(groups or ())} - {""}:
        members = np.array(groups) == group
        if len(written := np.unique(bound[members & ~np.isnan(bound)])) > 1:
            raise GoalError(option, f"the AFSCs of {group} differ in {given.column}")
        bound[members] = written[0] if len(written) else np.nan
    return bound

"""Goals on any column of the cadet table."""

import re
from collections.abc import Iterator, Mapping
from typing import Annotated, Self

import numpy as np
from pydantic import AfterValidator, Field, model_validator

from goalprog.arrays import Flags, Floats
from goalprog.cohort.cohort import Cadets, Cohort
from goalprog.cohort.commissions import source_name
from goalprog.errors import Findings, suggestion
from goalprog.goals.base import Aim, Conventions, Goal, GoalError, by_afsc
from goalprog.goals.fields import LARGEST_AMOUNT, NumberByAfsc, OneOrMany, Text
from goalprog.goals.measure import AT_LEAST, AT_MOST, Form
from goalprog.tables.cells import ANSWERS, Cells, parse_number
from goalprog.words import key, listing, quoted

Match = dict[str, Annotated[tuple[Text, ...], OneOrMany]]
"""Cadets who have one of the listed values in every one of these columns."""

_COMPARISON = re.compile(r"([<>]=?) *(.+)")
_COMPARE = {"<": np.less, "<=": np.less_equal, ">": np.greater, ">=": np.greater_equal}


class Custom(Goal):
    """A count, a share of those assigned, or an average: at least or at most some bound."""

    family = "custom"
    name: Annotated[str, AfterValidator(key)] = Field(min_length=1)
    count: Match | None = Field(
        default=None, description="Count the cadets who match, as in {source: OTS}."
    )
    share: Match | None = Field(
        default=None, description="Take the share of those assigned who match."
    )
    average: str | None = Field(default=None, description="Average this column.")
    at_least: NumberByAfsc | None = Field(default=None, description="A number, or one by AFSC.")
    at_most: NumberByAfsc | None = Field(default=None, description="A number, or one by AFSC.")
    pooled: bool = Field(default=False, description="One row over all its AFSCs together.")

    @model_validator(mode="after")
    def _check_shape(self) -> Self:
        if [self.count, self.share, self.average].count(None) != 2:
            raise ValueError("a custom goal needs exactly one of count, share and average")
        if self.at_least is None and self.at_most is None:
            raise ValueError("a custom goal needs at_least, at_most or both")
        numbers = self.at_least, self.at_most, self.penalty, self.reward
        if self.pooled and any(isinstance(number, dict) for number in numbers):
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
        return (self.average,) if self.average else tuple(self.count or self.share or ())

    def aims(self, cohort: Cohort, conventions: Conventions) -> Iterator[Aim]:
        form: Form = "average" if self.average else "count" if self.share is None else "share"
        amounts: Floats | Flags
        if self.average:
            subject, amounts = self.average, _numbers(cohort.cadets, self.average, form)
        else:
            match = self.count or self.share or {}
            terms = (f"{column} {' or '.join(values)}" for column, values in match.items())
            subject = f"cadets with {listing(list(terms))}" if match else "cadets"
            amounts = _matches(cohort.cadets, match, form)

        sides = {"at_least": self.at_least, "at_most": self.at_most}
        bounds = {k: by_afsc(k, v, cohort.afscs, np.nan) for k, v in sides.items() if v is not None}
        if np.greater(bounds.get("at_least", np.nan), bounds.get("at_most", np.nan)).any():
            raise GoalError("at_least", "it is above at_most")
        for name, (option, bound) in zip(self.names, bounds.items(), strict=True):
            if (form == "share" and (bound > 1).any()) or (form != "average" and (bound < 0).any()):
                raise GoalError(
                    option, "a share runs from 0 to 1 (or write 30%), and a count from 0"
                )
            sense = AT_LEAST if option == "at_least" else AT_MOST
            yield Aim(name, subject, form, sense, amounts, bound, self.pooled)


def _column(cadets: Cadets, name: str, option: str) -> str:
    table = cadets.table
    if (column := key(name) if key(name) in table.columns else table.roles.get(key(name))) is None:
        near = suggestion(name, table.headers.values())
        raise GoalError(option, f"the cadet table has no column {quoted(name)}{near}")
    for part in table.parts:
        if column not in part.columns and column not in table.roles.values():
            raise GoalError(option, f"{part.source} has no column {quoted(name)}")
    return column


def _texts(cadets: Cadets, name: str, option: str) -> list[str]:
    findings = Findings()
    cells = Cells(cadets.table, findings).read(_column(cadets, name, option), str, "")
    findings.raise_faults()
    return cells


def _numbers(cadets: Cadets, name: str, option: str) -> Floats:
    if key(name) == "percentile":
        return cadets.percentile
    findings, column = Findings(), _column(cadets, name, option)
    values = Cells(cadets.table, findings).numbers(
        column, required=True, least=-LARGEST_AMOUNT, most=LARGEST_AMOUNT
    )
    findings.raise_faults()
    return values


def _matches(cadets: Cadets, match: Mapping[str, tuple[str, ...]], option: str) -> Flags:
    matching = np.ones(len(cadets), bool)
    for name, values in match.items():
        matching &= np.any([_has(cadets, name, value, option) for value in values], axis=0)
    return matching


def _has(cadets: Cadets, name: str, value: str, option: str) -> Flags:
    if comparison := _COMPARISON.fullmatch(value):
        try:
            threshold = parse_number(comparison[2])
        except ValueError as error:
            raise GoalError(option, f"{quoted(comparison[2])} {error}") from None
        return np.asarray(_COMPARE[comparison[1]](_numbers(cadets, name, option), threshold))
    ours = key(name) == "source"
    cells = cadets.source if ours else _texts(cadets, name, option)
    value = source_name(value) if ours else value
    same = {cell for cell in set(cells) if _meaning(cell) == _meaning(value)}
    if (
        not same
        and (near := suggestion(value, set(cells), closeness=0.85))
        and not value[:1].isdigit()
    ):
        raise GoalError(option, f"no cadet has {name} {quoted(value)}{near}")
    return np.array([cell in same for cell in cells])


def _meaning(cell: str) -> float | str:
    """So that `yes` matches `TRUE`, and `14.09` matches `14.0900`."""
    if cell and cell.casefold() in ANSWERS:
        return float(ANSWERS[cell.casefold()])
    return float(cell) if re.fullmatch(r"-?\d+(\.\d*)?", cell) else key(cell)

"""The numbers behind each chart. The templates draw them."""

import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import NamedTuple

import numpy as np

from goalprog.arrays import Flags, Floats, Ints
from goalprog.goals.builtin.sizes import MinSize, SizeLimit
from goalprog.methods.assignment import Assignment
from goalprog.methods.two_sided import standing_with_places
from goalprog.words import listing, number, ordinal, percent, shortened

_LONGEST_LABEL = 26
"""The longest label in characters, which leaves half of a chart's width for the bars."""
MOST_PLACES_SHOWN, _PLACES_THAT_MATTER = 80, 30
"""A chart or a table with more places than the first number shows only the second number."""
_DEEPEST_CHOICE = 10
"""The last rank that gets a bar. Worse ranks are counted in the same bar."""


class Series(NamedTuple):
    name: str
    style: str
    values: Floats


@dataclass(frozen=True)
class Bars:
    """A chart with one stacked bar for each label, and vertical marks at the bounds."""

    title: str
    caption: str
    labels: Sequence[str]
    bars: Sequence[Series]
    notes: Sequence[str]
    marks: Sequence[Series] = ()
    missed: Flags = field(default_factory=lambda: np.zeros(0, bool))
    """Whether each bar has a missed goal. It may be empty if none has."""
    percent: bool = False

    @property
    def ticks(self) -> list[float]:
        ends = [sum(series.values for series in self.bars), *(mark.values for mark in self.marks)]
        every = ticks(0, float(np.nan_to_num(ends).max(initial=0)))
        return every if self.percent or every[-1] % 1 else [at for at in every if not at % 1]

    @cached_property
    def short_labels(self) -> list[str]:
        return shortened(self.labels, _LONGEST_LABEL)

    def for_those_that_matter(self, assignment: Assignment) -> "Bars":
        """A chart by place, cut down to the places that matter if it has too many to read."""
        if len(self.labels) <= MOST_PLACES_SHOWN:
            return self
        places, terms = assignment.problem.instance.places, assignment.problem.terms
        missed = self.missed if len(self.missed) else np.zeros(len(self.labels), bool)
        lines, every = np.array(list(map(places.find, self.labels))), assignment.problem.measures
        has_miss = ByPlace(assignment).missed(*(it.goal.family for it in every.values()))
        shown = np.sort(places_that_matter(assignment, has_miss[lines], lines))
        which = (
            f"These {len(shown)} of {terms.count_places(len(self.labels))} "
            "have a miss or are the most wanted."
        )
        return replace(
            self,
            caption=f"{self.caption} {which}",
            labels=[self.labels[line] for line in shown],
            bars=[series._replace(values=series.values[shown]) for series in self.bars],
            marks=[series._replace(values=series.values[shown]) for series in self.marks],
            notes=[self.notes[line] for line in shown],
            missed=missed[shown],
        )

    def lines(self, left: float, unit: float) -> Iterator[tuple[object, ...]]:
        """For each label: its boxes and marks in the drawing's units, its note, and any miss."""
        for line, label in enumerate(self.labels):
            boxes, x = [], left
            for _, style, values in self.bars:
                boxes.append((style, round(x, 1), round(float(values[line]) * unit, 1)))
                x += float(values[line]) * unit
            bounds = ((style, float(values[line])) for _, style, values in self.marks)
            marks = [
                (style, round(left + at * unit, 1)) for style, at in bounds if not math.isnan(at)
            ]
            yield label, boxes, marks, self.notes[line], self.missed[line : line + 1].any()


def places_that_matter(assignment: Assignment, comes_first: Flags, places: Ints) -> Ints:
    """Positions among these places: those that come first, then those most often a first choice."""
    ranks, count = (
        assignment.problem.instance.pairs["rank"],
        len(assignment.problem.instance.places),
    )
    demand = np.bincount(ranks.pairs.place[ranks.values == 1], minlength=count)[places]
    return np.lexsort((-demand, ~comes_first))[:_PLACES_THAT_MATTER]


def ticks(low: float, high: float) -> list[float]:
    """A few round numbers that span the range."""
    rough = (high - low if high > low else 1) / 5
    power = 10.0 ** math.floor(math.log10(rough))
    step = next(factor * power for factor in (1, 2, 5, 10) if factor * power >= rough * (1 - 1e-9))
    first = math.floor(low / step + 1e-9)
    return [k * step for k in range(first, max(math.ceil(high / step - 1e-9), first + 1) + 1)]


def panels(assignment: Assignment) -> list[list[Bars]]:
    """The charts for which there is data, grouped into panels. A panel's charts are stacked."""
    by_place, instance = ByPlace(assignment), assignment.problem.instance
    found = [[by_place.counts()], *assignment.problem.priorities.domain.panels(assignment)]
    if instance.has_choices:
        found.append([by_place.preference()])
    if instance.is_two_sided:
        found.append([by_place.satisfaction()])
    found = [[chart.for_those_that_matter(assignment) for chart in panel] for panel in found]
    if instance.has_choices:
        found.append([_choices_received(assignment)])
    return found


def _choices_received(assignment: Assignment) -> Bars:
    instance, terms = assignment.problem.instance, assignment.problem.terms
    deepest = min(int(instance.pairs["rank"].values.max()), _DEEPEST_CHOICE)
    several = instance.people.get_several and len(assignment.chosen)
    ranks = np.minimum(
        instance.pairs["rank"].at(assignment.chosen if several else assignment.listing), deepest
    )
    counts = np.roll(np.bincount(ranks, minlength=deepest + 1), -1)
    choices = (ordinal(rank) + "+" * (rank == _DEEPEST_CHOICE) for rank in range(1, deepest + 1))
    return Bars(
        title="Choices received",
        caption=terms.fill(
            "Seats, by the {person}'s rank of the {place}."
            if several
            else "{People} by the choice that they got."
        ),
        labels=[*choices, "none of them"],
        bars=[Series("seats" if several else terms.people, "main", counts.astype(float))],
        notes=[f"{count:,} ({percent(count / counts.sum())})" for count in counts],
    )


def choices_compared(assignments: Mapping[str, Assignment]) -> Bars:
    """A stacked bar for each assignment."""
    within = np.array(
        [[0, *map(it.share_within, (1, 3, math.inf)), 1] for it in assignments.values()]
    )
    styles = {"first": "dark", "second or third": "main", "lower": "light", "unlisted": "pale"}
    return Bars(
        title="Choices received",
        caption="Shares of the class.",
        labels=list(assignments),
        bars=[
            Series(*kind, shares)
            for kind, shares in zip(styles.items(), np.diff(within).T, strict=True)
        ],
        notes=[f"{percent(share)} top 3" for share in within[:, 2]],
        percent=True,
    )


class ByPlace:
    """Charts with a line for each place, and the figures that such charts need."""

    def __init__(self, assignment: Assignment) -> None:
        self.assignment, self.measures = assignment, assignment.problem.measures
        self.instance, self.terms = assignment.problem.instance, assignment.problem.terms
        self.places, self.assigned = self.instance.places, assignment.totals().astype(float)
        self.divisor = np.maximum(self.assigned, 1)

    def total(self, amounts: Floats | Flags) -> Floats:
        """Each place's sum of `amounts`, which has one value for each chosen pair."""
        return self.assignment.totals(amounts).astype(float)

    def bound(self, name: str, otherwise: Floats, as_ratio: bool = False) -> Floats:
        """The goal's requirement by place, or the table's where the goal is not in the model."""
        measure = self.measures.get(name)
        if measure is None or measure.family != measure.goal.family:
            return otherwise
        bound = measure.bound_by_owner
        if measure.is_ratio == as_ratio:
            return bound
        return np.asarray(bound / self.divisor if as_ratio else bound * self.assigned)

    def missed(self, *families: str) -> Flags:
        missed = np.zeros(len(self.places), bool)
        for name, measure in self.measures.items():
            if measure.goal.family in families and not (
                measure.per_person or measure.is_for_the_class
            ):
                missed |= np.append(self.assignment.attainments[name].shortfall > 0, False)[
                    measure.row_of
                ]
        return missed

    def counts(self) -> Bars:
        places, has_targets = self.places, "target" in self.places.columns
        limits = {
            it.name: it.bound_by_owner
            for it in self.measures.values()
            if isinstance(it.goal, SizeLimit)
        }
        cap = limits.pop("cap", places.numbers("cap"))
        limit = np.fmin.reduce([cap, *(limits.values() or [places.numbers("limit")])])
        marks = [Series("target", "lower", places.target)] * has_targets
        marks += [Series("limit", "upper", limit)] * (not np.isnan(limit).all())
        if minimum := next(
            (it for it in self.measures.values() if isinstance(it.goal, MinSize)), None
        ):
            marks.append(Series("minimum if open", "lower", minimum.bound_by_owner))
        against = zip(self.assigned, places.target if has_targets else limit, strict=True)
        return Bars(
            title=f"Count against {listing([mark.name for mark in marks])}" if marks else "Count",
            caption=self.terms.fill("{People} assigned")
            + (f", and the {marks[0].name}." if marks else "."),
            labels=places.ids,
            bars=[Series("assigned", "main", self.assigned)],
            marks=marks,
            notes=[
                f"{count:,.0f}" + ("" if math.isnan(of) else f" of {number(of)}")
                for count, of in against
            ],
            missed=self.missed("target", "cap", "min_size", *limits),
        )

    def satisfaction(self) -> Bars:
        shares = self.total(standing_with_places(self.assignment)) / self.divisor
        caption = "The share of its other candidates that each {place} ranks below those it got."
        return Bars(
            title=f"Satisfaction by {self.terms.place}",
            caption=self.terms.fill(caption),
            labels=self.places.ids,
            bars=[Series("average", "main", shares)],
            notes=[
                percent(share) if count else ""
                for share, count in zip(shares, self.assigned, strict=True)
            ],
            percent=True,
        )

    def preference(self) -> Bars:
        rank = self.assignment.rank
        kinds = [
            ("first choice", "dark", rank == 1),
            ("another choice", "main", rank > 1),
            ("unlisted", "pale", rank == 0),
        ]
        least = self.bound("preference", self.assigned * np.nan, as_ratio=True)
        listed = zip(self.total(rank > 0), self.assigned, strict=True)
        return Bars(
            title=f"Preference by {self.terms.place}",
            caption=self.terms.fill("The share of each {place}'s {people} who listed it."),
            labels=self.places.ids,
            bars=[
                Series(name, style, self.total(which) / self.divisor)
                for name, style, which in kinds
            ],
            marks=[Series("minimum", "lower", least)] * (not np.isnan(least).all()),
            notes=[f"{count:.0f} of {of:.0f}" for count, of in listed],
            missed=self.missed("preference"),
            percent=True,
        )

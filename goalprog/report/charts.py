"""The numbers behind each chart. The templates draw them."""

import math
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property, partial
from typing import NamedTuple

import numpy as np

from goalprog.arrays import Flags, Floats
from goalprog.cohort.cohort import NOWHERE, Tier, totals
from goalprog.methods.assignment import Assignment
from goalprog.methods.stable import esteem
from goalprog.words import listing, number, ordinal, percent, shortened

_LONGEST_LABEL = 26
"""Characters, which leave the bars half of a chart's width."""


class Series(NamedTuple):
    name: str
    style: str
    values: Floats


@dataclass(frozen=True)
class Bars:
    """One stacked bar a label, with upright marks where its bounds lie."""

    title: str
    caption: str
    labels: Sequence[str]
    bars: Sequence[Series]
    marks: Sequence[Series]
    notes: Sequence[str]
    missed: Flags
    percent: bool = False

    @property
    def ticks(self) -> list[float]:
        ends = [sum(series.values for series in self.bars), *(mark.values for mark in self.marks)]
        return ticks(0, float(np.nan_to_num(ends).max(initial=0)))

    @cached_property
    def short_labels(self) -> list[str]:
        return shortened(self.labels, _LONGEST_LABEL)

    def lines(self, left: float, unit: float) -> Iterator[tuple[object, ...]]:
        """For each label: its boxes and marks in the drawing's units, its note, and any miss."""
        for place, label in enumerate(self.labels):
            boxes, x = [], left
            for _, style, values in self.bars:
                boxes.append((style, round(x, 1), round(float(values[place]) * unit, 1)))
                x += float(values[place]) * unit
            bounds = ((style, float(values[place])) for _, style, values in self.marks)
            marks = [
                (style, round(left + at * unit, 1)) for style, at in bounds if not math.isnan(at)
            ]
            yield label, boxes, marks, self.notes[place], self.missed[place]


def ticks(low: float, high: float) -> list[float]:
    """A few round numbers that span the range."""
    rough = (high - low if high > low else 1) / 5
    power = 10.0 ** math.floor(math.log10(rough))
    step = next(factor * power for factor in (1, 2, 5, 10) if factor * power >= rough * (1 - 1e-9))
    first = math.floor(low / step + 1e-9)
    return [k * step for k in range(first, max(math.ceil(high / step - 1e-9), first + 1) + 1)]


def panels(assignment: Assignment) -> list[list[Bars]]:
    """The charts that there is data for. Those in one panel go one above the other."""
    view, cadets = _ByAfsc(assignment), assignment.problem.cohort.cadets
    wishes = bool(cadets.rank.any())
    wanted: list[list[tuple[Callable[[], Bars], bool]]] = [
        [(view.counts, True)],
        [(view.tiers, "tiers" not in cadets.absent)],
        [
            (view.percentile, "percentile" not in cadets.absent),
            (view.usafa, bool(cadets.usafa.any())),
        ],
        [(view.preference, wishes)],
        [(view.esteem, cadets.standing is not None)],
        [(partial(choices_chart, {"": assignment}), wishes)],
    ]
    return [*filter(None, ([draw() for draw, has_data in own if has_data] for own in wanted))]


def choices_chart(assignments: Mapping[str, Assignment]) -> Bars:
    """A bar for each choice of one assignment, or a stacked bar for each of several."""
    if len(assignments) == 1:
        (assignment,) = assignments.values()
        deepest = min(int(assignment.problem.cohort.cadets.rank.max()), 10)
        counts = np.roll(
            np.bincount(np.minimum(assignment.rank, deepest), minlength=deepest + 1), -1
        )
        labels = [
            *(ordinal(k) + ("+" if k == 10 else "") for k in range(1, deepest + 1)),
            "none of them",
        ]
        notes = [f"{count:,} ({percent(count / counts.sum())})" for count in counts]
        bars = [Series("cadets", "main", counts.astype(float))]
        return Bars(
            "Choices received",
            "Cadets by the choice that they got.",
            labels,
            bars,
            [],
            notes,
            np.zeros(len(notes), bool),
        )
    within = np.array(
        [[0, *map(o.share_within, (1, 3, math.inf)), 1] for o in assignments.values()]
    )
    kinds = [
        ("first", "dark"),
        ("second or third", "main"),
        ("lower", "light"),
        ("unlisted", "pale"),
    ]
    bars = [Series(*kind, shares) for kind, shares in zip(kinds, np.diff(within).T, strict=True)]
    notes = [f"{percent(share)} top 3" for share in within[:, 2]]
    return Bars(
        "Choices received",
        "Shares of the class.",
        list(assignments),
        bars,
        [],
        notes,
        np.zeros(len(notes), bool),
        True,
    )


class _ByAfsc:
    def __init__(self, assignment: Assignment) -> None:
        self.assignment, self.measures = assignment, assignment.problem.measures
        self.cadets, self.afscs = assignment.problem.cohort.cadets, assignment.problem.cohort.afscs
        self.assigned = self.total(np.ones(len(self.cadets)))
        self.divisor = np.maximum(self.assigned, 1)

    def total(self, amounts: Floats | Flags) -> Floats:
        return totals(self.afscs, self.assignment.afsc_of, amounts).astype(float)

    def bound(self, name: str, otherwise: Floats, per_cadet: bool = False) -> Floats:
        """The goal's requirement by AFSC, or the table's where the goal is not in the model."""
        if name not in self.measures:
            return otherwise
        measure = self.measures[name]
        bound = measure.bound_by_afsc
        if measure.per_cadet == per_cadet:
            return bound
        return bound / self.divisor if per_cadet else bound * self.assigned

    def missed(self, *families: str) -> Flags:
        missed = np.zeros(len(self.afscs), bool)
        for name, measure in self.measures.items():
            if measure.family in families:
                short = np.append(self.assignment.standings[name].shortfall > 0, False)
                missed |= short[measure.row_of] & (measure.row_of != NOWHERE)
        return missed

    def counts(self) -> Bars:
        afscs, has_targets = self.afscs, "target" in self.afscs.table.roles
        limit = np.fmin(self.bound("overclass", afscs.limit), self.bound("cap", afscs.cap))
        marks = [Series("target", "lower", afscs.target)] * has_targets
        marks += [Series("limit", "upper", limit)] * (not np.isnan(limit).all())
        notes = [
            f"{count:,.0f}" + ("" if math.isnan(of) else f" of {number(of)}")
            for count, of in zip(self.assigned, afscs.target if has_targets else limit, strict=True)
        ]
        against = listing([mark.name for mark in marks])
        title = f"Count against {against}" if marks else "Count"
        caption = f"Cadets assigned{', and the ' + marks[0].name if marks else ''}."
        bars, missed = (
            [Series("assigned", "main", self.assigned)],
            self.missed("target", "overclass", "cap"),
        )
        return Bars(title, caption, afscs.codes, bars, marks, notes, missed)

    def esteem(self) -> Bars:
        shares = self.total(esteem(self.assignment)) / self.divisor
        notes = [percent(own) if n else "" for own, n in zip(shares, self.assigned, strict=True)]
        caption = "The share of its other candidates that each AFSC ranks below those it got."
        bars, none = [Series("average", "main", shares)], np.zeros(len(shares), bool)
        return Bars("Satisfaction by AFSC", caption, self.afscs.codes, bars, [], notes, none, True)

    def tiers(self) -> Bars:
        tier = self.assignment.received(self.cadets.tier)
        styles = dict(zip(reversed(Tier), ["dark", "main", "pale", "light", "alarm"], strict=True))
        bars = [
            Series(t.name.lower(), style, self.total(tier == t) / self.divisor)
            for t, style in styles.items()
        ]
        bars = [series for place, series in enumerate(bars) if place < 3 or series.values.any()]
        notes = [
            "/".join(f"{s.values[a] * n:.0f}" for s in bars) for a, n in enumerate(self.assigned)
        ]
        caption, missed = (
            "Shares of those assigned, and their numbers.",
            self.missed("mandatory", "desired", "permitted"),
        )
        return Bars(
            "Degree tiers by AFSC", caption, self.afscs.codes, bars, [], notes, missed, True
        )

    def percentile(self) -> Bars:
        bounds = [
            self.bound(name, self.afscs.bounds[name], True)
            for name in ("percentile_min", "percentile_max")
        ]
        average = self.total(self.cadets.percentile) / self.divisor
        return self._balance("percentile", "Average percentile", "average", average, bounds)

    def usafa(self) -> Bars:
        """Against whichever the bounds are shares of."""
        of_assigned = self.assignment.problem.priorities.share_of == "assigned"
        base = self.divisor if of_assigned else np.maximum(self.afscs.target, 1)
        bounds = [
            self.bound(name, self.afscs.bounds[name] * base) / base
            for name in ("usafa_min", "usafa_max")
        ]
        name = f"USAFA cadets, as a share of {'those assigned' if of_assigned else 'the target'}"
        return self._balance(
            "usafa", "USAFA share", name, self.total(self.cadets.usafa) / base, bounds
        )

    def _balance(
        self, family: str, title: str, name: str, values: Floats, bounds: list[Floats]
    ) -> Bars:
        bounded = ~np.isnan(bounds).all(axis=0)
        shown = np.flatnonzero(bounded | ~bounded.any())
        marks = [
            Series("minimum", "lower", bounds[0][shown]),
            Series("maximum", "upper", bounds[1][shown]),
        ]
        caption = "The AFSCs that have bounds." if bounded.any() else "No AFSC has bounds."
        labels, notes = (
            [self.afscs.codes[a] for a in shown],
            [percent(value) for value in values[shown]],
        )
        bars = [Series(name, "main", values[shown])]
        return Bars(title, caption, labels, bars, marks, notes, self.missed(family)[shown], True)

    def preference(self) -> Bars:
        rank = self.assignment.rank
        kinds = [
            ("first choice", "dark", rank == 1),
            ("another choice", "main", rank > 1),
            ("unlisted", "pale", rank == 0),
        ]
        bars = [
            Series(name, style, self.total(which) / self.divisor) for name, style, which in kinds
        ]
        least = self.bound("preference", self.assigned * np.nan, True)
        marks = [Series("minimum", "lower", least)] * (not np.isnan(least).all())
        notes = [
            f"{n:.0f} of {of:.0f}"
            for n, of in zip(self.total(rank > 0), self.assigned, strict=True)
        ]
        caption = "The share of each AFSC's cadets who listed it."
        return Bars(
            "Preference by AFSC",
            caption,
            self.afscs.codes,
            bars,
            marks,
            notes,
            self.missed("preference"),
            True,
        )

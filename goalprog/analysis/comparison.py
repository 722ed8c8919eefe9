"""Several assignments of one class, measured by one set of priorities."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from goalprog.clock import Clock
from goalprog.cohort.model import NOWHERE, Cohort
from goalprog.errors import refuse
from goalprog.methods.outcome import Outcome
from goalprog.methods.problem import Problem
from goalprog.methods.solving import prepare
from goalprog.priorities.schema import FORMAT_VERSION, Priorities
from goalprog.tables.view import View
from goalprog.words import listing, number, plural

METHODS = ("weighted", "lexicographic", "tiered")


def yardstick(cohort: Cohort, priorities: Priorities, clock: Clock) -> Problem:
    """The priorities' own goals, weights and levels, whatever their method."""
    ordered = priorities.replace(method="lexicographic")
    return prepare(cohort, ordered, clock.restart(priorities.solver.time_limit))


@dataclass(frozen=True, eq=False)
class Comparison:
    problem: Problem
    own: Mapping[str, Outcome]
    """Each entry as it was solved or scored."""
    entries: Mapping[str, Outcome]
    """Each entry measured by `problem`."""
    failures: Mapping[str, str] = field(default_factory=dict)

    @classmethod
    def of(
        cls,
        problem: Problem,
        outcomes: Mapping[str, Outcome],
        failures: Mapping[str, str] | None = None,
    ) -> "Comparison":
        entries = {label: _measured_by(problem, label, own) for label, own in outcomes.items()}
        return cls(problem, outcomes, entries, failures or {})

    @property
    def reference(self) -> str:
        """The entry that the others are set against: the lexicographic one if there is one."""
        ordered = (k for k, own in self.own.items() if own.method == "lexicographic")
        return next(ordered, next(iter(self.own)))

    def differ(self, one: str, other: str) -> int:
        return int((self.entries[one].assignment != self.entries[other].assignment).sum())

    def trade(self, label: str) -> list[tuple[str, float]]:
        """On each level, the entry's value less the reference's."""
        entry, base = self.entries[label], self.entries[self.reference]
        return [
            (self.problem.title(names), float(entry.exact_value(names) - base.exact_value(names)))
            for names, *_ in self.problem.plans
        ]

    def sentences(self) -> list[str]:
        base, lines = self.reference, []
        for label in (label for label in self.entries if label != base):
            if not (moved := self.differ(label, base)):
                lines.append(f"{label} gives the same assignment as {base}.")
                continue
            losses = [
                f"{number(-change)} on {title}" for title, change in self.trade(label) if change < 0
            ]
            gains = [
                f"{number(change)} on {title}" for title, change in self.trade(label) if change > 0
            ]
            first, top = (
                100 * (self.entries[label].share_within(k) - self.entries[base].share_within(k))
                for k in (1, 3)
            )
            lines.append(
                f"Against {base}, {label} gives up {listing(losses, 9) or 'nothing'}, and gains "
                f"{listing(gains, 9) or 'nothing'}. It moves {plural(moved, 'cadet')}. "
                f"The share with a first choice changes by {first:+.1f} points, "
                f"and with a top-three choice by {top:+.1f}."
            )
        return lines + [f"{label} has no assignment: {why}" for label, why in self.failures.items()]

    def overview(self) -> View:
        entries = list(self.entries.values())
        rows: list[list[Any]] = [
            ["status", *(own.status for own in self.own.values())],
            ["value of all goals", *(entry.objective for entry in entries)],
            ["first choice", *(f"{entry.share_within(1):.1%}" for entry in entries)],
            ["top three", *(f"{entry.share_within(3):.1%}" for entry in entries)],
        ]
        rows += [
            [f"differ from {a}", *(self.differ(a, b) for b in self.entries)] for a in self.entries
        ]
        return View("Overview", ["", *self.entries], rows)

    def by_goal(self) -> View:
        rows = [
            [goal.name, *(entry.shortfall(goal.name) for entry in self.entries.values())]
            for goal in self.problem.goals
            if goal.form != "objective"
        ]
        return View("Total shortfall by goal (lower is better)", ["goal", *self.entries], rows)

    def by_level(self) -> View:
        rows = [
            [
                f"{k + 1}. {self.problem.title(plan.names)}",
                *(e.levels[k].value for e in self.entries.values()),
            ]
            for k, plan in enumerate(self.problem.plans)
        ]
        return View("Value by level (higher is better)", ["level", *self.entries], rows)

    def movers(self) -> View:
        cohort, entries = self.problem.cohort, list(self.entries.values())
        moved = np.ptp([entry.assignment for entry in entries], axis=0) > 0
        header = ["cadet", *(name for label in self.entries for name in (label, f"{label} choice"))]
        rows = [
            [
                cohort.cadets.ids[c],
                *(
                    v
                    for e in entries
                    for v in (cohort.code(e.assignment[c]), int(e.rank[c]) or None)
                ),
            ]
            for c in np.flatnonzero(moved)
        ]
        return View("Who moves", header, rows)

    def summary(self) -> dict[str, Any]:
        entries = [
            {
                "name": label,
                "method": self.own[label].method,
                "status": self.own[label].status,
                "objective": entry.objective,
                "top_1": entry.share_within(1),
                "top_3": entry.share_within(3),
                "shortfall": {goal.name: entry.shortfall(goal.name) for goal in self.problem.goals},
                "levels": [
                    {"goals": list(level.goals), "value": level.value, "change": change}
                    for level, (_, change) in zip(entry.levels, self.trade(label), strict=True)
                ],
                "differ": {other: self.differ(label, other) for other in self.entries},
            }
            for label, entry in self.entries.items()
        ]
        return {
            "version": FORMAT_VERSION,
            "reference": self.reference,
            "entries": entries,
            "failures": dict(self.failures),
            "sentences": self.sentences(),
            "inputs": dict(self.problem.cohort.hashes),
        }


def _measured_by(problem: Problem, label: str, outcome: Outcome) -> Outcome:
    ours, theirs = problem.cohort, outcome.problem.cohort
    if ours.cadets.places.keys() != theirs.cadets.places.keys():
        raise refuse(label, "it has other cadets than the first, so the two cannot be compared")
    if unknown := [code for code in theirs.afscs.codes if code not in ours.afscs]:
        raise refuse(label, f"it has AFSCs that the first lacks: {listing(unknown)}")
    afscs = np.array([*map(ours.afscs.index, theirs.afscs.codes), NOWHERE])
    order = [theirs.cadets.places[cadet] for cadet in ours.cadets.ids]
    return Outcome.scored(problem, afscs[outcome.assignment[order]])

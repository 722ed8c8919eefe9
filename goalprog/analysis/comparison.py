"""Several assignments of one class, measured by one set of priorities."""

from collections.abc import Mapping
from dataclasses import dataclass, field

import numpy as np

from goalprog.clock import Clock
from goalprog.cohort.cohort import NOWHERE, Cohort
from goalprog.errors import refuse
from goalprog.methods.assignment import Assignment
from goalprog.methods.problem import Problem
from goalprog.methods.solving import prepare
from goalprog.methods.tiered import suits
from goalprog.priorities.schema import Priorities
from goalprog.words import listing


def methods_for(problem: Problem) -> list[str]:
    """Those that a priorities file is solved by when it is compared with itself."""
    two_sided = problem.cohort.cadets.standing is not None
    return ["weighted", "lexicographic", *["tiered"] * suits(problem), *["stable"] * two_sided]


def yardstick(cohort: Cohort, priorities: Priorities, clock: Clock) -> Problem:
    """The priorities' own goals, weights and levels, whatever their method."""
    ordered = priorities.replace(method="lexicographic")
    return prepare(cohort, ordered, clock.restart(priorities.solver.time_limit))


@dataclass(frozen=True, eq=False)
class Comparison:
    problem: Problem
    own: Mapping[str, Assignment]
    """Each entry as it was solved or scored."""
    entries: Mapping[str, Assignment]
    """Each entry measured by `problem`."""
    failures: Mapping[str, Exception] = field(default_factory=dict)

    @classmethod
    def of(
        cls,
        problem: Problem,
        assignments: Mapping[str, Assignment],
        failures: Mapping[str, Exception] | None = None,
    ) -> "Comparison":
        entries = {label: _measured_by(problem, label, own) for label, own in assignments.items()}
        return cls(problem, assignments, entries, failures or {})

    @property
    def reference(self) -> str:
        """The entry that the others are set against: the lexicographic one if there is one."""
        ordered = (k for k, own in self.own.items() if own.method == "lexicographic")
        return next(ordered, next(iter(self.own)))

    def differ(self, one: str, other: str) -> int:
        return int((self.entries[one].afsc_of != self.entries[other].afsc_of).sum())

    def trade(self, label: str) -> list[float]:
        """On each level, the entry's value less the reference's."""
        entry, base = self.entries[label], self.entries[self.reference]
        return [
            float(entry.exact_value(level.goals) - base.exact_value(level.goals))
            for level in self.problem.levels
        ]

    @property
    def movers(self) -> list[int]:
        """The cadets on whom the entries do not all agree."""
        spread = np.ptp([entry.afsc_of for entry in self.entries.values()], axis=0)
        return list(np.flatnonzero(spread))


def _measured_by(problem: Problem, label: str, assignment: Assignment) -> Assignment:
    ours, theirs = problem.cohort, assignment.problem.cohort
    if ours.cadets.places.keys() != theirs.cadets.places.keys():
        raise refuse(label, "it has other cadets than the first, so the two cannot be compared")
    if unknown := [code for code in theirs.afscs.codes if code not in ours.afscs]:
        raise refuse(label, f"it has AFSCs that the first lacks: {listing(unknown)}")
    afscs = np.array([*map(ours.afscs.index, theirs.afscs.codes), NOWHERE])
    order = [theirs.cadets.places[cadet] for cadet in ours.cadets.ids]
    return Assignment.scored(problem, afscs[assignment.afsc_of[order]])

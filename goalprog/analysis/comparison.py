"""Several assignments of one instance, measured by one set of priorities."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Self

import numpy as np

from goalprog.clock import Clock
from goalprog.errors import refuse
from goalprog.instance.instance import Instance
from goalprog.instance.pairs import Pairs
from goalprog.methods.assignment import Assignment
from goalprog.methods.ordered import Lexicographic
from goalprog.methods.problem import Problem
from goalprog.methods.solving import prepare
from goalprog.priorities.schema import BasePriorities
from goalprog.words import listing


def methods_for(problem: Problem) -> list[str]:
    """The names of the methods that `compare` runs when it is given only one priorities file."""
    methods = sorted(
        problem.priorities.domain.methods.values(), key=lambda method: not method.optimises
    )
    return [method.name for method in methods if method.is_worth_comparing(problem)]


def yardstick(instance: Instance, priorities: BasePriorities, clock: Clock) -> Problem:
    """The problem that scores every entry: these priorities under the lexicographic method."""
    ordered = priorities.replace(method=Lexicographic.name)
    return prepare(instance, ordered, clock.restart(priorities.solver.time_limit))


@dataclass(frozen=True, eq=False)
class Comparison:
    problem: Problem
    as_given: Mapping[str, Assignment]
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
    ) -> Self:
        entries = {
            label: _measured_by(problem, label, given) for label, given in assignments.items()
        }
        return cls(problem, assignments, entries, failures or {})

    @property
    def reference(self) -> str:
        """The label of the baseline entry: the first lexicographic one, or else the first."""
        ordered = (
            label
            for label, given in self.as_given.items()
            if given.solved and given.problem.method.is_ordered
        )
        return next(ordered, next(iter(self.as_given)))

    def differ(self, one: str, other: str) -> int:
        return len(self.entries[one].placed_otherwise(self.entries[other]))

    def trade(self, label: str) -> list[float]:
        """On each level, the entry's value less the reference's."""
        entry, base = self.entries[label], self.entries[self.reference]
        return [
            float(entry.exact_value(level.goals) - base.exact_value(level.goals))
            for level in self.problem.levels
        ]

    @property
    def movers(self) -> list[int]:
        """The people on whom the entries do not all agree."""
        first = self.entries[self.reference]
        return list(
            np.unique(
                np.concatenate(list(map(first.placed_otherwise, self.entries.values())))
            ).tolist()
        )


def _measured_by(problem: Problem, label: str, assignment: Assignment) -> Assignment:
    ours, theirs, terms = problem.instance, assignment.problem.instance, problem.terms
    if ours.people.positions.keys() != theirs.people.positions.keys():
        raise refuse(
            label, f"it has other {terms.people} than the first, so the two cannot be compared"
        )
    if unknown := [place for place in theirs.places.ids if place not in ours.places]:
        raise refuse(label, f"it has {terms.places} that the first lacks: {listing(unknown)}")
    people = np.array([ours.people.positions[person] for person in theirs.people.ids])
    places, chosen = np.array(list(map(ours.places.find, theirs.places.ids))), assignment.chosen
    return Assignment.scored(problem, Pairs.set_of(people[chosen.person], places[chosen.place]))

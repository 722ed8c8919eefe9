"""An assignment, with every figure worked out from it and none read off a solver."""

import hashlib
import json
import math
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from goalprog.arrays import Flags, Floats, Ints
from goalprog.cohort.model import NOWHERE, Tier
from goalprog.engine.levels import Descent
from goalprog.exact import total
from goalprog.goals.measure import Measure, Standing
from goalprog.methods.problem import Problem
from goalprog.words import listing, plural


class LevelOutcome(NamedTuple):
    goals: tuple[str, ...]
    value: float
    """In the assignment. It is below `best` where later levels spent a tolerance."""
    bound: float | None
    status: str
    seconds: float
    best: float
    reason: str | None = None
    """Why it is not proven, and what would help."""


class Miss(NamedTuple):
    measure: Measure
    row: int
    shortfall: float
    size: str
    """In words: `3 cadets short`."""

    @property
    def where(self) -> str:
        return self.measure.labels[self.row]


def outcomes_of(end: Descent) -> tuple[LevelOutcome, ...]:
    assert end.point is not None
    return tuple(
        LevelOutcome(
            done.level.names,
            float(done.level.value(end.point)),
            float(done.bound) if math.isfinite(done.bound) else None,
            done.status,
            round(done.seconds, 3),
            float(done.best),
            done.reason and str(done.reason),
        )
        for done in end.passes
    )


@dataclass(frozen=True, eq=False)
class Outcome:
    problem: Problem
    assignment: Ints
    levels: tuple[LevelOutcome, ...]
    solved: bool = True
    """False for an assignment that was only scored."""
    first_tier: Flags | None = None
    """Under the tiered method, the cadets whom pass 1 placed."""
    relaxed: tuple[Miss, ...] = ()
    """Under the tiered method, the hard rows that pass 1 could not meet."""
    interrupted: bool = False
    seconds: float = 0

    @classmethod
    def scored(cls, problem: Problem, assignment: Ints) -> "Outcome":
        bare = cls(problem, assignment, ())
        values = [(plan.names, bare.value(plan.names)) for plan in problem.plans]
        levels = (LevelOutcome(names, value, None, "feasible", 0, value) for names, value in values)
        return cls(problem, assignment, tuple(levels), solved=False)

    @cached_property
    def standings(self) -> Mapping[str, Standing]:
        return {name: m.standing(self.assignment) for name, m in self.problem.measures.items()}

    def value(self, names: Iterable[str]) -> float:
        return float(self.exact_value(names))

    def exact_value(self, names: Iterable[str]) -> Fraction:
        return sum((self.standings[name].total for name in names), Fraction(0))

    def shortfall(self, name: str) -> float:
        return total(self.standings[name].shortfall)

    @property
    def first_assignment(self) -> Ints:
        """Under the tiered method, the assignment as pass 1 left it."""
        assert self.first_tier is not None
        return np.where(self.first_tier, self.assignment, NOWHERE)

    @property
    def method(self) -> str:
        return self.problem.priorities.method if self.solved else "scored"

    @property
    def objective(self) -> float:
        return self.value([goal.name for goal in self.problem.goals])

    @property
    def status(self) -> str:
        if self.violations:
            return "infeasible"
        return "optimal" if all(level.status == "optimal" for level in self.levels) else "feasible"

    def misses(self, measure: Measure) -> list[Miss]:
        """Largest first."""
        standing = self.standings[measure.name]
        rows = np.argsort(-standing.shortfall, kind="stable")[
            : np.count_nonzero(standing.shortfall)
        ]
        return [
            Miss(measure, row, float(standing.shortfall[row]), measure.miss(standing, row))
            for row in rows.tolist()
        ]

    def all_misses(self) -> Iterator[Miss]:
        return (miss for measure in self.problem.measures.values() for miss in self.misses(measure))

    def received(self, table: NDArray[Any]) -> Floats:
        """Each cadet's entry for the AFSC that they got, and 0 for one who is unmatched."""
        own = table[np.arange(len(table)), self.assignment]
        return np.where(self.assignment == NOWHERE, 0.0, own)

    @cached_property
    def rank(self) -> Ints:
        """Which choice each cadet got, or 0 for none of them."""
        return self.received(self.problem.cohort.cadets.rank).astype(np.intp)

    def share_within(self, choices: float) -> float:
        return round(float(((self.rank > 0) & (self.rank <= choices)).mean()), 8)

    @property
    def fingerprint(self) -> str:
        """The SHA-256 of who went where, whatever the order of the tables."""
        cohort = self.problem.cohort
        pairs = sorted(
            zip(cohort.cadets.ids, map(cohort.code, self.assignment.tolist()), strict=True)
        )
        return hashlib.sha256(json.dumps(pairs).encode()).hexdigest()

    def ids(self, which: Flags) -> list[str]:
        return [self.problem.cohort.cadets.ids[cadet] for cadet in np.flatnonzero(which)]

    @cached_property
    def ineligible(self) -> list[str]:
        tier = self.received(self.problem.cohort.cadets.tier)
        return self.ids((tier == Tier.INELIGIBLE) & (self.assignment != NOWHERE))

    @cached_property
    def violations(self) -> list[str]:
        """The hard rules that the assignment breaks. Only a scored one can break any."""
        pinned = self.problem.cohort.cadets.pinned
        broken = [
            f"{measure.name}: {measure.demand(miss.row)} ({miss.size})"
            for measure in self.problem.rules
            for miss in self.misses(measure)
        ]
        for cadets, state in [
            (self.ids(self.assignment == NOWHERE), "unmatched"),
            ([] if self.problem.any_degree else self.ineligible, "in an ineligible AFSC"),
            (self.ids((pinned != NOWHERE) & (pinned != self.assignment)), "not where pinned"),
        ]:
            if cadets:
                broken.append(f"{plural(len(cadets), 'cadet')} {state}: {listing(cadets)}")
        return broken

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
from goalprog.cohort.cohort import NOWHERE
from goalprog.engine.levels import SolveState, Status
from goalprog.engine.model.tolerances import LEAST_GAP
from goalprog.engine.reasons import Reason
from goalprog.exact import total
from goalprog.goals.measure import Measure, Standing
from goalprog.methods.problem import Problem


class LevelResult(NamedTuple):
    goals: tuple[str, ...]
    value: float
    """In the assignment. It is below `best` where later levels spent a tolerance."""
    bound: float | None
    status: Status
    seconds: float
    best: float
    reason: Reason | str | None = None
    """Why it is not proven. A saved run has only the sentence."""

    @property
    def spent_tolerance(self) -> bool:
        return self.best > self.value and not math.isclose(self.best, self.value, rel_tol=LEAST_GAP)


class Miss(NamedTuple):
    measure: Measure
    row: int
    shortfall: float
    average: float
    """What the row's cadets add to it, on average."""

    @property
    def where(self) -> str:
        return self.measure.labels[self.row]


class Violations(NamedTuple):
    """The hard rules that an assignment breaks: rows, and cadets by their ids."""

    rows: list[Miss]
    unmatched: list[str]
    ineligible: list[str]
    not_where_pinned: list[str]


def level_results(end: SolveState) -> tuple[LevelResult, ...]:
    assert end.point is not None
    return tuple(
        LevelResult(
            done.objective.names,
            float(done.objective.value(end.point)),
            float(done.bound) if math.isfinite(done.bound) else None,
            done.status,
            round(done.seconds, 3),
            float(done.best),
            done.reason,
        )
        for done in end.passes
    )


class _Standings(dict[str, Standing]):
    """Each is worked out when it is first wanted."""

    def __init__(self, measures: Mapping[str, Measure], afsc_of: Ints) -> None:
        self.measures, self.afsc_of = measures, afsc_of

    def __missing__(self, name: str) -> Standing:
        return self.setdefault(name, self.measures[name].standing(self.afsc_of))


@dataclass(frozen=True, eq=False)
class Assignment:
    problem: Problem
    afsc_of: Ints
    """Each cadet's AFSC, by its place in the table."""
    levels: tuple[LevelResult, ...]
    solved: bool = True
    """False for an assignment that was only scored."""
    first_tier: Flags | None = None
    """Under the tiered method, the cadets whom pass 1 placed."""
    relaxed: tuple[Miss, ...] = ()
    """Under the tiered method, the hard rows that pass 1 could not meet."""
    interrupted: bool = False
    seconds: float = 0

    @classmethod
    def scored(cls, problem: Problem, afsc_of: Ints) -> "Assignment":
        bare = cls(problem, afsc_of, ())
        values = [(level.goals, bare.value(level.goals)) for level in problem.levels]
        levels = (LevelResult(names, value, None, "feasible", 0, value) for names, value in values)
        return cls(problem, afsc_of, tuple(levels), solved=False)

    @cached_property
    def standings(self) -> Mapping[str, Standing]:
        return _Standings(self.problem.measures, self.afsc_of)

    def value(self, names: Iterable[str]) -> float:
        return float(self.exact_value(names))

    def exact_value(self, names: Iterable[str]) -> Fraction:
        return sum((self.standings[name].total for name in names), Fraction(0))

    def shortfall(self, name: str) -> float:
        return total(self.standings[name].shortfall)

    def missed_by_row(self, name: str) -> Ints:
        """In whole cadets. A row that does not count cadets is missed once or not at all."""
        shortfall = self.standings[name].shortfall
        whole = np.ceil(shortfall) if self.problem.measures[name].counts_cadets else shortfall > 0
        return np.asarray(whole, np.intp)

    def missed(self, name: str) -> int:
        return int(self.missed_by_row(name).sum())

    @property
    def unplaced(self) -> int:
        return int((self.afsc_of == NOWHERE).sum())

    @property
    def first_afsc_of(self) -> Ints:
        """Under the tiered method, the assignment as pass 1 left it."""
        assert self.first_tier is not None
        return np.where(self.first_tier, self.afsc_of, NOWHERE)

    @property
    def method(self) -> str:
        return self.problem.priorities.method if self.solved else "scored"

    @property
    def sought(self) -> bool:
        """Whether its goals were solved for, and not only scored."""
        return self.method not in ("scored", "stable")

    @property
    def objective(self) -> float:
        return self.value([goal.name for goal in self.problem.goals])

    @property
    def status(self) -> str:
        if any(self.violations):
            return "infeasible"
        return "optimal" if all(level.status == "optimal" for level in self.levels) else "feasible"

    def misses(self, measure: Measure) -> list[Miss]:
        """Largest first."""
        standing = self.standings[measure.name]
        rows = np.argsort(-standing.shortfall, kind="stable")[
            : np.count_nonzero(standing.shortfall)
        ]
        averages = standing.achieved / np.maximum(standing.assigned, 1)
        return [
            Miss(measure, row, float(standing.shortfall[row]), float(averages[row]))
            for row in rows.tolist()
        ]

    def all_misses(self) -> Iterator[Miss]:
        return (miss for measure in self.problem.measures.values() for miss in self.misses(measure))

    def received(self, table: NDArray[Any]) -> Floats:
        """Each cadet's entry for the AFSC that they got, and 0 for one who is unmatched."""
        own = table[np.arange(len(table)), self.afsc_of]
        return np.where(self.afsc_of == NOWHERE, 0.0, own)

    @cached_property
    def rank(self) -> Ints:
        """Which choice each cadet got, or 0 for none of them."""
        return self.received(self.problem.cohort.cadets.rank).astype(np.intp)

    def count_within(self, choices: float) -> int:
        return int(((self.rank > 0) & (self.rank <= choices)).sum())

    def share_within(self, choices: float) -> float:
        return round(self.count_within(choices) / len(self.rank), 8)

    @property
    def fingerprint(self) -> str:
        """The SHA-256 of who went where, whatever the order of the tables."""
        cohort = self.problem.cohort
        pairs = sorted(zip(cohort.cadets.ids, map(cohort.code, self.afsc_of.tolist()), strict=True))
        return hashlib.sha256(json.dumps(pairs).encode()).hexdigest()

    def ids(self, which: Flags) -> list[str]:
        return [self.problem.cohort.cadets.ids[cadet] for cadet in np.flatnonzero(which)]

    @cached_property
    def ineligible(self) -> list[str]:
        return self.ids((self.received(self.problem.eligible) == 0) & (self.afsc_of != NOWHERE))

    @cached_property
    def violations(self) -> Violations:
        """Only a scored or a stable assignment can have any."""
        pinned = self.problem.cohort.cadets.pinned
        return Violations(
            [miss for rule in self.problem.rules for miss in self.misses(rule)],
            self.ids((self.afsc_of == NOWHERE) & ~self.problem.may_stay),
            [] if self.problem.any_degree else self.ineligible,
            self.ids((pinned != NOWHERE) & (pinned != self.afsc_of)),
        )

"""An assignment and its figures, which are computed from its pairs and not by a solver."""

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
from goalprog.engine.levels import Status
from goalprog.engine.model.tolerances import LEAST_GAP
from goalprog.engine.reasons import Reason
from goalprog.exact import total
from goalprog.goals.measure import Attainment, Measure
from goalprog.instance.pairs import NOWHERE, Pairs
from goalprog.methods.problem import Problem


class LevelResult(NamedTuple):
    goals: tuple[str, ...]
    value: float
    """The level's value in the assignment. Below `best` if later levels used its tolerance."""
    bound: float | None
    status: Status
    seconds: float
    best: float
    reason: Reason | str | None = None
    """Why the level is not proven optimal. For a run read from disk, this is a string."""

    @property
    def spent_tolerance(self) -> bool:
        return self.best > self.value and not math.isclose(self.best, self.value, rel_tol=LEAST_GAP)


class Miss(NamedTuple):
    measure: Measure
    row: int
    shortfall: float
    average: float
    """The average amount of the chosen pairs in the row."""

    @property
    def where(self) -> str:
        return self.measure.labels[self.row]


class Violations(NamedTuple):
    """The hard rules that an assignment breaks: rows, and people by their ids."""

    rows: list[Miss]
    unmatched: list[str]
    ineligible: list[str]
    not_where_pinned: list[str]
    with_too_few: list[str]
    with_too_many: list[str]


class _Attainments(dict[str, Attainment]):
    """The attainment of each measure by name, computed on first access and then cached."""

    def __init__(self, measures: Mapping[str, Measure], chosen: Pairs) -> None:
        self.measures, self.chosen = measures, chosen

    def __missing__(self, name: str) -> Attainment:
        return self.setdefault(name, self.measures[name].attainment(self.chosen))


@dataclass(frozen=True, eq=False)
class Assignment:
    problem: Problem
    chosen: Pairs
    """The (person, place) pairs that make up the assignment."""
    levels: tuple[LevelResult, ...] = ()
    solved: bool = True
    """False for an assignment that was only scored."""
    in_first_round: Flags | None = None
    """Under a method with two rounds, the people whom the first one placed."""
    relaxed: tuple[Miss, ...] = ()
    """The rows that the first round was meant to meet as hard rules, but had to relax."""
    interrupted: bool = False
    seconds: float = 0

    @classmethod
    def scored(cls, problem: Problem, chosen: Pairs) -> "Assignment":
        bare = cls(problem, chosen)
        values = [(level.goals, bare.value(level.goals)) for level in problem.levels]
        levels = (LevelResult(names, value, None, "feasible", 0, value) for names, value in values)
        return cls(problem, chosen, tuple(levels), solved=False)

    # Objective values

    @cached_property
    def attainments(self) -> Mapping[str, Attainment]:
        return _Attainments(self.problem.measures, self.chosen)

    def value(self, names: Iterable[str]) -> float:
        return float(self.exact_value(names))

    def exact_value(self, names: Iterable[str]) -> Fraction:
        return sum((self.attainments[name].total for name in names), Fraction(0))

    @property
    def objective(self) -> float:
        return self.value(goal.name for goal in self.problem.goals)

    @property
    def was_optimised(self) -> bool:
        """Whether a solver optimised the assignment. False if it was only scored or matched."""
        return self.solved and self.problem.method.optimises

    @property
    def method_name(self) -> str:
        return self.problem.priorities.method if self.solved else "scored"

    @property
    def status(self) -> str:
        if any(self.violations):
            return "infeasible"
        return "optimal" if all(level.status == "optimal" for level in self.levels) else "feasible"

    # Misses and violations

    def shortfall(self, name: str) -> float:
        return total(self.attainments[name].shortfall)

    def missed_by_row(self, name: str) -> Ints:
        """The miss in each row of a measure, in whole units.

        For a count or a share this is the shortfall rounded up. Other rows give 1 if missed, else
        0.
        """
        shortfall = self.attainments[name].shortfall
        whole = np.ceil(shortfall) if self.problem.measures[name].is_count else shortfall > 0
        return np.asarray(whole, np.intp)

    def missed(self, name: str) -> int:
        return int(self.missed_by_row(name).sum())

    def misses(self, measure: Measure) -> list[Miss]:
        """The missed rows of a measure, the largest shortfall first."""
        attained = self.attainments[measure.name]
        shortfall, averages = (
            attained.shortfall,
            attained.achieved / np.maximum(attained.assigned, 1),
        )
        rows = np.argsort(-shortfall, kind="stable")[: np.count_nonzero(shortfall)].tolist()
        return [Miss(measure, row, float(shortfall[row]), float(averages[row])) for row in rows]

    def all_misses(self) -> Iterator[Miss]:
        return (miss for measure in self.problem.measures.values() for miss in self.misses(measure))

    @cached_property
    def ineligible(self) -> list[str]:
        return self._ids(self.chosen.person[~self.chosen.is_in(self.problem.eligible)])

    @cached_property
    def violations(self) -> Violations:
        """The hard rules that are broken. Only an assignment that was not optimised breaks any."""
        problem, pins = self.problem, Pairs.one_each(self.problem.instance.people.pinned)
        counts = self.place_counts
        return Violations(
            [miss for rule in problem.rules for miss in self.misses(rule)],
            self._ids(np.flatnonzero(~self.is_placed & (problem.required > 0))),
            self.ineligible if problem.tolerated is None else [],
            self._ids(pins.person[~pins.is_in(self.chosen)]),
            self._ids(np.flatnonzero(self.is_placed & (counts < problem.required))),
            self._ids(np.flatnonzero(counts > problem.instance.people.most)),
        )

    # Who gets what

    @cached_property
    def place_counts(self) -> Ints:
        """How many places each person gets."""
        return self.chosen.count_by_person(len(self.problem.instance.people))

    @cached_property
    def is_placed(self) -> Flags:
        return self.place_counts > 0

    @property
    def unplaced(self) -> int:
        return int((~self.is_placed).sum())

    @cached_property
    def listing(self) -> Pairs:
        """The chosen pairs in input order, and a pair with NOWHERE for each person without any."""
        unplaced = np.flatnonzero(~self.is_placed)
        person = np.append(self.chosen.person, unplaced)
        place = np.append(self.chosen.place, np.full(len(unplaced), NOWHERE))
        return Pairs(person, place)[np.argsort(person, kind="stable")]

    @cached_property
    def place_names(self) -> list[str]:
        """Each person's places as one text, which is empty if they have none."""
        ids, names = self.problem.instance.places.ids, [""] * len(self.is_placed)
        for person, place in zip(
            self.chosen.person.tolist(), self.chosen.place.tolist(), strict=True
        ):
            names[person] += "; " * bool(names[person]) + ids[place]
        return names

    def places_of(self, person: int) -> list[int]:
        return list(self.chosen.place[self.chosen.of_person(person)].tolist())

    def totals(self, amounts: NDArray[Any] | None = None) -> NDArray[Any]:
        """Each place's number of people, or its sum of an amount for each chosen pair."""
        return np.bincount(self.chosen.place, amounts, len(self.problem.instance.places))

    @cached_property
    def rank(self) -> Ints:
        """The person's rank of each chosen pair, or 0 if they did not list the place."""
        return self.problem.instance.pairs["rank"].at(self.chosen)

    @cached_property
    def best_rank(self) -> Ints:
        """The best rank that each person gets, or 0 if they get no place that they listed."""
        best, listed = np.zeros(len(self.is_placed), np.intp), np.flatnonzero(self.rank)
        worst_first = listed[np.argsort(-self.rank[listed], kind="stable")]
        best[self.chosen.person[worst_first]] = self.rank[worst_first]
        return best

    def rank_to_beat(self, enough: Ints) -> Floats:
        """For each person, the rank that another place must beat for them to want it.

        That is the worst of their unpinned places, or infinity if they have fewer than `enough`.
        """
        chosen, worst = self.chosen, np.where(self.place_counts < enough, np.inf, 0)
        is_pinned = self.problem.instance.people.pinned[chosen.person] == chosen.place
        is_kept = is_pinned & (self.problem.instance.people.most[chosen.person] > 1)
        ranks = np.where(self.rank > 0, self.rank, np.inf)
        np.maximum.at(worst, chosen.person[~is_kept], ranks[~is_kept])
        return worst

    @property
    def sample_size(self) -> int:
        """What shares and averages are of: the people or, if they get several places, the pairs."""
        people = self.problem.instance.people
        return max(len(self.chosen), 1) if people.get_several else len(people)

    def count_within(self, choices: float) -> int:
        return int(((self.rank > 0) & (self.rank <= choices)).sum())

    def share_within(self, choices: float) -> float:
        return round(self.count_within(choices) / self.sample_size, 8)

    def placed_otherwise(self, other: "Assignment") -> Ints:
        """The people whose places are not the same in another assignment of the same instance."""
        here, there = self.chosen, other.chosen
        return np.union1d(here.person[~here.is_in(there)], there.person[~there.is_in(here)])

    def id_pairs(self) -> list[tuple[str, str]]:
        """The pairs of `listing` as (person id, place id)."""
        instance, listing = self.problem.instance, self.listing
        people = map(instance.people.ids.__getitem__, listing.person.tolist())
        return list(zip(people, map(instance.places.id_at, listing.place.tolist()), strict=True))

    @property
    def fingerprint(self) -> str:
        """The SHA-256 of who went where, whatever the order of the tables."""
        return hashlib.sha256(json.dumps(sorted(self.id_pairs())).encode()).hexdigest()

    def _ids(self, people: Ints) -> list[str]:
        return [
            self.problem.instance.people.ids[person] for person in dict.fromkeys(people.tolist())
        ]

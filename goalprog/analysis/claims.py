"""Claims about why a goal was missed, with their evidence. `report.wording.brief` words them.

Every kind of claim is checked against brute force in the tests, which fail for a kind that is not.
A goal "does better" in an assignment that gives it a higher value, by its own weights.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Literal

from goalprog.analysis.causes import (
    eligible_nowhere,
    evident_causes,
    forced_misses,
    short_overall,
    widest_pools,
)
from goalprog.engine.model.tolerances import DEFAULT_GAP
from goalprog.goals.measure import Measure
from goalprog.methods.assignment import Assignment, Miss
from goalprog.methods.supply import Pool


@dataclass(frozen=True, eq=False)
class Claim:
    measure: Measure


@dataclass(frozen=True, eq=False)
class Unavoidable(Claim):
    """Every assignment within the hard rules misses the goal by `count` or more."""

    count: int
    pools: list[Pool]
    eligible_nowhere: int
    """The places that people lack because too few are allowed them."""
    short_overall: bool
    """True if the goal's rows together require more than all the people can contribute."""


@dataclass(frozen=True, eq=False)
class MetOnlyIfEmpty(Claim):
    """The missed row of a share can be met only if empty: nobody whom it counts can go there."""

    miss: Miss


@dataclass(frozen=True, eq=False)
class BestGivenOthers(Claim):
    """No assignment does better on the goal without doing worse on certain other goals.

    The fields say which: the earlier levels, the rest of the goal's level, both or neither.
    """

    earlier_levels: bool
    rest_of_its_level: bool


@dataclass(frozen=True, eq=False)
class ToleranceSpent(Claim):
    """Later levels used the tolerance of the goal's level, which could otherwise do better."""

    shares_its_level: bool


@dataclass(frozen=True, eq=False)
class GaveWayToTolerance(Claim):
    """The goal does better in `alternative`, which harms only later levels."""

    alternative: Assignment


@dataclass(frozen=True, eq=False)
class GaveWayToLevel(Claim):
    """The goal would do better if moved ahead of `level`, but not if it stayed behind it.

    A goal in steps moves as a whole, and `measure` is the first step that would do better.
    """

    level: int
    """The level's number, from 1. For the goal's own level, it moves ahead of the others there."""
    reference: Assignment
    """The best assignment for the goal on its level: the actual one unless tolerance was used."""
    alternative: Assignment
    """The best assignment for the moved goal, and then for `level`. Later levels are ignored."""
    proven: bool


@dataclass(frozen=True, eq=False)
class NoBetterInFirstPlace(Claim):
    """No assignment within the hard rules does better on the goal."""


@dataclass(frozen=True, eq=False)
class NothingShown(Claim):
    """No claim can be made about the goal, for the reason in `why`."""

    why: Literal["not_sought", "in_rounds", "not_proven", "not_settled"]


def is_exact(assignment: Assignment) -> bool:
    """Whether the solver's gap is at most the default. A wider gap may hide a better assignment."""
    return assignment.problem.priorities.solver.gap <= DEFAULT_GAP


def claims_about(assignment: Assignment, measure: Measure) -> Iterator[Claim]:
    """Yield the claims about a missed goal that need no further solving."""
    problem = assignment.problem
    if forced := forced_misses(problem, measure):
        pools = sorted(widest_pools(problem, measure), key=lambda pool: -pool.shortage)
        nowhere, overall = eligible_nowhere(problem, measure), short_overall(problem, measure)
        yield Unavoidable(measure, forced, pools, nowhere, bool(overall))
    for miss, cause in evident_causes(assignment).items():
        if miss.measure is measure and cause == "nobody_counts":
            yield MetOnlyIfEmpty(measure, miss)
    if assignment.was_optimised and forced < assignment.missed(measure.name):
        yield _from_the_solve(assignment, measure)


def _from_the_solve(assignment: Assignment, measure: Measure) -> Claim:
    if measure not in assignment.problem.goals:
        return NothingShown(measure, "not_sought")
    if assignment.problem.method.has_rounds:
        return NothingShown(measure, "in_rounds")
    number = assignment.problem.level_of(measure.name)
    level = assignment.levels[number - 1]
    is_shared = len(assignment.problem.without_rules(level.goals)) > 1
    if level.spent_tolerance:
        return ToleranceSpent(measure, shares_its_level=is_shared)
    if level.status != "optimal" or not is_exact(assignment):
        return NothingShown(measure, "not_proven")
    return BestGivenOthers(measure, number > 1, rest_of_its_level=is_shared)

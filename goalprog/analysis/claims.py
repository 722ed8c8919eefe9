"""What can be said of a missed goal, as facts with their evidence. `report.brief` words them.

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
    """The people who can go to no place."""
    short_overall: bool
    """Its rows together ask for more than everyone together can give."""


@dataclass(frozen=True, eq=False)
class MetOnlyIfEmpty(Claim):
    """Nobody whom this share counts can go to the place of the miss."""

    miss: Miss


@dataclass(frozen=True, eq=False)
class BestGivenOthers(Claim):
    """No assignment does better on the goal, and as well on each of these."""

    earlier_levels: bool
    rest_of_its_level: bool


@dataclass(frozen=True, eq=False)
class ToleranceSpent(Claim):
    """The goal's level could do better, within the earlier levels, but for its tolerance."""

    shares_its_level: bool


@dataclass(frozen=True, eq=False)
class GaveWayToTolerance(Claim):
    """The goal does better in `alternative`, which harms only later levels."""

    alternative: Assignment


@dataclass(frozen=True, eq=False)
class GaveWayToLevel(Claim):
    """The goal would do better if it came before this level, and not if it came any later."""

    level: int
    """From 1. If it is the goal's own, the goal comes before the others there."""
    reference: Assignment
    """The goal at its best in its own place: the actual assignment, unless tolerance was spent."""
    alternative: Assignment
    """The best for the goal there, and then for that level. Later levels play no part in it."""
    proven: bool


@dataclass(frozen=True, eq=False)
class NoBetterInFirstPlace(Claim):
    """No assignment within the hard rules does better on the goal."""


@dataclass(frozen=True, eq=False)
class NothingShown(Claim):
    """Why nothing can be said."""

    why: Literal["not_sought", "in_rounds", "not_proven", "not_settled"]


def is_exact(assignment: Assignment) -> bool:
    """Whether its proofs leave no room for a better assignment, as a widened gap does."""
    return assignment.problem.priorities.solver.gap <= DEFAULT_GAP


def claims_about(assignment: Assignment, measure: Measure) -> Iterator[Claim]:
    """What the tables and the solve show of a missed goal, without any further solving."""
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

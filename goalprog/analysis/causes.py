"""The causes of misses that can be told from the tables alone."""

import math
from functools import lru_cache
from typing import Literal, TypeAlias

import numpy as np

from goalprog.arrays import Flags
from goalprog.goals.builtin.placement import Placed
from goalprog.goals.measure import AT_MOST, Measure
from goalprog.methods.assignment import Assignment, Miss
from goalprog.methods.problem import Problem
from goalprog.methods.supply import Pool, Supply, pools

EvidentCause: TypeAlias = Pool | Literal["nobody_counts"]

_ROUNDING = 1e-9
"""A shortfall below this share of a sum's terms is treated as floating-point error."""


def strained_pools(problem: Problem) -> list[Pool]:
    """The sets of rows that no assignment can meet together."""
    return [pool for measure in problem.measures.values() for pool in _pools(problem, measure)]


@lru_cache(maxsize=32)  # the brief, the report and the trades all ask
def widest_pools(problem: Problem, measure: Measure) -> list[Pool]:
    """A measure's maximal pools. They share no row, so their shortages can be added up.

    For the goal `placed`, these are the pools of the hard limit that leaves most people unplaced.
    """
    if not _counts_the_placed(problem, measure):
        return _widest(_pools(problem, measure))
    people, allowed = problem.instance.people, problem.allowed
    in_full = Supply(
        allowed, np.minimum(people.least, allowed.count_by_person(len(people))), people.most
    )
    return max(
        (_widest(pools(rule, in_full)) for rule in problem.rules if rule.sense == AT_MOST),
        key=_shortage,
        default=[],
    )


def eligible_nowhere(problem: Problem, measure: Measure) -> int:
    """For the goal `placed`, the places that people lack for want of allowed pairs. Else 0."""
    people = problem.instance.people
    lacking = np.maximum(people.least - problem.allowed.count_by_person(len(people)), 0)
    return int(lacking.sum()) if _counts_the_placed(problem, measure) else 0


def short_overall(problem: Problem, measure: Measure) -> int:
    """A lower bound on the miss of a share, an average or a total, from summing all its rows.

    For a share it is a number of people. Otherwise it is a number of rows, 0 or 1.
    """
    if measure.form in ("count", "objective") or not measure.labels or measure.variables:
        return 0
    if problem.instance.people.get_several:
        return 0
    allowed, adds = problem.allowed, np.zeros(len(problem.allowed))
    pair, row, amount = measure.entries(allowed)
    adds[pair] = measure.sense * (amount - measure.bound[row] * measure.is_ratio)
    best = np.where(problem.required > 0, -np.inf, 0)
    np.maximum.at(best, allowed.person, adds)
    lacking = (0 if measure.is_ratio else measure.sense * measure.bound.sum()) - best.sum()
    lacking -= _ROUNDING * (1 + np.abs(best).sum())
    return max(math.ceil(lacking), 0) if measure.is_count else int(lacking > 0)


def forced_misses(problem: Problem, measure: Measure) -> int:
    """A lower bound on the goal's miss in any assignment that meets the hard rules."""
    pooled = _shortage(widest_pools(problem, measure))
    return pooled + eligible_nowhere(problem, measure) + short_overall(problem, measure)


def _counts_the_placed(problem: Problem, measure: Measure) -> bool:
    return isinstance(measure.goal, Placed) and bool(
        (problem.required < problem.instance.people.least).any()
    )


def supply_of(problem: Problem) -> Supply:
    return Supply(problem.allowed, problem.required, problem.instance.people.most)


def _widest(found: list[Pool]) -> list[Pool]:
    """The pools that lie within no other pool.

    Pools of several rows are disjoint, so only a single row can lie within another pool.
    """
    pooled = {row for pool in found if pool.rows[1:] for row in pool.rows}
    return [pool for pool in found if pool.rows[1:] or pool.rows[0] not in pooled]


def _shortage(found: list[Pool]) -> int:
    return sum(pool.shortage for pool in found)


@lru_cache(maxsize=32)  # each part of a report asks again for every goal of one problem
def _pools(problem: Problem, measure: Measure) -> list[Pool]:
    return pools(measure, supply_of(problem))


@lru_cache(maxsize=1)  # the terminal, the report and the summary all ask in turn
def evident_causes(assignment: Assignment) -> dict[Miss, EvidentCause]:
    problem, causes = assignment.problem, dict[Miss, EvidentCause]()
    for measure in problem.measures.values():
        if misses := assignment.misses(measure):
            narrowest = {
                row: pool for pool in reversed(_pools(problem, measure)) for row in pool.rows
            }
            counts_nobody = _rows_that_count_nobody(problem, measure)
            for miss in (
                miss for miss in misses if miss.row in narrowest or counts_nobody[miss.row]
            ):
                causes[miss] = narrowest.get(miss.row, "nobody_counts")
    return causes


def _rows_that_count_nobody(problem: Problem, measure: Measure) -> Flags:
    """Flag the rows of a share goal for which no person whom the goal counts is allowed.

    Such a row cannot reach its share unless its places are empty.
    """
    if measure.form != "share" or measure.per_person:
        return np.zeros(len(measure.labels), bool)
    _, row, amount = measure.entries(problem.allowed)
    return np.asarray(np.bincount(row[amount > 0], minlength=len(measure.labels)) == 0)

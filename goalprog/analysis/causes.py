"""The causes of misses that can be told from the tables alone."""

import math
from functools import lru_cache
from typing import Literal, TypeAlias

import numpy as np

from goalprog.cohort.cohort import NOWHERE
from goalprog.goals.measure import AT_MOST, Measure
from goalprog.methods.assignment import Assignment, Miss
from goalprog.methods.problem import Problem
from goalprog.methods.supply import Pool, pools

EvidentCause: TypeAlias = Pool | Literal["nobody_counts"]
_DOUBT = 1e-9
"""A sum that falls short by a smaller share of its terms may do so only by rounding."""


def strained_pools(problem: Problem) -> list[Pool]:
    """The sets of rows that no assignment can meet together."""
    return [pool for own in problem.measures.values() for pool in _pools(problem, own)]


def widest_pools(problem: Problem, measure: Measure) -> list[Pool]:
    """Those that lie within no other. They share no row, so what they lack can be added up.

    Those of the goal `placed` are the pools of the hard limit that leaves the most cadets over.
    """
    if not _is_placed(problem, measure):
        return _widest(_pools(problem, measure))
    nowhere = np.asarray(~problem.allowed.any(axis=1))
    limits = (rule for rule in problem.rules if rule.sense == AT_MOST)
    return max(
        (_widest(pools(own, problem.allowed, nowhere)) for own in limits), key=_lack, default=[]
    )


def eligible_nowhere(problem: Problem, measure: Measure) -> int:
    """The cadets who count against this goal because they can go to no AFSC."""
    return int((~problem.allowed.any(axis=1)).sum()) if _is_placed(problem, measure) else 0


def short_overall(problem: Problem, measure: Measure) -> int:
    """The least miss of a share, an average or a total, even with all its rows taken together.

    It is in cadets for a share, and else in rows.
    """
    if measure.form in ("count", "objective") or not measure.labels:
        return 0
    required = np.nan_to_num(measure.bound_by_afsc) * measure.per_cadet
    adds = measure.sense * (measure.amounts - required) * (measure.row_of != NOWHERE)
    best = np.where(problem.allowed, adds, -np.inf).max(axis=1)
    best = np.where(problem.may_stay, np.maximum(best, 0), best)
    lacking = (0 if measure.per_cadet else measure.sense * measure.bound.sum()) - best.sum()
    lacking -= _DOUBT * (1 + np.abs(best).sum())
    return max(math.ceil(lacking), 0) if measure.counts_cadets else int(lacking > 0)


def forced_misses(problem: Problem, measure: Measure) -> int:
    """By how much every assignment within the hard rules misses a goal, at the least."""
    pooled = _lack(widest_pools(problem, measure))
    return pooled + eligible_nowhere(problem, measure) + short_overall(problem, measure)


def _is_placed(problem: Problem, measure: Measure) -> bool:
    return measure.name == "placed" and bool(problem.may_stay.any())


def _widest(found: list[Pool]) -> list[Pool]:
    return [own for own in found if not any({*own.rows} < {*other.rows} for other in found)]


def _lack(found: list[Pool]) -> int:
    return sum(pool.shortage for pool in found)


@lru_cache(maxsize=32)  # the goals of one problem, which each part of a report asks about
def _pools(problem: Problem, measure: Measure) -> list[Pool]:
    return pools(measure, problem.allowed, problem.may_stay)


@lru_cache(maxsize=1)  # the terminal, the report and the summary all ask in turn
def evident_causes(assignment: Assignment) -> dict[Miss, EvidentCause]:
    problem, causes = assignment.problem, dict[Miss, EvidentCause]()
    for measure in problem.measures.values():
        misses = assignment.misses(measure)
        strained = _pools(problem, measure) if misses else []
        for miss in misses:
            if pool := next((pool for pool in strained if miss.row in pool.rows), None):
                causes[miss] = pool
            elif _nobody_counts(problem, miss):
                causes[miss] = "nobody_counts"
    return causes


def _nobody_counts(problem: Problem, miss: Miss) -> bool:
    """A share cannot be met in an AFSC that none of the cadets it counts can go to."""
    measure = miss.measure
    counted = problem.allowed & (measure.amounts > 0)
    return measure.form == "share" and not counted[:, measure.row_of == miss.row].any()

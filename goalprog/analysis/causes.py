"""The causes of misses that can be told from the tables alone."""

from functools import lru_cache
from typing import Literal, TypeAlias

from goalprog.goals.measure import Measure
from goalprog.methods.assignment import Assignment, Miss
from goalprog.methods.problem import Problem
from goalprog.methods.supply import Pool, pools

EvidentCause: TypeAlias = Pool | Literal["nobody_counts"]


def strained_pools(problem: Problem) -> list[Pool]:
    """The sets of rows that no assignment can meet together."""
    return [pool for own in problem.measures.values() for pool in _pools(problem, own)]


def widest_pools(problem: Problem, measure: Measure) -> list[Pool]:
    """Those that lie within no other. They share no row, so what they lack can be added up."""
    found = _pools(problem, measure)
    return [own for own in found if not any({*own.rows} < {*other.rows} for other in found)]


def forced_misses(problem: Problem, measure: Measure) -> int:
    """The cadets by whom every assignment misses a goal, whatever the priorities."""
    return sum(abs(pool.places - pool.cadets) for pool in widest_pools(problem, measure))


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

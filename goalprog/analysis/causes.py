"""The causes of misses that can be told from the tables alone."""

from functools import lru_cache
from typing import Literal, TypeAlias

from goalprog.methods.assignment import Assignment, Miss
from goalprog.methods.problem import Problem
from goalprog.methods.supply import Pool, pools

EvidentCause: TypeAlias = Pool | Literal["nobody_counts"]


def strained_pools(problem: Problem) -> list[Pool]:
    """The sets of rows that no assignment can meet together."""
    return [
        pool
        for own in problem.measures.values()
        for pool in pools(own, problem.allowed, problem.may_stay)
    ]


@lru_cache(maxsize=1)  # the terminal, the report and the summary all ask in turn
def evident_causes(assignment: Assignment) -> dict[Miss, EvidentCause]:
    problem, causes = assignment.problem, dict[Miss, EvidentCause]()
    for measure in problem.measures.values():
        misses = assignment.misses(measure)
        strained = pools(measure, problem.allowed, problem.may_stay) if misses else []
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

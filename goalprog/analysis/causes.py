"""The causes of misses that can be told from the tables alone."""

from functools import lru_cache

from goalprog.methods.outcome import Miss, Outcome
from goalprog.methods.problem import Problem
from goalprog.methods.supply import Pool, pools


def warnings(problem: Problem) -> list[str]:
    found = (
        pool for measure in problem.measures.values() for pool in pools(measure, problem.allowed)
    )
    return [f"{pool.measure.name} cannot be met: {pool.sentence()}" for pool in found]


@lru_cache(maxsize=1)  # the terminal, the report and the summary all ask in turn
def evident_causes(outcome: Outcome) -> dict[tuple[str, int], str]:
    """For each miss, the cause if it can be told without solving."""
    causes = {}
    for measure in outcome.problem.measures.values():
        misses = outcome.misses(measure)
        strained = pools(measure, outcome.problem.allowed) if misses else []
        for miss in misses:
            pool = pool_of(miss, strained)
            if cause := pool.sentence() if pool else nobody_counts(outcome.problem, miss):
                causes[measure.name, miss.row] = cause
    return causes


def distinct_causes(outcome: Outcome) -> list[tuple[str, str]]:
    """Each goal's evident causes, once however many AFSCs share them."""
    return list(
        dict.fromkeys((goal, cause) for (goal, _), cause in evident_causes(outcome).items())
    )


def pool_of(miss: Miss, strained: list[Pool]) -> Pool | None:
    return next((pool for pool in strained if miss.row in pool.rows), None)


def nobody_counts(problem: Problem, miss: Miss) -> str:
    """A share cannot be met in an AFSC that none of the cadets it counts can go to."""
    measure = miss.measure
    counted = problem.allowed & (measure.amounts > 0)
    if measure.form != "share" or counted[:, measure.row_of == miss.row].any():
        return ""
    return f"{miss.where} has no eligible {measure.subject}, and meets this only if left empty."

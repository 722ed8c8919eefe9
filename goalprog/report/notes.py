"""What a reader should know about a problem, before or after it is solved."""

from goalprog.analysis.causes import strained_pools
from goalprog.analysis.doubts import doubts
from goalprog.methods.problem import Problem
from goalprog.report.phrases import strain
from goalprog.words import listing

_DOUBTS = {
    "no_rows": "{m.family} has no effect: no AFSC that it applies to sets a bound.",
    "no_reward": "{m.name} has no effect: it has no reward.",
    "counts_nobody": "{m.family} counts nobody: there are no {m.subject}.",
    "out_of_reach": "{m.name} asks for an average {m.subject} that no cadet reaches.",
    "crossed": "{m.name} is above {m.family}_max in {afscs}.",
}


def goal_notes(problem: Problem) -> list[str]:
    lines = [_DOUBTS[kind].format(m=m, afscs=listing(afscs)) for kind, m, afscs in doubts(problem)]
    if unproven := problem.unproven_maxima:
        lines.append(f"Normalising used the best found, unproven, for {listing(unproven)}.")
    return list(dict.fromkeys(lines))


def notes(problem: Problem) -> list[str]:
    return [*problem.cohort.notes, *goal_notes(problem)]


def unattainable(problem: Problem) -> list[str]:
    return [
        f"{pool.measure.name} cannot be met: {strain(pool)}" for pool in strained_pools(problem)
    ]
